// Package compare sets one product beside another: their difference and ratio on
// the first's grid, and the area-weighted statistics of how they agree.
//
// [Partner] picks what a product is to be compared with, by time or by time of year.
// [Align] brings that onto its grid and into its units, and returns a [Pair]. The job
// package does this for two archives.
package compare

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/layout/cells"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
	"github.com/octsconv/octsconv/resample"
)

// Names says which parameter of the first product is compared with which of the second.
// Either may be another agency's name for it, as by [product.IndexOfQuantity].
type Names struct{ First, Second string }

// ParseNames reads P=Q, or one name for both.
func ParseNames(text string) (Names, error) {
	first, second, two := strings.Cut(text, "=")
	if !two {
		second = first
	}
	n := Names{strings.TrimSpace(first), strings.TrimSpace(second)}
	if n.First == "" || n.Second == "" {
		return n, fmt.Errorf("%q names no parameter: write P, or P=Q for another name in the second product", text)
	}
	return n, nil
}

// Wanted returns the names that a first product has, with its own name for each. Without
// any names it returns all its parameters that are not categorical. Rrs stands for each Rrs_NNN.
func Wanted(first []product.Parameter, names []Names) []Names {
	var wanted []Names
	add := func(n Names) {
		if !slices.ContainsFunc(wanted, func(other Names) bool { return other.First == n.First }) {
			wanted = append(wanted, n)
		}
	}
	for _, p := range first {
		if len(names) == 0 && !p.Categorical {
			add(Names{p.Name, p.Name})
		}
	}
	for _, n := range names {
		if i := product.IndexOfQuantity(first, n.First); i >= 0 {
			add(Names{first[i].Name, n.Second})
		} else if n.First == n.Second {
			bands, _ := product.Select(first, []string{n.First})
			for _, p := range bands {
				add(Names{p.Name, p.Name})
			}
		}
	}
	return wanted
}

// Options say what to compare and how. The zero Options take every parameter that
// the two products share, under the default mask and quality limit, as binning does.
type Options struct {
	Parameters []Names
	// Screen applies to the first product. The second takes its Quality, and its Mask
	// if that is default, l2bin or none; otherwise the default.
	product.Screen
	// Method puts the second product onto a first that is a map. If it is nil, that is by
	// the area mean where the second's cells are under half the size, and else by the nearest.
	Method *resample.Method
	// Scale says whether the statistics are of values or of their logarithms.
	Scale matchup.Scale
}

// ErrNothingShared is the failure to compare two products that have no parameter in common.
var ErrNothingShared = errors.New("the products have no parameter in common")

// Pair is a product, and the values of others in each of its cells. It reads from
// the products, and is of use only while their files are open.
type Pair struct {
	// Warnings say what was converted or taken to be so.
	Warnings []string

	first     product.Product
	fields    []alignedField
	scale     matchup.Scale
	synthetic bool
	history   []string
}

// alignedField is one quantity of both products, in the first's cells and units.
type alignedField struct {
	first, second             *product.Field
	firstSensor, secondSensor string
}

