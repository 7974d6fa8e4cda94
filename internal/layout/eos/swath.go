package eos

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// geolocation is the positions that a swath stores.
type geolocation struct {
	dims     []string // along and across the track
	lat, lon *product.Field
	// latArray and lonArray are the file's arrays, if they hold plain degrees.
	latArray, lonArray *dataset.Variable
}

// lattice is the fields of a swath that have one resolution.
type lattice struct {
	dims   [2]string
	part   product.Part
	swath  *product.Swath
	faulty bool
}

func (r *reader) readSwath(s *structure) ([]product.Part, error) {
	geoFields, dataFields := r.fieldsOf(s, "GeoField"), r.fieldsOf(s, "DataField")
	all := slices.Concat(geoFields, dataFields)
	geo, err := r.geolocationOf(s, all)
	if err != nil {
		return nil, err
	}
	maps := r.dimensionMaps(s)
	var lattices []*lattice
	var unplaced []field
	for _, f := range dataFields {
		p := plane{line: maps.axisAlong(f, geo.dims[0]), pixel: maps.axisAlong(f, geo.dims[1])}
		if p.line < 0 || p.pixel < 0 || p.line == p.pixel {
			unplaced = append(unplaced, f)
			continue
		}
		if isCoordinate(f) {
			continue
		}
		dims := [2]string{f.dims[p.line], f.dims[p.pixel]}
		lines, pixels := f.values.Dims[p.line].Len, f.values.Dims[p.pixel].Len
		i := slices.IndexFunc(lattices, func(l *lattice) bool {
			return l.dims == dims && l.swath.Lines == lines && l.swath.Pixels == pixels
		})
		if i < 0 {
			i = len(lattices)
			l := &lattice{dims: dims, swath: &product.Swath{Info: r.infoOf(levelOf(s)), Lines: lines, Pixels: pixels}}
			l.part = product.Part{Name: s.name, Product: l.swath}
			if err := r.locate(s, l, geo, maps, all); err != nil {
				r.file.Warn(fmt.Sprintf("the fields of the %v along %.80q get no positions: %v", s, dims, err))
				l.faulty = true
			}
			lattices = append(lattices, l)
		}
		if l := lattices[i]; !l.faulty {
			l.swath.Fields = append(l.swath.Fields, r.place(&l.part, s, f, p)...)
		}
	}
	if len(lattices) == 0 {
		return nil, errors.New("the file has no field along the dimensions of its latitudes, or mapped to them")
	}
	r.noteUnplaced(s, unplaced)
	var parts []product.Part
	for _, l := range lattices {
		if len(lattices) > 1 {
			l.part.Name += " " + l.dims[0]
		}
		if len(l.swath.Fields) > 0 {
			parts = append(parts, l.part)
		}
	}
	return parts, nil
}

func levelOf(s *structure) product.Level {
	if strings.Contains(strings.ToUpper(s.name), "L1B") {
		return product.Level1B
	}
	return product.Level2
}

var (
	latitudeName  = regexp.MustCompile(`(?i)^(lat|(geodetic_?)?latitude)$`)
	longitudeName = regexp.MustCompile(`(?i)^(lon|longitude)$`)
)

func isCoordinate(f field) bool {
	return latitudeName.MatchString(f.name) || longitudeName.MatchString(f.name)
}

func named(fields []field, name *regexp.Regexp) (field, bool) {
	i := slices.IndexFunc(fields, func(f field) bool { return name.MatchString(f.name) })
	if i < 0 {
		return field{}, false
	}
	return fields[i], true
}

func (r *reader) geolocationOf(s *structure, fields []field) (*geolocation, error) {
	lat, hasLat := named(fields, latitudeName)
	lon, hasLon := named(fields, longitudeName)
	switch {
	case !hasLat || !hasLon:
		return nil, errors.New("the file has no Latitude and Longitude for it")
	case len(lat.dims) != 2:
		return nil, fmt.Errorf("its Latitude has %d dimensions, and an image needs 2", len(lat.dims))
	case !slices.Equal(lat.dims, lon.dims) || !slices.Equal(lat.values.Shape(), lon.values.Shape()):
		return nil, errors.New("its Latitude and Longitude differ in their dimensions")
	}
	geo := &geolocation{dims: lat.dims}
	var err error
	geo.lat, geo.latArray, err = r.angles(s, lat)
	if err != nil {
		return nil, err
	}
	geo.lon, geo.lonArray, err = r.angles(s, lon)
	return geo, err
}

// angles returns a field of degrees, and its array if that holds them as they are.
func (r *reader) angles(s *structure, f field) (*product.Field, *dataset.Variable, error) {
	view := r.asCF(s, f)
	degrees, err := scene.CFField(f.name, view)
	units := strings.ToLower(view.Attrs.Text("units"))
	switch {
	case err != nil:
		return nil, nil, err
	case hdfmap.NeverWritten(f.array):
		return nil, nil, fmt.Errorf("its %s was never written", f.name)
	case strings.HasPrefix(units, "rad") || units == "count":
		return nil, nil, fmt.Errorf("its %s is not in degrees", f.name)
	case view.Type.IsInteger() && !degrees.Encoding.Scaled():
		return nil, nil, fmt.Errorf("its %s holds whole numbers, and no scale for them", f.name)
	case f.values == f.array && view.Type.IsFloat() && !degrees.Encoding.Scaled():
		return degrees, f.array, nil
	}
	return degrees, nil, nil
}

