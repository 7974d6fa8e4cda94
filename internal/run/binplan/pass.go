package binplan

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/level3/composite"
)

// pass makes the outputs of one series.
type pass struct {
	job    *run
	series *series
	opts   composite.Options

	targets map[binning.Period]*target
	waiting []*target // not yet closed, by their ends
	needed  []*input  // those that an unfinished target may draw on
	// openDays are the days to which scenes are still being added.
	openDays map[binning.Period]*composite.Total
	// checkFirst is set once a binned input has proved damaged as it was added. Each
	// is then read through before it is added, which costs less than beginning again.
	checkFirst bool
}

func (r *run) newPass(s *series) *pass {
	p := &pass{
		job:      r,
		series:   s,
		opts:     r.compositeOptions(s),
		targets:  map[binning.Period]*target{},
		openDays: map[binning.Period]*composite.Total{},
	}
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
		if r.deliver == nil {
			p.recall(t)
		}
	}
	p.waiting = slices.SortedFunc(maps.Values(p.targets), compareEnds)
	p.rewind()
	return p
}

// rewind empties the targets that are not yet closed, and finds the inputs that they need.
func (p *pass) rewind() {
	p.dropTotals()
	needed := map[*input]bool{}
	for _, t := range p.waiting {
		t.members, t.err = nil, nil
		if !t.finished {
			for _, in := range t.candidates {
				needed[in] = !in.rejected
			}
		}
	}
	p.needed = slices.DeleteFunc(slices.Clone(p.series.inputs), func(in *input) bool { return !needed[in] })
}

// dropTotals frees what has been added up and is not yet written.
func (p *pass) dropTotals() {
	for _, total := range p.openDays {
		total.Close()
	}
	clear(p.openDays)
	for _, t := range p.waiting {
		t.dropTotal()
	}
}

// appendOnce appends an input unless it is the last of the list already.
func appendOnce(list []*input, in *input) []*input {
	if len(list) > 0 && list[len(list)-1] == in {
		return list
	}
	return append(list, in)
}

// periodsOf returns the period of each kind that holds the days. One file takes
// all days, and only then does it show whether they make one period.
func (p *pass) periodsOf(days binning.Period) []binning.Period {
	if p.job.climatology {
		return []binning.Period{p.series.climatology}
	}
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
	defer p.dropTotals()
	for rest := p.needed; len(rest) > 0; {
		n := p.batchLen(rest)
		var err error
		if rest[0].isSwath {
			err = p.addSwaths(ctx, rest, n)
		} else {
			err = p.addBinned(ctx, rest[:n])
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
	p.skipUnused()
	return nil
}

func firstDayOf(inputs []*input) time.Time {
	if len(inputs) == 0 {
		return endOfTime
	}
	return inputs[0].days[0].Start
}

// advance counts an input towards the progress, once however often it is read.
func (p *pass) advance(in *input) {
	if !in.read && !in.rejected {
		p.job.Emit(report.Step{})
	}
}

// closeBefore is called when no input to come has an earlier day. It adds the days
// that are complete to their periods, and writes the periods that are.
func (p *pass) closeBefore(ctx context.Context, next time.Time) error {
	for _, day := range slices.SortedFunc(maps.Keys(p.openDays), comparePeriods) {
		if !day.Start.Before(next) {
			break
		}
		if err := p.writeUpTo(ctx, day.Start); err != nil {
			return err
		}
		p.closeDay(day)
	}
	return p.writeUpTo(ctx, next)
}

// closeDay adds a day's total to each period that holds the day. The first kind of
// period is served last, so that it can take over the total and need not copy it.
func (p *pass) closeDay(day binning.Period) {
	total := p.openDays[day]
	delete(p.openDays, day)
	defer total.Close()
	for i, period := range slices.Backward(p.periodsOf(day)) {
		switch t := p.targets[period]; {
		case t.finished:
		case i == 0:
			t.fail(p.totalOf(t).Absorb(total))
		default:
			t.fail(p.totalOf(t).Add(total))
		}
	}
}

// totalOf returns a target's total, begun if need be.
func (p *pass) totalOf(t *target) *composite.Total {
	if t.total == nil {
		t.total = p.job.memory.NewTotal()
	}
	return t.total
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
