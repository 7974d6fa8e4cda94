package product

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/codec/lanes"
)

// Swath is a scene as the sensor scanned it: Level 1 or Level 2.
type Swath struct {
	Info
	Lines, Pixels int
	Fields        []*Field
	Flags         *FlagField  // nil if the product has none
	Times         []time.Time // of each line; zero where not known
	// TimeOffset is the seconds from its line's time to each pixel's; nil if they are the same.
	TimeOffset *Field
	Positions  Positions // nil if the file supports none
	// Faults returns the lines whose stored positions are not believed, and which
	// Positions leaves out. It is nil if the positions are not checked.
	Faults func() (PositionFaults, error)
	Angles Angles

	// FlagsFrom is the part of the scene that lent this one its Flags, or nil.
	FlagsFrom *Swath
	// DayAndNight says that the scene crosses the terminator, and has pixels for
	// both the day and the night product. TimeOfDay is then that of most pixels.
	DayAndNight bool

	// Approximate says why the positions are only approximate, if they are.
	Approximate string
	// LatOrigin and LonOrigin are the variables of Source that Positions shows,
	// if the file has float32 degrees for every pixel.
	LatOrigin, LonOrigin *dataset.Variable

	check *positionCheck // that of [Swath.CheckPositions], or nil
}

// Positions fills lat and lon, either of which may be nil, with the geodetic
// position of each pixel in the window: degrees, longitude within -180..180,
// NaN where it is not known.
type Positions func(lat, lon []float32, w Window) error

// StoredPositions returns the positions that two fields hold. A position off
// the globe is not known; a longitude may run from 0 to 360.
func StoredPositions(latitude, longitude *Field) Positions {
	return func(lat, lon []float32, w Window) error {
		if lat != nil {
			if err := latitude.Read(lat, w); err != nil {
				return err
			}
			screenLatitudes(lat[:w.Len()])
		}
		if lon == nil {
			return nil
		}
		if err := longitude.Read(lon, w); err != nil {
			return err
		}
		screenLongitudes(lon[:w.Len()])
		return nil
	}
}

// screenLatitudes seldom finds anything to do. Asking first, with vector
// instructions, takes a tenth off the time of binning NASA's scenes.
func screenLatitudes(lat []float32) {
	if !lanes.Exceeds(lat, 90) {
		return
	}
	for i, x := range lat {
		if x < -90 || x > 90 {
			lat[i] = noData
		}
	}
}

func screenLongitudes(lon []float32) {
	if !lanes.Exceeds(lon, 180) {
		return
	}
	for i, x := range lon {
		if x < -180 || x > 360 {
			lon[i] = noData
		} else if x > 180 {
			lon[i] = x - 360
		}
	}
}

// Angles are the sun's and the sensor's direction from each pixel, in degrees,
// azimuths clockwise from north. Each is nil if the file does not support it.
type Angles struct {
	SolarZenith, SolarAzimuth   *Field
	SensorZenith, SensorAzimuth *Field
}

// Parameters lists the swath's fields.
func (s *Swath) Parameters() []Parameter { return parameters(s.Fields) }

// Whole returns the window that covers the swath.
func (s *Swath) Whole() Window { return Window{Lines: s.Lines, Pixels: s.Pixels} }

// Field returns the field of that name, or nil.
func (s *Swath) Field(name string) *Field { return fieldNamed(s.Fields, name) }

func fieldNamed(fields []*Field, name string) *Field {
	if i := slices.Index(Names(fields), name); i >= 0 {
		return fields[i]
	}
	return nil
}

// FlagsOf returns the flags that qualify a field, or nil.
func (s *Swath) FlagsOf(f *Field) *FlagField {
	if f.Flags != nil {
		return f.Flags
	}
	return s.Flags
}

// Check reports whether the parts of the swath agree in size and type.
func (s *Swath) Check() error {
	if s.Lines < 1 || s.Pixels < 1 {
		return fmt.Errorf("the scene is empty: %d lines of %d pixels", s.Lines, s.Pixels)
	}
	if len(s.Times) != s.Lines {
		return fmt.Errorf("there are times for %d lines, not %d", len(s.Times), s.Lines)
	}
	if err := checkFlags(s.Flags, s.Lines, s.Pixels); err != nil {
		return err
	}
	return checkFields(s.Fields, s.Lines, s.Pixels)
}

func checkFields(fields []*Field, lines, pixels int) error {
	if max(lines, pixels) > limits.Side {
		return &limits.Error{
			What:  fmt.Sprintf("an image of %d lines of %d pixels", lines, pixels),
			Limit: limits.Side,
			Unit:  "on a side",
		}
	}
	for _, f := range fields {
		if err := checkImage(f.Name, f.Stored, lines, pixels); err != nil {
			return err
		}
		if f.Encoding.Bits != 0 && !f.Stored.Type.IsInteger() {
			return fmt.Errorf("array %q is of %v, not of words", f.Name, f.Stored.Type)
		}
		if err := checkFlags(f.Flags, lines, pixels); err != nil {
			return err
		}
	}
	return nil
}

func checkFlags(f *FlagField, lines, pixels int) error {
	if f == nil {
		return nil
	}
	if err := checkImage(f.Name, f.Stored, lines, pixels); err != nil {
		return err
	}
	if t := f.Stored.Type; !t.IsInteger() || t.Size() > 4 {
		return fmt.Errorf("array %q is of %v, which cannot hold flags", f.Name, t)
	}
	return nil
}

func checkImage(name string, v *dataset.Variable, lines, pixels int) error {
	switch {
	case v == nil:
		return fmt.Errorf("%q has no values", name)
	case !slices.Equal(v.Shape(), []int{lines, pixels}):
		return fmt.Errorf("array %q has the shape %v, not %d lines of %d pixels", name, v.Shape(), lines, pixels)
	case v.Type == dataset.Char:
		return fmt.Errorf("array %q holds text, not numbers", name)
	}
	return nil
}

// ErrNoPositions is the refusal to map or sample a product that does not say where its values lie.
var ErrNoPositions = errors.New("the product has no positions for its pixels")