// Align takes each wanted parameter from the first of the seconds that has it. One that
// none has is left out, unless the Options name it. Units that do not convert are an error.
//
// Where the first is a swath or bins, a cell gets the second's value at its centre.
func Align(first product.Product, seconds []product.Product, o Options) (*Pair, error) {
	if cells.Positions(first) == nil {
		return nil, product.ErrNoPositions
	}
	wanted, partners, err := o.find(first, seconds)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, n := range wanted {
		names = append(names, n.First)
	}
	p := &Pair{scale: o.Scale, synthetic: first.About().Synthetic}
	p.first, err = cells.Screened(first, names, o.Screen)
	if err != nil {
		return nil, err
	}
	for i, f := range cells.Fields(p.first) {
		if err := p.add(f, partners[i], wanted[i].Second, o); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// find returns the products' own names for what is compared, and the second product of each.
func (o Options) find(first product.Product, seconds []product.Product) ([]Names, []product.Product, error) {
	for _, n := range o.Parameters {
		if len(Wanted(first.Parameters(), []Names{n})) == 0 {
			return nil, nil, &product.UnknownParameterError{Name: n.First, Known: product.Names(first.Parameters())}
		}
	}
	var found []Names
	var partners []product.Product
	for _, n := range Wanted(first.Parameters(), o.Parameters) {
		has := func(p product.Product) bool { return product.IndexOfQuantity(p.Parameters(), n.Second) >= 0 }
		if i := slices.IndexFunc(seconds, has); i >= 0 {
			theirs := seconds[i].Parameters()
			found = append(found, Names{n.First, theirs[product.IndexOfQuantity(theirs, n.Second)].Name})
			partners = append(partners, seconds[i])
		} else if slices.Contains(o.Parameters, n) {
			return nil, nil, fmt.Errorf("the second product has no %s", n.Second)
		}
	}
	if found == nil {
		return nil, nil, ErrNothingShared
	}
	return found, partners, nil
}

func (p *Pair) add(f *product.Field, second product.Product, name string, o Options) error {
	screen := o.Screen
	if screen.Mask.NamesFlags() || screen.Mask.Comparisons() != nil {
		screen.Mask = flags.Expr{}
	}
	if cells.Positions(second) == nil {
		return fmt.Errorf("the second product: %w", product.ErrNoPositions)
	}
	screened, err := cells.Screened(second, []string{name}, screen)
	if err != nil {
		return fmt.Errorf("the second product: %w", err)
	}
	theirs := screened.Parameters()[0]
	if f.Categorical || theirs.Categorical {
		return fmt.Errorf("cannot compare %s with %s: codes have no difference", f.Name, theirs.Name)
	}
	scale, offset, err := p.conversion(theirs, f.Parameter)
	if err != nil {
		return err
	}
	aligned, how, err := onto(p.first, screened, o.Method)
	if err != nil {
		return err
	}
	about := second.About()
	theirs.Units = f.Units
	converted := combine(theirs, aligned, nil, func(x, _ float32) float32 { return float32(scale*float64(x) + offset) })
	p.fields = append(p.fields, alignedField{f, converted, p.first.About().Sensor, about.Sensor})
	p.synthetic = p.synthetic || about.Synthetic
	p.history = append(p.history, fmt.Sprintf("compared %s with %s of %s, %s", f.Name, name, Describe(about), how))
	return nil
}

// conversion returns what takes values of one parameter into the units of another.
func (p *Pair) conversion(from, to product.Parameter) (scale, offset float64, err error) {
	scale, offset, ok := units.Conversion(from.Units, to.Units)
	switch {
	case from.Units == to.Units:
	case from.Units == "" || to.Units == "":
		p.Warnings = append(p.Warnings, fmt.Sprintf(
			"only one of %s and %s states its units, and the other was taken to be in %s too",
			to.Name, from.Name, from.Units+to.Units))
	case !ok:
		return 0, 0, fmt.Errorf("cannot compare %s, in %s, with %s, in %s: the units do not convert",
			to.Name, to.Units, from.Name, from.Units)
	default:
		return scale, offset, nil
	}
	return 1, 0, nil
}

// Agreements returns the statistics of each parameter over the cells whose centres are in a
// region, or over all if that is nil.
func (p *Pair) Agreements(ctx context.Context, within *region.Region) ([]*Agreement, error) {
	cover, err := cells.Find(ctx, p.first, []*region.Region{within})
	if err != nil {
		return nil, err
	}
	x := make([]float32, cover.LongestStrip())
	y := make([]float32, cover.LongestStrip())
	var agreements []*Agreement
	for _, f := range p.fields {
		a := &Agreement{
			Parameter:    f.first.Parameter,
			SecondName:   f.second.Name,
			FirstSensor:  f.firstSensor,
			SecondSensor: f.secondSensor,
			Log:          p.scale.IsLog(f.first.Parameter),
			Synthetic:    p.synthetic,
			Steps:        1,
		}
		var pairs []weighted
		for _, s := range cover.Strips {
			err := errors.Join(ctx.Err(), f.first.Read(y[:s.Len()], s.Window), f.second.Read(x[:s.Len()], s.Window))
			if err != nil {
				return nil, err
			}
			pairs = pairs[:0]
			for _, run := range s.Runs[0] {
				for i := run.Start; i < run.End; i++ {
					if ieee.IsFinite(x[i]) && ieee.IsFinite(y[i]) {
						pairs = append(pairs, weighted{float64(x[i]), float64(y[i]), float64(run.Area)})
					}
				}
			}
			a.add(pairs)
		}
		agreements = append(agreements, a)
	}
	return agreements, nil
}
