"""Describe what the netCDF C library reads: dump.py DIR FILE...

For the Nth file, DIR/N.json has the tree and DIR/N.bin the values, little-endian.
"""
import ctypes
import json
import sys

import netCDF4
import numpy as np

# netCDF4-python drops the NULs of a text, so texts come from the library itself.
LIBRARY = ctypes.CDLL(netCDF4._netCDF4.__file__)
NC_GLOBAL, NC_CHAR = -1, 2


def store(name, values, dims=()):
    values = np.asarray(values)
    data = values.astype(values.dtype.newbyteorder("<")).tobytes()
    kind = "char" if values.dtype.kind == "S" else values.dtype.name
    entry = {"Name": name, "Type": kind, "Dims": list(dims), "Offset": blob.tell(), "Size": len(data)}
    blob.write(data)
    return entry


def attribute(owner, name):
    key = owner._grpid, owner._varid if isinstance(owner, netCDF4.Variable) else NC_GLOBAL, name.encode()
    kind, length = ctypes.c_int(), ctypes.c_size_t()
    assert LIBRARY.nc_inq_att(*key, ctypes.byref(kind), ctypes.byref(length)) == 0
    if kind.value == NC_CHAR:
        text = ctypes.create_string_buffer(length.value)
        assert LIBRARY.nc_get_att_text(*key, text) == 0
        return store(name, np.frombuffer(text.raw, "S1"))
    value = owner.getncattr(name)
    if isinstance(value, (str, list)):
        lines = [value] if isinstance(value, str) else value
        return store(name, np.frombuffer("\n".join(lines).encode(), "S1"))
    return store(name, value)


def attributes(owner, without=None):
    return [attribute(owner, name) for name in owner.ncattrs() if name != without]


def columns(values, dims, prefix=""):
    for member in values.dtype.names:
        name, column = prefix + member, values[member]
        if column.dtype.names:
            yield from columns(column, dims, name + ".")
        else:
            own = [{"Name": f"{name}_{i + 1}", "Len": n} for i, n in enumerate(column.shape[len(dims):])]
            yield store(name, column, dims + own)


def strings(name, values, dims):
    texts = np.array([s.encode() for s in np.ravel(np.asarray(values, object))], "S")
    return store(name, texts, dims + [{"Name": f"string{texts.itemsize}", "Len": texts.itemsize}])


def group(g, name):
    out = {"Name": name, "Attrs": attributes(g), "Variables": [], "Tables": []}
    for v in g.variables.values():
        v.set_auto_maskandscale(False)
        v.set_auto_chartostring(False)
        dims = [{"Name": d.name, "Len": len(d), "Unlimited": d.isunlimited()} for d in v.get_dims()]
        if isinstance(v.datatype, netCDF4.CompoundType):
            records = dims or [{"Name": v.name + "_record", "Len": 1}]
            out["Tables"].append({"Name": v.name, "Class": v.datatype.name, "Attrs": attributes(v),
                                  "Variables": list(columns(np.atleast_1d(v[...]), records))})
        elif v.dtype is str:
            out["Variables"].append(strings(v.name, v[...], dims) | {"Attrs": attributes(v, "_FillValue")})
        else:
            out["Variables"].append(store(v.name, v[...], dims) | {"Attrs": attributes(v)})
    out["Groups"] = [group(child, child.name) for child in g.groups.values()]
    return out


for number, path in enumerate(sys.argv[2:]):
    stem = f"{sys.argv[1]}/{number}"
    with netCDF4.Dataset(path) as root, open(stem + ".bin", "wb") as blob, open(stem + ".json", "w") as tree:
        json.dump(group(root, ""), tree)
