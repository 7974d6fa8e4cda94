"""Write synthetic files in every kind of storage: varieties.py DIR"""
import os
import sys

import h5py
import netCDF4
import numpy as np

os.chdir(sys.argv[1])
rng = np.random.default_rng(1)
CLASSIC = ["i1", "S1", "i2", "i4", "f4", "f8"]
EVERY = CLASSIC + ["u1", "u2", "u4", "i8", "u8"]


def noise(dtype, *shape):
    dtype = np.dtype(dtype)
    if dtype.names:
        records = np.zeros(shape, dtype)
        for name in dtype.names:
            records[name] = noise(dtype[name].base, *shape, *dtype[name].shape)
        return records
    if dtype.kind == "S":
        return np.asarray(rng.integers(97, 123, shape), "u1").view("S1")
    return np.asarray(rng.integers(0, 30000, shape)).astype(dtype)


def add(group, name, dtype, dims=(), shape=None, **options):
    v = group.createVariable(name, dtype, dims, **options)
    v.set_auto_chartostring(False)
    shape = v.shape if shape is None else shape
    v[tuple(map(slice, shape)) or ...] = noise(v.dtype, *shape)
    return v


def flat(path, form, types):
    d = netCDF4.Dataset(path, "w", format=form)
    for name, n in ("time", None), ("y", 7), ("x", 5), ("unused", 3):
        d.createDimension(name, n)
    d.title, d.empty, d.none = "synthetic", "", np.array([], "f4")
    add(d, "x", "f4", ("x",)).units = "m"
    add(d, "y", "i2", ("x",))  # no coordinate
    for t in types:
        add(d, "scalar_" + t, t)
        add(d, "grid_" + t, t, ("y", "x"))
        add(d, "series_" + t, t, ("time",), (9,))
        v = add(d, "records_" + t, t, ("time", "y", "x"), (9, 7, 5))
        d.createVariable("unwritten_" + t, t, ("time", "x"))
        if t != "S1":
            v.numbers = noise(t, 3)
    add(d, "short", "i2", ("time", "x"), (4, 5), fill_value=-9)
    return d


for form in "NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF4_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4":
    flat(form + ".nc", form, EVERY if form in ("NETCDF3_64BIT_DATA", "NETCDF4") else CLASSIC).close()

for name, shape in ("unpadded", (5, 3)), ("no_records", (0, 3)), ("long_records", (3, 9001)), ("many_records", (9001, 3)):
    with netCDF4.Dataset(name + ".nc", "w", format="NETCDF3_CLASSIC") as d:
        d.createDimension("time", None)
        d.createDimension("x", shape[1])
        for i in range(1 if name == "unpadded" else 2):
            add(d, f"v{i}", "i2", ("time", "x"), shape)
netCDF4.Dataset("empty3.nc", "w", format="NETCDF3_CLASSIC").close()
netCDF4.Dataset("empty4.nc", "w").close()

with netCDF4.Dataset("storage.nc", "w") as d:
    for name, n in ("y", 23), ("x", 31), ("t", None), ("u", None), ("long", 3000):
        d.createDimension(name, n)
    for t in "i2", "u4", "f4", "f8", "i8":
        add(d, "big_" + t, ">" + t, ("y", "x"), endian="big", zlib=True, chunksizes=(5, 7))
        add(d, "big_short_" + t, ">" + t, ("t", "x"), (2, 31), endian="big")
    add(d, "big_filled", ">i2", ("y", "x"), (3, 3), endian="big", chunksizes=(5, 7), fill_value=-258)
    for i in range(8):
        add(d, f"filters{i}", "i1" if i == 4 else "f4", ("y", "x"), zlib=i & 1, shuffle=i & 2, fletcher32=i & 4, chunksizes=(9, 11))
    add(d, "large_raw_chunks", "f8", ("long", "x"), chunksizes=(700, 31))
    d.createVariable("no_chunks", "i2", ("y", "x"), zlib=True)
    add(d, "whole", "f8", ("y", "x"), zlib=True, fletcher32=True)
    add(d, "sparse", "f4", ("y", "x"), (6, 8), chunksizes=(4, 4), fill_value=np.nan)
    add(d, "deep_index", "i2", ("long",), chunksizes=(1,))
    add(d, "two_unlimited", "i4", ("t", "u"), (6, 11), chunksizes=(2, 3), zlib=True)
    add(d, "fewer", "i4", ("t", "x"), (3, 31), fill_value=-1)
    add(d, "unfilled", "f4", ("t", "x"), (3, 31), fill_value=False)
    add(d, "t", "f8", ("t",), (4,))
    add(d, "y", "S1", ("y", "x"))  # a coordinate of two dimensions
    add(d, "square", "u1", ("x", "x"))

