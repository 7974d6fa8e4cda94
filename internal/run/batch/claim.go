package batch

import (
	"io"

	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/render"
)

// Claim is a table or a plot on its way to disk. It is made before the work, so that a file
// in the way does not waste that. A nil Claim stands for a file that is not to be written.
type Claim struct{ set *output.Set }

// Claim starts the file at path. It returns nil if the path is empty, or in a dry run, where it
// reports the file as planned. Such a file is never up to date: one that other options
// made is another result, and is replaced only if overwrite says so.
func (r *Run) Claim(path string, overwrite bool) (*Claim, error) {
	if path == "" {
		return nil, nil
	}
	plan := &output.Plan{Path: path, Stat: r.Stat, IsInput: r.Reads, Overwrite: overwrite, Named: true}
	if r.DryRun {
		err := plan.Check()
		if err == nil {
			r.Emit(report.Output{Paths: []string{path}, Status: report.Planned})
		}
		return nil, err
	}
	set, err := plan.Create()
	if err != nil {
		return nil, err
	}
	return &Claim{set}, nil
}

// Fill writes the file and gives it its name. Without a file it writes to otherwise, which may be nil.
func (c *Claim) Fill(otherwise io.Writer, write func(io.Writer) error) error {
	if c == nil {
		if otherwise == nil {
			otherwise = io.Discard
		}
		return write(otherwise)
	}
	if err := write(c.set.Main()); err != nil {
		return output.Explain(c.set.Path(), err)
	}
	return c.set.Commit()
}

// Draw fills the file with plots, in the format that its name stands for.
func (c *Claim) Draw(plots ...render.Plot) error {
	if c == nil {
		return nil
	}
	format, err := render.FormatOf(c.set.Path())
	if err != nil {
		return err
	}
	return c.Fill(nil, func(w io.Writer) error { return render.WritePlots(w, format, plots...) })
}

// Discard removes the file unless it was filled.
func (c *Claim) Discard() {
	if c != nil {
		c.set.Discard()
	}
}
