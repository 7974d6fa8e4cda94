package scene

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/product"
)

// HDF4Rules say what the numbers mean in the arrays of one file that no layout
// accounts for. It is for one goroutine.
type HDF4Rules struct {
	chosen    product.Scaling // by the caller
	stated    product.Scaling // by the global attributes
	followsCF bool
	family    family
	// oceanColour is set for the agencies' own products, whose valid ranges are often wrong.
	oceanColour bool
	remarks     []remark
}

// remark is something to say of several arrays at once. Its text has a %s for their names.
type remark struct {
	text    string
	warning bool
	arrays  []string
}

// NewHDF4Rules returns the rules for a product's source. If that is not HDF4, it follows CF.
func NewHDF4Rules(info *product.Info) *HDF4Rules {
	if info.Format != product.FormatHDF4 {
		return &HDF4Rules{followsCF: true, oceanColour: true}
	}
	attrs := info.Source.Attrs
	conventions := attrs.Text("Conventions")
	return &HDF4Rules{
		chosen:    info.Scaling,
		stated:    statedRule(attrs),
		followsCF: strings.Contains(conventions, "CF-") || strings.Contains(conventions, "COARDS"),
		family:    familyOf(attrs),
		oceanColour: info.Layout == product.LayoutNASA || info.Layout == product.LayoutNASDA ||
			attrs.Has("Product Name") && strings.Contains(attrs.Text("Title"), "Level-"),
	}
}

// ReportHDF4Rules records in info how all the arrays of its source are read, and warns of what is guessed.
func ReportHDF4Rules(info *product.Info) {
	r := NewHDF4Rules(info)
	for g := range info.Source.All() {
		for _, v := range g.Variables {
			r.AsCF(v)
		}
		for _, t := range g.Tables {
			for _, v := range t.Columns {
				r.AsCF(v)
			}
		}
	}
	r.Report(info)
}

// Report records in info how the arrays given to [HDF4Rules.AsCF] were read, and warns of what was guessed.
func (r *HDF4Rules) Report(info *product.Info) {
	const shown = 4
	for _, m := range r.remarks {
		names := strings.Join(m.arrays[:min(len(m.arrays), shown)], ", ")
		if len(m.arrays) > shown {
			names += fmt.Sprintf(" and %d more", len(m.arrays)-shown)
		}
		text := strings.Replace(m.text, "%s", names, 1)
		if m.warning {
			info.Warn(text)
		} else {
			info.Assume(text)
		}
	}
}

func (r *HDF4Rules) note(v *dataset.Variable, warning bool, text string) {
	i := slices.IndexFunc(r.remarks, func(m remark) bool { return m.text == text })
	if i < 0 {
		i = len(r.remarks)
		r.remarks = append(r.remarks, remark{text: text, warning: warning})
	}
	r.remarks[i].arrays = append(r.remarks[i].arrays, fmt.Sprintf("%.80q", v.Name))
}

func (r *HDF4Rules) assume(v *dataset.Variable, text string) { r.note(v, false, text) }

func (r *HDF4Rules) warn(v *dataset.Variable, text string) { r.note(v, true, text) }

// AsCF returns a view of an array with the same bits, whose only attributes are
// CF's for its packing, its missing values and its valid range. It has an
// unsigned type if v holds unsigned counts. The result raw says that the array
// states a packing which is not applied, so that its units are not those of its numbers.
func (r *HDF4Rules) AsCF(v *dataset.Variable) (view *dataset.Variable, raw bool) {
	view = v.As(v.Type)
	view.Attrs = nil
	if v.Type == dataset.Char {
		return view, false
	}
	if r.isUnsigned(v) {
		view.Type = v.Type.Unsigned()
		r.assume(v, "The signed integers of %s are read as unsigned counts.")
	}
	r.addMissing(view, v)
	valid := r.statedRange(view, v)
	slope, intercept, raw := r.line(v, math.Max(math.Abs(valid.Min), math.Abs(valid.Max)))
	if slope != 1 || intercept != 0 {
		view.Attrs.Set(dataset.NumberAttr("scale_factor", slope), dataset.NumberAttr("add_offset", intercept))
		if view.Type.IsInteger() && hasLimitOfType(v, dataset.Float32, dataset.Float64) {
			valid = r.inCounts(v, valid, view.Type, slope, intercept)
		}
	}
	addRange(view, valid)
	return view, raw
}

