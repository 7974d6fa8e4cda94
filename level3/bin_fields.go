package level3

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

func readBinFields(b *product.Bins, units map[string]string) error {
	var faults []string
	lacking := map[string][]string{} // parameters by fault
	ends := recordEnds(b.Source)
	for _, t := range sumTables(b.Source) {
		fault := externalFault(b, t.External, ends)
		if fault == "" {
			fields, err := fieldsOfTable(b.Source, t, units[t.Name])
			if err != nil {
				return err
			}
			b.Fields = append(b.Fields, fields...)
			continue
		}
		if lacking[fault] == nil {
			faults = append(faults, fault)
		}
		lacking[fault] = append(lacking[fault], t.Name)
		b.Absent = append(b.Absent, t.Name)
	}
	for _, fault := range faults {
		b.Warn(fmt.Sprintf("left out %s: %s", strings.Join(lacking[fault], ", "), fault))
	}
	return nil
}

// fieldsOfTable returns the parameter of a table of sums, or one for each of its wavelengths.
func fieldsOfTable(root *dataset.Group, t *dataset.Table, units string) ([]*product.BinField, error) {
	sum, squares := t.Columns[0], t.Columns[1]
	whole := product.Describe(t.Name, "", units)
	if len(sum.Dims) != 2 || len(squares.Dims) != 2 {
		return []*product.BinField{{Parameter: whole, Sum: sum, SumSquared: squares}}, nil
	}
	spectrum, err := scene.FindSpectrum(root, sum)
	if err != nil {
		return nil, err
	}
	if spectrum == nil {
		return nil, fmt.Errorf("table %q has the shape %v, and no variable gives its wavelengths", t.Name, sum.Shape())
	}
	fields := make([]*product.BinField, len(spectrum.Wavelengths))
	for band := range fields {
		fields[band] = &product.BinField{
			Parameter:  spectrum.Band(whole, band),
			Sum:        sum.Index(spectrum.Axis, band),
			SumSquared: squares.Index(spectrum.Axis, band),
		}
	}
	return fields, nil
}

// externalFault says why the sums in an external file cannot be used, or nothing.
// Every day's files have the same names, so only its length shows that one is
// another product's. A copy from tape may be padded to a whole block.
func externalFault(b *product.Bins, x *dataset.External, ends map[string]int64) string {
	const block, largestBlock = 512, 32 << 10
	switch {
	case x == nil:
	case errors.Is(x.Err, fs.ErrNotExist):
		return fmt.Sprintf("%q is not beside the main file", path.Base(strings.ReplaceAll(x.Name, `\`, "/")))
	case x.Err != nil:
		return x.Err.Error()
	case x.Path != "" && x.Size > ends[x.Path]:
		sizes := fmt.Sprintf("it has %d bytes, and this product's records end at %d", x.Size, ends[x.Path])
		if x.Size%block != 0 || x.Size-ends[x.Path] >= largestBlock {
			return fmt.Sprintf("%q is another product's, or damaged: %s", filepath.Base(x.Path), sizes)
		}
		b.Warn(fmt.Sprintf("the sums in %q are in doubt: %s", filepath.Base(x.Path), sizes))
	}
	return ""
}

// recordEnds returns where the last record of each external file ends.
func recordEnds(root *dataset.Group) map[string]int64 {
	ends := map[string]int64{}
	for g := range root.All() {
		for _, t := range g.Tables {
			if x := t.External; x != nil && x.Err == nil {
				end := x.Offset
				for _, v := range t.Columns {
					end += int64(v.Len() * v.Type.Size())
				}
				ends[x.Path] = max(ends[x.Path], end)
			}
		}
	}
	return ends
}

// sumTables returns the table of each parameter.
func sumTables(root *dataset.Group) []*dataset.Table {
	var tables []*dataset.Table
	for g := range root.All() {
		for _, t := range g.Tables {
			if len(t.Columns) == 2 && strings.HasSuffix(t.Columns[0].Name, "sum") &&
				strings.Contains(t.Columns[1].Name, "sum_sq") {
				tables = append(tables, t)
			}
		}
	}
	return tables
}
