package station

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// finding is what one product holds at a block of points.
type finding struct {
	*extract.Result
	source     string
	origin     origin
	start, end time.Time
	synthetic  bool

	slots  map[int]int // for a parameter of the table, its index among the product's
	judged []int       // the product's parameters that decide on a window; nil until they are needed
}

// origin is what a product has in common with its copies and conversions.
type origin struct {
	platform, sensor string
	level            product.Level
	timeOfDay        product.TimeOfDay
	periodEnd        int64
	coverage         string // which a conversion may lack
}

func newFinding(result *extract.Result, source string, p product.Product) *finding {
	i := p.About()
	f := &finding{Result: result, source: source, synthetic: i.Synthetic}
	f.origin = origin{i.Platform, i.Sensor, i.Level, i.TimeOfDay, i.Period.End.Unix(), i.Coverage}
	f.start, f.end = i.Span()
	return f
}

// row is a point in a product, or in none if finding is nil.
type row struct {
	*finding
	*extract.Match
	point    int // among all the points
	rejected matchup.Reason
}

// value returns the row's value of a parameter of the table, if its product has that.
func (r row) value(parameter int) (extract.Value, bool) {
	if r.finding != nil {
		if slot, ok := r.slots[parameter]; ok {
			return r.Values[slot], true
		}
	}
	return extract.Value{}, false
}

// layout is what the table's columns depend on, which is the same for every block of points.
type layout struct {
	parameters []product.Parameter // one for each name and unit
	binned     bool                // some product is
	start, end time.Time           // of all the products
}

func newLayout(findings []*finding) *layout {
	l := new(layout)
	for _, f := range findings {
		l.place(f)
		l.binned = l.binned || f.origin.level == product.Level3Binned
		if !f.start.IsZero() && (l.start.IsZero() || f.start.Before(l.start)) {
			l.start = f.start
		}
		if f.end.After(l.end) {
			l.end = f.end
		}
	}
	return l
}

// place gives each of a product's parameters one of the table's, which it adds if need be.
func (l *layout) place(f *finding) {
	f.slots = map[int]int{}
	for slot, p := range f.Parameters {
		i := 0
		for ; i < len(l.parameters); i++ {
			if _, taken := f.slots[i]; !taken && sameQuantity(p, l.parameters[i]) {
				break
			}
		}
		if i == len(l.parameters) {
			l.parameters = append(l.parameters, p)
		}
		f.slots[i] = slot
	}
}

// sameQuantity keeps an SST in kelvin and one in degrees Celsius out of one column.
func sameQuantity(p, q product.Parameter) bool {
	return strings.EqualFold(p.Name, q.Name) && units.Same(p.Units, q.Units)
}

// rowsByPoint yields the rows of each point from first up to end, in the order of time. A point
// in no product has one row without a finding. The findings must be of that block of points.
func (l *layout) rowsByPoint(findings []*finding, first, end int) iter.Seq[[]row] {
	var rows []row
	for _, f := range findings {
		l.place(f)
		for i := range f.Matches {
			rows = append(rows, row{finding: f, Match: &f.Matches[i], point: first + f.Matches[i].Point})
		}
	}
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Or(a.point-b.point, a.Time.Compare(b.Time)) })
	return func(yield func([]row) bool) {
		for point := first; point < end; point++ {
			n := 0
			for n < len(rows) && rows[n].point == point {
				n++
			}
			own := rows[:n]
			rows = rows[n:]
			if n == 0 {
				own = []row{{point: point, rejected: matchup.NoProduct}}
			}
			if !yield(own) {
				return
			}
		}
	}
}