// numbers returns what an attribute holds, as numbers or as text, and warns if it is neither.
func (r *HDF4Rules) numbers(v *dataset.Variable, name string) []float64 {
	attrs := v.Attrs
	if text := attrs.Text(name); text != "" {
		attrs = dataset.Attrs{dataset.TextAttr(name, strings.Trim(text, "()[]"))}
	}
	values, err := AttrNumbers(attrs, name)
	if err != nil && !r.oceanColour {
		r.warn(v, "the attribute "+name+" of %s is not a number, and is not applied")
	}
	return values
}

// span returns the numbers that a type holds.
func span(t dataset.Type) product.Range {
	size := math.Ldexp(1, 8*t.Size())
	switch {
	case t.IsFloat():
		return product.Range{Min: math.Inf(-1), Max: math.Inf(1)}
	case t == t.Unsigned():
		return product.Range{Max: size - 1}
	}
	return product.Range{Min: -size / 2, Max: size/2 - 1}
}

func (r *HDF4Rules) isUnsigned(v *dataset.Variable) bool {
	if v.Type == v.Type.Unsigned() || r.oceanColour {
		return false
	}
	if stated := v.Attrs.Text("_Unsigned"); stated != "" {
		return strings.EqualFold(stated, "true")
	}
	signed, unsigned := span(v.Type), span(v.Type.Unsigned())
	onlyUnsigned := func(x float64) bool { return x > signed.Max && x <= unsigned.Max }
	valid := r.quietRange(v)
	switch {
	case valid.Min < 0 && !math.IsInf(valid.Min, 0):
		return false
	case valid.Min >= 0 && valid.Max < 0: // as in 0, -1, which stands for 0, 255
		return hasLimitOfType(v, v.Type)
	case onlyUnsigned(valid.Max):
		return !hasLimitOfType(v, dataset.Float32, dataset.Float64) || !v.Attrs.Has("scale_factor")
	}
	fill, _ := v.Attrs.Float("_FillValue")
	return v.Type == dataset.Int8 && (r.family.unsignedBytes || onlyUnsigned(fill))
}

// quietRange returns the valid range as the attributes have it, without a remark on them.
func (r *HDF4Rules) quietRange(v *dataset.Variable) product.Range {
	quiet := HDF4Rules{oceanColour: r.oceanColour}
	return quiet.statedRange(v, v)
}

// stored returns an attribute of v as numbers of the view, which may differ from v in sign.
func (r *HDF4Rules) stored(view, v *dataset.Variable, name string) []float64 {
	attr, _ := v.Attrs.Get(name)
	// A byte of text that is no digit stands for its code.
	isCode := attr.Type() == dataset.Char && attr.Len() == 1 && (attr.Bytes()[0] < '0' || attr.Bytes()[0] > '9')
	sameWidth := attr.Type().IsInteger() && view.Type.IsInteger() && attr.Type().Size() == view.Type.Size()
	isLimit := strings.HasPrefix(name, "valid_")
	if isCode && view.Type.Size() == 1 || sameWidth && (!isLimit || attr.Type() == v.Type) {
		return slices.Clone(dataset.Values[float64](attr.As(view.Type)))
	}
	values := r.numbers(v, name)
	for i, x := range values {
		if view.Type != v.Type && !isLimit && x < 0 && x >= span(v.Type).Min {
			values[i] += span(view.Type).Max + 1
		}
	}
	return values
}

// fillNames are the attributes that producers give a stored number which means no data.
var fillNames = []string{"_FillValue", "missing_value", "FillValue", "Fill_Value", "fill_value", "bad_value_scaled"}

