package nasa

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// locate gives the swath the positions in lat and lon, which are those of every pixel or of control points.
func locate(s *product.Swath, lat, lon *dataset.Variable) error {
	root, shape := s.Source, lat.Shape()
	if len(shape) != 2 || !slices.Equal(shape, lon.Shape()) || lat.Type == dataset.Char || lon.Type == dataset.Char {
		return fmt.Errorf(`"latitude" has the shape %v and "longitude" %v, not both rows by columns of numbers`,
			shape, lon.Shape())
	}
	latitude, err := ReadField(root, lat)
	if err != nil {
		return err
	}
	longitude, err := ReadField(root, lon)
	if err != nil {
		return err
	}
	// The pixels and their positions lie along two dimensions, and NCO may have edited just one.
	history := root.Attrs.Text("history")
	edits := editsInHistory(history, s.Fields[0].Stored.Dims[1].Name)
	if shape[0] != s.Lines || shape[1] != s.Pixels || !slices.Equal(edits, editsInHistory(history, lat.Dims[1].Name)) {
		locateByControlPoints(s, latitude, longitude, edits)
		return nil
	}
	s.Positions = product.StoredPositions(latitude, longitude)
	s.CheckPositions()
	if isPlainDegrees(latitude) && isPlainDegrees(longitude) {
		s.LatOrigin, s.LonOrigin = lat, lon
	}
	return nil
}

func isPlainDegrees(f *product.Field) bool {
	return f.Origin != nil && f.Origin.Type == dataset.Float32 && !f.Encoding.Scaled()
}

// locateByControlPoints allows for the edits that NCO has made to the dimension of the pixels.
func locateByControlPoints(s *product.Swath, lat, lon *product.Field, edits []edit) {
	root, shape := s.Source, lat.Stored.Shape()
	lines := s.Lines
	columns, columnsErr := addresses(root, "cntl_pt_cols", shape[1])
	load := func() (ties mapproj.TiePoints, err error) {
		if columnsErr != nil {
			return ties, columnsErr
		}
		ties.Pixels = columns
		ties.Lines, err = controlRows(root, shape[0], lines)
		if err != nil {
			return ties, err
		}
		ties.Lat, err = dataset.ReadAll[float32](lat.Values())
		if err != nil {
			return ties, err
		}
		ties.Lon, err = dataset.ReadAll[float32](lon.Values())
		return ties, err
	}
	if columnsErr != nil || len(columns) == 0 {
		scene.Interpolate(s, load) // which fails when positions are first needed
		return
	}
	reach := slices.Max(columns) + 1
	kept, wasCut := keptAfter(edits), len(edits) > 0
	switch {
	case !wasCut && !(reach > float64(s.Pixels)):
		scene.Interpolate(s, load)
	case wasCut && reach <= limits.Side && kept.fits(s.Pixels, int(reach)):
		uncut := &product.Swath{Lines: s.Lines, Pixels: max(int(reach), kept.at(s.Pixels-1)+1), Times: s.Times}
		scene.Interpolate(uncut, load)
		s.Positions, s.Faults = kept.positions(uncut.Positions), uncut.Faults
		s.Assume(fmt.Sprintf("The scene was cut without its control points. By its history it has pixels %d to %d "+
			"(from 0, in steps of %d), and gets their positions.", kept.first, kept.at(s.Pixels-1), kept.step))
	default:
		pixels, pixelDim := s.Pixels, s.Fields[0].Stored.Dims[1].Name
		scene.Interpolate(s, func() (mapproj.TiePoints, error) {
			return mapproj.TiePoints{}, fmt.Errorf("the scene's %d pixels were cut or reversed without its control "+
				"points, which reach pixel %g, in a way that its history does not let one follow; edit %s and %s alike",
				pixels, reach, pixelDim, lat.Stored.Dims[1].Name)
		})
	}
}

// positions returns the positions of the kept pixels, from those of all.
func (k keptPixels) positions(all product.Positions) product.Positions {
	return func(lat, lon []float32, w product.Window) error {
		if w.Len() == 0 {
			return nil
		}
		wide := product.Window{Pixel: k.at(w.Pixel), Lines: 1, Pixels: (w.Pixels-1)*k.step + 1}
		y, x := scratch.Get[float32](wide.Pixels), scratch.Get[float32](wide.Pixels)
		defer y.Release()
		defer x.Release()
		for line := range w.Lines {
			wide.Line = w.Line + line
			if err := all(y.Values, x.Values, wide); err != nil {
				return err
			}
			for i := range w.Pixels {
				if lat != nil {
					lat[line*w.Pixels+i] = y.Values[i*k.step]
				}
				if lon != nil {
					lon[line*w.Pixels+i] = x.Values[i*k.step]
				}
			}
		}
		return nil
	}
}

func controlRows(root *dataset.Group, rows, lines int) ([]float64, error) {
	if rows == lines {
		every := make([]float64, lines)
		for i := range every {
			every[i] = float64(i)
		}
		return every, nil
	}
	listed, err := addresses(root, "cntl_pt_rows", rows)
	if err == nil && len(listed) > 0 && slices.Max(listed) >= float64(lines) {
		return nil, fmt.Errorf(`"cntl_pt_rows" reach line %g and the scene has %d, so it was cut without them`,
			slices.Max(listed)+1, lines)
	}
	return listed, err
}

// addresses returns an array of lines or pixels that count from 1, counted from 0.
func addresses(root *dataset.Group, name string, n int) ([]float64, error) {
	values, err := integers(root, name, n)
	for i := range values {
		values[i]--
	}
	return values, err
}
