package nasa

import (
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

func TestPeriodAndSuiteOfANetCDFComposite(t *testing.T) {
	for _, c := range [][6]string{
		{"S2008001.L3b_DAY_CHL.nc", "day", "2007-12-31T18:09:01Z", "2008-01-01T17:49:13Z", "day 2008-01-01", "CHL"},
		{"renamed.nc", "day", "2007-12-31T18:09:01Z", "2008-01-01T17:49:13Z", "day 2008-01-01", "OC"},
		{
			"AQUA_MODIS.20140301_20140331.L3b.MO.RRS.nc", "1-month", "2014-02-28T23:00:00Z", "2014-04-01T02:40:00Z",
			"month 2014-03-01 to 2014-03-31", "RRS",
		},
		{
			"S2008001.L3b_DAY_CHL.nc", "3-day", "2009-05-23T18:30:00Z", "2009-05-26T20:40:00Z",
			"all 2009-05-23 to 2009-05-26", "CHL",
		},
	} {
		root := &dataset.Group{}
		for i, name := range []string{"product_name", "temporal_range", "time_coverage_start", "time_coverage_end"} {
			root.Attrs.SetText(name, c[i])
		}
		if info := Info(root, product.Level3Binned, []string{"chlor_a"}); info.Period.String() != c[4] ||
			info.Suite != c[5] {
			t.Errorf("%q: %v, %s", c, info.Period, info.Suite)
		}
	}
}
