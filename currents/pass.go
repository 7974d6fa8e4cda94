package currents

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/resample"
)

// tracers lists the parameters that are tracked unasked, the best first.
var tracers = []string{"chlor_a", "chl_ocx", "CZCS_pigment", "pigment", "sst", "sst4"}

// Tracer returns the parameter of a product that [Track] follows: the one named,
// or if name is empty its chlorophyll, pigment or SST.
func Tracer(p product.Product, name string) (product.Parameter, error) {
	all := p.Parameters()
	if name != "" {
		picked, err := product.Select(all, []string{name})
		if err != nil {
			return product.Parameter{}, err
		}
		if picked[0].Categorical {
			return product.Parameter{}, fmt.Errorf("%s holds codes, which are no tracer", name)
		}
		return picked[0], nil
	}
	for _, usual := range tracers {
		if picked, err := product.Select(all, []string{usual}); err == nil {
			return picked[0], nil
		}
	}
	for _, q := range all {
		if isPigment(q) || isSeaTemperature(q) {
			return q, nil
		}
	}
	return product.Parameter{}, ErrNoTracer
}

func isPigment(p product.Parameter) bool { return strings.Contains(p.StandardName, "chlorophyll") }

// isLogNormal reports whether a tracer's logarithm is tracked.
func isLogNormal(p product.Parameter) bool { return p.Display.Log || isPigment(p) }

// PassTime returns the middle of a product's observations, or the zero time if it states none.
func PassTime(p product.Product) time.Time {
	start, end := span(p.About())
	return start.Add(end.Sub(start) / 2)
}

func span(info *product.Info) (start, end time.Time) {
	switch {
	case info.Start.IsZero():
		return info.Period.Start, info.Period.End
	case info.End.Before(info.Start):
		return info.Start, info.Start
	}
	return info.Start, info.End
}

// pass is one product on the common grid.
type pass struct {
	mapped *product.Map
	image  *image
	time   time.Time
	// delays gives a swath's seconds after time at each cell. It is nil for other products.
	delays []float32
}

func newPass(ctx context.Context, p product.Product, grid mapproj.Grid, opts Options) (*pass, error) {
	tracer, err := Tracer(p, opts.Param)
	if err != nil {
		return nil, err
	}
	swath, isSwath := p.(*product.Swath)
	if isSwath {
		swath = swath.WithContext(ctx)
		p = swath
	}
	// The nearest pixel would move each patch by up to half a cell.
	how := resample.Options{Params: []string{tracer.Name}, Method: resample.AreaMean, Mask: opts.Mask}
	result := &pass{time: PassTime(p)}
	result.mapped, err = resample.Onto(p, grid, how)
	if err != nil {
		return nil, err
	}
	values, err := readAll(ctx, result.mapped)
	if err != nil {
		return nil, err
	}
	logNormal := isLogNormal(tracer)
	for i, value := range values {
		x := float64(value)
		if logNormal {
			x = math.Log10(x)
		}
		if math.IsInf(x, 0) {
			x = math.NaN()
		}
		values[i] = float32(x)
	}
	result.image = newImage(values, grid.Rows, grid.Cols)
	if isSwath {
		result.delays, err = mapDelays(ctx, *swath, result.time, grid)
	}
	return result, err
}

func readAll(ctx context.Context, m *product.Map) ([]float32, error) {
	values := make([]float32, m.Whole().Len())
	for strip := range m.Whole().Strips(1 << 20) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := m.Fields[0].Read(values[strip.Line*strip.Pixels:][:strip.Len()], strip); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// mapDelays maps the time of each pixel. A scene can last a fifth of the interval
// between two orbits, so its middle will not do for all of it.
func mapDelays(ctx context.Context, s product.Swath, middle time.Time, grid mapproj.Grid) ([]float32, error) {
	if !slices.ContainsFunc(s.Times, func(t time.Time) bool { return !t.IsZero() }) {
		return nil, nil
	}
	seconds := dataset.Compute("delay", s.Fields[0].Stored.Dims, func(dst []float32, slab dataset.Slab) error {
		w := product.WindowOf(slab)
		clear(dst)
		if s.TimeOffset != nil {
			if err := s.TimeOffset.Read(dst, w); err != nil {
				return err
			}
		}
		for line, t := range s.Times[w.Line:][:w.Lines] {
			delay := float32(t.Sub(middle).Seconds())
			if t.IsZero() {
				delay = float32(math.NaN())
			}
			for i := range w.Pixels {
				dst[line*w.Pixels+i] += delay
			}
		}
		return nil
	})
	s.Fields = []*product.Field{product.NewField(product.Parameter{Name: "delay"}, seconds)}
	s.Flags = nil
	m, err := resample.Onto(&s, grid, resample.Options{})
	if err != nil {
		return nil, err
	}
	return readAll(ctx, m)
}

// timeAt returns when a cell was seen, or the time of the whole pass where that is not known.
func (p *pass) timeAt(row, col float64) time.Time {
	if p.delays == nil {
		return p.time
	}
	r := min(max(int(row), 0), p.image.rows-1)
	c := min(max(int(col), 0), p.image.cols-1)
	delay := float64(p.delays[r*p.image.cols+c])
	if math.IsNaN(delay) {
		return p.time
	}
	return p.time.Add(time.Duration(delay * float64(time.Second))).Round(time.Millisecond)
}

// SameTracer reports whether two parameters show the same patches: they have one
// name, or are both pigments, or both temperatures of the sea. Units do not matter.
func SameTracer(a, b product.Parameter) bool { return tracerKind(a) == tracerKind(b) }

func tracerKind(p product.Parameter) string {
	name := strings.ToLower(p.Name)
	switch {
	case isPigment(p) || strings.HasSuffix(name, "pigment") || name == "chlor_a":
		return "chlor_a"
	case isSeaTemperature(p):
		return "sst"
	}
	return name
}

func isSeaTemperature(p product.Parameter) bool {
	return strings.HasPrefix(p.StandardName, "sea_surface") && strings.HasSuffix(p.StandardName, "_temperature")
}
