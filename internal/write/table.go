package write

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/table"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/product"
)

// binsAtOnce is how many bins are read at a time.
const binsAtOnce = 1 << 13

var (
	writeCSV     = tableWriter(table.CSV)
	writeParquet = tableWriter(table.Parquet)
)

// tableWriter returns a writer of one row for each filled bin.
func tableWriter(format table.Format) writer {
	return func(ctx context.Context, out *output.Set, products []product.Product, opts Options) error {
		b, ok := products[0].(*product.Bins)
		if !ok {
			return fmt.Errorf("only binned products convert to %s; "+
				"for the values of a swath or map at points, use extract", format)
		}
		return binsToTable(ctx, out.Main(), format, b, opts)
	}
}

// binTable is the columns of a table of bins, over the run of bins that was read last.
type binTable struct {
	columns []table.Column
	cells   []func(i int) table.Cell // one for each column

	variables []*dataset.Variable
	values    [][]float64 // one run of each variable
	lat, lon  []float64
}

// track returns the buffer into which each run of a variable is read.
func (t *binTable) track(v *dataset.Variable) []float64 {
	values := make([]float64, len(t.lat))
	t.variables = append(t.variables, v)
	t.values = append(t.values, values)
	return values
}

func (t *binTable) addFloat(name, units, description string, value func(i int) float64) {
	t.columns = append(t.columns, table.Column{Name: name, Type: table.Float32, Units: units, Description: description})
	t.cells = append(t.cells, func(i int) table.Cell { return table.Float(value(i)) })
}

func (t *binTable) addCount(name, description string, values []float64) {
	t.columns = append(t.columns, table.Column{Name: name, Type: table.Int64, Description: description})
	t.cells = append(t.cells, func(i int) table.Cell { return table.Int(int64(values[i])) })
}

func newBinTable(b *product.Bins) *binTable {
	room := min(binsAtOnce, b.Len())
	t := &binTable{lat: make([]float64, room), lon: make([]float64, room)}
	nscenes := t.track(b.NScenes)
	weights := t.track(b.Weights)
	t.addCount("bin_num", fmt.Sprintf("Bin of the SEAGrid of %d rows", b.Grid.Rows()), t.track(b.Number))
	t.addFloat("lat", "degrees_north", "Latitude of the bin's centre", func(i int) float64 { return t.lat[i] })
	t.addFloat("lon", "degrees_east", "Longitude of the bin's centre", func(i int) float64 { return t.lon[i] })
	t.addCount("nobs", "Pixels in the bin", t.track(b.NObs))
	t.addCount("nscenes", "Scenes in the bin", nscenes)
	t.addFloat("weights", "1", "Sum of the scenes' weights", func(i int) float64 { return weights[i] })
	for _, f := range b.Fields {
		sum := t.track(f.Sum)
		squares := t.track(f.SumSquared)
		t.addFloat(f.Name, f.Units, f.LongName, func(i int) float64 { return b.Sums.Mean(sum[i], weights[i]) })
		deviation := func(i int) float64 {
			return binning.Deviation(sum[i], squares[i], weights[i], uint32(nscenes[i]))
		}
		if b.Sums == binning.Log { // named apart, since it is not in the mean's units
			t.addFloat(f.Name+"_stdev_ln", "1", f.LongName+": standard deviation of the natural logarithm", deviation)
		} else {
			t.addFloat(f.Name+"_stdev", f.Units, f.LongName+": standard deviation", deviation)
		}
	}
	if b.Quality != nil {
		t.addCount("qual_l3", "Quality level of the observations, 0 for the best", t.track(b.Quality))
	}
	return t
}

func binsToTable(ctx context.Context, w io.Writer, format table.Format, b *product.Bins, opts Options) error {
	if b.Sums == 0 && len(b.Fields) > 0 {
		return product.ErrUnknownSums
	}
	t := newBinTable(b)
	out, err := table.New(w, format, t.columns, opts.Attributes)
	if err != nil {
		return err
	}
	row := make([]table.Cell, len(t.columns))
	for run := range b.Number.Slabs(binsAtOnce) {
		err := errors.Join(ctx.Err(), b.Centres(t.lat[:run.Len()], t.lon, run.Start[0]))
		for i := 0; i < len(t.variables) && err == nil; i++ {
			err = dataset.Read(t.values[i], t.variables[i], run)
		}
		for i := 0; i < run.Len() && err == nil; i++ {
			for column, cell := range t.cells {
				row[column] = cell(i)
			}
			err = out.Write(row)
		}
		if err != nil {
			return err
		}
	}
	return out.Close()
}