with netCDF4.Dataset("model.nc", "w") as d:
    d.createDimension("n", 6)
    d.createDimension("record", None)
    inner = d.createCompoundType(np.dtype([("a", "i1"), ("b", "f8")], align=True), "innerType")
    outer = d.createCompoundType(np.dtype([("id", "u2"), ("in", inner.dtype), ("m", "f4", (3, 4))], align=True), "outerType")
    add(d, "nested", outer, ("record",), (50,), zlib=True, chunksizes=(16,)).note = "a table"
    add(d, "lagging", inner, ("record",), (20,))
    add(d, "plain", outer, ("n",))
    add(d, "matrix", inner, ("n", "n"))
    add(d, "single", inner)
    cloud = d.createEnumType("i2", "cloudType", {"clear": 0, "thick": 300})
    d.createVariable("cloud", cloud, ("n",), fill_value=0)[:3] = np.array([300, 0, 300], "i2")
    words = ["", "one", "海の色", "x" * 5000]
    d.createVariable("words", str, ("n",))[:4] = np.array(words, object)
    d.createVariable("filled_words", str, ("n",), fill_value="none", chunksizes=(6,))[1] = "a"
    d.createVariable("word", str)[0] = "scalar"
    d.createVariable("growing", str, ("record",))[2] = "third"
    d.setncattr_string("string", "one string")
    d.setncattr_string("strings", words)
    g = d.createGroup("outer")
    g.createDimension("m", 2)
    add(g.createGroup("inner"), "v", "i4", ("record", "m", "n"), (60, 2, 6))

with netCDF4.Dataset("dense.nc", "w") as d:
    d.createDimension("n", 2)
    for i in rng.permutation(150):
        add(d, f"variable_{i}", "i1", ("n",))
    for i in rng.permutation(1500):  # a B-tree of three levels, and nested blocks of the heap
        d.setncattr(f"attribute_{i}", noise("f8", 50))
    d.huge, d.huger = "h" * 5000, noise("i4", 30000)
    d.delncattr("attribute_7")
    d.renameAttribute("attribute_8", "renamed")
    d.renameVariable("variable_8", "renamed")
    for i in rng.permutation(12):
        d.createGroup(f"group_{i}").number = i


def plain_hdf5(f):
    def chunked(name, shape, chunks, written=..., **options):
        v = f.create_dataset(name, shape, "i2", chunks=chunks, fillvalue=-3, **options)
        v[written] = noise("i2", *v[written].shape)

    for name, options in ("raw", {}), ("packed", {"compression": "gzip", "shuffle": True}):
        chunked(name + "/single", (4, 5), (4, 5), **options)
        chunked(name + "/fixed", (9, 10), (2, 3), maxshape=(12, 20), **options)
        chunked(name + "/fixed_paged", (3500,), (1,), np.s_[1100:3400:7], **options)
        chunked(name + "/extensible", (11, 700), (4, 1), maxshape=(15, None), **options)
        for i, most in enumerate([(4, 4), (None, 4), (None, None)]):
            f.create_dataset(f"{name}/unwritten{i}", (4, 4), "i2", chunks=(2, 2), maxshape=most, fillvalue=-3, **options)
        chunked(name + "/tree", (40, 45), (1, 2), np.s_[3:], maxshape=(None, None), **options)
    if f.libver[0] != "earliest":
        chunked("extensible_paged", (140000,), (1,), np.s_[131000::997], maxshape=(None,))
    for name in "compact", "implicit":
        plist = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        if name == "compact":
            plist.set_layout(h5py.h5d.COMPACT)
        else:
            plist.set_chunk((2, 2))
            plist.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
        h5py.Dataset(h5py.h5d.create(f.id, name.encode(), h5py.h5t.STD_I32BE, h5py.h5s.create_simple((3, 5)), plist))[...] = noise("i4", 3, 5)
    f["lat"], f["attached"], f["square"] = noise("f4", 8), noise("f4", 8, 3), noise("u1", 3, 3)
    f["lat"].make_scale("lat")
    f["attached"].dims[0].attach_scale(f["lat"])
    f["three"] = noise("i1", 3)
    f["three"].make_scale("three")
    f["attached"].dims[1].attach_scale(f["three"])
    f["soft"] = h5py.SoftLink("/square")
    f.attrs["big"], f.attrs["fixed"], f.attrs["free"] = noise(">f8", 2), np.bytes_("text"), "text"
    f.attrs["several"] = np.array([b"ab", b"c"])
    for i in range(300):
        f[f"many/{i}"] = np.int16(i)


for name, options in ("earliest", {}), ("latest", {"libver": "latest", "userblock_size": 1024}):
    with h5py.File(f"plain_{name}.nc", "w", **options) as f:
        plain_hdf5(f)
