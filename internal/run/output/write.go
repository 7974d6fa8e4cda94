package output

// Write makes an output of one file, which fill writes. It appears whole or not at all.
func (p *Plan) Write(fill func(*File) error) error {
	set, err := p.Create()
	if err != nil {
		return err
	}
	defer set.Discard()
	if err := fill(set.Main()); err != nil {
		return Explain(p.Path, err)
	}
	return set.Commit()
}
