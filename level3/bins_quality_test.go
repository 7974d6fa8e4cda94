package level3

import (
	"slices"
	"testing"

	"github.com/octsconv/octsconv/dataset"
)

func TestQualityLevelsAreAnArrayOrATable(t *testing.T) {
	levels := dataset.New(varQuality, []dataset.Dim{{Name: "bins", Len: 2}}, []uint8{0, 2})
	for form, group := range map[string]*dataset.Group{
		"netCDF": {Variables: []*dataset.Variable{levels}},
		"HDF4":   {Tables: []*dataset.Table{{Name: varQuality, Columns: []*dataset.Variable{levels}}}},
	} {
		got := qualityLevels(&dataset.Group{Groups: []*dataset.Group{group}})
		if got == nil {
			t.Fatalf("%s: no levels are found", form)
		}
		if values, err := dataset.ReadAll[uint8](got); err != nil || !slices.Equal(values, []uint8{0, 2}) {
			t.Errorf("%s: the levels are %v: %v", form, values, err)
		}
	}
}
