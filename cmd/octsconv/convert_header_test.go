package main

import (
	"path/filepath"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job/report"
)

// Of these products only header dumps are to be had.
func TestProductsMadeFromRealHeaders(t *testing.T) {
	const check = `
import json, sys, numpy as np, xarray as xr
want = json.loads(sys.argv[2])
with xr.open_dataset(sys.argv[1]) as d:
    at = lambda line: d.isel({"line": line, "pixel": 5} if "line" in d.dims else {"time": 0, "lat": line, "lon": 5})
    np.testing.assert_allclose([at(3).lat, at(3).lon], [want["lat"], want["lon"]], atol=2e-4)
    assert want["parameters"]
    for name, p in want["parameters"].items():
        np.testing.assert_allclose(at(3)[name], p["value"], rtol=1e-6, atol=1e-6, err_msg=name)
        assert np.isnan(at(4)[name]) == p["gap"], name
    assert "line" not in d.dims or "LAND" in d.l2_flags.flag_meanings.split()`
	for header, name := range map[string]string{
		"O1996306152450.L2_GAC":            "ADEOS_OCTS.19961101T152450.L2.OC.nc",
		"C1978303124834.L2_MLAC":           "NIMBUS7_CZCS.19781030T124834.L2.OC.nc",
		"S1997247162631.L2_MLAC_OC":        "SEASTAR_SEAWIFS.19970904T162630.L2.OC.nc",
		"A2002185000000.L2_LAC_SST":        "AQUA_MODIS.20020704T000005.L2.SST.nc",
		"O19970011997031.L3m_MO_A520_9":    "ADEOS_OCTS.19970101_19970131.L3m.MO.A520.angstrom_520.nc",
		"C19860011986008.L3m_8D_CHLO_4":    "NIMBUS7_CZCS.19860101_19860108.L3m.8D.CHLO.chlor_a.nc",
		"S1999001.L3m_DAY_CHL_chlor_a_9km": "SEASTAR_SEAWIFS.19990101.L3m.DAY.CHL.chlor_a.nc",
		"A20021612002192.L3m_R32_NSST_4":   "AQUA_MODIS.20020704_20020711.L3m.8D.NSST.nc",
	} {
		t.Run(header, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			in := filepath.Join(dir, "synthetic.hdf")
			want := testenv.Python(
				t, "pyhdf", string(contentsOf(t, "testdata/from_header.py")),
				filepath.Join(testenv.Shared(t, "data/real/headers"), header+".hdf"), in,
			)
			out := jsonLines[report.Record](t, succeed(t, "convert", in, "-o", dir, "--verify", "--json").stdout)[0].Outputs[0]
			if filepath.Base(out) != name {
				t.Errorf("the output is named %s, want %s", filepath.Base(out), name)
			}
			testenv.Python(t, "xarray", check, out, want)
		})
	}
}
