package binplan

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/product"
)

// binnedSwath is what a swath gives.
type binnedSwath struct {
	totals      []*composite.Total // one for each of its days
	counts      binning.Counts
	emptyParams []string
	warnings    []string // among them those that need its positions, which the survey does not read
	err         error
}

func (b *binnedSwath) close() {
	for _, total := range b.totals {
		total.Close()
	}
}

// addSwaths adds the first n of the inputs that are left. They are binned ahead, several at once.
func (p *pass) addSwaths(ctx context.Context, left []*input, n int) error {
	jobs, ahead, passes := p.scenesAtOnce(left[:n])
	binners := make(chan *composite.SwathBinner, jobs)
	for range jobs {
		binner, err := p.job.memory.NewBinner(p.opts, passes)
		if err != nil {
			return err
		}
		binners <- binner
	}
	bin := func(i int) binnedSwath {
		binner := <-binners
		defer func() { binners <- binner }()
		return p.job.binSwath(ctx, left[i], binner)
	}
	for i, binned := range batch.Ordered(ctx, n, jobs, ahead, bin) {
		p.addToDays(left[i], binned)
		if err := p.closeBefore(ctx, firstDayOf(left[i+1:])); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// scenesAtOnce returns how many scenes are binned at a time, and how many may be under
// way or waiting to be added, within the memory that is not for totals. If not even one
// fits there, each is binned in several passes.
func (p *pass) scenesAtOnce(scenes []*input) (jobs, ahead, passes int) {
	const mostPasses = 64
	var pixels int64
	for _, in := range scenes {
		pixels = max(pixels, int64(in.size[0])*int64(in.size[1]))
	}
	// A partly cloudy scene of 4 km pixels fills up to one bin of 4320 rows for three pixels.
	binsPerPixel := math.Pow(float64(scenes[0].rows)/4320, 2) / 3
	if !p.job.AreaWeighting {
		binsPerPixel = min(binsPerPixel, 1)
	}
	sceneBytes := 1 + int64(float64(pixels)*binsPerPixel)*int64(32+16*len(p.series.params))
	// A binner's working space is as large as two scenes' bins.
	scenesThatFit := int(min(p.job.workingBytes/sceneBytes, math.MaxInt32))
	jobs = max(1, min(p.job.Jobs, len(scenes), scenesThatFit/3))
	passes = int(min(1+2*sceneBytes/max(p.job.workingBytes, 1), mostPasses))
	return jobs, max(jobs, min(2*jobs, scenesThatFit-2*jobs)), passes
}

func (r *run) binSwath(ctx context.Context, in *input, binner *composite.SwathBinner) (b binnedSwath) {
	b.err = r.withScene(ctx, in, in.parts, func(s *product.Swath) error {
		err := s.InOnePass(func() (err error) {
			b.close() // those of a first try
			b.totals, b.counts, err = binner.Bin(s.WithContext(ctx))
			return err
		})
		s.WarnOfPositions()
		b.warnings = s.Warnings
		b.emptyParams = binner.EmptyParams()
		return err
	})
	return b
}

// withScene calls use with an input's swath, joined with those parts, while their files are open.
func (r *run) withScene(ctx context.Context, in *input, parts []*input, use func(*product.Swath) error) error {
	if len(parts) == 0 {
		swath, f, err := reopen[*product.Swath](ctx, r, in)
		if err != nil {
			return err
		}
		defer f.Close()
		return use(swath)
	}
	part := parts[0]
	return r.withScene(ctx, in, parts[1:], func(main *product.Swath) error {
		used := false
		err := r.withScene(ctx, part, part.parts, func(other *product.Swath) error {
			joined, err := composite.Join(other, main)
			if err != nil {
				return err
			}
			used = true
			return use(joined)
		})
		if err != nil && !used {
			return fmt.Errorf("joining %s: %w", part.file.Path, err)
		}
		return err
	})
}

// addToDays adds what a swath gave to the days that are open.
func (p *pass) addToDays(in *input, binned binnedSwath) {
	defer binned.close()
	p.advance(in)
	in.record.Warn(binned.warnings...)
	if binned.err != nil {
		in.reject(binned.err)
		return
	}
	for _, total := range binned.totals {
		if !slices.Contains(in.days, total.Period()) {
			in.reject(fmt.Errorf("it has pixels of %s, far from the times of its lines", describe(total.Period())))
			return
		}
	}
	for _, total := range binned.totals {
		day := total.Period()
		if p.openDays[day] == nil {
			p.openDays[day] = p.job.memory.NewTotal()
		}
		err := p.openDays[day].Add(total)
		for _, period := range p.periodsOf(day) {
			t := p.targets[period]
			t.admit(in)
			t.fail(err)
		}
	}
	in.accountForPixels(binned, len(p.series.params))
}
