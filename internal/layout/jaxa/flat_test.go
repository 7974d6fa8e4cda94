package jaxa

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// synthetic returns a map that is empty but for a patch from 35 N, 140 E, whose counts rise eastwards.
func synthetic(order binary.ByteOrder, first, step int) []byte {
	data := make([]byte, fileBytes)
	for row := 625; row < 635; row++ {
		for i := range 50 {
			order.PutUint16(data[row*rowBytes+2*(3640+i):], uint16(first+i*step))
		}
	}
	return data
}

func read(data []byte, name string, opts product.Options) (*product.Map, error) {
	return Read(bytes.NewReader(data), int64(len(data)), name, opts)
}

func TestFlatMaps(t *testing.T) {
	const month = "O19970011997031.L3M_MO_"
	big, little := synthetic(binary.BigEndian, 4000, 7), synthetic(binary.LittleEndian, 4000, 7)
	for _, c := range []struct {
		data    []byte
		name    string
		opts    product.Options
		want    float64 // in the patch's first pixel
		period  binning.PeriodKind
		warning string
	}{
		{big, month + "CHLO", product.Options{}, 1, binning.Month, "option ChlorophyllBias"},
		{little, month + "CHLO.gz", product.Options{ChlorophyllBias: new(3.0)}, 0.1, binning.Month, ""},
		{little, "o1997100.l3m_day_l443", product.Options{}, 0.8, binning.Day, ""},
		{big, "O19970091997016.L3M_8D_T865", product.Options{}, 0.2, binning.EightDay, ""},
		{big, month + "ANGS", product.Options{ByteOrder: product.LittleEndian}, 4.0975, binning.Month, ""},
		{synthetic(binary.LittleEndian, 4000, 0), month + "T865", product.Options{}, 0.2, binning.Month, ""},
		{synthetic(binary.BigEndian, 4000, 0), month + "L670", product.Options{}, 0.2, binning.Month, "option ByteOrder"},
	} {
		m, err := read(c.data, c.name, c.opts)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		row, col := m.Grid.Cell(35.02, 139.97)
		got := make([]float32, 2)
		w := product.Window{Line: int(math.Round(row)), Pixel: int(math.Round(col)) - 1, Lines: 1, Pixels: 2}
		err = m.Fields[0].Read(got, w)
		if err != nil || !math.IsNaN(float64(got[0])) || !(math.Abs(float64(got[1])-c.want) < 1e-6) {
			t.Errorf("%s: got %v, %v; want no data and %g", c.name, got, err, c.want)
		}
		warnings := strings.Join(m.Warnings, "\n")
		if m.Period.Kind != c.period || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: the period is %v, and the warnings %q", c.name, m.Period, warnings)
		}
	}
}

func TestNameAndSizeMustBothFit(t *testing.T) {
	for _, c := range []struct {
		name string
		size int64
		want error
	}{
		{"O19970011997031.L3M_MO_CHLO", fileBytes - 2, dataset.ErrTruncated},
		{"O19970011997031.L3M_MO_CHLO", fileBytes + 512, dataset.ErrDamaged},
		{"O19970011997031.L3M_MO_XXXX", fileBytes, product.ErrOtherLayout},
		{"O19974001997431.L3M_MO_CHLO", fileBytes, product.ErrOtherLayout},
		{"chlorophyll.bin", fileBytes, product.ErrOtherLayout},
	} {
		if _, err := Read(bytes.NewReader(nil), c.size, c.name, product.Options{}); !errors.Is(err, c.want) {
			t.Errorf("%s of %d bytes: got %v", c.name, c.size, err)
		}
	}
}
