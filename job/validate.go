package job

import (
	"context"

	"github.com/octsconv/octsconv/internal/run/audit"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/validate"
)

// ValidateOptions say how strictly to check, and what to write of it.
type ValidateOptions struct {
	validate.Options
	// Report, unless empty, is the self-contained HTML page to write on all the inputs.
	Report string
	// Manifest, unless empty, is a file of SHA-256 sums to compare the files with. A
	// changed or missing file is a failed input, and a new one gets a warning.
	Manifest string
	// WriteManifest, unless empty, is where to write the sums of all the files, for "sha256sum -c".
	WriteManifest string
	Overwrite     bool // replace a report or manifest that is there
	// Reword, unless nil, respells each message in the report, as a command does the names of options.
	Reword func(string) string
}

// Validate checks each input. One that fails a check, of any severity, is a failed input.
func (r Runner) Validate(ctx context.Context, in Inputs, opts ValidateOptions) (report.Run[report.Validation], error) {
	c := newCollector[report.Validation](r)
	return c.finish(audit.Run(ctx, r.reading(in, c.emit), audit.Options(opts)))
}
