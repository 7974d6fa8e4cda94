package crcst

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/tape"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// Layout is that of the products read from this tape.
const Layout product.Layout = "CRCST tape"

func (sc *scene) swath(path string) (*product.Swath, error) {
	s := &product.Swath{Pixels: pixels, Info: product.Info{
		Title: "CZCS Level-2 Data (CRCST tape)", Layout: Layout,
		Platform: "Nimbus-7", Sensor: "CZCS", Level: product.Level2, Suite: "OC",
		Warnings: slices.Clone(sc.image.Warnings),
		Source:   &dataset.Group{Attrs: dataset.Attrs{dataset.TextAttr("tape_framing", string(sc.image.Framing))}},
	}}
	d := sc.documentation(func(documentation) bool { return true })
	if d != nil {
		sc.extend(min(tape.Uint16(d[scansAt:]), maxScans))
	}
	s.Lines, s.Times = len(sc.scans), make([]time.Time, len(sc.scans))
	for i := range sc.scans {
		s.Times[i] = sc.scans[i].time
	}
	if s.Start, s.End = tape.Span(s.Times); s.Start.IsZero() && d != nil {
		s.Start, s.End = timeOf(d, startAt), timeOf(d, startAt)
	}
	sc.addHeader(s, path)
	sc.addDocumentation(s, d)
	sc.addFields(s, sc.addScales(s), d)
	sc.addRecords(s)
	if err := sc.addPositions(s); err != nil {
		return nil, fmt.Errorf("anchor points: %w", err)
	}
	return s, s.Check()
}

func (sc *scene) addHeader(s *product.Swath, path string) {
	h := sc.header
	if h == nil {
		var name string
		if h, name = headerBeside(path, s.Start); h == nil {
			s.Warn("the tape's standard header file is neither in this image nor beside it; no value depends on it")
			return
		}
		s.Source.Attrs.SetText("standard_header_file", name)
	}
	s.Source.Attrs.Set(h.attrs()...)
}

func (sc *scene) addDocumentation(s *product.Swath, best documentation) {
	for i, d := range []documentation{sc.leading, sc.trailing, sc.damaged} {
		if d != nil {
			s.Source.Groups = append(s.Source.Groups, d.group([]string{"leading", "trailing", "damaged"}[i]+"_documentation"))
		}
	}
	switch {
	case best == nil:
		s.Warn("both documentation records are missing, and with them the orbit, the epsilons and the temperature table")
		return
	case sc.leading == nil && sc.trailing == nil:
		s.Warn("the orbit, the epsilons and the temperature table come from a damaged documentation record")
	case sc.trailing == nil:
		s.Warn("the trailing documentation record is missing, as on some tapes; the fields that only it vouches for are left out")
	}
	s.Orbit = tape.Uint16(best[orbitAt:])
	if n := best.algorithm(); n > 0 {
		s.Attrs.Set(dataset.NumberAttr("algorithm", int32(n)))
	}
	if d := sc.documentation(func(d documentation) bool { _, ok := d.channels(epsilonAt); return ok }); d != nil {
		epsilon, _ := d.channels(epsilonAt)
		for i, band := range []string{"443", "520", "550"} {
			s.Attrs.Set(dataset.NumberAttr("epsilon_"+band, epsilon[i]))
		}
	}
}

func (sc *scene) addScales(s *product.Swath) Scales {
	scales, ok := parseScales(sc.scaleRecord)
	if !ok {
		s.Warn("the scale factor record is missing or damaged; the scales of the users' guide are used")
		s.Assume("the tape was scaled as section 2.5 of NASA TM-86202 says")
		return GuideScales
	}
	if !scales.near(GuideScales) {
		s.Warn("the tape's scale factors are not those of the users' guide; the tape's are used")
	}
	g := &dataset.Group{Name: "scale_factors", Variables: []*dataset.Variable{tape.Bytes("scale_record", sc.scaleRecord)}}
	for i, scale := range scales.inOrder() {
		g.Attrs.Set(dataset.NumberAttr(scaleNames[i]+"_slope", scale.Slope), dataset.NumberAttr(scaleNames[i]+"_intercept", scale.Intercept))
	}
	s.Source.Groups = append(s.Source.Groups, g)
	return scales
}

// addRecords reports the state of the data records, and keeps it.
func (sc *scene) addRecords(s *product.Swath) {
	var records []tape.Record
	var numbers []uint16
	var missing []string
	needed := sc.needed()
	for i, scan := range sc.scans {
		records, numbers = append(records, scan.records[:]...), append(numbers, scan.numbers[:]...)
		if scan.flags(needed)&missingBit != 0 {
			missing = append(missing, strconv.Itoa(i+1))
		}
	}
	dims := []dataset.Dim{tape.Dims(s)[0], {Name: "parameter", Len: parameters}}
	s.Source.Groups = append(s.Source.Groups, &dataset.Group{Name: "records", Variables: []*dataset.Variable{
		tape.Quality(dims, records),
		tape.Described(dataset.New("record_number", dims, numbers), "Physical record number, which wraps at 12 bits", ""),
	}})
	if len(sc.faults) > 0 {
		s.Warn("damaged records, whose scans are flagged BADREC or MISSING: " + tape.List(sc.faults))
	}
	if len(missing) > 0 {
		s.Warn("scans missing in whole or part, and flagged MISSING: " + tape.List(missing))
	}
}

func (sc *scene) addPositions(s *product.Swath) error {
	ties := mapproj.TiePoints{}
	for _, pixel := range anchorPixels {
		ties.Pixels = append(ties.Pixels, float64(pixel-1))
	}
	var lats, lons []float64
	for line, scan := range sc.scans {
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
	interpolator, err := mapproj.NewInterpolator(ties, s.Lines, s.Pixels)
	if err != nil {
		return err
	}
	s.Assume("the 77 anchor points are at the pixels that they have on the CZCS Level-1 tape")
	s.Positions = func(lat, lon []float32, w product.Window) error {
		interpolator.Positions(lat, lon, w.Line, w.Pixel, w.Lines, w.Pixels)
		return nil
	}
	s.Angles.SolarZenith, s.Angles.SolarAzimuth = tape.Sun(s).Angles(s, "solar")
	return nil
}

// anchor decodes a point, which has 22 bits of fraction.
func (s *scan) anchor(i int) (lat, lon float64) {
	if s.anchors == nil {
		return math.NaN(), math.NaN()
	}
	return float64(tape.Int32(s.anchors[4*i:])) / (1 << 22), float64(tape.Int32(s.anchors[4*(anchors+i):])) / (1 << 22)
}
