"""Compares the netCDF files and pictures in two folders. Numbers may differ in their last bits."""
import pathlib
import sys

import netCDF4
import numpy as np
from osgeo import gdal


def arrays(group):
    for name, variable in group.variables.items():
        variable.set_auto_maskandscale(False)
        yield group.path + "/" + name, np.asarray(variable[...])
    for child in group.groups.values():
        yield from arrays(child)


def names(folder):
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


native, other = map(pathlib.Path, sys.argv[1:])
assert names(native) == names(other), set(names(native)) ^ set(names(other))
compared = 0
for name in names(native):
    if name.suffix == ".png":
        want, got = (gdal.Open(str(folder / name)).ReadAsArray().astype(int) for folder in (native, other))
        assert want.shape == got.shape and (abs(want - got) > 2).mean() < 1e-4, name
    elif name.suffix == ".nc":
        with netCDF4.Dataset(native / name) as a, netCDF4.Dataset(other / name) as b:
            for (path, want), (other_path, got) in zip(arrays(a), arrays(b), strict=True):
                assert path == other_path, (name, path, other_path)
                if want.dtype.kind == "f":
                    np.testing.assert_allclose(got, want, rtol=1e-6, err_msg=f"{name} {path}")
                else:
                    np.testing.assert_array_equal(got, want, err_msg=f"{name} {path}")
                compared += 1
assert compared > 0
print(f"{other.parent.name}: {compared} arrays in {len(names(native))} files agree with the native ones")