// locate gives a lattice its positions and times.
func (r *reader) locate(s *structure, l *lattice, geo *geolocation, maps dimensionMaps, fields []field) error {
	sw, stored := l.swath, geo.lat.Stored.Shape()
	if longest := max(sw.Lines, sw.Pixels, stored[0], stored[1]); longest > limits.Side {
		return &limits.Error{What: fmt.Sprintf("a side of %d", longest), Limit: limits.Side, Unit: "pixels"}
	}
	lines, err := maps.places(geo.dims[0], stored[0], l.dims[0], sw.Lines)
	if err != nil {
		return err
	}
	pixels, err := maps.places(geo.dims[1], stored[1], l.dims[1], sw.Pixels)
	if err != nil {
		return err
	}
	r.setTimes(s, l, geo, lines, fields)
	positions := product.StoredPositions(geo.lat, geo.lon)
	if l.dims == [2]string(geo.dims) {
		sw.Positions = positions
		sw.CheckPositions()
		l.part.Latitude, l.part.Longitude = geo.latArray, geo.lonArray
	} else {
		breaks := r.scanStarts(s, stored)
		scene.Interpolate(sw, func() (mapproj.TiePoints, error) {
			if _, err := limits.Product(limits.LoadedBytes, 8, stored); err != nil {
				return mapproj.TiePoints{}, err
			}
			ties := mapproj.TiePoints{Lines: lines, Pixels: pixels, Breaks: breaks}
			ties.Lat, ties.Lon = make([]float32, len(lines)*len(pixels)), make([]float32, len(lines)*len(pixels))
			return ties, positions(ties.Lat, ties.Lon, product.Window{Lines: len(lines), Pixels: len(pixels)})
		})
	}
	return nil
}

var modisName = regexp.MustCompile(`(?i)^(M[OY]D|atml2)`)

// scanStarts returns the rows of positions at which a scan of MODIS begins. Its
// scans overlap towards their ends, so nothing may be interpolated between two.
func (r *reader) scanStarts(s *structure, stored []int) (starts []int) {
	rowsPerScan := map[int]int{270: 2, 271: 2, 1354: 10}[stored[1]]
	if r.file.Sensor != "MODIS" && !modisName.MatchString(s.name) || rowsPerScan == 0 || stored[0]%rowsPerScan != 0 {
		return nil
	}
	for row := rowsPerScan; row < stored[0]; row += rowsPerScan {
		starts = append(starts, row)
	}
	return starts
}

// dimensionMap says where the elements of a geolocation dimension lie along a data dimension.
type dimensionMap struct {
	// Element i lies at offset + i*step.
	offset, step float64
	// indexed says that it lies at index[i] instead.
	indexed bool
	index   []float64
}

// dimensionMaps has the maps of a swath by their geolocation and data dimension.
type dimensionMaps map[[2]string]dimensionMap

func (r *reader) dimensionMaps(s *structure) dimensionMaps {
	maps := dimensionMaps{}
	for _, node := range s.Members("DimensionMap") {
		geo, data := node.Text("GeoDimension"), node.Text("DataDimension")
		offset, hasOffset := node.Int("Offset")
		increment, _ := node.Int("Increment")
		m := dimensionMap{offset: float64(offset), step: float64(increment)}
		if increment < 0 {
			// The geolocation is the finer: datum j has its element |offset| + j*|increment|.
			m.step = -1 / float64(increment)
			m.offset = -math.Abs(m.offset) * m.step
		}
		// MODIS adds what a whole number cannot say.
		fraction, _ := r.file.Source.Attrs.Float("HDFEOS_FractionalOffset_" + data + "_" + s.name)
		m.offset += fraction
		if hasOffset && increment != 0 {
			maps[[2]string{geo, data}] = m
		}
	}
	for _, node := range s.Members("IndexDimensionMap") {
		geo, data := node.Text("GeoDimension"), node.Text("DataDimension")
		m := dimensionMap{indexed: true, index: s.attrs.Floats("INDXMAP:" + geo + "/" + data)}
		if s.group != nil && m.index == nil {
			if t := s.group.FindTable("INDXMAP:" + geo + "/" + data); t != nil && len(t.Columns) == 1 {
				m.index, _ = dataset.ReadAll[float64](t.Columns[0]) // its absence is reported where it is needed
			}
		}
		maps[[2]string{geo, data}] = m
	}
	return maps
}

// axisAlong returns the axis of a field that is a geolocation dimension or is mapped to it, or -1.
func (maps dimensionMaps) axisAlong(f field, geo string) int {
	if i := slices.Index(f.dims, geo); i >= 0 {
		return i
	}
	return slices.IndexFunc(f.dims, func(data string) bool {
		_, mapped := maps[[2]string{geo, data}]
		return mapped
	})
}

// places returns where the n elements of a geolocation dimension lie among those of a data dimension.
// It fails unless they span it, as they no longer do if only one of the two was cut.
func (maps dimensionMaps) places(geo string, n int, data string, length int) ([]float64, error) {
	m := maps[[2]string{geo, data}]
	if geo == data {
		m = dimensionMap{step: 1}
	}
	at := m.index
	if !m.indexed {
		at = make([]float64, n)
		for i := range at {
			at[i] = m.offset + float64(i)*m.step
		}
	}
	if len(at) != n {
		return nil, fmt.Errorf("the index map of %.80q has %d elements, not %d", geo, len(at), n)
	}
	reach := 1.0
	for i := 1; i < n; i++ {
		if !(at[i]-at[i-1] >= 1e-3) {
			return nil, fmt.Errorf("the map of %.80q does not ascend", geo)
		}
		reach = max(reach, at[i]-at[i-1])
	}
	before, after := at[0], float64(length-1)-at[n-1]
	if geo == data && n != length || !(math.Abs(before) < 2*reach && after > -reach && after < 2*reach) {
		return nil, fmt.Errorf("the %d positions along %.80q lie from %g to %g, which does not fit the %d of %.80q",
			n, geo, at[0], at[n-1], length, data)
	}
	return at, nil
}
