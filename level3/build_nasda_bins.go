package level3

import (
	"errors"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

var binnedContents = []nasda.Contents{
	{Code: "OC", Suite: "OC", Parameters: append(slices.Clip(nasda.Radiances),
		nasda.Epsilon, nasda.Tau, nasda.Pigment, nasda.Chlorophyll, nasda.Attenuation, nasda.Integral)},
	{Code: "VI", Suite: "VI", Parameters: []nasda.Parameter{nasda.Vegetation}},
	{Code: "ST", Suite: "SST", Parameters: []nasda.Parameter{nasda.SST}},
}

// externalFileOf numbers the files of the parameters that are not in the first.
var externalFileOf = map[string]int{
	nasda.Pigment.Name:     1,
	nasda.Chlorophyll.Name: 2,
	nasda.Attenuation.Name: 3,
	nasda.Integral.Name:    4,
}

// externalHeaderSize is the room for the product's name at the start of an external file.
const externalHeaderSize = 512

// BuildNASDABins returns bins of OCTS as NASDA's Level-3 Binned product, to be
// written as HDF4. Its tables of sums name their external files, and read from
// the bins when they are written.
//
// It refuses another sensor, another grid than that of 2160 rows, and a
// parameter or a unit that the product does not have. It warns of counts that it
// has to cap at 32,767. The kind of sums is recorded for [ReadBins].
func BuildNASDABins(bins *product.Bins, opts product.BuildOptions) (*dataset.Group, error) {
	b, err := nasda.NewBuilder(&bins.Info, opts)
	if err != nil {
		return nil, err
	}
	index, err := indexRows(bins)
	if err != nil {
		return nil, err
	}
	if rows := bins.Grid.Rows(); rows != binning.DefaultRows {
		return nil, fmt.Errorf(
			"NASDA's bins are on a grid of %d rows, and these on one of %d; bin on that grid, or write netCDF",
			binning.DefaultRows, rows,
		)
	}
	contents, err := contentsOfBins(bins.Fields)
	if err != nil {
		return nil, err
	}
	name := "L3B" + contents.Code + b.PeriodLetter()
	sums, err := sumsInExternalFiles(name, contents, bins)
	if err != nil {
		return nil, err
	}
	list, err := nasdaBinList(b, bins, contents.Suite)
	if err != nil {
		return nil, err
	}
	b.Mission(nasda.Identity{Name: name, Title: "OCTS Level-3 Binned Data", Suite: contents.Suite})
	b.CompositeTimes(contents.Suite)
	b.PositionUnits()
	b.Long("Data Bins", bins.Len())
	b.Real("Percent Data Bins", percentFilled(bins))
	b.Note(nasda.NoteSums, bins.Sums.String())
	if bins.Quality != nil {
		b.Warn("NASDA's binned product has no place for quality levels, so they are left out")
	}
	tables := []*dataset.Table{nasdaGeometry(), nasdaBinIndex(index), list}
	b.Group("Level-3 Binned Data", "PlanetaryGrid").Tables = slices.Concat(tables, sums)
	return b.Finish(), nil
}

// contentsOfBins returns the product that has all the fields, and perhaps more.
func contentsOfBins(fields []*product.BinField) (nasda.Contents, error) {
	if len(fields) == 0 {
		return nasda.Contents{}, errors.New("the bins have no parameter")
	}
	hasFirst := func(c nasda.Contents) bool { return c.Has(fields[0].Name) }
	contents := binnedContents[max(0, slices.IndexFunc(binnedContents, hasFirst))]
	for _, f := range fields {
		if !contents.Has(f.Name) {
			return contents, fmt.Errorf(
				"NASDA's binned product has no place for %s: it holds vegetation, or SST, or any of %s",
				f.Name, binnedContents[0].Names(),
			)
		}
	}
	return contents, nil
}

func sumsInExternalFiles(name string, contents nasda.Contents, bins *product.Bins) ([]*dataset.Table, error) {
	header := make([]byte, externalHeaderSize)
	copy(header, name)
	if bins.Synthetic {
		copy(header[len(name)+1:], scene.SyntheticMark) // past the NUL that ends the name
	}
	var tables []*dataset.Table
	used := map[int]int64{}
	for _, p := range contents.Parameters {
		i := slices.IndexFunc(bins.Fields, func(f *product.BinField) bool { return p.Is(f.Name) })
		if i < 0 {
			continue
		}
		f := bins.Fields[i]
		file := externalFileOf[p.Name]
		if err := p.Admit(f.Parameter); err != nil {
			return nil, err
		}
		t := vdata(p.Name, "DataSubordinate",
			column(p.Name+"_sum", dataset.Float32, f.Sum), column(p.Name+"_sum_sq", dataset.Float32, f.SumSquared))
		t.External = &dataset.External{
			Name:   fmt.Sprintf("%s.x%02d", name, file),
			Offset: externalHeaderSize + used[file],
			Header: header,
		}
		used[file] += int64(bins.Len()) * int64(2*dataset.Float32.Size())
		tables = append(tables, t)
	}
	if len(tables) < len(bins.Fields) {
		return nil, fmt.Errorf("the bins have one parameter twice among %q", product.Names(bins.Fields))
	}
	return tables, nil
}

func nasdaGeometry() *dataset.Table {
	const binCentre = 5
	return vdata("SEAGrid", "Geometry",
		listed[int32]("registration", dataset.Int32, binCentre),
		listed[int32]("straddle", dataset.Int32, 0),
		listed[int32]("bins", dataset.Int32, 2*binning.DefaultRows),
		listed("radius", dataset.Float64, equatorialRadius),
		listed("max_north", dataset.Float64, 90.0),
		listed("max_south", dataset.Float64, -90.0),
		listed("seam_lon", dataset.Float64, -180.0),
	)
}

// equatorialRadius is that of the SEAGrid, in kilometres.
const equatorialRadius = 6378.137

func nasdaBinIndex(x rowIndex) *dataset.Table {
	rows := len(x.start)
	number, height, width := make([]int32, rows), make([]float64, rows), make([]float64, rows)
	for row := range rows {
		number[row] = int32(row)
		height[row] = 180 / float64(rows)
		width[row] = 360 / float64(x.size[row])
	}
	return vdata("BinIndex", "Index",
		listed("row_num", dataset.Int32, number...),
		listed("vsize", dataset.Float64, height...),
		listed("hsize", dataset.Float64, width...),
		listed("start_num", dataset.Int32, x.start...),
		listed("begin", dataset.Int32, x.begin...),
		listed("extent", dataset.Int32, x.extent...),
		listed("max", dataset.Int32, x.size...),
	)
}

func nasdaBinList(b *nasda.Builder, bins *product.Bins, family string) (*dataset.Table, error) {
	nobs, nscenes, err := binCounts(bins, b.Warn)
	if err != nil {
		return nil, err
	}
	timeRec, flagsSet := bins.TimeRec, bins.FlagsSet
	if timeRec == nil || bins.TimeIsSum {
		timeRec = scene.Zeros[int16]("", nobs.Dims)
		b.Placeholder("time_rec")
	}
	if flagsSet != nil {
		flagsSet, err = nasda.FlagWords("flags_set", flagsSet, bins.FlagSet, nasda.FlagSet(family))
		if err != nil {
			b.Warn("flags_set is written as 0: " + err.Error())
		}
	}
	if flagsSet == nil {
		flagsSet = scene.Zeros[int16]("", nobs.Dims)
		b.Placeholder("flags_set")
	}
	return vdata("BinList", "DataMain",
		column("bin_num", dataset.Int32, bins.Number), nobs, nscenes, column("time_rec", dataset.Int16, timeRec),
		column("weights", dataset.Float32, bins.Weights), column("flags_set", dataset.Int16, flagsSet)), nil
}
