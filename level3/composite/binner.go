package composite

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

// Binner bins one swath after another, and reuses its memory. It is not safe
// for concurrent use: give each goroutine its own.
type Binner struct {
	options Options
	config  binning.Config
	engine  *binning.Binner // for config.Params
	strip   strip
}

// NewBinner returns a Binner, or an error if there is no grid of o.Rows.
func NewBinner(o Options) (*Binner, error) {
	grid, err := binning.NewGrid(cmp.Or(o.Rows, binning.DefaultRows))
	if err != nil {
		return nil, err
	}
	if o.Mask.IsZero() {
		o.Mask = flags.Default()
	}
	return &Binner{
		options: o,
		config:  binning.Config{Grid: grid, Sums: cmp.Or(o.Sums, binning.Linear), Day: o.Day, Region: o.Region},
	}, nil
}

// Bin returns a total for each data day that got any of the swath's pixels, by
// date, and an account of all its pixels. The totals do not need the swath's
// file to stay open.
func (b *Binner) Bin(s *product.Swath) ([]*Total, binning.Counts, error) {
	scene, err := newScene(s, b.options)
	if err == nil {
		err = b.begin(product.Names(scene.fields))
	}
	if err != nil {
		return nil, binning.Counts{}, err
	}
	for w := range s.Whole().Strips(stripPixels) {
		block, err := b.strip.read(scene, w)
		if err == nil {
			err = b.engine.Add(block)
		}
		if err != nil {
			return nil, binning.Counts{}, err
		}
	}
	days, counts := b.engine.Finish()
	totals := make([]*Total, len(days))
	for i, day := range days {
		totals[i] = totalOf(b.describe(scene, day), day.Table)
	}
	return totals, counts, nil
}

func (b *Binner) begin(params []string) (err error) {
	if b.engine != nil && slices.Equal(params, b.config.Params) {
		b.engine.Reset()
		return nil
	}
	b.config.Params = params
	b.engine, err = binning.NewBinner(b.config)
	return err
}

func (b *Binner) describe(s *scene, day binning.SceneDay) description {
	step := fmt.Sprintf("binned on %d rows with %v sums by %v day", b.config.Grid.Rows(), b.config.Sums, b.config.Day)
	d := description{Info: s.Derive(product.Level3Binned, step), grid: b.config.Grid, sums: b.config.Sums}
	d.Suite, d.Orbit = s.Family(), 0
	d.Start, d.End = day.First, day.Last
	d.Period = binning.PeriodOf(binning.Day, day.Date, 0)
	if s.Approximate != "" {
		d.Assume("positions are approximate: " + s.Approximate)
	}
	if s.Flags != nil {
		d.flagSet, d.hasFlags = s.Flags.Set, true
		d.Mask = joinMasks(d.Mask, spell(b.options.Mask, s.mask, s.Flags.Set))
	}
	for _, f := range s.fields {
		d.params = append(d.params, f.Parameter)
	}
	d.hasTimes = true
	return d
}

// spell returns the mask as a list of flags if it is one, so that a product
// says what default stood for.
func spell(e flags.Expr, m flags.Matcher, set flags.Set) string {
	bits, ok := m.AnyOf()
	if !ok {
		return e.String()
	}
	var names []string
	for _, f := range set.Flags {
		if f.Mask&^bits == 0 && !slices.Contains(names, f.Name) {
			names = append(names, f.Name)
		}
	}
	return strings.Join(names, ",")
}

// scene is a swath with the options applied.
type scene struct {
	*product.Swath
	fields []*product.Field
	mask   flags.Matcher
}

func newScene(s *product.Swath, o Options) (*scene, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if s.Positions == nil {
		return nil, errors.New("the scene has no position for each pixel, so it cannot be binned")
	}
	fields, err := product.Select(Fields(s), o.Params)
	if err != nil {
		return nil, err
	}
	if len(fields) == 0 {
		return nil, errors.New("the scene has no parameter to bin")
	}
	sc := &scene{Swath: s, fields: fields}
	if s.Flags != nil {
		sc.mask, err = o.Mask.Bind(s.Flags.Set)
		if err != nil {
			return nil, err
		}
	}
	for i, f := range fields {
		if s.Flags == nil || f.Flags != nil {
			fields[i], err = maskAlone(s, f, o.Mask)
			if err != nil {
				return nil, err
			}
		}
	}
	return sc, nil
}

// ErrNeedsFlags is the refusal to bin an L2OC1 without the flags of its L2OC2.
// Under cloud and land it holds numbers that are not measurements.
var ErrNeedsFlags = errors.New("an L2OC1 has its flags in the L2OC2 of the same orbit and start time")

// maskAlone masks a field that the swath's flag word does not speak for.
func maskAlone(s *product.Swath, f *product.Field, mask flags.Expr) (*product.Field, error) {
	if s.Suite == "OC1" && s.FlagsOf(f) == nil && mask.String() != (flags.Expr{}).String() {
		return nil, ErrNeedsFlags
	}
	return s.Masked(f, mask)
}
