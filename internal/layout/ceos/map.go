package ceos

import (
	"bytes"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/layout/scene"
)

var (
	parentFields = []field{
		{"Parent Pixels per Scan Line", long, 4413, 4428},
		{"Parent Number of Scan Lines", long, 4429, 4444},
		{"Parent Lines per Scan", long, 4445, 4460},
		{"Missing Frames", long, 4461, 4476},
	}
	projectionFields = []field{
		{"Parameter", char, 13, 60},
		{"Units", char, 61, 81},
		{"Number of Columns", long, 83, 98},
		{"Number of Lines", long, 99, 114},
		{"Pixel Spacing", real4, 115, 130},
		{"Map Projection", char, 131, 139},
		{"Reference Latitude", real4, 141, 156},
		{"Reference Latitude 2", real4, 157, 172},
		{"Reference Longitude", real4, 173, 188},
		{"Scaling", char, 189, 200},
		{"Scaling Equation", char, 201, 255},
		{"Base", real4, 257, 272},
	}
)

// mapKind is what a map's "Parameter" stands for.
type mapKind struct {
	start     string // of the parameter's letters
	subType   string
	flags     int
	names     string // of the images
	firstBand int    // of several images; 0 for one
}

const oceanColour = "Ocean Color"

var mapKinds = []mapKind{
	{"visible", visible, 0, "band1 band2 band3 band4 band5 band6 band7 band8", 1},
	{"thermal", thermal, 0, "band9 band10 band11 band12", firstThermalBand},
	{"radiance", oceanColour, 16, "nLw_412 nLw_443 nLw_490 nLw_520 nLw_565 La_670 La_765 La_865", firstColourBand},
	{"epsilon", oceanColour, 16, "eps_68", 0},
	{"aerosoloptical", oceanColour, 16, "tau_865", 0},
	{"czcs", oceanColour, 16, "CZCS_pigment", 0},
	{"chlorophyll", oceanColour, 16, "chlor_a", 0},
	{"diffuse", oceanColour, 16, "K_490", 0},
	{"vegetation", vegetation, 6, "VI", 0},
	{"seasurface", temperature, 6, "SST", 0},
}

func (b *builder) addMap() error {
	leader := b.bands[0].leader
	projection := leader.first[mapProjection]
	if projection == nil {
		return damage.Corruptf(
			"the map projection record of the leader file %q is missing or damaged, so the map has no grid or scaling",
			leader.Name,
		)
	}
	if columns, lines := projection.integer(83, 98), projection.integer(99, 114); columns != b.header.pixels() ||
		lines != b.header.lines() {
		return damage.Corruptf(
			"the map projection record gives %d lines of %d columns, and the image has %d of %d",
			lines, columns, b.header.lines(), b.header.pixels(),
		)
	}
	parameter := projection.text(13, 60)
	i := slices.IndexFunc(mapKinds, func(k mapKind) bool { return strings.HasPrefix(scene.Letters(parameter), k.start) })
	if i < 0 {
		return damage.Corruptf("the map's parameter is %q, which no Level-3 Map has", parameter)
	}
	b.addFields(b.header.record, slices.Concat(parentFields, laterCentre))
	b.addFields(projection, projectionFields)
	b.setKind("OCTS Level-3 Map %s Image", mapKinds[i].subType, b.header.integer(4445, 4460))
	b.addPercentages(4477, mapKinds[i].flags)
	if err := b.addMapImages(mapKinds[i]); err != nil {
		return err
	}
	b.addTicks(leader.first[annotation])
	return nil
}

func (b *builder) addMapImages(kind mapKind) error {
	names := strings.Fields(kind.names)
	places, err := b.placeInSuite(names, kind.firstBand)
	if err != nil {
		return err
	}
	var arrays []*dataset.Variable
	var slopes, intercepts []float32
	for i, band := range b.bands {
		s, err := band.mapScale(places[i], len(names))
		if err != nil {
			return err
		}
		slopes, intercepts = append(slopes, s.slope), append(intercepts, s.intercept)
		name := names[places[i]]
		arrays = append(arrays, b.image(band, "map_"+name))
		r, err := band.trailerRecord()
		if err != nil {
			return err
		}
		if colours := palette(r); colours != nil {
			b.Assume("A CEOS palette is taken to be all reds, then all greens, then all blues, as in the HDF form.")
			arrays = append(
				arrays, dataset.New("palette_"+name, []dataset.Dim{{Name: "rgb", Len: 3}, {Name: "scale", Len: 256}}, colours),
			)
		}
	}
	b.root.Attrs.Set(dataset.NumberAttr("Slope", slopes...), dataset.NumberAttr("Intercept", intercepts...))
	b.addGroup("OCTS Level 3Map Data", "Raster_Image_Data", arrays...)
	return nil
}

// mapScale returns the scaling of the band that has a place in a suite of some
// size. Its leader gives one for all, one for each of the suite, or one for each band that it lists.
func (b *band) mapScale(place, size int) (scale, error) {
	const room = 8
	projection, listed := b.leader.first[mapProjection], b.leader.header().bands()
	slopes, intercepts := projection.decimals(273, room), projection.decimals(401, room)
	for len(slopes) > 0 && slopes[len(slopes)-1] == 0 { // unused fields may hold zeros
		slopes = slopes[:len(slopes)-1]
	}
	switch len(slopes) {
	case 1:
		place = 0
	case size:
	case len(listed):
		place = slices.Index(listed, b.number)
	default:
		place = -1
	}
	if place < 0 || place >= len(intercepts) {
		return scale{}, damage.Corruptf(
			"the leader file %q gives %d slopes and %d intercepts, so those of band %d are not known",
			b.leader.Name, len(slopes), len(intercepts), b.number,
		)
	}
	return scale{slopes[place], intercepts[place]}, nil
}

// palette returns the colours in a trailer record, or nil if it has none.
func palette(r record) []byte {
	colours := r.bytes(53, 820)
	if len(colours) != 3*256 || len(bytes.Trim(colours, " \x00")) == 0 {
		return nil
	}
	return colours
}
