package scene

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/product"
)

// CFField returns the field that a netCDF variable holds. It honours every CF
// attribute that changes what a number means: scale_factor, add_offset,
// _FillValue, missing_value, valid_range, valid_min, valid_max and _Unsigned.
// One that cannot be honoured is an error that names it.
//
// Where an Encoding cannot express the attributes, as with several missing
// values, Stored is the decoded values and Origin is nil.
func CFField(name string, v *dataset.Variable) (*product.Field, error) {
	p, err := readPacking(v)
	if err != nil {
		return nil, err
	}
	f := Field(name, v, product.Encoding{})
	if p.scale == 0 || len(p.missing) > 1 {
		f.Stored = p.decoded().As(dataset.Float32)
		f.Origin = nil
		return f, nil
	}
	f.Stored = p.stored
	f.Encoding = p.encoding()
	return f, nil
}

// Unpacked returns the physical values of a netCDF variable of any shape, by the
// rules of [CFField]: float64, NaN where there is no data. It returns v itself if
// no attribute changes what its numbers mean.
func Unpacked(v *dataset.Variable) (*dataset.Variable, error) {
	p, err := readPacking(v)
	if err != nil {
		return nil, err
	}
	if p.stored == v && !p.scaled() && p.missing == nil && p.valid == nil {
		return v, nil
	}
	return p.decoded(), nil
}

// ReadUnpacked returns all the physical values of a small netCDF variable, as [Unpacked] gives them.
func ReadUnpacked(v *dataset.Variable) ([]float64, error) {
	values, err := Unpacked(v)
	if err != nil {
		return nil, err
	}
	return dataset.ReadAll[float64](values)
}

// IsPacked reports whether a variable has a scale_factor or add_offset that changes its numbers.
func IsPacked(v *dataset.Variable) bool {
	p, err := readPacking(v)
	return err != nil || p.scaled()
}

// packing is what a variable's CF attributes say: value = scale*stored + offset.
type packing struct {
	stored        *dataset.Variable // the variable, or a view with the sign that _Unsigned asks for
	scale, offset float64           // NCO gives a constant variable a scale of 0
	missing       []float64         // the stored numbers that mean no data, without NaN
	valid         *product.Range    // in stored numbers
}

func readPacking(v *dataset.Variable) (packing, error) {
	p := packing{stored: withStatedSign(v), scale: 1}
	if v.Type == dataset.Char {
		return p, fmt.Errorf("variable %q holds text, not numbers", v.Name)
	}
	if err := readFactor(&p.scale, v, "scale_factor"); err != nil {
		return p, err
	}
	if err := readFactor(&p.offset, v, "add_offset"); err != nil {
		return p, err
	}
	for _, name := range []string{"_FillValue", "missing_value"} {
		values, err := p.storedNumbers(v, name)
		if err != nil {
			return p, err
		}
		for _, x := range values {
			if p.canHold(x) && !slices.Contains(p.missing, x) {
				p.missing = append(p.missing, x)
			}
		}
	}
	return p, p.readValid(v)
}

// withStatedSign applies _Unsigned, and netCDF's rule that bytes whose valid range passes 127 are unsigned.
func withStatedSign(v *dataset.Variable) *dataset.Variable {
	stated := strings.ToLower(v.Attrs.Text("_Unsigned"))
	limits := slices.Concat(v.Attrs.Floats("valid_range"), v.Attrs.Floats("valid_max"))
	passes127 := v.Type == dataset.Int8 && !hasLimitOfType(v, dataset.Float32, dataset.Float64) &&
		len(limits) > 0 && slices.Min(limits) >= 0 && slices.Max(limits) > math.MaxInt8
	if v.Type != v.Type.Unsigned() && (stated == "true" || stated == "" && passes127) {
		return v.As(v.Type.Unsigned())
	}
	for _, signed := range []dataset.Type{dataset.Int8, dataset.Int16, dataset.Int32, dataset.Int64} {
		if stated == "false" && v.Type == signed.Unsigned() {
			return v.As(signed)
		}
	}
	return v
}

