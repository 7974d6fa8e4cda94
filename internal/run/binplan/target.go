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

// admit records that an input has observations in the target.
func (t *target) admit(in *input) {
	t.members = appendOnce(t.members, in)
	in.gave = true
}

func (t *target) dropTotal() {
	if t.total != nil {
		t.total.Close()
		t.total = nil
	}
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
	sameAsFormer := true
	for _, in := range t.candidates {
		for _, part := range in.withParts() {
			if !part.rejected {
				sources = append(sources, part.sources...)
				sameAsFormer = sameAsFormer && part.sameAsFormer
			}
		}
	}
	plan := p.job.Plan(name, sources)
	plan.FormerIsCurrent = sameAsFormer
	return plan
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
	defer t.dropTotal()
	if t.plan != nil && slices.ContainsFunc(t.candidates, func(in *input) bool { return in.rejected }) {
		t.plan = p.planFor(t, p.name(t.period))
	}
	if t.finished {
		if t.paths != nil {
			p.job.announce(t, report.Output{Paths: t.paths, Status: report.UpToDate})
		}
		return nil
	}
	bins, err := p.productOf(t)
	var out report.Output
	if err == nil && p.job.deliver != nil {
		p.job.announce(t, report.Output{Status: report.Read})
		if !p.job.deliver(bins) {
			return ErrStopped
		}
		return nil
	}
	if err == nil {
		out, err = p.write(ctx, t, bins)
	}
	switch _, isUsage := errors.AsType[report.UsageError](err); {
	case isUsage:
		return err
	case errors.Is(err, composite.ErrEmpty):
		p.noteEmpty(t)
	case err != nil:
		t.failMembers(err)
	default:
		p.job.announce(t, out)
	}
	return nil
}

// productOf returns the bins of a target that is complete, or [composite.ErrEmpty].
func (p *pass) productOf(t *target) (*product.Bins, error) {
	if len(t.members) == 0 {
		return nil, composite.ErrEmpty
	}
	if t.err != nil {
		return nil, t.err
	}
	sparse := t.total.RemoveSparse(p.job.MinObservations)
	p.job.sparseBins += sparse
	bins, err := t.total.Product()
	if errors.Is(err, composite.ErrEmpty) && !p.job.OneFile {
		text := fmt.Sprintf("it is not written: each of its %d bins has fewer observations than option MinObservations",
			sparse)
		p.job.Emit(report.Warning{Subject: p.name(t.period), Text: text})
	}
	if err != nil {
		return nil, err
	}
	period, err := p.periodOf(t, bins.Period)
	if err != nil {
		return nil, err
	}
	p.describe(bins, period)
	return bins, nil
}

func (p *pass) noteEmpty(t *target) {
	if t.plan == nil {
		return
	}
	if _, err := os.Stat(t.plan.Path); err == nil {
		const stale = " is left from an earlier run: no observation falls in its period now"
		t.candidates[0].record.Warn(t.plan.Path + stale)
	} else if !p.job.DryRun && !p.job.OneFile {
		t.plan.Note("")
	}
}

func (p *pass) write(ctx context.Context, t *target, bins *product.Bins) (out report.Output, err error) {
	plan := t.plan
	if bins.Period != t.period && !p.job.OneFile {
		name := p.name(bins.Period)
		if !p.job.DryRun {
			t.plan.Note(name)
		}
		plan = p.planFor(t, name)
		if paths := plan.Finished(); paths != nil {
			return report.Output{Paths: paths, Status: report.UpToDate}, nil
		}
	}
	// What the product records is said of each output, and any other warning once in a run.
	for _, text := range bins.Warnings {
		if slices.Contains(bins.Assumptions, text) || !slices.Contains(p.job.told, text) {
			out.Warnings = append(out.Warnings, text)
		}
	}
	p.job.told = append(p.job.told, out.Warnings...)
	out.Bins = bins.Len()
	out.Observations = t.total.Observations()
	if p.job.DryRun {
		out.Status = report.Planned
		out.Paths = []string{plan.Path}
		return out, plan.Check()
	}
	opts := p.job.Write
	opts.Warn = func(text string) { out.Warnings = append(out.Warnings, text) }
	out.Status = report.Written
	out.Paths, err = write.Products(ctx, plan, []product.Product{bins}, opts)
	return out, err
}

// periodOf returns the period of a target whose observations are of those days.
func (p *pass) periodOf(t *target, found binning.Period) (binning.Period, error) {
	if t.period.Climatology {
		return t.period, nil
	}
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
		return period, report.Usage(fmt.Sprintf(
			"the observations are of %s, more than one %v; choose one with option From and option To, or %s",
			describe(found), kind, useDirectory))
	}
	return period, nil
}

// describe gives a product its period, and says what part of the inputs it is.
func (p *pass) describe(b *product.Bins, period binning.Period) {
	r := p.job
	b.Period = period
	b.Platform, b.Sensor = p.series.platform, p.series.sensor
	b.Suite = p.series.family
	step := []string{"octsconv bin: " + describe(b.Period)}
	if r.climatology {
		step[0] = "octsconv climatology: " + describe(b.Period)
	}
	if !r.Keep.IsZero() {
		step = append(step, "keeping "+r.Keep.String())
	}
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
