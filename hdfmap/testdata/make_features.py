"""Has the HDF4 C library write the synthetic files that the tests read without it.

    cd hdfmap/testdata
    python3 make_features.py
    python3 describe.py $PWD/features.hdf $PWD/old.hdf > features.json
"""
import ctypes as C
import os

import numpy as np
from pyhdf import _hdfext

lib = C.CDLL(_hdfext.__file__)
NT = {"S1": 4, "f4": 5, "f8": 6, "i1": 20, "u1": 21, "i2": 22, "u2": 23, "i4": 24, "u4": 25}
LITTLE = 0x4000
RLE, HUFFMAN, DEFLATE = 1, 3, 4
random = np.random.RandomState(1)


def call(name, *args):
    args = [a.encode() if isinstance(a, str) else a.ctypes if isinstance(a, np.ndarray) else a for a in args]
    result = getattr(lib, name)(*args)
    if result == -1:
        raise RuntimeError(name)
    return result


def ints(*values, n=40):
    return (C.c_int32 * n)(*values)


class ChunkDef(C.Structure):
    _fields_ = [("lengths", C.c_int32 * 32), ("coder", C.c_int32), ("model", C.c_int32), ("info", C.c_int32 * 10)]


def noise(code, *shape):
    values = random.randint(-3000, 3000, shape)
    values[..., : shape[-1] // 2] = 0  # something to compress
    return values.astype(code)


def sds(name, code, shape, prepare=None, start=(), count=None, flags=0):
    handle = call("SDcreate", sd, name, NT[code] | flags, len(shape), ints(*shape))
    if prepare:
        prepare(handle)
    count = shape if count is None else count
    if count:
        call("SDwritedata", handle, ints(*start), None, ints(*count), noise(code, *count))
    ref = call("SDidtoref", handle)
    call("SDendaccess", handle)
    return ref


def describe(handle):
    call("SDsetattr", handle, "units", 4, 2, "K\0")
    for axis, name in enumerate(("line", "pixel")):
        call("SDsetdimname", call("SDgetdimid", handle, axis), name)
    call("SDsetdimscale", call("SDgetdimid", handle, 0), 3, NT["f8"], np.array([0.5, 1.5, 2.5]))


def chunks(*lengths, coder=0):
    def prepare(handle):
        call("SDsetfillvalue", handle, np.array([-7], "i2"))
        call("SDsetchunk", handle, ChunkDef(ints(*lengths, n=32), coder, 0, ints(6, n=10)), 3 if coder else 1)
    return prepare


def vdata(name, records, interlace=0, external=None):
    vs = call("VSattach", file, -1, "w")
    call("VSsetname", vs, name)
    call("VSsetclass", vs, "Records")
    for field, code, order in (("flag", "u1", 1), ("xy", "f4", 2), ("count", "i2", 1)):
        call("VSfdefine", vs, field, NT[code], order)
    call("VSsetfields", vs, "flag,xy,count")
    call("VSsetinterlace", vs, interlace)
    rows = np.zeros(records, "u1,2f4,i2")
    rows["f0"], rows["f1"], rows["f2"] = np.arange(records), noise("f4", records, 2), -np.arange(records)
    if external:
        call("VSsetexternalfile", vs, "features.x00", external)
    call("VSwrite", vs, rows, records, 0)
    call("VSsetattr", vs, -1, "whole", NT["i4"], 2, np.array([1, 2], "i4"))
    call("VSsetattr", vs, 1, "units", 4, 1, "m")
    ref = call("VSQueryref", vs)
    call("VSdetach", vs)
    return ref


def vgroup(name, *members):
    vg = call("Vattach", file, -1, "w")
    call("Vsetname", vg, name)
    call("Vsetclass", vg, "Things")
    for member in members:
        call("Vaddtagref", vg, *member)
    call("Vsetattr", vg, "depth", NT["f4"], 1, np.array([2.5], "f4"))
    ref = call("VQueryref", vg)
    call("Vdetach", vg)
    return ref


for name in ("features.hdf", "features.x00", "old.hdf"):
    if os.path.exists(name):
        os.remove(name)

sd = call("SDstart", "features.hdf", 4)
call("SDsetattr", sd, "title", 4, 9, "synthetic")
plain = sds("plain", "u2", (3, 5), describe)
sds("plain", "f8", (2,), flags=LITTLE)
sds("unwritten", "u2", (2, 2), count=())
sds("growing", "i4", (0, 3), lambda h: call("SDsetblocksize", h, 40), count=(9, 3))
for name, coder, argument in (("rle", RLE, 0), ("huffman", HUFFMAN, 2), ("deflate", DEFLATE, 6)):
    sds(name, "i2", (6, 20), lambda h: call("SDsetcompress", h, coder, ints(argument)))
for extend in (0, 1):
    for ones in (0, 1):
        sds(f"nbit{extend}{ones}", "i4", (12,), lambda h: call("SDsetnbitdataset", h, 12, 10, extend, ones))
sds("chunks", "i2", (5, 7), chunks(2, 3), start=(1, 0), count=(3, 5))
sds("packed chunks", "i2", (3, 5, 6), chunks(2, 3, 4, coder=DEFLATE))
call("SDend", sd)

file = call("Hopen", "features.hdf", 3, 0)
call("Vinitialize", file)
with open("features.x00", "wb") as external:
    external.write(b"features".ljust(512, b"\0"))
records = vdata("records", 6)
vdata("by field", 4, interlace=1)
outside = vdata("outside", 5, external=512)
inner = vgroup("inner", (720, plain), (1962, records))
vgroup("outer", (1962, outside), (1965, inner), (720, plain))
call("Vfinish", file)

gr = call("GRstart", file)
call("GRsetattr", gr, "camera", 4, 4, "none")
for name, code, components, chunked in (("grey", "u1", 1, False), ("pairs", "i2", 2, True)):
    ri = call("GRcreate", gr, name, components, NT[code], 0, ints(5, 4))
    if chunked:
        call("GRsetchunk", ri, ChunkDef(ints(3, 2, n=32), DEFLATE, 0, ints(6, n=10)), 3)
    else:
        call("GRwritelut", call("GRgetlutid", ri, 0), 3, NT["u1"], 0, 256, noise("u1", 768))
    call("GRwriteimage", ri, ints(), None, ints(5, 4), noise(code, 4, 5 * components))
    call("GRsetattr", ri, "gain", NT["i2"], 2, np.array([3, 4], "i2"))
    call("GRendaccess", ri)
call("GRend", gr)

an = call("ANstart", file)
for note, words in ((call("ANcreatef", an, 2), "a label"), (call("ANcreatef", an, 3), "a description"),
                    (call("ANcreate", an, 720, plain, 0), "of an SDS"), (call("ANcreate", an, 1962, records, 1), "of a Vdata")):
    call("ANwriteann", note, words, len(words))
    call("ANendaccess", note)
call("ANend", an)
call("Hclose", file)

call("DFSDsetNT", NT["f4"])
call("DFSDsetdims", 2, ints(2, 3))
call("DFSDsetdatastrs", "height", "m", "F5.1", "cartesian")
for axis, n in ((1, 2), (2, 3)):
    call("DFSDsetdimstrs", axis, f"axis {axis}", "km", "")
    call("DFSDsetdimscale", axis, n, np.arange(n, dtype="f4"))
call("DFSDsetrange", np.array([9], "f4"), np.array([-9], "f4"))
call("DFSDsetcal", *map(C.c_double, (2, 0.1, 5, 0.2)), NT["i2"])
call("DFSDadddata", "old.hdf", 2, ints(2, 3), noise("f4", 2, 3))
for label in ("first", "second"):
    file = call("Hopen", "old.hdf", 3, 0)
    an = call("ANstart", file)
    note = call("ANcreate", an, 720, call("DFSDlastref") & 0xFFFF, 0)
    call("ANwriteann", note, label, len(label))
    call("ANendaccess", note)
    call("ANend", an)
    call("Hclose", file)
call("DFR8setpalette", noise("u1", 768))
call("DFR8addimage", "old.hdf", noise("u1", 3, 20), 20, 3, 11)
call("DF24setil", 1)
call("DF24addimage", "old.hdf", noise("u1", 2, 3, 4), 4, 2)
