package eos

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func (r *reader) readGrid(s *structure) ([]product.Part, error) {
	m := &product.Map{Info: r.infoOf(product.Level3Mapped)}
	m.Period = periodOf(&m.Info)
	part := product.Part{Name: s.name, Product: m}
	var err error
	m.Grid, err = r.gridOf(s, &part)
	if err != nil {
		return nil, err
	}
	var unplaced []field
	for _, f := range r.fieldsOf(s, "DataField") {
		p := plane{slices.Index(f.dims, "YDim"), slices.Index(f.dims, "XDim"), part.ReversedRows, part.ReversedColumns}
		if p.line < 0 || p.pixel < 0 {
			unplaced = append(unplaced, f)
			continue
		}
		if rows, cols := f.values.Dims[p.line].Len, f.values.Dims[p.pixel].Len; rows != m.Grid.Rows || cols != m.Grid.Cols {
			return nil, fmt.Errorf("it has %d rows of %d columns, but its field %.80q has %d of %d",
				m.Grid.Rows, m.Grid.Cols, f.name, rows, cols)
		}
		m.Fields = append(m.Fields, r.place(&part, s, f, p)...)
	}
	if len(m.Fields) == 0 {
		return nil, errors.New("the file has no field along its YDim and XDim")
	}
	if err := m.Check(); err != nil {
		return nil, err
	}
	r.noteUnplaced(s, unplaced)
	return []product.Part{part}, nil
}

// gridOf returns a grid north-up, and records in the part how the arrays run along it.
//
// The corners are the outer edges of the cells. GridOrigin names the corner at which
// the arrays begin. A value stands for the centre of its cell, or with
// PixelRegistration HDFE_CORNER for the cell's corner that is nearest the origin.
func (r *reader) gridOf(s *structure, part *product.Part) (g mapproj.Grid, err error) {
	g.Projection, err = r.projectionOf(s)
	if err != nil {
		return g, err
	}
	g.Cols, _ = s.Int("XDim")
	g.Rows, _ = s.Int("YDim")
	upperLeft, lowerRight, err := r.cornersOf(s, g.Projection)
	if err != nil {
		return g, err
	}
	origin, known := strings.CutPrefix(strings.ToUpper(cmp.Or(s.Text("GridOrigin"), "HDFE_GD_UL")), "HDFE_GD_")
	if !known || !slices.Contains([]string{"UL", "UR", "LL", "LR"}, origin) {
		return g, fmt.Errorf("its GridOrigin, %.40q, is not known", s.Text("GridOrigin"))
	}
	part.ReversedRows, part.ReversedColumns = origin[0] == 'L', origin[1] == 'R'
	width, height := lowerRight[0]-upperLeft[0], upperLeft[1]-lowerRight[1]
	if width < 0 && part.ReversedColumns || height < 0 && part.ReversedRows {
		return g, errors.New("both its corners and its GridOrigin turn it over, so which way it runs is not known")
	}
	part.ReversedRows = part.ReversedRows || height < 0
	part.ReversedColumns = part.ReversedColumns || width < 0
	g.DX, g.DY = math.Abs(width)/float64(g.Cols), math.Abs(height)/float64(g.Rows)
	right, down := 0.5, 0.5 // from a cell's upper left corner to its value, in cells
	switch registration := strings.ToUpper(s.Text("PixelRegistration")); registration {
	case "", "HDFE_CENTER":
	case "HDFE_CORNER":
		right, down = oneIf(part.ReversedColumns), oneIf(part.ReversedRows)
	default:
		return g, fmt.Errorf("its PixelRegistration, %.40q, is not known", registration)
	}
	g.X0 = min(upperLeft[0], lowerRight[0]) + right*g.DX
	g.Y0 = max(upperLeft[1], lowerRight[1]) - down*g.DY
	if err := g.Validate(); err != nil {
		return g, err
	}
	if south, north, _, _ := g.Bounds(); !(south < north) {
		return g, errors.New("its corners put it off the Earth")
	}
	return g, nil
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// cornersOf returns the x and y of two corners, in the units of the projection.
func (r *reader) cornersOf(s *structure, p mapproj.Projection) (upperLeft, lowerRight []float64, err error) {
	upperLeft, lowerRight = s.Floats("UpperLeftPointMtrs"), s.Floats("LowerRightMtrs")
	if len(upperLeft) != 2 || len(lowerRight) != 2 {
		return nil, nil, errors.New("it does not state its corners")
	}
	if name := projectionName(s); name != "GEO" && name != "BCEA" {
		return upperLeft, lowerRight, nil
	}
	angles := slices.Concat(upperLeft, lowerRight)
	switch largest := max(slices.Max(angles), -slices.Min(angles)); {
	case largest <= 60:
		return nil, nil, fmt.Errorf("its corners, %g, may be degrees or seconds of arc", angles)
	case largest <= 360: // too many for seconds
		r.file.Assume(fmt.Sprintf("The corners of the %v are not packed, and are taken to be degrees.", s))
	default:
		for i, packed := range angles {
			angles[i] = degrees(packed)
		}
	}
	west, north, east, south := angles[0], angles[1], angles[2], angles[3]
	if east <= west { // across the date line
		east += 360
	}
	// A grid whose outer cells are centred on the poles reaches past them.
	if !(east > west && east-west <= 370 && math.Abs(north) <= 95 && math.Abs(south) <= 95) {
		return nil, nil, fmt.Errorf("its corners, %.0f and %.0f, are not longitudes and latitudes", upperLeft, lowerRight)
	}
	if p.Kind == mapproj.Equirectangular {
		return []float64{west, north}, []float64{east, south}, nil
	}
	projector, err := p.Projector()
	if err != nil {
		return nil, nil, err
	}
	// The cylinder's x grows evenly with longitude, and must not wrap at its edge.
	x0, top := projector.Forward(north, p.Lon0)
	x1, bottom := projector.Forward(south, p.Lon0+1)
	x := func(lon float64) float64 { return x0 + (lon-p.Lon0)*(x1-x0) }
	return []float64{x(west), top}, []float64{x(east), bottom}, nil
}
