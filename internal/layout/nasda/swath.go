package nasda

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// ScanPeriod is the time from one scan to the next.
const ScanPeriod = 905 * time.Millisecond

// Complete gives a swath that has its fields their size, and its times,
// positions and angles. Where each band has tie points of its own, band picks
// them, from 0.
func Complete(s *product.Swath, band int) error {
	if len(s.Fields) == 0 {
		return errors.New("the scene has no data arrays")
	}
	if s.Start.IsZero() {
		return errors.New(`the attributes "Start Year", "Start Day" and "Start Millisec" give no valid time`)
	}
	product.NameBands(s.Sensor, s.Fields)
	shape := s.Fields[0].Stored.Shape()
	s.Lines, s.Pixels = shape[0], shape[1]
	msec, err := scene.Array(s.Source, "msec", 1)
	if err != nil {
		return err
	}
	scans := msec.Len()
	perScan, stated := s.Source.Attrs.Int("Lines per Scan")
	if !stated && scans > 0 {
		perScan = s.Lines / scans
	}
	if perScan < 1 || perScan > 10 || scans*perScan != s.Lines {
		return fmt.Errorf("array %q has %d lines, not those of %d scans of %d lines each",
			s.Fields[0].Name, s.Lines, scans, perScan)
	}
	ofDay, err := dataset.ReadAll[float64](msec)
	if err != nil {
		return err
	}
	scanTimes := scene.TimesOfDay(ofDay, s.Start, s.End)
	times := make([]time.Time, s.Lines)
	for line := range times {
		times[line] = scanTimes[line/perScan]
	}
	scene.SetTimes(s, times)
	if err := locate(s, scanTimes, band); err != nil {
		return err
	}
	if missing := countMarked(MissingScans(s.Source, scans)); missing > 0 {
		s.Warn(fmt.Sprintf(`%d of the %d scans are marked in "miss_qual" as missing frames; `+
			"their values need not be measurements", missing, scans))
	}
	scene.SetAngles(s, perScan)
	return s.Check()
}

// MissingScans returns the mark of each scan, which is 0 unless it has a missing
// frame; or nil if the dataset has no such marks for that many scans.
func MissingScans(root *dataset.Group, scans int) []float64 {
	marks, _ := scene.Numbers(root, "miss_qual", scans) // validation reports a fault in it
	return marks
}

func countMarked(marks []float64) int {
	return len(slices.DeleteFunc(marks, func(mark float64) bool { return mark == 0 }))
}

func locate(s *product.Swath, scanTimes []time.Time, band int) error {
	root, scans := s.Source, len(scanTimes)
	lat, lon, det := root.Find("lat"), root.Find("lon"), root.Find("det")
	if lat == nil && lon == nil {
		s.Warn("the scene has no tie points, and so no positions")
		return nil
	}
	if lat == nil || lon == nil || det == nil || !slices.Equal(lat.Shape(), lon.Shape()) {
		return errors.New(`the tie points "lat", "lon" and "det" are incomplete`)
	}
	if len(lat.Dims) == 3 && band < lat.Dims[0].Len {
		lat, lon = lat.Index(0, band), lon.Index(0, band)
		s.Assume(fmt.Sprintf("Each band has tie points of its own; those of %s stand for all "+
			"(--position-band picks another).", s.Fields[band].Name))
	}
	if len(lat.Dims) != 2 || lat.Dims[0].Len != scans*det.Len() {
		return fmt.Errorf(`the tie points "lat" have the shape %v, not %d rows for each of %d scans`,
			lat.Shape(), det.Len(), scans)
	}
	perScan := s.Lines / scans
	stretches, err := breaks(root, scanTimes, det.Len())
	if err != nil {
		return err
	}
	if lone := loneRows(stretches, lat.Dims[0].Len); lone > 0 && perScan > 1 {
		s.Warn(fmt.Sprintf("%d scans have positions only on the line of their tie points, "+
			"as the tilt or the time jumps on both sides of them", lone))
	}
	scene.Interpolate(s, func() (ties mapproj.TiePoints, err error) {
		var detectors []float64
		var errs [4]error
		detectors, errs[0] = scene.Addresses(root, "det", det.Len())
		ties.Pixels, errs[1] = scene.Addresses(root, "pxl", lat.Dims[1].Len)
		ties.Lat, errs[2] = dataset.ReadAll[float32](lat)
		ties.Lon, errs[3] = dataset.ReadAll[float32](lon)
		ties.Breaks = stretches
		if err := cmp.Or(errs[:]...); err != nil {
			return ties, err
		}
		ties.Lines, err = tieLines(detectors, scans, perScan)
		return ties, err
	})
	return nil
}

func tieLines(detectors []float64, scans, perScan int) ([]float64, error) {
	for _, d := range detectors {
		if !(d >= 0 && d < float64(perScan)) {
			return nil, fmt.Errorf(`"det" names line %g of a scan that has %d`, d+1, perScan)
		}
	}
	lines := make([]float64, 0, scans*len(detectors))
	for scan := range scans {
		for _, d := range detectors {
			lines = append(lines, float64(scan*perScan)+d)
		}
	}
	return lines, nil
}

// breaks returns the tie rows that follow a gap in time or a change of tilt.
func breaks(root *dataset.Group, times []time.Time, rowsPerScan int) (rows []int, err error) {
	tilt := make([]float64, len(times))
	if scene.Has(root, "tilt", len(times)) {
		tilt, err = scene.Numbers(root, "tilt", len(times))
		if err != nil {
			return nil, err
		}
	}
	for scan := 1; scan < len(times); scan++ {
		now, before := times[scan], times[scan-1]
		timed := !now.IsZero() && !before.IsZero() && !now.Equal(before)
		gap := timed && (now.Sub(before)-ScanPeriod).Abs() > ScanPeriod/2
		if gap || math.Abs(tilt[scan]-tilt[scan-1]) > 0.5 {
			rows = append(rows, scan*rowsPerScan)
		}
	}
	return rows, nil
}

// loneRows counts the tie rows that are a whole stretch, and so give no direction of flight.
func loneRows(breaks []int, rows int) (n int) {
	start := 0
	for _, end := range append(slices.Clip(breaks), rows) {
		if end-start == 1 {
			n++
		}
		start = end
	}
	return n
}