func (r *HDF4Rules) addMissing(view, v *dataset.Variable) {
	var missing []float64
	if first := make([]float64, 1); hdfmap.NeverWritten(v) && v.Len() > 0 {
		corner := dataset.Slab{Start: make([]int, len(v.Dims)), Count: slices.Repeat([]int{1}, len(v.Dims))}
		if dataset.Read(first, view, corner) == nil { // a failure recurs when the values are wanted
			missing = first
		}
		if isScale := len(v.Dims) == 1 && v.Dims[0].Name == v.Name; !isScale && !r.oceanColour {
			r.warn(v, "nothing was ever written to %s: every value is no data")
		}
	}
	names, limits := fillNames, span(view.Type)
	if r.oceanColour {
		names = fillNames[:2]
	}
	for _, name := range names {
		values := r.stored(view, v, name)
		for _, x := range values[:min(len(values), 64)] {
			if view.Type == dataset.Float32 {
				x = float64(float32(x))
			}
			fits := view.Type.IsFloat() || x == math.Trunc(x) && x >= limits.Min && x <= limits.Max
			if fits && !slices.Contains(missing, x) {
				missing = append(missing, x)
			}
		}
	}
	if len(missing) == 0 {
		return
	}
	all := dataset.ArrayOf(missing...).As(view.Type)
	name := "_FillValue"
	if !v.Attrs.Has(name) && v.Attrs.Has("missing_value") && len(missing) == 1 {
		name = "missing_value"
	}
	view.Attrs.Set(dataset.Attr{Name: name, Value: all.Slice(0, 1)})
	if len(missing) > 1 {
		view.Attrs.Set(dataset.Attr{Name: "missing_value", Value: all.Slice(1, len(missing))})
	}
}

// statedRange returns the valid range, of which an end that is not stated is infinite.
func (r *HDF4Rules) statedRange(view, v *dataset.Variable) product.Range {
	valid := span(dataset.Float64)
	if r.oceanColour {
		return valid
	}
	if both := r.stored(view, v, "valid_range"); len(both) == 2 {
		valid = product.Range{Min: both[0], Max: both[1]}
	}
	if low := r.stored(view, v, "valid_min"); len(low) == 1 {
		valid.Min = low[0]
	}
	if high := r.stored(view, v, "valid_max"); len(high) == 1 {
		valid.Max = high[0]
	}
	return valid
}

// inCounts returns a range that is given in floating point, for packed integers, as
// stored numbers. HDF4 has it in stored numbers, but some producers give values.
func (r *HDF4Rules) inCounts(
	v *dataset.Variable, valid product.Range, t dataset.Type, slope, intercept float64,
) product.Range {
	low, high := (valid.Min-intercept)/slope, (valid.Max-intercept)/slope
	counts := product.Range{Min: math.Round(min(low, high)), Max: math.Round(max(low, high))}
	limits := span(t)
	farOutside := func(x float64) bool { return !math.IsInf(x, 0) && math.Abs(x) > 2*limits.Max }
	whole := valid.Min == math.Trunc(valid.Min) && valid.Max == math.Trunc(valid.Max)
	if whole && (farOutside(counts.Min) || farOutside(counts.Max) || math.Abs(slope) >= 1) {
		return valid
	}
	r.assume(v, "The valid range of %s is in floating point, and is taken to be of values, not of stored numbers.")
	return counts
}

// addRange sets the valid range, unless it is empty, in the view's type.
func addRange(view *dataset.Variable, valid product.Range) {
	hasMin, hasMax := !math.IsInf(valid.Min, 0), !math.IsInf(valid.Max, 0)
	if limits := span(view.Type); view.Type.IsInteger() {
		valid = product.Range{Min: max(math.Ceil(valid.Min), limits.Min), Max: min(math.Floor(valid.Max), limits.Max)}
	}
	both := dataset.ArrayOf(valid.Min, valid.Max).As(view.Type)
	switch {
	case !(valid.Min < valid.Max):
	case hasMin && hasMax:
		view.Attrs.Set(dataset.Attr{Name: "valid_range", Value: both})
	case hasMin:
		view.Attrs.Set(dataset.Attr{Name: "valid_min", Value: both.Slice(0, 1)})
	case hasMax:
		view.Attrs.Set(dataset.Attr{Name: "valid_max", Value: both.Slice(1, 2)})
	}
}

