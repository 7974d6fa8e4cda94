package mapplan

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// watcher learns which fields of a map are empty while a writer reads them.
// Reading them afterwards would map them again.
type watcher struct {
	watched      *product.Map
	read, filled []atomic.Bool // for each field
}

func newWatcher(m *product.Map) *watcher {
	watched := *m
	watched.Fields = slices.Clone(m.Fields)
	w := &watcher{&watched, make([]atomic.Bool, len(m.Fields)), make([]atomic.Bool, len(m.Fields))}
	for i, f := range m.Fields {
		field := *f
		field.Stored = f.Stored.Clone()
		field.Stored.Source = dataset.SourceFunc(func(dst dataset.Array, s dataset.Slab) error {
			if err := f.Stored.ReadSlab(dst, s); err != nil || w.filled[i].Load() {
				return err
			}
			values := scratch.Get[float32](dst.Len())
			defer values.Release()
			f.Encoding.Decode(values.Values, dst)
			w.read[i].Store(true)
			if slices.ContainsFunc(values.Values[:s.Len()], isValue) {
				w.filled[i].Store(true)
			}
			return nil
		})
		watched.Fields[i] = &field
	}
	return w
}

func isValue(x float32) bool { return !math.IsNaN(float64(x)) }

// empty returns the names of the fields that were read and held no value.
func (w *watcher) empty() (names []string) {
	for i, f := range w.watched.Fields {
		if w.read[i].Load() && !w.filled[i].Load() {
			names = append(names, f.Name)
		}
	}
	return names
}

// review returns the warnings about a map that has been written. The steps of a series get one between them.
func (g *sharedGrid) review(s *source, w *watcher) []string {
	names := w.empty()
	if len(g.sources) == 1 || g.Mosaic {
		if len(names) == 0 {
			return nil
		}
		reason := g.whyEmpty(s, names[0])
		if len(g.sources) > 1 {
			reason = "no input has any on it; of the first, " + reason
		}
		return []string{fmt.Sprintf("the map has no value of %s: %s", product.Summarise(names), reason)}
	}
	if len(names) > 0 {
		if len(g.emptySteps) == 0 {
			g.firstReason = fmt.Sprintf("the first has no value of %s: %s", product.Summarise(names), g.whyEmpty(s, names[0]))
		}
		g.emptySteps = append(g.emptySteps, product.FileName(s.Product))
	}
	n := len(g.emptySteps)
	if s != g.sources[len(g.sources)-1] || n == 0 {
		return nil
	}
	const mostNamed = 5
	listed := strings.Join(g.emptySteps[:min(n, mostNamed)], ", ")
	if n > mostNamed {
		listed += " and more"
	}
	return []string{fmt.Sprintf("%d of the %d steps are empty (%s); %s", n, len(g.sources), listed, g.firstReason)}
}

// whyEmpty explains why a parameter of a source has no value on the map.
func (g *sharedGrid) whyEmpty(s *source, name string) string {
	if b, ok := s.Product.(*product.Bins); ok && b.Len() == 0 {
		return "the input has no filled bin"
	}
	if strings.HasSuffix(name, "_stdev") {
		return "a standard deviation needs a bin of several observations, and the map has none"
	}
	if own, err := product.Operand(s.Product, name); err == nil {
		screen := product.Screen{Mask: s.opts.Mask, Quality: s.opts.Quality}.OrDefault()
		if !hasValue(own) {
			return "the input has none either"
		}
		if kept, err := screened(s.Product, own, screen); err == nil && !hasValue(kept) {
			return "the mask or the quality limit leaves out every value" + commonestFlag(s.Product, screen, own) +
				"; option Mask none keeps them"
		}
	} else if g.inColour() {
		return "its pixels are in the night, outside the map, or under the mask, which option Mask none lifts"
	}
	return "its values lie outside the map's region, or between the centres of its cells, " +
		"which option Resample mean takes in"
}

func screened(p product.Product, f *product.Field, screen product.Screen) (*product.Field, error) {
	if s, ok := p.(*product.Swath); ok {
		return s.Screened(f, screen)
	}
	narrowed, err := screen.Narrow(p, []string{f.Name})
	if err != nil {
		return nil, err
	}
	return product.Operand(narrowed, f.Name)
}

// hasValue reports whether a field has a value. One that cannot be read is taken to.
func hasValue(f *product.Field) bool {
	shape := f.Stored.Shape()
	buffer := make([]float32, max(shape[1], 1<<18))
	for w := range (product.Window{Lines: shape[0], Pixels: shape[1]}).Strips(len(buffer)) {
		if w.Len() > 0 && (f.Read(buffer, w) != nil || slices.ContainsFunc(buffer[:w.Len()], isValue)) {
			return true
		}
	}
	return false
}

// commonestFlag names the flag of a swath's mask that most pixels have, as " (HIGLINT is set in 98% of the pixels)".
func commonestFlag(p product.Product, screen product.Screen, f *product.Field) string {
	s, ok := p.(*product.Swath)
	if !ok {
		return ""
	}
	text, most := "", int64(0)
	isSeparator := func(r rune) bool { return strings.ContainsRune(" |&()", r) }
	for name := range strings.FieldsFuncSeq(s.MaskOf(f, screen.Mask).String(), isSeparator) {
		flag, err := flags.Parse(name)
		if err != nil {
			continue
		}
		mask, err := s.BindMask(f, flag)
		if err != nil {
			continue
		}
		if n, err := mask.Count(context.Background(), s.Whole()); err == nil && n > most {
			most = n
			text = fmt.Sprintf(" (%s holds in %.0f%% of the pixels)", name, 100*float64(n)/float64(s.Whole().Len()))
		}
	}
	return text
}
