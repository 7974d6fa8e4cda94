package job

import (
	"cmp"
	"errors"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/job/report"
)

// Runner says how jobs are carried out. The zero Runner uses every core and reports no progress.
type Runner struct {
	Workers int // inputs at once; 0 for one on each core
	Shard   Shard
	// Memory is about how many bytes binning, climatologies and mapping may hold; 0 means
	// [DefaultMemory]. Garbage comes on top, unless [Runner.TuneProcess] bounds it.
	Memory int64
	// DryRun writes nothing. Outputs that would be made are reported as [report.Planned].
	DryRun bool
	// Progress, unless nil, gets each event as it happens, one at a time.
	Progress func(report.Event)
}

// Output says where and how to write.
type Output struct {
	// Path is one file if it has the extension of a format, and otherwise a
	// directory, in which outputs are named from their contents.
	Path string
	convert.WriteOptions
}

// collector gathers the account of a run from its events, and passes them on.
type collector[R report.Result] struct {
	run      report.Run[R]
	progress func(report.Event)
}

func newCollector[R report.Result](r Runner) *collector[R] {
	return &collector[R]{progress: r.Progress}
}

func (c *collector[R]) emit(event report.Event) {
	switch event := event.(type) {
	case R:
		c.run.Results = append(c.run.Results, event)
	case report.Warning:
		c.run.Warnings = append(c.run.Warnings, event)
	}
	if c.progress != nil {
		c.progress(event)
	}
}

// finish returns the account, with the error that ended the run or else that of the failed inputs.
func (c *collector[R]) finish(err error) (report.Run[R], error) {
	return c.run, cmp.Or(err, c.run.Err())
}

// reading returns the settings of a job that writes no product.
func (r Runner) reading(in Inputs, emit func(report.Event)) batch.Settings {
	return batch.Settings{
		Inputs: batch.Inputs(in),
		Jobs:   r.Workers,
		Shard:  batch.Shard(r.Shard),
		DryRun: r.DryRun,
		Emit:   emit,
	}
}

// productOptions are the options of a job that writes products.
type productOptions interface {
	// Formats lists the formats that the job can write.
	Formats() []string
	// name is the job's name, as the command spells it.
	name() string
}

// startWriting checks the request of a job that writes products, and finds its inputs.
func startWriting[O productOptions](
	r Runner, in Inputs, out Output, opts O, emit func(report.Event),
) (*batch.Run, error) {
	s, err := writingSettings(r, in, out, opts, emit)
	if err != nil {
		return nil, report.UsageError{Err: err}
	}
	return batch.Start(s)
}

func writingSettings[O productOptions](
	r Runner, in Inputs, out Output, opts O, emit func(report.Event),
) (batch.Settings, error) {
	s := r.reading(in, emit)
	if out.Path == "" {
		return s, errors.New("the output's name is empty")
	}
	s.Out = out.Path
	s.Write = write.Options{Choices: write.Choices(out.WriteOptions)}
	err := s.ResolveOutput(opts.name(), opts.Formats())
	if err != nil {
		return s, err
	}
	s.Key, err = resumeKey(s, opts)
	s.FormerKeys = formerKeys(s, opts)
	return s, err
}
