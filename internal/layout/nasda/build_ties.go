package nasda

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// orUnknown returns degrees, or a number off the globe in place of NaN.
func orUnknown(degrees float32) float32 {
	if degrees != degrees {
		return -999
	}
	return degrees
}

// ties is a scene's tie points.
type ties struct {
	arrays     []*dataset.Variable
	incomplete []bool // the scans that lack some
}

// tieColumns returns pixels, from 1, at most a step apart. A short line still gets enough for a spline.
func tieColumns(pixels, step int) []int16 {
	const fewestSteps = 16
	steps := min(max((pixels+step-2)/step, fewestSteps), pixels-1)
	columns := []int16{1}
	for i := range steps {
		columns = append(columns, int16(1+(i+1)*(pixels-1)/steps))
	}
	return columns
}

func (b *SceneBuilder) tiePoints(bands int) (ties, error) {
	columns := tieColumns(b.swath.Pixels, b.tieStep)
	detectors := []int16{int16(b.linesPerScan / 2)}
	rows := dataset.Dim{Name: "rec", Len: len(b.times)}
	if bands != 0 {
		detectors = []int16{1, int16(b.linesPerScan)}
		rows = dataset.Dim{Name: "rec2", Len: 2 * len(b.times)}
	}
	var lats, lons []float32
	lat := make([]float32, b.swath.Pixels)
	lon := make([]float32, b.swath.Pixels)
	incomplete := make([]bool, len(b.times))
	for scan := range b.times {
		for _, detector := range detectors {
			line := product.Window{Line: scan*b.linesPerScan + int(detector) - 1, Lines: 1, Pixels: len(lat)}
			if err := b.swath.Positions(lat, lon, line); err != nil {
				return ties{}, err
			}
			for _, column := range columns {
				y, x := lat[column-1], lon[column-1]
				if y < -90 || y > 90 || x < -180 || x > 180 {
					return ties{}, fmt.Errorf(
						"scan %d has the position %g, %g, which is not within 90 and 180 degrees",
						scan, y, x,
					)
				}
				lats = append(lats, orUnknown(y))
				lons = append(lons, orUnknown(x))
				if y != y || x != x {
					incomplete[scan] = true
				}
			}
		}
	}
	lattice := func(name, longName string, limit float64, degrees []float32) *dataset.Variable {
		v := dataset.New(name, []dataset.Dim{rows, {Name: "pxls", Len: len(columns)}}, degrees)
		Ranged(Named(v, longName), -limit, limit)
		if bands != 0 {
			return dataset.Stack("bands", v, slices.Repeat([]*dataset.Variable{v}, bands-1)...)
		}
		return v
	}
	return ties{[]*dataset.Variable{
		Array("pxl", "pxls", "Column direction address of pixels", columns...),
		Ranged(Array("det", "dets", "Detector number of pixels", detectors...), 1, 10),
		lattice("lat", "Scan point latitude", 90, lats), lattice("lon", "Scan point longitude", 180, lons),
	}, incomplete}, nil
}

// checkPositions refuses a scene if its tie points put any pixel more than half
// a pixel off, and warns of pixels that they do not place at all.
func (b *SceneBuilder) checkPositions(read *product.Swath) error {
	const stripLen = 1 << 16
	const metresPerDegree = 111.7e3
	size := max(stripLen, read.Pixels)
	lat, lon := make([]float32, size), make([]float32, size)
	readLat, readLon := make([]float32, size), make([]float32, size)
	lost := 0
	for w := range read.Whole().Strips(stripLen) {
		if err := errors.Join(b.swath.Positions(lat, lon, w), read.Positions(readLat, readLon, w)); err != nil {
			return err
		}
		for i := range w.Len() {
			y, x, readY, readX := float64(lat[i]), float64(lon[i]), float64(readLat[i]), float64(readLon[i])
			if math.IsNaN(y+x) || (math.Abs(y-readY)+math.Abs(x-readX))*metresPerDegree < b.pixel/2 {
				continue
			}
			if off := mapproj.Distance(y, x, readY, readX); math.IsNaN(off) {
				lost++
			} else if off > b.pixel/2 {
				return fmt.Errorf(
					"NASDA's tie points cannot give the scene's positions: line %d, pixel %d would be %.0f m off; "+
						"write netCDF instead",
					w.Line+i/w.Pixels, i%w.Pixels, off,
				)
			}
		}
	}
	if lost > 0 {
		b.Warn(fmt.Sprintf("%d pixels lose their positions, since too few tie points lie around them", lost))
	}
	return nil
}
