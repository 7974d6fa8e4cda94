"""Prints, as a line of JSON for each file, what the HDF4 C library reads from it.

Values are given as the CRC-32 of their bytes in the machine's order, or as null
where the library cannot read them.
"""
import ctypes as C
import json
import os
import sys
import zlib

from pyhdf import _hdfext

lib = C.CDLL(_hdfext.__file__)  # and through it the libraries that pyhdf uses
DFTAG_NDG, DFTAG_VH, DFTAG_VG = 720, 1962, 1965
OWN_CLASSES = ("CDF0.0", "Var0.0", "Dim0.0", "UDim0.0", "DimVal0.", "Attr0.0", "SDSVar", "CoordVar",
               "Data0.0", "RIG0.0", "RI0.0", "RIATTR0.0", "_HDF_CHK_TBL_")
TYPES = {3: "uint8", 4: "char", 5: "float32", 6: "float64", 20: "int8", 21: "uint8",
         22: "int16", 23: "uint16", 24: "int32", 25: "uint32"}
lib.VFfieldname.restype = C.c_char_p


def ints(n=32):
    return (C.c_int32 * n)()


def text():
    return C.create_string_buffer(1 << 16)


def string(buffer):
    return buffer.value.decode("latin-1")


def values(name, nt, shape, read, **more):
    size = lib.DFKNTsize(nt & 0xFF)
    for n in shape:
        size *= n
    buffer = C.create_string_buffer(size + 8)
    crc = zlib.crc32(buffer.raw[:size]) if size == 0 or read(buffer) != -1 else None
    return dict(name=name, type=TYPES[nt & 0xFF], shape=list(shape), crc=crc, **more)


def attrs(n, info, read):
    found = []
    for i in range(n):
        name, nt, count = text(), ints(), ints()
        if info(i, name, nt, count) == -1:
            raise RuntimeError("cannot describe an attribute")
        found.append(values(string(name), nt[0], count[:1], lambda b: read(i, b)))
    return found


def sd_attrs(owner, n):
    return attrs(n, lambda *a: lib.SDattrinfo(owner, *a), lambda *a: lib.SDreadattr(owner, *a))


def gr_attrs(owner, n):
    return attrs(n, lambda *a: lib.GRattrinfo(owner, *a), lambda *a: lib.GRgetattr(owner, *a))


def vs_attrs(vs, field):
    return attrs(lib.VSfnattrs(vs, field), lambda *a: lib.VSattrinfo(vs, field, *a, ints()),
                 lambda *a: lib.VSgetattr(vs, field, *a))


def datasets(path, out, names):
    sd, n, n_attrs = lib.SDstart(path, 1), ints(), ints()
    if sd == -1:
        raise RuntimeError("SDstart failed")
    lib.SDfileinfo(sd, n, n_attrs)
    out["attrs"] += sd_attrs(sd, n_attrs[0])
    for i in range(n[0]):
        sds, name, rank, shape, nt = lib.SDselect(sd, i), text(), ints(), ints(), ints()
        lib.SDgetinfo(sds, name, rank, shape, nt, n_attrs)
        dims = []
        for axis in range(rank[0]):
            dim = text()
            lib.SDdiminfo(lib.SDgetdimid(sds, axis), dim, ints(), ints(), ints())
            dims.append(string(dim))
        out["datasets"].append(values(string(name), nt[0], shape[:rank[0]],
                                      lambda b: lib.SDreaddata(sds, ints(), None, shape, b),
                                      dims=dims, attrs=sd_attrs(sds, n_attrs[0])))
        names[DFTAG_NDG, lib.SDidtoref(sds)] = string(name)
        lib.SDendaccess(sds)
    lib.SDend(sd)


