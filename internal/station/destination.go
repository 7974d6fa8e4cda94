package station

import (
	"io"

	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/run/output"
)

// destination is a file on its way to disk, or none.
type destination struct{ set *output.Set }

// claim starts the file at path, unless that is empty. Its plan has no key: a
// table made with other points or options is another result, not a stale one.
func (e *extraction) claim(run *batch.Run, path string) (destination, error) {
	if path == "" {
		return destination{}, nil
	}
	plan := run.Plan("", []string{e.PointsFile})
	plan.Path = path
	plan.Overwrite = e.Overwrite
	set, err := plan.Create()
	return destination{set}, err
}

// fill writes and commits the file. If there is none, it writes to otherwise.
func (d destination) fill(otherwise io.Writer, write func(io.Writer) error) error {
	if d.set == nil {
		return write(otherwise)
	}
	if err := write(d.set.Main()); err != nil {
		return output.Explain(d.set.Path(), err)
	}
	return d.set.Commit()
}

func (d destination) discard() {
	if d.set != nil {
		d.set.Discard()
	}
}
