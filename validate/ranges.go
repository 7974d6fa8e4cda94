package validate

import (
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// describedRanges hold whatever an array's own valid_range says.
var describedRanges = map[string]product.Range{
	"msec": {Min: 0, Max: 2 * 86400e3}, // it may run on past midnight
	"lat":  {Min: -90, Max: 90}, "lon": {Min: -180, Max: 180},
	"det": {Min: 1, Max: 10}, "l1a_data": {Min: 0, Max: 1023},
}

// rangeRule says which values of an array are valid.
type rangeRule struct {
	product.Range
	array  *dataset.Variable
	excuse func(index int, x float64) bool // for a value out of range
}

func checkRanges(s *subject, f *finding) error {
	rules := positionRules(s.product)
	if s.isNASDA() {
		rules = nasdaRules(s.source())
	}
	if len(rules) == 0 {
		f.skip("no array has a range that it must keep to")
		return nil
	}
	for _, rule := range rules {
		scan := outOfRange[float64]
		switch rule.array.Type {
		case dataset.Uint16:
			scan = outOfRange[uint16]
		case dataset.Float32:
			scan = outOfRange[float32]
		}
		outside, err := scan(s, rule)
		if err != nil {
			return err
		}
		outside.report(f, fmt.Sprintf("values of %q outside %.9g to %.9g", rule.array.Name, rule.Min, rule.Max))
	}
	f.Detail = fmt.Sprintf("%d arrays with a range", len(rules))
	f.figure("arrays", float64(len(rules)))
	return nil
}

func outOfRange[T uint16 | float32 | float64](s *subject, rule rangeRule) (outside offenders, err error) {
	low, high := rule.Min, rule.Max
	err = stream(s, func(start int, columns [][]T) {
		for i, value := range columns[0] {
			if x := float64(value); !(x >= low && x <= high) && !rule.excuse(start+i, x) {
				outside.add(func() string { return fmt.Sprintf("%v at element %d", value, start+i) })
			}
		}
	}, rule.array)
	return outside, err
}

// nasdaRules excuses the scans that are marked as missing.
func nasdaRules(root *dataset.Group) []rangeRule {
	var rules []rangeRule
	missing := missingScans(root)
	holdsNumbers := func(v *dataset.Variable) bool { return v.Type != dataset.Char && v.Len() > 0 }
	for _, v := range scene.Arrays(root, holdsNumbers) {
		valid, ok := describedRanges[v.Name]
		if stated := v.Attrs.Floats("valid_range"); !ok && len(stated) == 2 {
			valid, ok = product.Range{Min: stated[0], Max: stated[1]}, true
		}
		pixels, stated := root.Attrs.Float("Pixels per Scan Line")
		if v.Name == "pxl" && stated && !nasda.Is(root, "3") {
			valid, ok = product.Range{Min: 1, Max: pixels}, true
		}
		if ok {
			rules = append(rules, rangeRule{valid, v, func(index int, _ float64) bool {
				scan, ok := scanOf(v, index, len(missing))
				return ok && missing[scan] != 0
			}})
		}
	}
	return rules
}

// missingScans returns NASDA's mark of each scan, which is 0 unless it is missing; or nil.
func missingScans(root *dataset.Group) []float64 {
	return nasda.MissingScans(root, lengthOf(root, "msec"))
}

// scanOf returns the scan of an array's element, if the array runs along the scans.
func scanOf(v *dataset.Variable, index, scans int) (int, bool) {
	inner := v.Len()
	for _, d := range v.Dims {
		inner /= d.Len
		if along := d.Name == "rec" || d.Name == "rec2" || d.Name == "lines" || d.Name == "blines"; along && scans > 0 {
			return index / inner % d.Len * scans / d.Len, true
		}
	}
	return 0, false
}

// positionRules covers stored positions. In other layouts than NASDA's, a
// parameter out of its range only means no data.
func positionRules(p product.Product) []rangeRule {
	swath, ok := p.(*product.Swath)
	if !ok || swath.LatOrigin == nil || swath.LonOrigin == nil {
		return nil
	}
	rule := func(v *dataset.Variable, low, high float64) rangeRule {
		fills := slices.Concat([]float64{-999, -32767}, v.Attrs.Floats("_FillValue"), v.Attrs.Floats("missing_value"))
		return rangeRule{product.Range{Min: low, Max: high}, v, func(_ int, x float64) bool {
			isFill := func(fill float64) bool { return float32(fill) == float32(x) }
			return math.IsNaN(x) || slices.ContainsFunc(fills, isFill)
		}}
	}
	return []rangeRule{rule(swath.LatOrigin, -90, 90), rule(swath.LonOrigin, -180, 360)}
}
