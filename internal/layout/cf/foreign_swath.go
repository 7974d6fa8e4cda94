package cf

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// readSwaths returns a swath for each time of some variables that have a position for each pixel.
func (x *index) readSwaths(info product.Info, f frame, images []*dataset.Variable) ([]product.Product, error) {
	if err := checkDegrees(f); err != nil {
		return nil, err
	}
	if side := max(f.rows.Len, f.cols.Len); side > limits.Side {
		return nil, &limits.Error{What: fmt.Sprintf("a swath of %d pixels", side), Limit: limits.Side, Unit: "on a side"}
	}
	noteBareCoordinates(&info, x, f)
	clock, err := x.coordinate(images[0], roleTime, func(c *dataset.Variable) bool {
		return hasDims(c, f.rows) || hasDims(c, f.cols)
	})
	if err != nil {
		return nil, err
	}
	if clock != nil && !hasDims(clock, f.rows) {
		f.rows, f.cols = f.cols, f.rows // the lines are what has a time
	}
	order := asStored(f.rows, f.cols)
	positions, err := readPositions(f, order)
	if err != nil {
		return nil, err
	}
	times, err := x.timeAxisOf(images, f)
	if err != nil {
		return nil, err
	}
	times.stated = statedPeriod(x.root.Attrs, times.steps())
	info.Level = product.Level2
	layers := x.readLayers(&info, images, []dataset.Dim{f.rows, f.cols, times.dim}, readForeignField)
	infos, err := describeSteps(info, times, len(layers))
	if err != nil {
		return nil, err
	}
	references, err := referenceTimes(times, infos)
	if err != nil {
		return nil, err
	}
	products := make([]product.Product, len(infos))
	for i, step := range infos {
		s := &product.Swath{Info: step, Lines: f.rows.Len, Pixels: f.cols.Len, Positions: positions}
		offsets := sortFields(s, fieldsAt(layers, order, times.dim, i))
		if clock != nil || offsets != nil {
			// The pixels have times, so nothing need be guessed of the step.
			ofFlags := s.Warnings[len(step.Warnings):]
			s.Info = info
			s.Warnings = slices.Concat(info.Warnings, ofFlags)
		}
		switch at := (map[dataset.Dim]int{times.dim: i}); {
		case clock != nil:
			err = timeByClock(s, clock, order, at)
		case offsets != nil && !references[i].IsZero():
			err = timeByOffsets(s, references[i], offsets)
		default:
			timeAsOne(s, references[i])
		}
		if err != nil {
			return nil, err
		}
		if len(s.Fields) == 0 {
			return nil, errors.New("it has no parameter, only flags, angles and times")
		}
		s.CheckPositions()
		scene.SetAngles(s, 1)
		products[i] = s
		if err := s.Check(); err != nil {
			return nil, err
		}
	}
	return products, nil
}

// readPositions returns the positions of the pixels, unless a sample of their lines gives cause for doubt.
func readPositions(f frame, order arrangement) (product.Positions, error) {
	lat, err := order.coordinate(f.y)
	if err != nil {
		return nil, err
	}
	lon, err := order.coordinate(f.x)
	if err != nil {
		return nil, err
	}
	const samples = 16
	lines, pixels := order.shape[0], order.shape[1]
	lats, lons := make([]float32, pixels), make([]float32, pixels)
	var onGlobe, offGlobe int
	places := map[[2]float32]bool{}
	for i := range min(samples, lines) {
		w := product.Window{Line: i * (lines - 1) / max(min(samples, lines)-1, 1), Lines: 1, Pixels: pixels}
		if err := errors.Join(lat.Read(lats, w), lon.Read(lons, w)); err != nil {
			return nil, err
		}
		for j, y := range lats {
			switch x := lons[j]; {
			case y >= -90 && y <= 90 && x >= -180 && x <= 360:
				onGlobe++
				places[[2]float32{y, x}] = true
			case y == y && x == x && !isUsualFill(y) && !isUsualFill(x):
				offGlobe++
			}
		}
	}
	switch {
	case offGlobe > onGlobe/10:
		return nil, fmt.Errorf("many values of %q and %q are not on the globe", f.y.Name, f.x.Name)
	case len(places) == 1 && onGlobe > 1:
		return nil, fmt.Errorf("%q and %q give every pixel the same position", f.y.Name, f.x.Name)
	}
	return product.StoredPositions(lat, lon), nil
}

// isUsualFill reports whether a number is one that files use for no position without saying so.
func isUsualFill(x float32) bool {
	return slices.Contains([]float32{-999, -999.9, -9999, -32767, -32768}, x) || x > 1e19 || x < -1e19
}

