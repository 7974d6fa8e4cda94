package scene

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

func shortName(name string) dataset.Attr {
	return dataset.TextAttr("CoreMetadata.0", fmt.Sprintf("OBJECT=SHORTNAME VALUE=%q END_OBJECT=SHORTNAME END", name))
}

func calibrated(scale, offset float64, more ...dataset.Attr) dataset.Attrs {
	return append(more, dataset.NumberAttr("scale_factor", scale), dataset.NumberAttr("add_offset", offset))
}

// readAsHDF4 returns the values of an array, and what is said of it.
func readAsHDF4(
	t *testing.T, stored dataset.Array, attrs, global dataset.Attrs, chosen product.Scaling,
) ([]float64, product.Info) {
	t.Helper()
	v := dataset.FromArray("v", []dataset.Dim{{Name: "x", Len: stored.Len()}}, stored)
	v.Attrs = attrs
	info := product.Info{Format: product.FormatHDF4, Scaling: chosen, Source: &dataset.Group{Attrs: global}}
	rules := NewHDF4Rules(&info)
	view, _ := rules.AsCF(v)
	rules.Report(&info)
	values, err := ReadUnpacked(view)
	if err != nil {
		t.Fatal(err)
	}
	return values, info
}

func TestScalingRuleIsPickedFromEvidence(t *testing.T) {
	text := dataset.TextAttr
	grid := text("StructMetadata.0", `GROUP=GRID_1 GridName="MODIS_Grid_16DAY_1km_VI" END_GROUP=GRID_1`)
	usage := text("Slope_and_Offset_Usage", "float value = scale_factor*(stored integer - add_offset)")
	for name, c := range map[string]struct {
		attrs, global dataset.Attrs
		chosen        product.Scaling
		want          float64 // of the count 200
		warns         bool
	}{
		"the rules agree":    {attrs: calibrated(0.01, 0), want: 2},
		"nothing decides":    {attrs: calibrated(0.5, 100), want: 50, warns: true},
		"a large scale":      {attrs: calibrated(25, 0), want: 5000, warns: true},
		"an offset alone":    {attrs: dataset.Attrs{dataset.NumberAttr("add_offset", 50.0)}, want: 150, warns: true},
		"MOD13 by name":      {attrs: calibrated(10000, 0), global: dataset.Attrs{shortName("MOD13Q1")}, want: 0.02},
		"MOD13 by grid":      {attrs: calibrated(100, 0), global: dataset.Attrs{grid}, want: 2},
		"MOD09 reflectance":  {attrs: calibrated(10000, 0), global: dataset.Attrs{shortName("MYD09GA")}, want: 0.02},
		"MOD09 range":        {attrs: calibrated(25, 0), global: dataset.Attrs{shortName("MYD09GA")}, want: 5000},
		"MOD16 latent heat":  {attrs: calibrated(10000, 0), global: dataset.Attrs{shortName("MOD16A2")}, want: 2e6},
		"MOD11 emissivity":   {attrs: calibrated(0.002, 0.49), global: dataset.Attrs{shortName("MOD11A1")}, want: 0.89},
		"MOD06 temperature":  {attrs: calibrated(0.01, -15000), global: dataset.Attrs{shortName("MOD06_L2")}, want: 152},
		"a global formula":   {attrs: calibrated(10, 100), global: dataset.Attrs{usage}, want: 1000},
		"TRMM":               {attrs: calibrated(100, 0), global: dataset.Attrs{text("FileInfo", "TRMM.V7")}, want: 2},
		"CF is claimed":      {attrs: calibrated(0.5, 100), global: dataset.Attrs{text("Conventions", "CF-1.0")}, want: 200},
		"a formula in words": {attrs: calibrated(1, -65, text("angle", "data * scale_factor + add_offset")), want: 135},
		"an equation":        {attrs: calibrated(0.15, -3, text("Equation", "SST = DN * .15 - 3.0")), want: 27},
		"slope and intercept": {
			attrs: dataset.Attrs{dataset.NumberAttr("slope", 0.5), dataset.NumberAttr("intercept", 1.0)},
			want:  101,
		},
		"text":             {attrs: dataset.Attrs{text("scale_factor", "0.01"), text("add_offset", "0.0")}, want: 2},
		"unreadable text":  {attrs: dataset.Attrs{text("scale_factor", "see guide")}, want: 200, warns: true},
		"a scale per band": {attrs: dataset.Attrs{dataset.NumberAttr("scale_factor", 0.1, 0.2)}, want: 200, warns: true},
		"another name":     {attrs: dataset.Attrs{dataset.NumberAttr("SCALE FACTOR", 0.1)}, want: 200, warns: true},
		"chosen hdf4":      {attrs: calibrated(4, 100), chosen: product.ScalingHDF4, want: 400},
		"chosen cf":        {attrs: calibrated(4, 100), chosen: product.ScalingCF, want: 900},
		"chosen divide":    {attrs: calibrated(4, 100), chosen: product.ScalingDivide, want: 25},
		"chosen none":      {attrs: calibrated(4, 100), global: dataset.Attrs{usage}, chosen: product.ScalingNone, want: 200},
	} {
		got, info := readAsHDF4(t, dataset.ArrayOf[int16](200), c.attrs, c.global, c.chosen)
		if !(math.Abs(got[0]/c.want-1) < 1e-12) || (len(info.Warnings) > 0) != c.warns {
			t.Errorf("%s: got %g, want %g; the warnings are %q", name, got[0], c.want, info.Warnings)
		}
		if guessed := strings.Contains(strings.Join(info.Assumptions, ""), "guessed"); guessed &&
			!strings.Contains(strings.Join(info.Warnings, ""), "option Scaling") {
			t.Errorf("%s: the warnings %q do not name the option", name, info.Warnings)
		}
	}
}

