package cf

import (
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// stepLabels are the global attributes in which the steps of a series may differ.
// One that does lists every value, and is also a variable of text along time.
var stepLabels = []struct {
	name, longName, standardName string
	of                           func(*product.Info) *string
}{
	{"platform", "Platform of each step", "platform_name", func(i *product.Info) *string { return &i.Platform }},
	{"instrument", "Sensor of each step", "", func(i *product.Info) *string { return &i.Sensor }},
	{"suite", "Suite of each step", "", func(i *product.Info) *string { return &i.Suite }},
	{"coverage", "Coverage of each step", "", func(i *product.Info) *string { return &i.Coverage }},
	{"mask", "Pixels left out of each step", "", func(i *product.Info) *string { return &i.Mask }},
	{attrTimeOfDay, "Time of day of each step", "", func(i *product.Info) *string { return (*string)(&i.TimeOfDay) }},
}

// mergeLabels sets each label of the whole to the distinct values of the steps.
func mergeLabels(whole *product.Info, maps []*product.Map) {
	for _, label := range stepLabels {
		var distinct []string
		for _, m := range maps {
			if text := *label.of(&m.Info); text != "" && !slices.Contains(distinct, text) {
				distinct = append(distinct, text)
			}
		}
		*label.of(whole) = strings.Join(distinct, ", ")
	}
}

// addStepLabels adds a variable for each label in which the steps differ, and returns their names.
func (b *builder) addStepLabels(maps []*product.Map, steps dataset.Dim) (names []string) {
	for _, label := range stepLabels {
		values, width := make([]string, len(maps)), 0
		for i, m := range maps {
			values[i], _ = asUTF8(*label.of(&m.Info))
			width = max(width, len(values[i]))
		}
		if slices.Min(values) == slices.Max(values) {
			continue
		}
		padded := make([]byte, width*len(values))
		for i, text := range values {
			copy(padded[i*width:], text)
		}
		dims := []dataset.Dim{steps, b.names.ownDim(label.name+"_length", width)}
		attrs := texts(
			"long_name", label.longName, "standard_name", label.standardName, "_Encoding", "utf-8", attrContent, auxiliary,
		)
		v := dataset.FromArray(label.name, dims, dataset.TextOf(string(padded)))
		names = append(names, b.put(label.name, v, dims, attrs...).Name)
	}
	return names
}

// readStepLabels gives each map of a series its own labels, where the file has them.
func readStepLabels(root *dataset.Group, maps []*product.Map) error {
	for _, label := range stepLabels {
		v := root.Variable(label.name)
		if v == nil || v.Type != dataset.Char || len(v.Dims) == 0 || v.Len() != len(maps)*v.Dims[len(v.Dims)-1].Len {
			continue
		}
		padded, err := dataset.ReadAll[uint8](v)
		if err != nil {
			return fmt.Errorf("the labels of the steps: %w", err)
		}
		width := len(padded) / len(maps)
		for i, m := range maps {
			*label.of(&m.Info) = strings.TrimRight(string(padded[i*width:][:width]), "\x00")
		}
	}
	return nil
}
