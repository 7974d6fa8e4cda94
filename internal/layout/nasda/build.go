package nasda

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/release"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// Builder assembles a product in NASDA's layout. Its methods add attributes in
// the order in which they are called.
type Builder struct {
	product.BuildOptions
	Info *product.Info

	root         *dataset.Group
	notes        dataset.Attrs
	placeholders []string
}

// NewBuilder starts a product, unless it is not one of OCTS.
func NewBuilder(info *product.Info, opts product.BuildOptions) (*Builder, error) {
	if !strings.EqualFold(info.Sensor, "OCTS") {
		return nil, fmt.Errorf(
			"NASDA's layout would say that the data are of OCTS, and they are of %s; write netCDF instead",
			cmp.Or(info.Sensor, "several sensors or an unknown one"),
		)
	}
	if info.Start.IsZero() || info.End.Before(info.Start) {
		return nil, errors.New("NASDA's layout needs the times at which the observations start and end")
	}
	opts, err := scene.BuildDefaults(opts)
	return &Builder{BuildOptions: opts, Info: info, root: &dataset.Group{}}, err
}

// text returns an attribute that ends in a NUL, as all of NASDA's do.
func text(name, value string) dataset.Attr { return dataset.TextAttr(name, value+"\x00") }

// Text adds texts, given as names and values in turn, but not the empty ones.
func (b *Builder) Text(namesAndValues ...string) {
	for i := 0; i < len(namesAndValues); i += 2 {
		if value := namesAndValues[i+1]; value != "" {
			b.root.Attrs.Set(text(namesAndValues[i], value))
		}
	}
}

// Long adds 32-bit integers.
func (b *Builder) Long(name string, values ...int) { b.Set(numbers[int32](name, values)) }

// Real adds 32-bit reals.
func (b *Builder) Real(name string, values ...float64) { b.Set(numbers[float32](name, values)) }

func numbers[T dataset.Number, From int | float64](name string, values []From) dataset.Attr {
	converted := make([]T, len(values))
	for i, x := range values {
		converted[i] = T(x)
	}
	return dataset.NumberAttr(name, converted...)
}

// Set adds an attribute.
func (b *Builder) Set(a dataset.Attr) { b.root.Attrs.Set(a) }

// Note records what the layout has no place for, unless it is empty.
func (b *Builder) Note(name, value string) {
	if value != "" {
		b.notes.Set(text(name, value))
	}
}

// Placeholder records that attributes or arrays hold no information.
func (b *Builder) Placeholder(names ...string) { b.placeholders = append(b.placeholders, names...) }

// Inherit copies the attribute of the placeholder's name from the product's Attrs
// or Source. If neither has a real value of that type and length, it adds the placeholder.
func (b *Builder) Inherit(placeholder dataset.Attr) {
	places := []dataset.Attrs{b.Info.Attrs}
	if b.Info.Source != nil {
		places = append(places, b.Info.Source.Attrs)
	}
	want := placeholder.Value
	for _, attrs := range places {
		if strings.Contains(attrs.Text(notePlaceholders)+attrs.Text(underscored(notePlaceholders)), placeholder.Name) {
			continue
		}
		for _, name := range []string{placeholder.Name, underscored(placeholder.Name)} {
			switch value, ok := attrs.Get(name); {
			case !ok || (value.Type() == dataset.Char) != (want.Type() == dataset.Char):
			case want.Type() == dataset.Char:
				b.Set(text(placeholder.Name, value.Text()))
				return
			case value.Len() == want.Len():
				b.Set(dataset.Attr{Name: placeholder.Name, Value: value.As(want.Type())})
				return
			}
		}
	}
	b.Set(placeholder)
	b.Placeholder(placeholder.Name)
}

func underscored(name string) string { return strings.ReplaceAll(name, " ", "_") }

// Identity is what tells one kind of product from another.
type Identity struct {
	Name, Title string
	Suite       string // OC1, OC2, OC, VI, SST, VN or TI
	DataType    string // GAC, LAC or RTC; empty for a composite
}

