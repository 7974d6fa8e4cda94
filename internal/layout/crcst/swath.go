package crcst

import (
	"math"
	"strconv"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func (f *dataFile) swath(at tape.Place) (*product.Swath, error) {
	s := &product.Swath{Info: f.image.Info("CRCST"), Pixels: pixels}
	s.Title = "CZCS Level-2 Data"
	s.Platform = "Nimbus-7"
	s.Sensor = "CZCS"
	s.Level = product.Level2
	s.Suite = "OC"
	d := f.documentation(func(documentation) bool { return true })
	if d != nil {
		f.extend(min(tape.Uint16(d[scansAt:]), maxScans))
	}
	s.Lines = len(f.scans)
	s.Times = make([]time.Time, s.Lines)
	for i := range f.scans {
		s.Times[i] = f.scans[i].time
	}
	s.Start, s.End = tape.Span(s.Times)
	if s.Start.IsZero() && d != nil {
		s.Start, s.End = timeOf(d, startAt), timeOf(d, startAt)
	}
	f.addHeader(s, at)
	f.addDocumentation(s, d)
	f.addFields(s, f.addScales(s), d)
	f.addRecords(s)
	f.addPositions(s)
	return s, s.Check()
}

func (f *dataFile) addHeader(s *product.Swath, at tape.Place) {
	h := f.header
	if h == nil {
		var name string
		h, name = headerBeside(at, s.Start)
		if h == nil {
			s.Warn("the tape's standard header file is neither in this image nor beside it; no value depends on it")
			return
		}
		s.Source.Attrs.SetText(tape.HeaderFileAttr, name)
	}
	s.Source.Attrs.Set(h.attrs()...)
}

func (f *dataFile) addDocumentation(s *product.Swath, best documentation) {
	for i, d := range []documentation{f.leading, f.trailing, f.damaged} {
		if d != nil {
			s.Source.Groups = append(s.Source.Groups, d.group([]string{"leading", "trailing", "damaged"}[i]+"_documentation"))
		}
	}
	switch {
	case best == nil:
		s.Warn("both documentation records are missing, and with them the orbit, the epsilons and the temperature table")
		return
	case f.leading == nil && f.trailing == nil:
		s.Warn("the orbit, the epsilons and the temperature table come from a damaged documentation record")
	case f.trailing == nil:
		s.Warn(
			"the trailing documentation record is missing, as on some tapes; " +
				"the fields that only it vouches for are left out",
		)
	}
	s.Orbit = tape.Uint16(best[orbitAt:])
	if n := best.algorithm(); n > 0 {
		s.Attrs.Set(dataset.NumberAttr("algorithm", int32(n)))
	}
	if d := f.documentation(documentation.hasEpsilons); d != nil {
		epsilon, _ := d.channels(epsilonAt)
		for i, band := range []string{"443", "520", "550"} {
			s.Attrs.Set(dataset.NumberAttr("epsilon_"+band, epsilon[i]))
		}
	}
}

func (f *dataFile) addScales(s *product.Swath) Scales {
	scales, ok := parseScales(f.scaleRecord)
	if !ok {
		s.Warn("the scale factor record is missing or damaged; the scales of the users' guide are used")
		s.Assume("The tape was scaled as section 2.5 of NASA TM-86202 says.")
		return GuideScales
	}
	if !scales.near(GuideScales) {
		s.Warn("the tape's scale factors are not those of the users' guide; the tape's are used")
	}
	g := &dataset.Group{Name: "scale_factors", Variables: []*dataset.Variable{tape.Bytes("scale_record", f.scaleRecord)}}
	for i, scale := range scales.inOrder() {
		g.Attrs.Set(
			dataset.NumberAttr(scaleNames[i]+"_slope", scale.Slope),
			dataset.NumberAttr(scaleNames[i]+"_intercept", scale.Intercept),
		)
	}
	s.Source.Groups = append(s.Source.Groups, g)
	return scales
}

// addRecords reports the state of the data records, and keeps it.
func (f *dataFile) addRecords(s *product.Swath) {
	var records []tape.Record
	var numbers []uint16
	var missing []string
	needed := f.needed()
	for i, scan := range f.scans {
		records = append(records, scan.records[:]...)
		numbers = append(numbers, scan.numbers[:]...)
		if scan.flags(needed)&missingBit != 0 {
			missing = append(missing, strconv.Itoa(i+1))
		}
	}
	dims := []dataset.Dim{tape.Dims(s)[0], {Name: "parameter", Len: parameters}}
	s.Source.Groups = append(s.Source.Groups, &dataset.Group{Name: "records", Variables: []*dataset.Variable{
		tape.Quality(dims, records),
		tape.Described(dataset.New("record_number", dims, numbers), "Physical record number, which wraps at 12 bits", ""),
	}})
	if len(f.faults) > 0 {
		s.Warn("damaged records, whose scans are flagged BADREC or MISSING: " + tape.List(f.faults))
	}
	if len(missing) > 0 {
		s.Warn("scans missing in whole or part, and flagged MISSING: " + tape.List(missing))
	}
}

func (f *dataFile) addPositions(s *product.Swath) {
	ties := mapproj.TiePoints{}
	for _, pixel := range anchorPixels {
		ties.Pixels = append(ties.Pixels, float64(pixel-1))
	}
	var lats, lons []float64
	for line, scan := range f.scans {
		ties.Lines = append(ties.Lines, float64(line))
		for i := range anchors {
			lat, lon := scan.anchor(i)
			lats, lons = append(lats, lat), append(lons, lon)
			if lon > 180 && lon <= 360 {
				lon -= 360 // before it is rounded
			}
			ties.Lat, ties.Lon = append(ties.Lat, float32(lat)), append(ties.Lon, float32(lon))
		}
	}
	dims := []dataset.Dim{tape.Dims(s)[0], {Name: "anchor", Len: anchors}}
	s.Source.Groups = append(s.Source.Groups, &dataset.Group{Name: "anchor_points", Variables: []*dataset.Variable{
		tape.Described(dataset.New("anchor_pixel", dims[1:], anchorPixels[:]), "Pixel of the anchor point, from 1", ""),
		tape.Described(dataset.New("anchor_latitude", dims, lats), "Latitude of the anchor point", "degree"),
		tape.Described(dataset.New("anchor_longitude", dims, lons), "Longitude of the anchor point", "degree"),
	}})
	s.Assume("The 77 anchor points are at the pixels that they have on the CZCS Level-1 tape.")
	scene.Interpolate(s, func() (mapproj.TiePoints, error) { return ties, nil })
	scene.SetAngles(s, 1)
}

// anchor decodes a point, which has 22 bits of fraction.
func (s *scan) anchor(i int) (lat, lon float64) {
	if s.anchors == nil {
		return math.NaN(), math.NaN()
	}
	return float64(tape.Int32(s.anchors[4*i:])) / (1 << 22), float64(tape.Int32(s.anchors[4*(anchors+i):])) / (1 << 22)
}
