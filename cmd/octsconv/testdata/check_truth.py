"""check_truth.py PRODUCT OUTPUT ...: checks each output, as xarray shows it, against PRODUCT.truth.json."""
import json
import sys

import numpy as np
import pyproj
import xarray as xr

GEOD = pyproj.Geod(ellps="WGS84")


def close(got, want, what):
    want = np.array([np.nan if x is None else x for x in want], "f8")
    np.testing.assert_allclose(got, want, rtol=3e-7, atol=2e-7, err_msg=what)


def check_bins(d, truth):
    assert d.attrs["sums"] == truth["sums"]
    assert (d.sizes["bin"], int(d.nobs.sum())) == (truth["data_bins"], truth["total_nobs"])
    at = np.searchsorted(d.bin_num, [b["bin_num"] for b in truth["bins"]])
    for name in truth["bins"][0]:
        # A float32 sum of logarithms loses digits when it is raised to a power.
        np.testing.assert_allclose(d[name].values[at], [b[name] for b in truth["bins"]], rtol=1e-6, err_msg=name)


def check_image(d, truth):
    column = lambda name: [p[name] for p in truth["points"]]
    line, pixel, lat, lon = (np.array(column(n)) for n in ("line", "pixel", "lat", "lon"))
    swath = "line" in d.dims
    if d.lat.ndim == 1:  # the global map starts at another column
        pixel = np.abs(d.lon.values - lon[:, None]).argmin(1)
        assert np.all(np.diff(d.lon) > 0) and -180 <= d.lon[0] and d.lon[-1] <= 180
        worst = max(np.abs(d.lat.values[line] - lat).max(), np.abs(d.lon.values[pixel] - lon).max()) / (360 / 4096)
        assert worst < 0.1, worst
    else:
        worst = GEOD.inv(d.lon.values[line, pixel], d.lat.values[line, pixel], lon, lat)[2].max()
        assert worst < (150 if swath else 0.1 * abs(d.x[1] - d.x[0])), worst
    for name in truth["points"][0].keys() - {"line", "pixel", "lat", "lon"}:
        if name == "time":
            late = d.time.values[line] - np.array([t[:-1] for t in column(name)], "M8[ns]")
            assert np.abs(late).max() < np.timedelta64(1, "ms")
        elif name.endswith("_zenith"):
            assert np.abs(d[name + "_angle"].values[line, pixel] - column(name)).max() < 0.5, name
        elif name.startswith("l1a_data"):
            close(d.l1a_data.values[int(name[9:-1]), line, pixel], column(name), name)
        else:
            close(d["l2_flags" if name == "flag_word" else name].squeeze().values[line, pixel], column(name), name)
    if "flag_counts" in truth:
        flags = d.l2_flags
        assert flags.dtype == "u2" and "_FillValue" not in flags.encoding
        counts = {n: int(np.count_nonzero(flags & m)) for n, m in zip(flags.flag_meanings.split(), flags.flag_masks)}
        assert counts == truth["flag_counts"], counts


for product, output in zip(sys.argv[1::2], sys.argv[2::2]):
    print(product)
    with open(product + ".truth.json") as f, xr.open_dataset(output) as d:
        truth = json.load(f)
        (check_bins if "bins" in truth else check_image)(d, truth)