def rasters(file, out):
    gr, n, n_attrs = lib.GRstart(file), ints(), ints()
    lib.GRfileinfo(gr, n, n_attrs)
    out["attrs"] += gr_attrs(gr, n_attrs[0])
    for i in range(n[0]):
        ri, name, components, nt, interlace, size = lib.GRselect(gr, i), text(), ints(), ints(), ints(), ints()
        lib.GRgetiminfo(ri, name, components, nt, interlace, size, n_attrs)
        shape = [size[1], size[0]]
        if components[0] != 1:  # asked for no interlace, the library gives the bytes as stored
            shape.insert(2 - interlace[0], components[0])
        image = values(string(name), nt[0], shape, lambda b: lib.GRreadimage(ri, ints(), None, size, b),
                       attrs=gr_attrs(ri, n_attrs[0]))
        if lib.GRgetnluts(ri) > 0:
            image["palette"] = values("", 21, [256, 3], lambda b: lib.GRreadlut(lib.GRgetlutid(ri, 0), b))
        out["rasters"].append(image)
        lib.GRendaccess(ri)
    lib.GRend(gr)


def each_vset(file, next_ref, attach, get_name, get_class, detach):
    ref = next_ref(file, -1)
    while ref != -1:
        handle, name, class_ = attach(file, ref, b"r"), text(), text()
        get_name(handle, name)
        get_class(handle, class_)
        if not string(class_).startswith(OWN_CLASSES) and string(name) != "RIG0.0":
            yield ref, handle, {"name": string(name), "class": string(class_)}
        detach(handle)
        ref = next_ref(file, ref)


def tables(file, out, names):
    for ref, vs, table in each_vset(file, lib.VSgetid, lib.VSattach, lib.VSgetname, lib.VSgetclass, lib.VSdetach):
        records, columns = lib.VSelts(vs), []
        for i in range(lib.VFnfields(vs)):
            name, order = lib.VFfieldname(vs, i), lib.VFfieldorder(vs, i)
            columns.append(values(
                name.decode("latin-1"), lib.VFfieldtype(vs, i), [records] + [order] * (order != 1),
                lambda b: min(lib.VSsetfields(vs, name), lib.VSseek(vs, 0), lib.VSread(vs, b, records, 0)),
                attrs=vs_attrs(vs, i)))
        out["tables"].append(dict(table, columns=columns, attrs=vs_attrs(vs, -1)))
        names[DFTAG_VH, ref] = table["name"]


def groups(file, out, names):
    for ref, vg, group in each_vset(file, lib.Vgetid, lib.Vattach, lib.Vgetname, lib.Vgetclass, lib.Vdetach):
        n = lib.Vntagrefs(vg)
        tags, refs = ints(n + 1), ints(n + 1)
        lib.Vgettagrefs(vg, tags, refs, n)
        found = attrs(lib.Vnattrs2(vg), lambda *a: lib.Vattrinfo2(vg, *a, ints(), ints(), ints()),
                      lambda *a: lib.Vgetattr2(vg, *a))
        out["groups"].append(dict(group, members=list(zip(tags[:n], refs[:n])), attrs=found))
        names[DFTAG_VG, ref] = group["name"]
    for group in out["groups"]:
        group["members"] = [names[m] for m in group["members"] if m in names]


def annotations(file, out):
    an, counts = lib.ANstart(file), [ints() for _ in range(4)]
    lib.ANfileinfo(an, *counts)
    for kind, n in zip((2, 3, 0, 1), counts):
        for i in range(n[0]):
            note = lib.ANselect(an, i, kind)
            size = lib.ANannlen(note)
            out["annotations"].append(values("", 4, [size], lambda b: lib.ANreadann(note, b, size + 1)))
            lib.ANendaccess(note)
    lib.ANend(an)


for path in sys.argv[1:]:
    os.chdir(os.path.dirname(path))  # where external files are looked for
    out, names = {key: [] for key in ("attrs", "datasets", "rasters", "tables", "groups", "annotations")}, {}
    datasets(path.encode(), out, names)
    file = lib.Hopen(path.encode(), 1, 0)
    lib.Vinitialize(file)
    rasters(file, out)
    tables(file, out, names)
    groups(file, out, names)
    annotations(file, out)
    lib.Vfinish(file)
    lib.Hclose(file)
    print(json.dumps(out))