// sortFields gives a swath its angles, flags and parameters, and returns the offsets of its pixels' times, or nil.
func sortFields(s *product.Swath, fields []*product.Field) (offsets *product.Field) {
	angles := map[string]struct {
		field     **product.Field
		parameter product.Parameter
	}{
		"solar_zenith_angle":   {&s.Angles.SolarZenith, scene.SolarZenith},
		"solar_azimuth_angle":  {&s.Angles.SolarAzimuth, scene.SolarAzimuth},
		"sensor_zenith_angle":  {&s.Angles.SensorZenith, scene.SensorZenith},
		"sensor_azimuth_angle": {&s.Angles.SensorAzimuth, scene.SensorAzimuth},
	}
	sensor := strings.NewReplacer("satellite_", "sensor_", "platform_zenith", "sensor_zenith")
	var words []*product.Field
	for _, f := range fields {
		angle, isAngle := angles[sensor.Replace(f.Name)]
		if !isAngle {
			angle, isAngle = angles[sensor.Replace(f.StandardName)]
		}
		switch {
		case isAngle && *angle.field == nil && strings.Contains(strings.ToLower(f.Units), "deg"):
			f.Parameter = angle.parameter
			*angle.field = f
		case strings.HasSuffix(f.Name, "dtime") && scene.SecondsIn(f.Origin.Attrs.Text("units")) != 0 && offsets == nil:
			offsets = f
		case f.Attrs.Has("flag_masks") && f.Attrs.Text("flag_meanings") != "":
			words = append(words, f)
		default:
			s.Fields = append(s.Fields, f)
		}
	}
	linkQuality(s.Fields)
	s.Flags = joinFlags(&s.Info, words)
	return offsets
}

// referenceTimes returns the time of each step as the file gives it, or else the start of its span.
func referenceTimes(t timeAxis, steps []product.Info) ([]time.Time, error) {
	if t.clock != nil {
		return readTimes(t.clock, t.clock)
	}
	times := make([]time.Time, len(steps))
	for i, step := range steps {
		times[i] = step.Start
	}
	return times, nil
}

// timeAsOne gives all the lines one time.
func timeAsOne(s *product.Swath, at time.Time) {
	s.Times = slices.Repeat([]time.Time{at}, s.Lines)
	if at.IsZero() {
		s.Warn("the file gives no time")
	} else {
		s.Assume("The file gives no time for each line; " + at.Format(time.DateTime) + " stands for them all.")
	}
}

// timeByClock takes the times from a variable that has one for each line or each pixel.
func timeByClock(s *product.Swath, v *dataset.Variable, order arrangement, at map[dataset.Dim]int) error {
	clock, err := clockOf(v, v)
	if err != nil {
		return err
	}
	numbers, err := scene.Unpacked(v)
	if err != nil {
		return err
	}
	if !hasDims(v, order.colDim) {
		order.colDim, order.shape[1] = dataset.Dim{Name: "\x00", Len: 1}, 1
		numbers = dataset.Stack(order.colDim.Name, numbers)
	}
	seconds := scene.Convert(v.Name, order.image(numbers, at), func(x float64) float64 {
		t, err := clock.Time(x)
		if err != nil || t.IsZero() {
			return math.NaN()
		}
		return float64(t.UnixMicro()) / 1e6
	})
	return setPixelTimes(s, time.Unix(0, 0), seconds)
}

// timeByOffsets takes the times as GHRSST gives them: that of the file, and sst_dtime from it to each pixel's.
func timeByOffsets(s *product.Swath, reference time.Time, offsets *product.Field) error {
	unit := scene.SecondsIn(offsets.Origin.Attrs.Text("units"))
	seconds := scene.Convert(offsets.Name, offsets.Values(), func(x float64) float64 { return x * unit })
	return setPixelTimes(s, reference, seconds)
}

// setPixelTimes gives each line the time of its first pixel that has one, and the
// swath the offsets of the others. seconds is from the epoch, for each pixel or in one column.
func setPixelTimes(s *product.Swath, epoch time.Time, seconds *dataset.Variable) error {
	lines := slices.Repeat([]float64{math.NaN()}, s.Lines)
	width, done := seconds.Dims[1].Len, 0
	first, last, varies := math.Inf(1), math.Inf(-1), false
	err := scene.Visit(seconds, func(run []float64) error {
		for i, x := range run {
			if !(math.Abs(x) < 9e9) { // which a Duration holds
				continue
			}
			line := &lines[(done+i)/width]
			if math.IsNaN(*line) {
				*line = x
			}
			first, last, varies = min(first, x), max(last, x), varies || x != *line
		}
		done += len(run)
		return nil
	})
	if err != nil {
		return err
	}
	after := func(x float64) time.Time { return epoch.Add(time.Duration(math.Round(x*1e6)) * time.Microsecond).UTC() }
	if first > last {
		timeAsOne(s, s.Start)
		return nil
	}
	s.Start, s.End, s.Times = after(first), after(last), make([]time.Time, s.Lines)
	// GHRSST gives no time where it has no value, as over land. Such a line takes that of the line before.
	known := lines[slices.IndexFunc(lines, func(x float64) bool { return !math.IsNaN(x) })]
	for i, x := range lines {
		if !math.IsNaN(x) {
			known = x
		}
		lines[i], s.Times[i] = known, after(known)
	}
	if varies {
		s.TimeOffset = offsetsFrom(lines, seconds)
	}
	return nil
}

func offsetsFrom(lines []float64, seconds *dataset.Variable) *product.Field {
	offsets := dataset.Compute(varTimeOffset, seconds.Dims, func(dst []float64, slab dataset.Slab) error {
		err := dataset.Read(dst, seconds, slab)
		for i := range dst {
			dst[i] -= lines[slab.Start[0]+i/slab.Count[1]]
		}
		return err
	})
	return product.NewField(timeOffset, offsets.As(dataset.Float32))
}
