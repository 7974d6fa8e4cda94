package binplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/product"
)

// target is a period for which there may be a product.
type target struct {
	period     binning.Period
	candidates []*input // those that may have observations in it
	members    []*input // those that were read, and have

	plan     *output.Plan
	finished bool     // it is closed, or an earlier run wrote it or found it empty
	paths    []string // that the earlier run wrote

	total *composite.Total // nil until it is needed
	err   error
}

func (t *target) fail(err error) { t.err = cmp.Or(t.err, err) }

func (t *target) end() time.Time { return cmp.Or(t.period.End, endOfTime) }

func compareEnds(a, b *target) int {
	return cmp.Or(a.end().Compare(b.end()), cmp.Compare(a.period.Kind, b.period.Kind))
}

func (p *pass) name(period binning.Period) string {
	name := p.series.fileName(period)
	if shard := p.job.Shard; shard.N > 1 {
		name += fmt.Sprintf(".shard%dof%d", shard.K, shard.N)
	}
	return name
}

// planFor leaves out the inputs that failed, so that the next run tries them again.
func (p *pass) planFor(t *target, name string) *output.Plan {
	sources := slices.Clone(p.series.deciding)
	for _, in := range t.candidates {
		for _, part := range in.withPartner() {
			if !part.rejected {
				sources = append(sources, part.sources...)
			}
		}
	}
	return p.job.Plan(name, sources)
}

// recall finds out whether an earlier run has dealt with the target. Where the
// output itself cannot tell, that run left a note: an empty one for a period
// without observations, or the name that the period of all days turned out to get.
func (p *pass) recall(t *target) {
	t.plan = p.planFor(t, p.name(t.period))
	t.paths = t.plan.Finished()
	if t.paths != nil {
		t.finished = true
	} else if name, noted := t.plan.Noted(); noted && name == "" {
		t.finished = true
	} else if noted {
		t.paths = p.planFor(t, name).Finished()
		t.finished = t.paths != nil
	}
}

// close writes the target, unless it is finished or empty, and frees its memory.
// It returns only an error that ends the run.
func (p *pass) close(ctx context.Context, t *target) error {
	defer func() { t.total = nil }()
	if slices.ContainsFunc(t.candidates, func(in *input) bool { return in.rejected }) {
		t.plan = p.planFor(t, p.name(t.period))
	}
	switch {
	case t.finished && t.paths != nil:
		p.announce(t, report.Output{Paths: t.paths, Status: report.UpToDate})
	case t.finished:
	case len(t.members) == 0:
		p.noteEmpty(t)
	default:
		out, err := p.write(ctx, t)
		if _, isUsage := errors.AsType[report.UsageError](err); isUsage {
			return err
		} else if err != nil {
			t.blameMembers(err)
		} else {
			p.announce(t, out)
		}
	}
	return nil
}

func (p *pass) noteEmpty(t *target) {
	if _, err := os.Stat(t.plan.Path); err == nil {
		t.candidates[0].record.warn(t.plan.Path + " is left from an earlier run: no observation falls in its period now")
		return
	}
	t.plan.Note("")
}

func (p *pass) write(ctx context.Context, t *target) (out report.Output, err error) {
	out.Status = report.Written
	if t.err != nil {
		return out, t.err
	}
	bins, err := t.total.Product()
	if err != nil {
		return out, err
	}
	period, err := p.periodOf(t, bins.Period)
	if err != nil {
		return out, err
	}
	p.describe(bins, period)
	plan := t.plan
	if name := p.name(period); period != t.period && !p.job.OneFile {
		t.plan.Note(name)
		plan = p.planFor(t, name)
	}
	if slices.Contains(bins.Assumptions, composite.MixedMasks) {
		out.Warnings = append(out.Warnings, composite.MixedMasks)
	}
	opts := p.job.Write
	opts.Warn = func(text string) { out.Warnings = appendNew(out.Warnings, text) }
	out.Bins, out.Observations = bins.Len(), t.total.Observations()
	out.Paths, err = write.Products(ctx, plan, []product.Product{bins}, opts)
	return out, err
}

// periodOf returns the period of a target whose observations are of those days.
func (p *pass) periodOf(t *target, found binning.Period) (binning.Period, error) {
	kind := t.period.Kind
	if p.job.OneFile {
		kind = p.job.Periods[0]
	}
	found.Kind = kind
	if kind == binning.All {
		return found, nil
	}
	period := binning.PeriodOf(kind, found.Start, p.job.WeekStart)
	if !period.Contains(found.Last()) {
		found.Kind = binning.All
		return period, report.Usage(
			fmt.Sprintf(
				"the observations are of %s, more than one %v; choose one with option From and option To, "+
					"or give a directory as the output",
				describe(found), kind,
			),
		)
	}
	return period, nil
}

// describe gives a product its period, and says what part of the inputs it is.
func (p *pass) describe(b *product.Bins, period binning.Period) {
	r := p.job
	b.Period = period
	b.Platform, b.Sensor, b.Suite = p.series.platform, p.series.sensor, p.series.family
	step := []string{"octsconv bin: " + describe(b.Period)}
	if !r.From.IsZero() {
		step = append(step, "from "+r.From.Format(time.DateOnly))
	}
	if !r.To.IsZero() {
		step = append(step, "up to "+r.To.Format(time.DateOnly))
	}
	if r.Region != nil {
		step = append(step, "within "+r.Region.Name)
	}
	if r.Shard.N > 1 {
		step = append(step, "shard "+r.Shard.String())
		b.Attrs.SetText(shardAttribute, r.Shard.String())
	}
	b.History = append(slices.Clip(b.History), strings.Join(step, ", "))
}
