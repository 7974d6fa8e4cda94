"""Prints what netCDF4-python reads from each file, and fails if h5py reads anything else."""
import hashlib
import sys

import h5py
import netCDF4
import numpy as np


def digest(values):
    values = np.ascontiguousarray(values)
    name = "char" if values.dtype.kind == "S" else values.dtype.name
    return f"{name} {hashlib.sha256(values.tobytes()).hexdigest()[:16]}"


def stored_attribute(h5, name):
    attr = h5py.h5a.open(h5.id, name.encode())
    values = np.empty((0,) if attr.shape is None else attr.shape, attr.dtype)
    if values.size:
        attr.read(values, attr.get_type())  # unconverted, so that text keeps its NULs
    return values


def attributes(nc, h5):
    for name in nc.ncattrs():
        stored, value = stored_attribute(h5, name), nc.getncattr(name, encoding="latin-1")
        if stored.dtype.kind != "S":
            assert digest(value) == digest(stored), name
        elif name != "_FillValue":
            assert value.encode("latin-1") == stored.tobytes().replace(b"\0", b""), name
        print("attribute", name, digest(stored))


def variable(nc, h5):
    nc.set_auto_maskandscale(False)
    nc.set_auto_chartostring(False)
    dims = nc.get_dims()
    print("variable", nc.name, *(f"{d.name}={len(d)}{'+' * d.isunlimited()}" for d in dims))
    if not h5py.h5ds.is_scale(h5.id):
        assert [d[0].name for d in h5.dims] == [f"{d.group().path.rstrip('/')}/{d.name}" for d in dims], nc.name
    values, stored = np.asarray(nc[...]), np.asarray(h5[...], h5.dtype)
    within = (*map(slice, stored.shape), ...)  # netCDF adds the records that other variables have
    for member in values.dtype.names or [...]:
        assert digest(values[within][member]) == digest(stored[member]), nc.name
        print("values" if member is ... else f"member {nc.datatype.name}.{member}", digest(values[member]))
    attributes(nc, h5)


def group(nc, h5):
    print("group", nc.path)
    attributes(nc, h5)
    for name, v in nc.variables.items():
        variable(v, h5.get("_nc4_non_coord_" + name) or h5[name])
    for name, g in nc.groups.items():
        group(g, h5[name])


sys.stdout.reconfigure(encoding="utf-8")
for path in sys.argv[1:]:
    with netCDF4.Dataset(path) as nc, h5py.File(path) as h5:
        group(nc, h5)