var subTypes = map[string]string{
	"OC1": "Ocean Color 1", "OC2": "Ocean Color 2", "OC": "Ocean Color", "VI": "Vegetation Indices",
	"SST": "Sea Surface Temperature", "VN": "Visible and Near-infrared", "TI": "Thermal-infrared",
}

// Mission adds the attributes that every product begins with.
func (b *Builder) Mission(id Identity) {
	const centre = "NASDA/Earth Observation Center"
	b.Text("Product Name", id.Name, "Title", id.Title, "Data Center", centre)
	if id.DataType == "RTC" {
		b.Inherit(text("Station Name", centre))
		b.Inherit(dataset.NumberAttr[float32]("Station Latitude", 0))
		b.Inherit(dataset.NumberAttr[float32]("Station Longitude", 0))
	}
	b.Text("Mission", "ADEOS OCTS")
	b.Text("Mission Characteristics",
		"Nominal orbit: inclination = 98.59 (Sun-Synchronous); node = 10:15-10:45 AM (descending); "+
			"eccentricity =< 0.0012; altitude = 797km; ground speed = 6.6km/sec; revolutions per day = 14+11/41")
	b.Text("Sensor", "Ocean Color and Temperature Scanner (OCTS)")
	b.Text("Sensor Characteristics",
		"Number of bands = 12; number of detectors per band = 10; bits per pixel = 10; "+
			"scan period = 0.905sec; bit rate = 3Mbit/sec")
	b.Text("Data Type", id.DataType)
	if id.DataType == "" {
		b.Text("Product Type", b.ProductType())
		b.Note(noteCoverage, b.Info.Coverage)
	} else if id.DataType != b.Info.Coverage {
		b.Note(noteCoverage, cmp.Or(b.Info.Coverage, unknownCoverage))
	}
	control := "Written by " + release.Software() + ", not by NASDA."
	if b.Info.Synthetic {
		control = scene.SyntheticMark + " " + control
	}
	b.Text("Data Sub-type", subTypes[id.Suite], "Replacement Flag", "ORIGINAL", "Software ID", "0 0",
		"Processing Time", stamp(b.Created), "Processing Control", control,
		"Processing Log", cmp.Or(strings.Join(b.Info.History, "; "), " "))
}

// Group adds a Vgroup of arrays, and returns it.
func (b *Builder) Group(name, class string, arrays ...*dataset.Variable) *dataset.Group {
	g := &dataset.Group{Name: name, Class: class, Variables: arrays}
	b.root.Groups = append(b.root.Groups, g)
	return g
}

// Finish adds the notes, and returns the product.
func (b *Builder) Finish() *dataset.Group {
	b.Note(noteMask, b.Info.Mask)
	b.Note(noteIncomplete, b.Info.Incomplete)
	b.Note(noteAssumptions, strings.Join(b.Info.Assumptions, "\n"))
	b.Note(notePlaceholders, strings.Join(b.placeholders, ","))
	b.root.Attrs.Set(b.notes...)
	return b.root
}

// Array returns a variable of one dimension.
func Array[T dataset.Number](name, dim, longName string, values ...T) *dataset.Variable {
	return Named(dataset.New(name, []dataset.Dim{{Name: dim, Len: len(values)}}, values), longName)
}

// Named gives v its long name, and returns it.
func Named(v *dataset.Variable, longName string) *dataset.Variable {
	v.Attrs.Set(text("long_name", longName))
	return v
}

// Ranged gives v its valid range, and returns it.
func Ranged(v *dataset.Variable, low, high float64) *dataset.Variable {
	v.Attrs.Set(dataset.Attr{Name: "valid_range", Value: dataset.ArrayOf(low, high).As(v.Type)})
	return v
}

// InUnits gives v its units, if it has any, and returns it.
func InUnits(v *dataset.Variable, units string) *dataset.Variable {
	if units != "" {
		v.Attrs.Set(text("units", units))
	}
	return v
}

// ImageDims returns the dimensions of a scene's or a map's arrays.
func ImageDims(w product.Window) []dataset.Dim {
	return []dataset.Dim{{Name: "lines", Len: w.Lines}, {Name: "nsamp", Len: w.Pixels}}
}
