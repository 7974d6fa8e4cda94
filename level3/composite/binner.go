package composite

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

// SwathBinner bins one swath after another, and reuses its memory. It is not safe
// for concurrent use: give each goroutine its own.
type SwathBinner struct {
	options Options
	config  binning.Config
	engine  *binning.Binner // for config
	strip   strip
	// With more than one share, a scene is read once for each, into totals within the memory.
	shares int
	memory *Memory
	empty  []string // see EmptyParams
}

// Binner is the former name of [SwathBinner].
//
// Deprecated: use SwathBinner.
type Binner = SwathBinner

// NewBinner returns a SwathBinner, or an error if there is no grid of o.Rows.
func NewBinner(o Options) (*SwathBinner, error) {
	grid, err := binning.NewGrid(cmp.Or(o.Rows, binning.DefaultRows))
	if err != nil {
		return nil, err
	}
	config := binning.Config{
		Grid:         grid,
		Sums:         cmp.Or(o.Sums, binning.Linear),
		Days:         o.Days,
		Region:       o.Region,
		WorstQuality: o.worstQuality(),
		Round:        true,
	}
	if o.Mask.IsZero() {
		o.Mask = flags.Default()
	}
	return &SwathBinner{options: o, config: config, shares: 1}, nil
}

// Bin returns a total for each data day that got any of the swath's pixels, by
// date, and an account of all its pixels. The totals do not need the swath's
// file to stay open.
func (b *SwathBinner) Bin(s *product.Swath) ([]*Total, binning.Counts, error) {
	b.empty = nil
	scene, err := newScene(s, b.options)
	if err != nil {
		return nil, binning.Counts{}, err
	}
	totals, counts, bins, err := b.binShares(scene)
	if err == nil {
		b.empty = scene.emptyParams()
		err = b.warnOfHoles(scene, bins, counts)
	}
	for _, t := range totals {
		t.about.Warnings = scene.warnings
		if err != nil {
			t.Close()
		}
	}
	if err != nil {
		return nil, counts, err
	}
	return totals, counts, nil
}

// binShares bins each share of a scene, and also returns the number of bins. It may return totals with an error.
func (b *SwathBinner) binShares(s *scene) (totals []*Total, counts binning.Counts, bins int, err error) {
	for share := range b.shares {
		days, ofShare, err := b.binShare(s, binning.Share{Index: share, Count: b.shares})
		if err != nil {
			return totals, binning.Counts{}, 0, err
		}
		if share == 0 {
			counts = ofShare
		} else {
			counts.Binned -= ofShare.Outranked
			counts.Outranked += ofShare.Outranked
		}
		for i, day := range days {
			bins += day.Table.Len()
			part := totalOf(b.describe(s, day), day.Table)
			if b.shares == 1 {
				totals = append(totals, part)
				continue
			}
			if i == len(totals) {
				totals = append(totals, b.memory.NewTotal())
			}
			err := totals[i].Add(part)
			totals[i].flush()
			if err := cmp.Or(err, totals[i].err()); err != nil {
				return totals, binning.Counts{}, 0, err
			}
		}
	}
	return totals, counts, bins, nil
}

func (b *SwathBinner) binShare(s *scene, share binning.Share) ([]binning.SceneDay, binning.Counts, error) {
	if err := b.begin(s, share); err != nil {
		return nil, binning.Counts{}, err
	}
	for w := range s.Whole().Strips(stripPixels) {
		block, err := b.strip.read(s, w)
		if err == nil {
			err = b.engine.Add(block)
		}
		if err != nil {
			return nil, binning.Counts{}, err
		}
	}
	days, counts := b.engine.Finish()
	return days, counts, nil
}

// EmptyParams lists the parameters of the last swath that had no valid value in any
// unmasked pixel, though others had. A pixel needs all, so that swath gave nothing.
func (b *SwathBinner) EmptyParams() []string { return b.empty }

// begin readies the engine for a scene.
func (b *SwathBinner) begin(s *scene, share binning.Share) (err error) {
	params := product.Names(s.fields)
	day := DayRuleOf(&s.Info, b.options.Day)
	if b.engine != nil && slices.Equal(params, b.config.Params) && day == b.config.Day && share == b.config.Share {
		b.engine.Reset()
		return nil
	}
	b.config.Params = params
	b.config.Day = day
	b.config.Share = share
	b.config.Keep = s.keep
	b.engine, err = binning.NewBinner(b.config)
	return err
}

// DayRuleOf returns the rule that dates a scene's pixels, where day is the rule for daylight.
func DayRuleOf(scene *product.Info, day binning.DayRule) binning.DayRule {
	if scene.IsNight() {
		return day.AtNight()
	}
	return day
}

// warnOfHoles warns if most bins got a single pixel, and pixels are larger than bins.
func (b *SwathBinner) warnOfHoles(s *scene, bins int, counts binning.Counts) error {
	const pixelsInABin, largerBy = 1.5, 1.1
	if b.options.AreaWeighting || float64(counts.Binned+counts.Outranked) >= pixelsInABin*float64(bins) {
		return nil
	}
	rows := b.config.Grid.Rows()
	size, err := s.pixelSize()
	if size > largerBy*180/float64(rows) {
		s.warn(fmt.Sprintf("the pixels are larger than the bins of %d rows, so bins between them stay empty; "+
			"option AreaWeighting fills them", rows))
	}
	return err
}

func (b *SwathBinner) describe(s *scene, day binning.SceneDay) description {
	c := &b.config
	step := fmt.Sprintf("binned on %d rows with %v sums by %v day", c.Grid.Rows(), c.Sums, c.Day)
	if b.options.AreaWeighting {
		step += ", weighted by area"
	}
	if len(s.qualities) > 0 && c.WorstQuality != binning.Ungraded {
		step += fmt.Sprintf(", up to quality level %d", c.WorstQuality)
	}
	d := newDescription(&s.Info, step)
	d.grid = c.Grid
	d.sums = c.Sums
	d.keep = c.Keep
	d.graded = len(s.qualities) > 0
	d.hasTimes = true
	d.Orbit = 0
	d.Start, d.End = day.First, day.Last
	d.Period = binning.PeriodOf(binning.Day, day.Date, 0)
	d.Mask = joinMasks(d.Mask, s.spelledMask)
	if s.Approximate != "" {
		d.Assume("positions are approximate: " + s.Approximate)
	}
	if s.Flags != nil {
		d.flagSet = s.Flags.Set
		d.hasFlags = true
	}
	for _, f := range s.fields {
		d.params = append(d.params, f.Parameter)
	}
	return d
}
