package nasda

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// ScanLineData is the class of the Vgroups that have something for each scan.
const ScanLineData = "Scan_Line_Data"

// coverage is how one type of data samples the ground.
type coverage struct {
	linesPerScan int
	tieStep      int     // pixels from one tie point to the next
	pixel        float64 // the nominal size, in metres
}

var coverages = map[string]coverage{"GAC": {2, 10, 4000}, "LAC": {10, 50, 700}, "RTC": {10, 50, 700}}

// SceneBuilder assembles a Level-1 or Level-2 product.
type SceneBuilder struct {
	*Builder
	coverage
	swath *product.Swath
	times []time.Time // of each scan
}

// NewSceneBuilder starts a product, unless the swath is not scanned as OCTS scanned.
func NewSceneBuilder(s *product.Swath, opts product.BuildOptions) (*SceneBuilder, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	c, known := coverages[s.Coverage]
	var times []time.Time
	for scan := range slices.Chunk(s.Times, max(c.linesPerScan, 1)) {
		times = append(times, scan[0])
	}
	info := s.Info
	if timed := slices.DeleteFunc(slices.Clone(times), time.Time.IsZero); len(timed) > 0 {
		info.Start, info.End = timed[0], timed[len(timed)-1]
	}
	b, err := NewBuilder(&info, opts)
	switch {
	case err != nil:
		return nil, err
	case !known:
		return nil, fmt.Errorf("NASDA's scenes are GAC, LAC or RTC, and the coverage of this one is %q", s.Coverage)
	case s.Lines%c.linesPerScan != 0:
		return nil, fmt.Errorf(
			"a %s scan has %d lines, and the scene's %d are not whole scans",
			s.Coverage, c.linesPerScan, s.Lines,
		)
	case s.Pixels > mostPixels:
		return nil, fmt.Errorf("a line of OCTS has at most %d pixels, not %d", mostPixels, s.Pixels)
	case s.Positions == nil:
		return nil, errors.New("NASDA's scenes need positions, and this one has none")
	case s.Approximate != "":
		info.Assume("positions are approximate: " + s.Approximate)
	}
	return &SceneBuilder{b, c, s, times}, nil
}

const mostPixels = 2222

// Begin adds the attributes up to those that are the level's own, such as "1A" or "2".
func (b *SceneBuilder) Begin(level string, contents Contents) {
	dataType := b.Info.Coverage
	b.Mission(Identity{
		Name:     "L" + level + contents.Code + dataType[:1],
		Title:    "OCTS Level-" + level + " " + dataType + " Data",
		Suite:    contents.Suite,
		DataType: dataType,
	})
	b.SceneTimes()
	b.Long("Pixels per Scan Line", b.swath.Pixels)
	b.Long("Number of Scan Lines", len(b.times))
	b.Long("Lines per Scan", b.linesPerScan)
	b.Long("Missing Frames", 0) // holds its place until the scans have been counted
}

// Finish adds the times, the positions and the data, and returns the product.
// If tiedBands is not 0, that many bands each get tie points for both edges of a scan.
func (b *SceneBuilder) Finish(data *dataset.Group, tiedBands int) (*dataset.Group, error) {
	ties, err := b.tiePoints(tiedBands)
	if err != nil {
		return nil, err
	}
	b.Group("Scan-Line Attributes", ScanLineData, append(b.scanLines(ties.incomplete), ties.arrays...)...)
	b.root.Groups = append(b.root.Groups, data)
	b.Tilt()
	b.addEngineering(data.Name)

	read := &product.Swath{
		Info:   product.Info{Source: b.root, Start: b.Info.Start, End: b.Info.End},
		Fields: b.swath.Fields,
	}
	if err := Complete(read, 0); err != nil {
		return nil, err
	}
	if err := errors.Join(b.checkTimes(read), b.checkPositions(read)); err != nil {
		return nil, err
	}
	b.Corners(read.Lines, read.Pixels, func(line, pixel int) mapproj.Position {
		var lat, lon [1]float32
		at := product.Window{Line: line, Pixel: pixel, Lines: 1, Pixels: 1}
		err = errors.Join(err, read.Positions(lat[:], lon[:], at))
		return mapproj.Position{Lat: float64(orUnknown(lat[0])), Lon: float64(orUnknown(lon[0]))}
	})
	return b.Builder.Finish(), err
}

// scanLines returns the time of each scan, and marks those that lack a time or a position.
func (b *SceneBuilder) scanLines(unplaced []bool) []*dataset.Variable {
	msec := make([]int32, len(b.times))
	marks := make([]uint16, len(b.times))
	missing := 0
	var marked []float64
	if b.swath.Source != nil {
		marked = MissingScans(b.swath.Source, len(b.times))
	}
	for scan, t := range b.times {
		msec[scan] = int32(millisecOfDay(t))
		if t.IsZero() {
			msec[scan] = -1
		}
		if t.IsZero() || unplaced[scan] || marked != nil && marked[scan] != 0 {
			marks[scan] = 1
			missing++
		}
	}
	b.Long("Missing Frames", missing)
	blank := func(name, longName, dim string, n int) *dataset.Variable {
		b.Placeholder(name)
		return Named(scene.Zeros[uint8](name, []dataset.Dim{{Name: "rec", Len: len(msec)}, {Name: dim, Len: n}}), longName)
	}
	return []*dataset.Variable{
		Ranged(Array("msec", "rec", "Scan-line time, milliseconds of day", msec...), 0, 86399999),
		Array("miss_qual", "rec", "Missing frame flag", marks...),
		blank("eng_qual", "Engineering data-out-of-range flags", "flag", 24),
		blank("pre", "Prefix data", "pref", 128),
	}
}

var engineering = []string{
	"Raw ADEOS Data",
	"Converted Telemetry",
	"Navigation",
	"Calibration",
	"Spacecraft Time Error",
	"Orbit Data",
	"Subsampling Table",
}

// addEngineering passes on the telemetry of a scene that was read in this layout.
// For any other there is none, and none is made up.
func (b *SceneBuilder) addEngineering(except string) {
	source := b.Info.Source
	if source == nil || b.Info.Layout != product.LayoutNASDA || !scene.Has(source, "msec", len(b.times)) {
		return
	}
	for _, name := range engineering {
		if g := source.Group(name); g != nil && name != except {
			b.root.Groups = append(b.root.Groups, g)
		}
	}
}

func (b *SceneBuilder) checkTimes(read *product.Swath) error {
	for line, want := range b.swath.Times {
		scanHasTime := !b.times[line/b.linesPerScan].IsZero()
		if scanHasTime && !want.IsZero() && read.Times[line].Sub(want).Abs() > ScanPeriod {
			return fmt.Errorf(
				"line %d is of %s, which is not within its scan or not within an orbit of the first",
				line, stamp(want),
			)
		}
	}
	return nil
}
