package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/layout/cells"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/resample"
)

// readLen is about how many values of the second product are read at a time.
const readLen = 1 << 18

// onto returns the one field of second in the cells of first, and says how it gets there.
func onto(first, second product.Product, method *resample.Method) (f *product.Field, how string, err error) {
	m, isMap := first.(*product.Map)
	if other, ok := second.(*product.Map); ok && isMap && other.Grid == m.Grid {
		return other.Fields[0], "on the same grid", nil
	}
	if !isMap || m.Grid.Rotation != 0 {
		return atCentres(first, second), "at the centre of each cell", nil
	}
	if method == nil {
		ours, ourErr := cells.TypicalArea(first)
		theirs, theirErr := cells.TypicalArea(second)
		if err := cmp.Or(ourErr, theirErr); err != nil {
			return nil, "", err
		}
		method = new(resample.Nearest)
		if theirs < ours/2 {
			method = new(resample.AreaMean)
		}
	}
	none, _ := flags.Parse("none") // which is well formed; the product has been screened
	mapped, err := resample.Onto(second, m.Grid, resample.Options{Method: *method, Mask: none})
	if err != nil {
		return nil, "", err
	}
	return mapped.Fields[0], "resampling " + method.String(), nil
}

// atCentres returns the one field of second at the centre of each cell of first.
func atCentres(first, second product.Product) *product.Field {
	theirs := cells.Fields(second)[0]
	positions := cells.Positions(first)
	dims := cells.Fields(first)[0].Stored.Dims
	values := dataset.Compute(theirs.Name, dims, func(dst []float32, s dataset.Slab) error {
		w := product.WindowOf(s)
		dst = dst[:w.Len()]
		lat := make([]float32, w.Len())
		lon := make([]float32, w.Len())
		if err := positions(lat, lon, w); err != nil {
			return err
		}
		for i := range dst {
			dst[i] = noData
		}
		switch second := second.(type) {
		case *product.Map:
			return sampleMap(dst, lat, lon, second)
		case *product.Bins:
			return sampleBins(dst, lat, lon, second)
		}
		return sampleSwath(dst, lat, lon, second.(*product.Swath), w)
	})
	return product.NewField(theirs.Parameter, values)
}

// lookup is a value that is wanted: its index in the second product, and where it goes.
type lookup struct{ from, to int }

func sortLookups(lookups []lookup) {
	slices.SortFunc(lookups, func(a, b lookup) int { return a.from - b.from })
}

func sampleMap(dst, lat, lon []float32, m *product.Map) error {
	locator, err := m.Grid.Locator()
	if err != nil {
		return err
	}
	rows, cols := m.Grid.Rows, m.Grid.Cols
	var lookups []lookup
	for i := range dst {
		row, col := locator.Cell(float64(lat[i]), float64(lon[i]))
		if row >= -0.5 && row <= float64(rows)-0.5 && col >= -0.5 && col <= float64(cols)-0.5 {
			lookups = append(lookups, lookup{min(int(row+0.5), rows-1)*cols + min(int(col+0.5), cols-1), i})
		}
	}
	sortLookups(lookups)
	values := make([]float32, max(cols, readLen))
	for len(lookups) > 0 {
		top := lookups[0].from / cols
		bottom := min(top+len(values)/cols, lookups[len(lookups)-1].from/cols+1)
		if err := m.Fields[0].Read(values, product.Window{Line: top, Lines: bottom - top, Pixels: cols}); err != nil {
			return err
		}
		for ; len(lookups) > 0 && lookups[0].from < bottom*cols; lookups = lookups[1:] {
			dst[lookups[0].to] = values[lookups[0].from-top*cols]
		}
	}
	return nil
}

func sampleBins(dst, lat, lon []float32, b *product.Bins) error {
	var lookups []lookup
	for i := range dst {
		if bin, ok := b.Grid.Bin(float64(lat[i]), float64(lon[i])); ok {
			lookups = append(lookups, lookup{int(bin), i})
		}
	}
	if len(lookups) == 0 {
		return nil
	}
	sortLookups(lookups)
	first, firstErr := recordOf(b, lookups[0].from)
	end, endErr := recordOf(b, lookups[len(lookups)-1].from+1)
	if err := cmp.Or(firstErr, endErr); err != nil {
		return err
	}
	numbers := make([]uint32, max(0, min(readLen, end-first)))
	means := make([]float32, len(numbers))
	for ; first < end; first += readLen {
		records := dataset.Span(first, min(readLen, end-first))
		err := cmp.Or(dataset.Read(numbers, b.Number, records), dataset.Read(means, b.Mean(b.Fields[0]), records))
		if err != nil {
			return err
		}
		if !slices.IsSorted(numbers[:records.Len()]) {
			return fmt.Errorf("the bins from record %d on are not in ascending order", first)
		}
		for i, number := range numbers[:records.Len()] {
			for ; len(lookups) > 0 && lookups[0].from <= int(number); lookups = lookups[1:] {
				if lookups[0].from == int(number) {
					dst[lookups[0].to] = means[i]
				}
			}
		}
	}
	return nil
}

// recordOf returns the index of the first filled bin that has at least that number.
func recordOf(b *product.Bins, bin int) (index int, err error) {
	var number [1]uint32
	index = sort.Search(b.Len(), func(i int) bool {
		err = cmp.Or(err, dataset.Read(number[:], b.Number, dataset.Span(i, 1)))
		return int(number[0]) >= bin
	})
	return index, err
}

// sampleSwath takes the nearest pixel. The positions are those of the window w of the first
// product, which is often the same scene: two retrievals from one overpass.
func sampleSwath(dst, lat, lon []float32, s *product.Swath, w product.Window) error {
	if same, err := hasPositions(s, w, lat, lon); err != nil {
		return err
	} else if same {
		return s.Fields[0].Read(dst, w)
	}
	var points []extract.Point
	var places []int
	for i := range dst {
		if ieee.IsFinite(lat[i] + lon[i]) {
			points = append(points, extract.Point{Lat: float64(lat[i]), Lon: float64(lon[i])})
			places = append(places, i)
		}
	}
	result, err := extract.At(s, points, extract.Options{})
	if err != nil {
		return err
	}
	for _, m := range result.Matches {
		dst[places[m.Point]] = float32(m.Values[0].Centre)
	}
	return nil
}

// hasPositions reports whether a swath has those positions in a window, to about 10 m.
func hasPositions(s *product.Swath, w product.Window, lat, lon []float32) (bool, error) {
	if w.Line+w.Lines > s.Lines || w.Pixel+w.Pixels > s.Pixels {
		return false, nil
	}
	ownLat := make([]float32, w.Len())
	ownLon := make([]float32, w.Len())
	err := s.Positions(ownLat, ownLon, w)
	near := func(a, b float32) bool {
		return math.Abs(float64(a-b)) < 1e-4 || !ieee.IsFinite(a) && !ieee.IsFinite(b)
	}
	return slices.EqualFunc(lat, ownLat, near) && slices.EqualFunc(lon, ownLon, near), err
}
