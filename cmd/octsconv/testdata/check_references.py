"""check_references.py JSON NETCDF ...: checks that xarray reads from references what it reads from the
netCDF of the same product, and prints the number of variables compared and of those read from byte ranges."""
import json
import sys

import netCDF4
import numpy as np
import xarray as xr


def paths(g):
    yield g.path.strip("/")
    for child in g.groups.values():
        if child.name != "octsconv":
            yield from paths(child)


def decoded(v):
    """The values of a variable that the references give as stored numbers, by the formula in its comment."""
    a = v.attrs
    if "value_base" in a:
        return a["value_base"] ** (a["value_slope"] * v.astype("f8") + a["value_intercept"])
    counts = v & a["value_mask"]
    return a["value_slope"] * counts.where(counts != a.get("value_missing_count", -1)) + a["value_intercept"]


def check(references, netcdf):
    with open(references) as f:
        refs = json.load(f)["refs"]
    ranged = {key.rpartition("/")[0] for key, ref in refs.items() if isinstance(ref, list)}
    left_out = json.loads(refs[".zattrs"]).get("left_out", "").split("\n")
    compared = 0
    with netCDF4.Dataset(netcdf) as d:
        groups = list(paths(d))
    for group in groups:
        options = dict(decode_times=False, decode_timedelta=False)
        want = xr.open_dataset(netcdf, group=group, **options)
        if group:
            got = xr.open_dataset("reference://" + group, engine="zarr", consolidated=False, zarr_format=2,
                                  storage_options=dict(fo=references, remote_options=dict(asynchronous=True)), **options)
        else:
            got = xr.open_dataset(references, engine="kerchunk", open_dataset_options=options)
        if not group and "lon" in got.dims and got.lon.max() > 180 >= want.lon.max():
            got = got.assign_coords(lon=(got.lon + 180) % 360 - 180).sortby("lon")
        words = [v for name, v in got.variables.items() if name.endswith("_words")]
        for name, v in want.variables.items():
            stored = [got[n] for n in (name + "_counts", name + "_words") if n in got and "value_slope" in got[n].attrs]
            if stored:
                assert name not in got and "units" not in stored[0].attrs, (references, name)
                ours = decoded(stored[0])
            elif name in got.variables:
                ours = got[name]
                assert ours.attrs.get("units") == v.attrs.get("units"), (references, name)
            elif f"{group}/{name}".strip("/") in left_out:
                continue
            else:  # flags that share their words with a value
                masks = np.atleast_1d(v.attrs.get("flag_masks", []))
                assert any(
                    all(np.array_equal(w.values & m != 0, v.values & n != 0)
                        for m, n in zip(np.atleast_1d(w.attrs.get("flag_masks", [])), masks, strict=True))
                    for w in words), (references, name)
                continue
            assert ours.dims == v.dims, (references, name)
            if v.dtype.kind in "SOU":
                assert np.array_equal(ours.values, v.values), (references, name)
            else:
                scale = np.nanmax(np.abs(v.values), initial=0, where=np.isfinite(v.values))
                assert np.allclose(ours.values, v.values, 2e-6, 2e-7 * scale * (not stored), True), (references, name)
            compared += 1
    return compared, len(ranged)


print(*np.sum([check(*pair) for pair in zip(sys.argv[1::2], sys.argv[2::2])], axis=0))
