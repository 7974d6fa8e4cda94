package convert

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// leftOut is the arrays that were taken out of a file because they cannot be decoded.
type leftOut []*dataset.ReadError

// dropUnsupported takes the arrays and tables that cannot be decoded out of a
// tree, if the options ask for that. It reads them all to find out, as storage
// can differ from chunk to chunk.
func (f *File) dropUnsupported(in contents, root *dataset.Group) (dropped leftOut) {
	if !f.options.SkipUnsupported {
		return nil
	}
	const slabLen = 1 << 17
	buffer := dataset.MakeArray(dataset.Float64, slabLen).Bytes()
	isUnsupported := func(v *dataset.Variable) bool {
		for s := range v.Slabs(slabLen) {
			err := cmp.Or(in.ctx.Err(), v.ReadSlab(dataset.ArrayOver(v.Type, buffer), s))
			if failure, ok := errors.AsType[*dataset.ReadError](err); ok && errors.Is(err, dataset.ErrUnsupported) {
				dropped = append(dropped, failure)
				return true
			}
			if err != nil { // it recurs when the values are wanted
				break
			}
		}
		return false
	}
	for g := range root.All() {
		g.Variables = slices.DeleteFunc(g.Variables, isUnsupported)
		g.Tables = slices.DeleteFunc(g.Tables, func(t *dataset.Table) bool {
			return slices.ContainsFunc(t.Columns, isUnsupported)
		})
	}
	return dropped
}

// report tells the products what they lack.
func (dropped leftOut) report(products []product.Product) {
	if len(dropped) == 0 {
		return
	}
	var infos []*product.Info
	for _, p := range products {
		infos = append(infos, p.About())
	}
	if whole := product.Whole(products); whole != nil {
		infos = append(infos, &whole.Info)
	}
	names := make([]string, len(dropped))
	for i, failure := range dropped {
		names[i] = fmt.Sprintf("%q", failure.Variable)
	}
	lacks := "without " + strings.Join(names, ", ") + ", which cannot be decoded"
	for _, info := range infos {
		info.Incomplete = strings.TrimPrefix(info.Incomplete+"; "+lacks, "; ")
		for i, failure := range dropped {
			info.Warn(fmt.Sprintf("left out %s: %v", names[i], failure.Err))
		}
	}
}
