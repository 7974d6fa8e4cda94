// Package jaxa reads the flat binary maps of the fifth version of OCTS's
// products, which JAXA's Earth Observation Research Center distributes.
//
// A file is 2,048 rows of 4,096 unsigned 16-bit counts, from 90 N and 180 W, with
// 0 for no data. It has no header, so its name must say what it holds.
package jaxa

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

const (
	rows, cols = 2048, 4096
	rowBytes   = 2 * cols
	fileBytes  = rows * rowBytes
	// usualBias is that of chlorophyll in NASDA's other products.
	usualBias = 2
)

// quantity is what a code in a file's name stands for: slope * count, or for
// chlorophyll 10^(slope*count - bias).
type quantity struct {
	name  string
	slope float64
	// highest is a count that no true value passes.
	highest uint16
}

var quantities = map[string]quantity{
	"L412": {"nLw_412", 0.0002, 50000},
	"L443": {"nLw_443", 0.0002, 50000},
	"L490": {"nLw_490", 0.0002, 50000},
	"L520": {"nLw_520", 0.0002, 50000},
	"L565": {"nLw_565", 0.0002, 50000},
	"L670": {"nLw_670", 0.00005, math.MaxUint16},
	"T865": {"tau_865", 0.00005, 40000},
	"ANGS": {"angstrom", 0.0001, 40000},
	"CHLO": {"chlor_a", 0.0005, 14000},
}

// fileName matches O19970011997031.L3M_MO_CHLO, also with an extension.
var fileName = regexp.MustCompile(`^O(\d{4})(\d{3})(?:(\d{4})(\d{3}))?\.L3M_([A-Z0-9]+)_([A-Z0-9]{4})(?:\.\w+)*$`)

// Read returns the map in a file of that name, without its folder, and that size.
// It returns [product.ErrOtherLayout] if the name is not that of a flat map.
func Read(r io.ReaderAt, size int64, name string, opts product.Options) (*product.Map, error) {
	parts := fileName.FindStringSubmatch(strings.ToUpper(name))
	if parts == nil {
		return nil, product.ErrOtherLayout
	}
	q, known := quantities[parts[6]]
	first := date(parts[1], parts[2])
	last := first
	if parts[3] != "" {
		last = date(parts[3], parts[4])
	}
	switch {
	case !known || first.IsZero() || last.Before(first):
		return nil, product.ErrOtherLayout
	case size < fileBytes:
		return nil, fmt.Errorf("it is named as a flat map of JAXA's, and %w", damage.Truncated(size, fileBytes))
	case size > fileBytes:
		return nil, damage.Corruptf("it is named as a flat map of JAXA's, but has %d bytes, not %d", size, fileBytes)
	}
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	m := &product.Map{Info: product.Info{
		Title:    "OCTS Level-3 Binned Map, version 5",
		Layout:   "JAXA",
		Format:   "flat binary",
		Platform: "ADEOS",
		Sensor:   "OCTS",
		Level:    product.Level3Mapped,
		Suite:    "OC",
		Coverage: "GAC",
		Start:    first,
		End:      last.Add(24*time.Hour - time.Millisecond),
		Period:   scene.Period(first, last, scene.PeriodKind(parts[5])),
	}}
	const step = 360.0 / cols
	m.Grid = mapproj.Grid{Rows: rows, Cols: cols, X0: -180 + step/2, Y0: 90 - step/2, DX: step, DY: step}
	m.Grid.Ellipsoid = mapproj.WGS84
	order, err := byteOrder(&m.Info, r, q, opts.ByteOrder)
	if err != nil {
		return nil, err
	}
	stored := counts(r, q.name, order)
	m.Source = &dataset.Group{Variables: []*dataset.Variable{stored}}
	m.Fields = []*product.Field{{
		Parameter: product.Describe(q.name, "", ""),
		Stored:    stored,
		Encoding:  encoding(&m.Info, q, opts),
		Origin:    stored,
	}}
	return m, m.Check()
}

func date(year, day string) time.Time {
	y, _ := strconv.Atoi(year) // the pattern admits only digits
	d, _ := strconv.Atoi(day)
	return scene.Date(y, d, 0)
}

func encoding(info *product.Info, q quantity, opts product.Options) product.Encoding {
	e := product.Encoding{Slope: q.slope, HasFill: true}
	switch {
	case strings.HasPrefix(q.name, "nLw"):
		info.Assume("Radiances are per square centimetre: JAXA's readme says per square metre, which their size rules out.")
	case q.name != "chlor_a":
	case opts.ChlorophyllBias != nil:
		e.Base, e.Intercept = 10, -*opts.ChlorophyllBias
		info.Assume(fmt.Sprintf("Chlorophyll is 10^(0.0005 * count - %g), with the bias that was asked for.", -e.Intercept))
	default:
		e.Base, e.Intercept = 10, -usualBias
		info.Assume("Chlorophyll is 10^(0.0005 * count - 2); the bias of 2 is a guess, from NASDA's other products.")
		info.Warn("the bias of chlorophyll in JAXA's flat maps is not known: 2 is assumed, as in NASDA's other " +
			"products, and each unit of error is a factor of 10; option ChlorophyllBias sets it")
	}
	return e
}

func counts(r io.ReaderAt, name string, order binary.ByteOrder) *dataset.Variable {
	dims := []dataset.Dim{{Name: "row", Len: rows}, {Name: "column", Len: cols}}
	return dataset.Compute(name, dims, func(dst []uint16, s dataset.Slab) error {
		stored := dataset.ArrayOf(dst...).Bytes()
		rest := stored
		for offset, n := range s.Runs([]int{rows, cols}) {
			if err := damage.ReadAt(r, rest[:2*n], 2*int64(offset)); err != nil {
				return err
			}
			rest = rest[2*n:]
		}
		for i := range dst {
			dst[i] = order.Uint16(stored[2*i:])
		}
		return nil
	})
}
