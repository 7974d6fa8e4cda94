package cf

import (
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// completeVariables settles what data centres ask of the variables of a product's root group.
func (b *builder) completeVariables(p product.Product) {
	bins, isBins := p.(*product.Bins)
	for _, v := range b.root.Variables {
		switch content := v.Attrs.Text(attrContent); {
		case content == coordinate:
			markMissing(v)
		case !isBins:
		case content == measurement && bins.Keep.IsZero() && !v.Attrs.Has("cell_methods"):
			v.Attrs.SetText("cell_methods", "area: mean")
			if b.root.Variable("time") != nil {
				v.Attrs.SetText("cell_methods", "area: time: mean")
			}
		case v.Name == "time_rec" && bins.TimeIsSum:
			v.Attrs.SetText("units", "s")
		case v.Name == "bin_num" || v.Name == "time_rec":
			v.Attrs.SetText("units", "1")
		}
	}
}

// markMissing gives a coordinate a missing_value in place of a _FillValue, which none should have.
func markMissing(v *dataset.Variable) {
	fill, ok := v.Attrs.Get("_FillValue")
	if !ok {
		return
	}
	if stored, isCopy := v.Source.(*dataset.Variable); isCopy && !stored.Attrs.Has("_FillValue") {
		if own, ok := stored.Attrs.Float("missing_value"); ok {
			fill = dataset.ArrayOf(own).As(v.Type)
		}
	}
	v.Attrs = append(v.Attrs.Without("_FillValue"), dataset.Attr{Name: "missing_value", Value: fill})
}
