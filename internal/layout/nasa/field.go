package nasa

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// Bad is the stored number that NASA's programs write for no data.
const Bad = -32767

// ReadField returns the field that an array of a swath or a netCDF map holds.
func ReadField(root *dataset.Group, v *dataset.Variable) (*product.Field, error) {
	if !IsHDF4(root) {
		return scene.CFField(v.Name, v)
	}
	// A valid_range is of no use here: it is in physical units cut down to the stored type.
	var e product.Encoding
	e.Slope, _ = v.Attrs.Float("slope")
	e.Intercept, _ = v.Attrs.Float("intercept")
	e.Fill, e.HasFill = v.Attrs.Float("bad_value_scaled")
	if !e.HasFill && (v.Type == dataset.Int16 || v.Type.IsFloat()) {
		e.Fill, e.HasFill = Bad, true
	}
	return scene.Field(v.Name, v, e), nil
}

// standardFlags are the names that NASA's programs give the bits of l2_flags.
const standardFlags = "ATMFAIL LAND PRODWARN HIGLINT HILT HISATZEN COASTZ SPARE STRAYLIGHT CLDICE COCCOLITH " +
	"TURBIDW HISOLZEN SPARE LOWLW CHLFAIL " +
	"NAVWARN ABSAER SPARE MAXAERITER MODGLINT CHLWARN ATMWARN SPARE SEAICE NAVFAIL FILTER SPARE SPARE " +
	"HIPOL PRODFAIL SPARE"

// flagField returns the flags in v as the file names them.
func flagField(s *product.Swath, v *dataset.Variable) (*product.FlagField, error) {
	f := &product.FlagField{Name: v.Name, Stored: v, Origin: v}
	if err := scene.CheckFlagWords(v); err != nil && !IsHDF4(s.Source) {
		return nil, err
	}
	names := strings.Fields(v.Attrs.Text("flag_meanings"))
	if masks, ok := v.Attrs.Get("flag_masks"); ok && masks.Type().IsInteger() && len(names) > 0 {
		var err error
		f.Set, err = flags.New(names, dataset.Values[uint32](masks.As(masks.Type().Unsigned())))
		if err != nil {
			return nil, fmt.Errorf("array %q: %w", v.Name, err)
		}
	} else {
		f.Set = flags.NASA(bitNames(s, v))
	}
	f.Percentages = percentages(s.Source, f.Set)
	return f, nil
}

func bitNames(s *product.Swath, v *dataset.Variable) []string {
	names := make([]string, min(8*v.Type.Size(), 32))
	named := false
	for i := range names {
		name := v.Attrs.Text(fmt.Sprintf("f%02d_name", i+1))
		names[i] = cmp.Or(strings.Join(strings.Fields(name), "_"), "SPARE")
		named = named || name != ""
	}
	if !named {
		s.Assume("The file does not name its flags; they are taken to be NASA's standard ones.")
		copy(names, strings.Fields(standardFlags))
	}
	return names
}

// percentages returns what the file says of each flag: in one attribute, or in
// a group with an attribute for each name.
func percentages(root *dataset.Group, set flags.Set) []float64 {
	if stored := root.Attrs.Floats("Flag Percentages"); len(stored) == len(set.Flags) {
		return stored
	}
	for g := range root.All() {
		if g.Name != "flag_percentages" {
			continue
		}
		stored := make([]float64, len(set.Flags))
		for i, f := range set.Flags {
			percent, ok := g.Attrs.Float(f.Name)
			if mask, _ := set.Mask(f.Name); !ok || mask != f.Mask {
				percent = unknown
			}
			stored[i] = percent
		}
		return stored
	}
	return nil
}

// noteMaskedPixels deals with Level 2 from before NASA stated a fill value: a
// pixel that processing masked may then hold 0, which looks like any other number.
func noteMaskedPixels(s *product.Swath) {
	masks := s.Source.Attrs.Text("Mask Names")
	for _, f := range s.Fields {
		if s.Level == product.Level2 && masks != "" && !f.Stored.Attrs.Has("bad_value_scaled") {
			f.Attrs.SetText("comment", "Under any of the flags "+masks+" the value need not be a measurement.")
			s.Assume(fmt.Sprintf("The file names no fill value; %d is taken to mean no data. "+
				"Masked pixels may hold 0 instead (the default mask leaves them out).", Bad))
		}
	}
}
