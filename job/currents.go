package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/currents"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/run/drift"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/job/report"
)

// CurrentsOptions say which passes to pair, and how to track their patches.
type CurrentsOptions struct {
	currents.Options
	// MaxInterval is the longest time between the passes of a pair. 0 stands for [DefaultMaxInterval].
	MaxInterval time.Duration
}

// DefaultMaxInterval takes in the passes of the next day, and not of the one after.
const DefaultMaxInterval = 36 * time.Hour

// Formats lists the formats that [Runner.Currents] can write.
func (CurrentsOptions) Formats() []string { return drift.Formats() }

func (CurrentsOptions) name() string { return "currents" }

// Currents measures the surface flow between every two passes that overlap in
// place and are close in time. Each is announced by a [report.Pair]. A directory
// gets a file for each pair, and one file gets the vectors of all.
func (r Runner) Currents(ctx context.Context, in Inputs, out Output, opts CurrentsOptions) (report.Currents, error) {
	c := newCollector[report.Record](r)
	var pairs []report.Pair
	s, err := r.currentsSettings(in, out, opts, func(event report.Event) {
		if pair, ok := event.(report.Pair); ok {
			pairs = append(pairs, pair)
		}
		c.emit(event)
	})
	if err != nil {
		return report.Currents{}, report.UsageError{Err: err}
	}
	run, err := batch.StartContext(ctx, s)
	if err != nil {
		return report.Currents{}, err
	}
	defer run.Close()
	account, err := c.finish(drift.Run(ctx, run, opts.Options, cmp.Or(opts.MaxInterval, DefaultMaxInterval)))
	return report.Currents{Run: account, Pairs: pairs}, err
}

func (r Runner) currentsSettings(
	in Inputs, out Output, opts CurrentsOptions, emit func(report.Event),
) (batch.Settings, error) {
	s := r.reading(in, emit)
	s.Out = out.Path
	s.Write = write.Options{Choices: write.Choices(out.WriteOptions)}
	byName := drift.FormatOf(out.Path)
	info, statErr := os.Stat(out.Path)
	isFolder := statErr == nil && info.IsDir()
	s.OneFile = byName != "" && !isFolder
	if s.OneFile {
		s.Write.Format = cmp.Or(out.Format, byName)
	}
	s.Write.Format = cmp.Or(s.Write.Format, "netcdf")
	formats := strings.Join(opts.Formats(), ", ")
	switch {
	case out.Path == "":
		return s, errors.New("the output's name is empty")
	case !slices.Contains(opts.Formats(), s.Write.Format):
		return s, fmt.Errorf("currents writes %s, not %s", formats, s.Write.Format)
	case s.OneFile && s.Write.Format != byName:
		return s, fmt.Errorf("option Format %s cannot write %s", s.Write.Format, out.Path)
	case !s.OneFile && !isFolder && filepath.Ext(out.Path) != "" && !os.IsPathSeparator(out.Path[len(out.Path)-1]):
		return s, fmt.Errorf("currents writes %s, not %s; end a directory's name with /", formats, filepath.Ext(out.Path))
	case s.OneFile && r.Shard.N > 1:
		return s, errors.New("option Shard needs a directory as the output")
	case opts.MaxInterval < 0:
		return s, errors.New("option MaxInterval cannot be negative")
	}
	if err := errors.Join(opts.Validate(), s.Write.Prepare()); err != nil {
		return s, err
	}
	var err error
	s.Key, err = resumeKey(s, opts)
	return s, err
}