// factor returns the one finite number of an attribute, or absent if there is no such attribute.
func (r *HDF4Rules) factor(v *dataset.Variable, name string, absent float64) (x float64, ok bool) {
	if !v.Attrs.Has(name) {
		return absent, true
	}
	values := r.numbers(v, name)
	if len(values) == 0 {
		return absent, v.Attrs.Text(name) == ""
	}
	if slices.Min(values) != slices.Max(values) || math.IsInf(values[0], 0) {
		r.warn(v, "the attribute "+name+" of %s is not one finite number: the values stay as they are stored")
		return absent, false
	}
	return values[0], true
}

// otherPacking matches the names under which products keep a packing that has no common rule.
var otherPacking = regexp.MustCompile(`(?i)^(\w+_scales|scale|scale ?factor|slope|factor)$`)

// line returns the slope and the intercept that give an array's values.
func (r *HDF4Rules) line(v *dataset.Variable, reach float64) (slope, intercept float64, raw bool) {
	offsetName := "add_offset"
	if !v.Attrs.Has(offsetName) && v.Attrs.Has("add_off") { // as Pathfinder 5 spells it
		offsetName = "add_off"
	}
	if !v.Attrs.Has("scale_factor") && !v.Attrs.Has(offsetName) {
		return r.otherLine(v)
	}
	scale, scaleOK := r.factor(v, "scale_factor", 1)
	offset, offsetOK := r.factor(v, offsetName, 0)
	if !scaleOK || !offsetOK {
		return 1, 0, true
	}
	if scale == 0 || scale == 1 && offset == 0 { // a scale of 0 is a calibration that was never filled in
		return 1, 0, false
	}
	f := factors{scale, offset}
	decided := r.decide(v.Attrs, f, reach)
	slope, intercept = f.under(decided.rule)
	// Without an offset the rules agree, as no product divides by less than 1.
	if rulesAgree := offset == 0 && math.Abs(scale) <= 1; rulesAgree && r.chosen == "" && slope == scale {
		return slope, intercept, false
	}
	formula := ruleFormulas[decided.rule]
	r.assume(v, "The value of %s is "+formula+", as "+cmp.Or(decided.ground, "was guessed")+".")
	if decided.ground == "" {
		r.warn(v, "nothing in the file tells the rule for the scale_factor and add_offset of %s: "+formula+
			" is assumed; if the product's guide gives another, set option Scaling")
	}
	return slope, intercept, decided.rule == product.ScalingNone
}

// otherLine is [HDF4Rules.line] for an array that has neither scale_factor nor add_offset.
func (r *HDF4Rules) otherLine(v *dataset.Variable) (slope, intercept float64, raw bool) {
	if r.oceanColour {
		return 1, 0, false
	}
	slope, intercept, ok := slopeAndIntercept(v.Attrs)
	if ok && slope != 0 && ieee.IsFinite(slope+intercept) {
		if r.chosen == product.ScalingNone {
			return 1, 0, slope != 1 || intercept != 0
		}
		if slope != 1 || intercept != 0 {
			r.assume(v, "The value of %s is slope * stored + intercept.")
		}
		return slope, intercept, false
	}
	for _, a := range v.Attrs {
		if x, ok := v.Attrs.Float(a.Name); ok && x != 1 && otherPacking.MatchString(a.Name) {
			r.warn(v, "the values of %s stay as they are stored: the attribute "+a.Name+" is not applied")
			return 1, 0, true
		}
	}
	return 1, 0, false
}