// AttrNumbers returns the numbers in an attribute, which some producers write as text; nil if it is absent or empty.
func AttrNumbers(attrs dataset.Attrs, name string) ([]float64, error) {
	numbers, text := attrs.Floats(name), attrs.Text(name)
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		x, err := strconv.ParseFloat(strings.TrimRight(word, "fF"), 64)
		if err != nil {
			return nil, damage.Unsupported(fmt.Sprintf("attribute %s = %.40q, which is not a number,", name, text))
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}

// readFactor sets x to the one finite number that an attribute holds, if there is one.
func readFactor(x *float64, v *dataset.Variable, name string) error {
	values, err := AttrNumbers(v.Attrs, name)
	switch {
	case err != nil:
		return fmt.Errorf("variable %q: %w", v.Name, err)
	case len(values) == 0:
		return nil
	case slices.Min(values) != slices.Max(values) || math.IsInf(values[0], 0):
		what := fmt.Sprintf("attribute %s = %.4g, which is not one finite number,", name, values[:min(len(values), 4)])
		return fmt.Errorf("variable %q: %w", v.Name, damage.Unsupported(what))
	}
	*x = values[0]
	return nil
}

// storedNumbers returns an attribute's numbers as they compare with the stored ones.
func (p *packing) storedNumbers(v *dataset.Variable, name string) ([]float64, error) {
	values, err := AttrNumbers(v.Attrs, name)
	if err != nil {
		return nil, fmt.Errorf("variable %q: %w", v.Name, err)
	}
	attr, _ := v.Attrs.Get(name)
	for i, x := range values {
		switch t := p.stored.Type; {
		case t == dataset.Float32:
			values[i] = float64(float32(x))
		case t != v.Type && attr.Type() == v.Type:
			values[i] = dataset.Values[float64](attr.Slice(i, i+1).As(t))[0]
		}
	}
	return values, nil
}

// canHold reports whether any stored number can equal x.
func (p *packing) canHold(x float64) bool {
	if p.stored.Type.IsFloat() {
		return !math.IsNaN(x)
	}
	span := math.Ldexp(1, 8*p.stored.Type.Size())
	if p.stored.Type == p.stored.Type.Unsigned() {
		return x == math.Trunc(x) && x >= 0 && x <= span
	}
	return x == math.Trunc(x) && math.Abs(x) <= span/2
}

func (p *packing) readValid(v *dataset.Variable) error {
	// xarray keeps the limits of the counts when it saves their decoded values.
	if v.Type.IsFloat() && hasLimitOfType(v, dataset.Int8, dataset.Uint8, dataset.Int16, dataset.Uint16) {
		return nil
	}
	valid := product.Range{Min: math.Inf(-1), Max: math.Inf(1)}
	for _, name := range limitNames {
		limits, err := p.storedNumbers(v, name)
		switch {
		case err != nil:
			return err
		case name == "valid_range" && len(limits) == 2:
			valid = product.Range{Min: limits[0], Max: limits[1]}
		case name == "valid_min" && len(limits) > 0:
			valid.Min = limits[0]
		case name == "valid_max" && len(limits) > 0:
			valid.Max = limits[0]
		}
	}
	if p.scaled() && v.Type.IsInteger() && hasLimitOfType(v, dataset.Float32, dataset.Float64) {
		// The limits are in the values' units, as NCO leaves them when it packs a variable.
		low := (valid.Min - p.offset) / p.scale
		high := (valid.Max - p.offset) / p.scale
		valid = product.Range{Min: math.Floor(min(low, high)), Max: math.Ceil(max(low, high))}
	}
	if valid.Min < valid.Max && (!math.IsInf(valid.Min, 0) || !math.IsInf(valid.Max, 0)) {
		p.valid = &valid
	}
	return nil
}

var limitNames = []string{"valid_range", "valid_min", "valid_max"}

func hasLimitOfType(v *dataset.Variable, types ...dataset.Type) bool {
	return slices.ContainsFunc(limitNames, func(name string) bool {
		limit, ok := v.Attrs.Get(name)
		return ok && slices.Contains(types, limit.Type())
	})
}

func (p *packing) scaled() bool { return p.scale != 1 || p.offset != 0 }

// encoding returns as much of the packing as an Encoding holds: one missing value, and no scale of 0.
func (p *packing) encoding() product.Encoding {
	e := product.Encoding{Intercept: p.offset, Valid: p.valid}
	if p.stored.Attrs.Has("scale_factor") {
		e.Slope = p.scale
	}
	if len(p.missing) > 0 {
		e.Fill, e.HasFill = p.missing[0], true
	} else if fill, ok := p.stored.Attrs.Float("_FillValue"); ok && math.IsNaN(fill) && p.stored.Type.IsFloat() {
		e.Fill, e.HasFill = fill, true
	}
	return e
}

func (p *packing) decoded() *dataset.Variable {
	values := dataset.Compute(p.stored.Name, p.stored.Dims, func(dst []float64, s dataset.Slab) error {
		if err := dataset.Read(dst, p.stored, s); err != nil {
			return err
		}
		for i, x := range dst {
			if slices.Contains(p.missing, x) || p.valid != nil && (x < p.valid.Min || x > p.valid.Max) {
				dst[i] = math.NaN()
			} else {
				// The conversion keeps the product from being fused, so that all processors agree.
				dst[i] = float64(p.scale*x) + p.offset
			}
		}
		return nil
	})
	values.Attrs = p.stored.Attrs.Without(
		"scale_factor", "add_offset", "_FillValue", "missing_value", "_Unsigned", "valid_range", "valid_min", "valid_max",
	)
	return values
}