func TestWhichStoredNumbersAreData(t *testing.T) {
	bytes, words := dataset.ArrayOf[int8](1, -56, -1), dataset.ArrayOf[int16](100, 3000, -999)
	text, validRange := dataset.TextAttr, "valid_range"
	upTo := func(highest int16) dataset.Attr { return dataset.NumberAttr(validRange, 0, highest) }
	byteFill := dataset.NumberAttr[int8]("_FillValue", -1)
	for name, c := range map[string]struct {
		stored        dataset.Array
		attrs, global dataset.Attrs
		want          string
	}{
		"signed bytes":       {bytes, dataset.Attrs{dataset.NumberAttr[int8](validRange, -100, 100)}, nil, "[1 -56 -1]"},
		"a range past 127":   {bytes, dataset.Attrs{upTo(255), byteFill}, nil, "[1 200 NaN]"},
		"an unsigned range":  {bytes, dataset.Attrs{dataset.NumberAttr[uint8](validRange, 0, 250)}, nil, "[1 200 NaN]"},
		"a range that wraps": {bytes, dataset.Attrs{dataset.NumberAttr[int8](validRange, 0, -2)}, nil, "[1 200 NaN]"},
		"a fill past 127":    {bytes, dataset.Attrs{dataset.NumberAttr[int16]("_FillValue", 255)}, nil, "[1 200 NaN]"},
		"_Unsigned":          {bytes, dataset.Attrs{text("_Unsigned", "true"), byteFill}, nil, "[1 200 NaN]"},
		"Pathfinder":         {bytes, nil, dataset.Attrs{text("Title", "AVHRR Oceans Pathfinder")}, "[1 200 255]"},
		"class codes":        {words, calibrated(0.5, 0, upTo(1000)), nil, "[50 NaN NaN]"},
		"a range in text":    {words, dataset.Attrs{text(validRange, "(0, 1000)")}, nil, "[100 NaN NaN]"},
		"a fill in text":     {words, dataset.Attrs{text("_FillValue", "-999")}, nil, "[100 3000 NaN]"},
		"a range of values":  {words, calibrated(0.5, 0, dataset.NumberAttr(validRange, 0.5, 1600)), nil, "[50 1500 NaN]"},
		"counts as floats":   {words, calibrated(0.01, 0, dataset.NumberAttr(validRange, 0.0, 2000)), nil, "[1 NaN NaN]"},
		"two missing values": {
			words,
			dataset.Attrs{dataset.NumberAttr("_FillValue", -999.0), dataset.NumberAttr[int32]("missing_value", 3000)},
			nil,
			"[100 NaN NaN]",
		},
		"NASA's faulty ranges": {
			words,
			dataset.Attrs{upTo(1)},
			dataset.Attrs{text("Title", "SeaWiFS Level-1A Data"), text("Product Name", "S1997")},
			"[100 3000 -999]",
		},
	} {
		if got, _ := readAsHDF4(t, c.stored, c.attrs, c.global, ""); fmt.Sprint(got) != c.want {
			t.Errorf("%s: got %v, want %s", name, got, c.want)
		}
	}
}
