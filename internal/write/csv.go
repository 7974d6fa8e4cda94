package write

import (
	"context"
	"encoding/csv"
	"errors"
	"io"
	"strconv"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/internal/text/textfile"
	"github.com/octsconv/octsconv/product"
)

// csvRows is how many bins are read and written at a time.
const csvRows = 1 << 13

// writeCSV writes a row for each filled bin.
func writeCSV(ctx context.Context, out *output.Set, products []product.Product, _ Options) error {
	b, ok := products[0].(*product.Bins)
	if !ok {
		return errors.New("only binned products convert to CSV; for the values of a swath or map at points, use extract")
	}
	return binsToCSV(ctx, out.Main(), b)
}

func binsToCSV(ctx context.Context, w io.Writer, b *product.Bins) error {
	if b.Sums == 0 && len(b.Fields) > 0 {
		return product.ErrUnknownSums
	}
	if err := csv.NewWriter(w).WriteAll([][]string{csvHeader(b)}); err != nil {
		return err
	}
	variables := []*dataset.Variable{b.Number, b.NObs, b.NScenes, b.Weights}
	for _, f := range b.Fields {
		variables = append(variables, f.Sum, f.SumSquared)
	}
	room := min(csvRows, b.Len())
	block := binBlock{sums: b.Sums, lat: make([]float64, room), lon: make([]float64, room)}
	for range variables {
		block.columns = append(block.columns, make([]float64, room))
	}
	var text []byte
	for s := range b.Number.Slabs(csvRows) {
		err := errors.Join(ctx.Err(), b.Centres(block.lat[:s.Len()], block.lon, s.Start[0]))
		for i := 0; i < len(variables) && err == nil; i++ {
			err = dataset.Read(block.columns[i], variables[i], s)
		}
		if err != nil {
			return err
		}
		text = text[:0]
		for i := range s.Len() {
			text = block.appendRow(text, i)
		}
		if _, err := w.Write(text); err != nil {
			return err
		}
	}
	return nil
}

// csvHeader names a deviation of logarithms apart, since it is not in the mean's units.
func csvHeader(b *product.Bins) []string {
	names, suffix := []string{"bin_num", "lat", "lon", "nobs", "nscenes", "weights"}, "_stdev"
	if b.Sums == binning.Log {
		suffix = "_stdev_ln"
	}
	for _, f := range b.Fields {
		names = append(names, textfile.TextCell(f.Name), textfile.TextCell(f.Name+suffix))
	}
	return names
}

// binBlock is a run of bins.
type binBlock struct {
	sums     binning.Sums
	lat, lon []float64
	columns  [][]float64 // number, nobs, nscenes, weights, then each field's sum and sum of squares
}

func (b binBlock) appendRow(text []byte, i int) []byte {
	number, nobs, nscenes, weights := b.columns[0][i], b.columns[1][i], b.columns[2][i], b.columns[3][i]
	text = strconv.AppendInt(text, int64(number), 10)
	text = textfile.AppendValueCell(append(text, ','), b.lat[i])
	text = textfile.AppendValueCell(append(text, ','), b.lon[i])
	text = strconv.AppendInt(append(text, ','), int64(nobs), 10)
	text = strconv.AppendInt(append(text, ','), int64(nscenes), 10)
	text = textfile.AppendValueCell(append(text, ','), weights)
	for rest := b.columns[4:]; len(rest) > 0; rest = rest[2:] {
		sum, squares := rest[0][i], rest[1][i]
		text = textfile.AppendValueCell(append(text, ','), b.sums.Mean(sum, weights))
		text = textfile.AppendValueCell(append(text, ','), binning.Deviation(sum, squares, weights, uint32(nscenes)))
	}
	return append(text, '\n')
}
