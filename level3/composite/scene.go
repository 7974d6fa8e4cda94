package composite

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/product"
)

// ErrNeedsFlags is the refusal to bin one part of a scene without the flags that
// another holds. Under cloud and land it has numbers that are not measurements.
var ErrNeedsFlags = errors.New("an L2OC1 has its flags in the L2OC2 of the same orbit and start time")

// scene is a swath with the options applied.
type scene struct {
	*product.Swath
	fields    []*product.Field
	qualities []*product.Field // that grade the fields, each once
	keep      binning.Keep

	masks       []boundMask // a pixel that matches any is left out
	spelledMask string
	// nightBits are set in the night's pixels, if the scene has those of the day too.
	nightBits uint32

	withFootprints bool
	hasValues      []bool // by field: some unmasked pixel has had a value
	warnings       []string
}

// boundMask is the mask of some fields.
type boundMask struct {
	*product.PixelMask
	ownFlags bool // it tests those fields' flags, and not the swath's
}

func newScene(s *product.Swath, o Options) (*scene, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if s.Positions == nil {
		return nil, errors.New("the scene has no position for each pixel, so it cannot be binned")
	}
	if s.MissingFlags() != nil && !o.Mask.IsNone() {
		return nil, ErrNeedsFlags
	}
	sc := &scene{Swath: s, withFootprints: o.AreaWeighting}
	if s.DayAndNight && s.Flags != nil {
		sc.pickTimeOfDay(o.TimeOfDay)
	}
	if err := sc.pickFields(o); err != nil {
		return nil, err
	}
	return sc, sc.bindMasks(o)
}

func (s *scene) warn(text string) { s.warnings = append(s.warnings, text) }

func (s *scene) pickTimeOfDay(t product.TimeOfDay) {
	if t == "" {
		t = s.TimeOfDay
		s.warn(fmt.Sprintf("a scene has both day and night, and only its %s is binned; option TimeOfDay chooses", t))
	}
	s.nightBits = s.At(product.Nighttime).Flags.Set.Required
	s.Swath = s.At(t)
}

func (s *scene) pickFields(o Options) (err error) {
	all := Fields(s.Swath)
	params, _ := DefaultParams(s.Swath)
	if len(o.Params) > 0 {
		params, err = Averageable(parametersOf(all), o.Params)
		if err != nil {
			return err
		}
	}
	if len(params) == 0 {
		return errors.New("the scene has no parameter to bin")
	}
	s.fields, err = product.Select(all, product.Names(params))
	if err != nil {
		return err
	}
	s.hasValues = make([]bool, len(s.fields))
	for _, f := range s.fields {
		if f.Quality != nil && !slices.Contains(product.Names(s.qualities), f.Quality.Name) {
			s.qualities = append(s.qualities, f.Quality)
		}
	}
	if len(s.qualities) > 1 {
		s.warn("each pixel takes the worst of its levels in " + strings.Join(product.Names(s.qualities), " and ") +
			"; to avoid that, bin their parameters apart with option Params")
	}
	s.keep, err = o.keepAmong(params)
	return err
}

func parametersOf(fields []*product.Field) []product.Parameter {
	params := make([]product.Parameter, len(fields))
	for i, f := range fields {
		params[i] = f.Parameter
	}
	return params
}

// bindMasks finds the mask of each field. Every bin holds every field, so all the masks apply to all.
func (s *scene) bindMasks(o Options) error {
	type use struct {
		mask  string
		flags *product.FlagField
	}
	var uses []use
	fieldsOf := map[string][]string{} // by mask
	for _, f := range s.fields {
		u := use{mask: s.MaskOf(f, o.Mask).String(), flags: f.Flags}
		fieldsOf[u.mask] = append(fieldsOf[u.mask], f.Name)
		if slices.Contains(uses, u) {
			continue
		}
		uses = append(uses, u)
		bound, err := s.BindMask(f, o.Mask)
		if err != nil {
			return err
		}
		s.masks = append(s.masks, boundMask{PixelMask: bound, ownFlags: f.Flags != nil})
		s.spelledMask = joinMasks(s.spelledMask, u.mask)
	}
	if len(fieldsOf) > 1 {
		groups := slices.SortedFunc(maps.Values(fieldsOf), func(a, b []string) int {
			return cmp.Or(cmp.Compare(len(a), len(b)), slices.Compare(a, b))
		})
		s.warn(fmt.Sprintf("the default mask of %s differs from that of the other parameters, and the pixels "+
			"under either are left out of all; to avoid that, bin them apart with option Params",
			strings.Join(groups[0], ", ")))
	}
	return nil
}

// emptyParams returns the fields that had no valid value, if some other had one.
func (s *scene) emptyParams() (names []string) {
	for i, f := range s.fields {
		if !s.hasValues[i] && slices.Contains(s.hasValues, true) {
			names = append(names, f.Name)
		}
	}
	return names
}

// pixelSize returns the longer side of a usual pixel in degrees of arc, from a few
// across the middle of the scene, or 0 if they have no positions.
func (s *scene) pixelSize() (float64, error) {
	const samples = 9
	lines := min(s.Lines, 2*binning.FootprintMargin+1)
	w := product.Window{Line: (s.Lines - lines) / 2, Lines: lines, Pixels: s.Pixels}
	lat, lon := make([]float32, w.Len()), make([]float32, w.Len())
	if err := s.Positions(lat, lon, w); err != nil {
		return 0, err
	}
	footprints := make([]binning.Footprint, w.Len())
	binning.EstimateFootprints(footprints, lat, lon, w.Pixels)
	sizes := make([]float64, samples)
	for k := range sizes {
		i := lines/2*w.Pixels + (2*k+1)*w.Pixels/(2*samples)
		cos := math.Cos(float64(lat[i]) * math.Pi / 180)
		for _, side := range []binning.Step{footprints[i].AlongScan, footprints[i].AlongTrack} {
			if length := math.Hypot(float64(side.Lat), cos*float64(side.Lon)); length > sizes[k] {
				sizes[k] = length
			}
		}
	}
	slices.Sort(sizes)
	return sizes[samples/2], nil
}
