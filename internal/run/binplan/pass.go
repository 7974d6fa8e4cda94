package binplan

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/product"
)

// pass makes the outputs of one series.
type pass struct {
	job    *run
	series *series

	targets map[binning.Period]*target
	waiting []*target // not yet closed, by their ends
	needed  []*input  // those that an unfinished target may draw on
	// parts are the days whose scenes are still being summed.
	parts map[binning.Period]*composite.Total
	// wary is set by the first binned input that proves damaged as it is added.
	wary bool
}

func (r *run) newPass(s *series) *pass {
	p := &pass{job: r, series: s, targets: map[binning.Period]*target{}, parts: map[binning.Period]*composite.Total{}}
	for _, in := range s.inputs {
		for _, days := range in.days {
			for _, period := range p.periodsOf(days) {
				if p.targets[period] == nil {
					p.targets[period] = &target{period: period}
				}
				p.targets[period].candidates = appendOnce(p.targets[period].candidates, in)
			}
		}
	}
	for _, t := range p.targets {
		p.recall(t)
	}
	p.waiting = slices.SortedFunc(maps.Values(p.targets), compareEnds)
	p.rewind()
	return p
}

// rewind empties the targets that are not yet closed, and finds the inputs that they need.
func (p *pass) rewind() {
	clear(p.parts)
	needed := map[*input]bool{}
	for _, t := range p.waiting {
		t.total, t.members, t.err = nil, nil, nil
		if !t.finished {
			for _, in := range t.candidates {
				needed[in] = !in.rejected
			}
		}
	}
	p.needed = slices.DeleteFunc(slices.Clone(p.series.inputs), func(in *input) bool { return !needed[in] })
}

// appendOnce suits a list to which each input's additions come together.
func appendOnce(list []*input, in *input) []*input {
	if len(list) > 0 && list[len(list)-1] == in {
		return list
	}
	return append(list, in)
}

// periodsOf returns the period of each kind that holds the days. One file takes
// all days, and only then does it show whether they make one period.
func (p *pass) periodsOf(days binning.Period) []binning.Period {
	if p.job.OneFile {
		return []binning.Period{{Kind: binning.All}}
	}
	periods := make([]binning.Period, len(p.job.Periods))
	for i, kind := range p.job.Periods {
		periods[i] = binning.PeriodOf(kind, days.Start, p.job.WeekStart)
	}
	return periods
}

// endOfTime is after every day.
var endOfTime = time.Unix(1<<60, 0)

func (p *pass) run(ctx context.Context) error {
	r := p.job
	opts := composite.Options{
		Params: product.Names(p.series.params),
		Rows:   r.Rows,
		Sums:   r.Read.Sums,
		Mask:   r.Mask,
		Day:    r.Day,
	}
	if r.Region != nil {
		opts.Region = r.Region.Contains
	}
	for rest := p.needed; len(rest) > 0; {
		n := p.batchLen(rest)
		var err error
		if rest[0].isSwath {
			err = p.addSwaths(ctx, rest, n, opts)
		} else {
			err = p.addBinned(ctx, rest[:n], opts)
		}
		rest = rest[n:]
		if errors.Is(err, errSpoiled) {
			p.rewind()
			rest = p.needed
			continue
		}
		if err == nil {
			err = p.closeBefore(ctx, firstDayOf(rest))
		}
		if err != nil {
			return err
		}
	}
	if err := p.closeBefore(ctx, endOfTime); err != nil {
		return err
	}
	p.settleTheRest()
	return nil
}

func firstDayOf(inputs []*input) time.Time {
	if len(inputs) == 0 {
		return endOfTime
	}
	return inputs[0].days[0].Start
}

// addSwaths adds the first n of the inputs that are left.
func (p *pass) addSwaths(ctx context.Context, left []*input, n int, opts composite.Options) error {
	for in, result := range p.job.load(ctx, left[:n], opts) {
		p.take(in, result)
		left = left[1:]
		if err := p.closeBefore(ctx, firstDayOf(left)); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// advance counts an input towards the progress, once however often it is read.
func (p *pass) advance(in *input) {
	if !in.read && !in.rejected {
		p.job.Emit(report.Step{})
	}
}

// take adds what a swath gave to its days.
func (p *pass) take(in *input, l loaded) {
	p.advance(in)
	if l.err != nil {
		in.reject(l.err)
		return
	}
	var otherDays int64
	for _, total := range l.totals {
		days, n := total.Period(), total.Observations()
		if !slices.Contains(in.days, days) {
			otherDays += n
			continue
		}
		if n > 0 {
			p.addToPart(in, days, total)
		}
	}
	in.accountForPixels(l.counts, otherDays)
}

func (p *pass) addToPart(in *input, days binning.Period, total *composite.Total) {
	var err error
	if part := p.parts[days]; part == nil {
		p.parts[days] = total
	} else {
		err = part.Add(total)
	}
	for _, period := range p.periodsOf(days) {
		t := p.targets[period]
		t.members = appendOnce(t.members, in)
		t.fail(err)
	}
}

// closeBefore is told that no input to come has an earlier day. It hands the
// parts that are complete to their periods, and writes those that are.
func (p *pass) closeBefore(ctx context.Context, day time.Time) error {
	for _, days := range slices.SortedFunc(maps.Keys(p.parts), comparePeriods) {
		if !days.Start.Before(day) {
			break
		}
		if err := p.writeUpTo(ctx, days.Start); err != nil {
			return err
		}
		p.handOn(days)
	}
	return p.writeUpTo(ctx, day)
}

// handOn adds a part to its periods. The shortest comes last, and gets its memory.
func (p *pass) handOn(days binning.Period) {
	part := p.parts[days]
	delete(p.parts, days)
	for i, period := range slices.Backward(p.periodsOf(days)) {
		t := p.targets[period]
		if t.finished {
			continue
		}
		t.total = cmp.Or(t.total, new(composite.Total))
		if i == 0 {
			t.fail(t.total.Absorb(part))
		} else {
			t.fail(t.total.Add(part))
		}
	}
}

// writeUpTo closes the targets that end by that day.
func (p *pass) writeUpTo(ctx context.Context, day time.Time) error {
	for len(p.waiting) > 0 && !p.waiting[0].end().After(day) && ctx.Err() == nil {
		if err := p.close(ctx, p.waiting[0]); err != nil {
			return err
		}
		p.waiting[0].finished = true
		p.waiting = p.waiting[1:]
	}
	return ctx.Err()
}
