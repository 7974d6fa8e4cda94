"""Write the small synthetic files of this folder: fixtures.py DIR

Every array of numbers counts 1, 2, 3... so that tests need no other record.
"""
import ctypes
import os
import sys

import h5py
import netCDF4
import numpy as np

os.chdir(sys.argv[1])
HDF5 = ctypes.CDLL(h5py.h5p.__file__)  # for the properties that h5py does not offer


def counting(dtype, *shape):
    return np.arange(1, np.prod(shape, dtype=int) + 1).astype(dtype).reshape(shape)


def add(group, name, dtype, dims, shape, **options):
    v = group.createVariable(name, dtype, dims, **options)
    v[...] = counting(dtype, *shape)
    return v


def flat(path, form):
    d = netCDF4.Dataset(path, "w", format=form)
    d.title = "synthetic"
    d.createDimension("time", None)
    d.createDimension("x", 5)
    add(d, "x", "f8", ("x",), (5,)).valid_range = counting("f8", 2)
    add(d, "records", "i2", ("time", "x"), (3, 5), zlib=True, fletcher32=True)
    add(d, "series", "f4", ("time",), (3,), chunksizes=(2,))
    return d


flat("cdf1.nc", "NETCDF3_CLASSIC").close()
flat("cdf2.nc", "NETCDF3_64BIT_OFFSET").close()
flat("cdf5.nc", "NETCDF3_64BIT_DATA").close()
with flat("netcdf4.nc", "NETCDF4") as d:
    d.setncatts({f"a{9 - i}": counting("i4", i) for i in range(9)})
    pair = d.createCompoundType(np.dtype([("n", "i2"), ("sums", "f4", (2,))], align=True), "pairType")
    records = np.zeros(3, pair.dtype)
    records["n"], records["sums"] = counting("i2", 3), counting("f4", 3, 2)
    d.createGroup("group").createVariable("table", pair, ("time",), zlib=True, chunksizes=(2,))[:] = records
    d.createVariable("words", str, ("time",), chunksizes=(2,))[:2] = np.array(["a", "bcd"], object)
    d.createVariable("level", d.createEnumType("u1", "levelType", {"low": 1, "high": 2}))[...] = 1


def plain(path, libver, **properties):
    create, access = h5py.h5p.create(h5py.h5p.FILE_CREATE), h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    access.set_libver_bounds(libver, h5py.h5f.LIBVER_LATEST)
    for name, values in properties.items():
        assert getattr(HDF5, "H5Pset_" + name)(ctypes.c_int64(create.id), *values) >= 0
    with h5py.File(h5py.h5f.create(path.encode(), fcpl=create, fapl=access)) as f:
        f.attrs["title"] = "synthetic"
        f["x"], f["group/big"], f["soft"] = counting("f8", 4), counting(">i4", 4), h5py.SoftLink("group/big")
        f["x"].make_scale("x")
        f["group/big"].dims[0].attach_scale(f["x"])
        for name, chunks, most in ("single", (3, 4), None), ("fixed", (2, 2), None), ("extensible", (1, 2), (None, 4)), ("tree", (2, 3), (None, None)):
            f.create_dataset(name, data=counting("i2", 3, 4), chunks=chunks, maxshape=most, shuffle=True, fillvalue=-1).attrs["n"] = 1


plain("superblock0.nc", h5py.h5f.LIBVER_EARLIEST)
plain("superblock1.nc", h5py.h5f.LIBVER_EARLIEST, istore_k=[1], sym_k=[1, 1], sizes=[4, 4])
plain("superblock3.nc", h5py.h5f.LIBVER_LATEST)
plain("shared.nc", h5py.h5f.LIBVER_LATEST, shared_mesg_nindexes=[1], shared_mesg_index=[0, 0x182A, 1])

with h5py.File("unusual.nc", "w", libver="latest") as f:
    values = counting("i4", 40)
    frame = ctypes.create_string_buffer(1000)
    size = ctypes.CDLL("libzstd.so.1").ZSTD_compress(frame, 1000, values.tobytes(), values.nbytes, 3)
    f.create_dataset("zstd", (40,), "i4", chunks=(40,), compression=32015, allow_unknown_filter=True).id.write_direct_chunk((0,), frame.raw[:size])
    f["text"] = np.array([b"ab", b"c"])
    f["text"].attrs["pair"], f["text"].attrs["kept"] = np.zeros((), "i1,i1"), 1
    f.create_dataset("lzf", data=np.zeros(99), compression="lzf")
    f.create_dataset("ragged", (2,), h5py.vlen_dtype("i4"))
    f.create_dataset("outside", (2,), "i4", external="other.bin")
    f["half"], f["opaque"], f["table"] = counting("f2", 2), np.void(b"ab"), np.array([(1, 1)], [("half", "f2"), ("whole", "i4")])
    f["elsewhere"], f["loop"], f["circle"] = h5py.ExternalLink("other.nc", "/"), h5py.SoftLink("/loop"), f["/"]

with h5py.File("checksummed.nc", "w", libver="latest") as f:
    f.attrs.update({f"a{i}": i for i in range(9)})
    for name, most in ("fixed", None), ("extensible", (None, 4)), ("tree", (None, None)):
        f.create_dataset(name, data=counting("i2", 3, 4), chunks=(1, 2), maxshape=most, fletcher32=bool(most), compression=None if most else "gzip")
