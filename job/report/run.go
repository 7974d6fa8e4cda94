package report

// Run is the account of a whole run, whose inputs each have a result of type R.
type Run[R Result] struct {
	Results  []R // in the order of the inputs, without those of other shards
	Warnings []Warning
}

// Count returns the number of inputs with that status.
func (r Run[R]) Count(status Status) int {
	n := 0
	for _, result := range r.Results {
		if result.Account().Status == status {
			n++
		}
	}
	return n
}

// Outputs lists each output file once, whether it was written or up to date.
func (r Run[R]) Outputs() []string {
	var paths []string
	listed := map[string]bool{}
	for _, result := range r.Results {
		for _, path := range result.Account().Outputs {
			if !listed[path] {
				listed[path] = true
				paths = append(paths, path)
			}
		}
	}
	return paths
}

// Err returns an [*InputsError] if any input failed, and otherwise nil.
func (r Run[R]) Err() error {
	var failed []Record
	for _, result := range r.Results {
		if record := result.Account(); record.Status == Failed {
			failed = append(failed, record)
		}
	}
	if failed == nil {
		return nil
	}
	return &InputsError{failed}
}
