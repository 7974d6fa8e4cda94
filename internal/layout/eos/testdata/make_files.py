"""Writes the synthetic grids.hdf.gz and swaths.hdf.gz with the HDF-EOS2 library, and grids.json.

It needs Debian's libhdfeos0, python3-hdf4 and python3-pyproj. grids.json lists points with the
value that lies there: by the library's own look-up for geographic grids, and by PROJ for the others.
"""
import ctypes as C
import gzip
import json
import os

import numpy as np
import pyproj
from pyhdf.SD import SD, SDC

eos = C.CDLL("libhdfeos.so.0")
TYPES = {"float32": 5, "float64": 6, "int16": 22}
CREATE, READ = 4, 1
COLS, ROWS = 6, 4


def doubles(*values):
    return (C.c_double * 16)(*values)


def ints(*values):
    return (C.c_int * max(1, len(values)))(*values)


def pointer(a):
    return np.ascontiguousarray(a).ctypes.data_as(C.c_void_p)


def finish(path, first, last):
    def entry(name, value):
        return f'  OBJECT = {name}\n    NUM_VAL = 1\n    VALUE = "{value}"\n  END_OBJECT = {name}\n'

    entries = dict(SHORTNAME="SYNTHETIC", ASSOCIATEDPLATFORMSHORTNAME="Terra", ASSOCIATEDINSTRUMENTSHORTNAME="MODIS",
                   RANGEBEGINNINGDATE=first[:10], RANGEBEGINNINGTIME=first[11:],
                   RANGEENDINGDATE=last[:10], RANGEENDINGTIME=last[11:])
    text = "GROUP = INVENTORYMETADATA\n" + "".join(entry(*e) for e in entries.items())
    text += "END_GROUP = INVENTORYMETADATA\nEND\n"
    f = SD(path, SDC.WRITE)
    f.attr("CoreMetadata.0").set(SDC.CHAR8, text[:301])
    f.attr("CoreMetadata.1").set(SDC.CHAR8, text[301:])
    f.end()
    with open(path, "rb") as plain, gzip.GzipFile(path + ".gz", "wb", mtime=0) as packed:
        packed.write(plain.read())
    os.remove(path)


# The name, GCTP's code, zone, sphere and parameters, the corners, and the same in PROJ's words.
PROJECTED = [
    ("sinusoidal", 16, 0, -1, [6371007.181], (1111950.5, 5559752.6), (2223901.0, 4447802.1), "+proj=sinu +R=6371007.181"),
    ("north", 6, 0, -1, [6378273, -0.006694, 0, 0, -45e6, 70e6], (-3850e3, 5850e3), (3750e3, -5350e3),
     "+proj=stere +lat_0=90 +lat_ts=70 +lon_0=-45 +a=6378273 +es=0.006694"),
    ("south", 6, 0, 12, [0, 0, 0, 0, 10030000, -70e6, 1000, 2000], (-3950e3, 4350e3), (3950e3, -3950e3),
     "+proj=stere +lat_0=-90 +lat_ts=-70 +lon_0=10.5 +x_0=1000 +y_0=2000 +ellps=WGS84"),
    ("azimuthal", 11, 0, -1, [6371228, 0, 0, 0, 0, 90e6], (-1430e3, 2383e3), (-476e3, 1430e3),
     "+proj=laea +lat_0=90 +R=6371228"),
    ("cylinder", 97, 0, 12, [0, 0, 0, 0, 0, 30e6], (-17367530.45, 7314540.83), (17367530.45, -7314540.83), "EPSG:6933"),
    ("behrmann", 98, 0, -1, [6371228, 0, 0, 0, 0, 30e6], (-180e6, 86e6), (180e6, -86e6), "+proj=cea +lat_ts=30 +R=6371228"),
    ("utm", 1, -56, 12, [], (300e3, 6300e3), (360e3, 6260e3), "EPSG:32756"),
    ("cone", 4, 0, 8, [0, 0, 33e6, 45e6, -97e6, 40e6], (-900e3, 600e3), (900e3, -600e3),
     "+proj=lcc +lat_1=33 +lat_2=45 +lon_0=-97 +lat_0=40 +ellps=GRS80"),
]
VALUES = (np.arange(ROWS)[:, None] * 10 + np.arange(COLS) + 11).astype("int16")


def add_grid(f, name, code, zone, sphere, params, upper_left, lower_right, origin=0, corner=0, turned=False):
    g = eos.GDcreate(f, name.encode(), COLS, ROWS, doubles(*upper_left), doubles(*lower_right))
    assert eos.GDdefproj(g, code, zone, sphere, doubles(*params)) == 0
    eos.GDdeforigin(g, origin)
    eos.GDdefpixreg(g, corner)
    eos.GDdefdim(g, b"Band", 2)
    assert eos.GDdeffield(g, b"value", b"XDim,YDim" if turned else b"YDim,XDim", 22, 0) == 0
    assert eos.GDdeffield(g, b"layers", b"YDim,XDim,Band", 22, 0) == 0
    values = np.ascontiguousarray(VALUES.T if turned else VALUES)
    layers = np.stack([VALUES + 100, VALUES + 200], axis=2)
    assert eos.GDwritefield(g, b"value", None, None, None, pointer(values)) == 0
    assert eos.GDwritefield(g, b"layers", None, None, None, pointer(layers)) == 0
    eos.GDdetach(g)


def grids():
    f, truth = eos.GDopen(b"grids.hdf", CREATE), {}
    cells = [(0, 0), (0, COLS - 1), (ROWS - 1, 0), (2, 3)]
    for name, code, zone, sphere, params, upper_left, lower_right, crs in PROJECTED:
        add_grid(f, name, code, zone, sphere, params, upper_left, lower_right, turned=name == "utm")
        proj = pyproj.Proj(crs)
        (x0, y0), (x1, y1) = upper_left, lower_right
        if code == 98:
            (x0, y0), (x1, y1) = proj(x0 / 1e6, y0 / 1e6), proj(x1 / 1e6, y1 / 1e6)
        truth[name] = []
        for row, col in cells:
            lon, lat = proj(x0 + (x1 - x0) * (col + 0.5) / COLS, y0 + (y1 - y0) * (row + 0.5) / ROWS, inverse=True)
            truth[name].append([round(lat, 7), round(lon, 7), int(VALUES[row, col])])
    geographic = [(f"origin{origin}corner{corner}", origin, corner) for origin in range(4) for corner in (0, 1)]
    for name, origin, corner in geographic:
        add_grid(f, name, 0, 0, 0, [], (10e6, 40030000), (22e6, 36030000), origin, corner)
    add_grid(f, "dateline", 0, 0, 0, [], (174e6, 4e6), (-174e6, 0))
    truth["dateline"] = [[3.5, 175, 11], [0.5, -175, 46]]
    add_grid(f, "oblique", 22, 0, 12, [0, 0, 0, 98e6], (0, 1e5), (1e5, 0))
    eos.GDclose(f)

    f = eos.GDopen(b"grids.hdf", READ)
    for name, origin, corner in geographic:
        g, truth[name] = eos.GDattach(f, name.encode()), []
        right, down = (origin & 1, origin >> 1) if corner else (0.5, 0.5)
        for row, col in cells:
            lat, lon = 40.5 - (row + down), 10 + 2 * (col + right)
            # The look-up is asked a little inside the cell, as a corner belongs to four.
            inside = doubles(lon + 0.02 * (0.5 - right)), doubles(lat - 0.02 * (0.5 - down))
            r, c, value = ints(), ints(), C.c_int16()
            assert eos.GDgetpixels(g, 1, *inside, r, c) == 0
            assert eos.GDgetpixvalues(g, 1, r, c, b"value", C.byref(value)) == 2
            truth[name].append([lat, lon, value.value])
        eos.GDdetach(g)
    eos.GDclose(f)
    finish("grids.hdf", "2016-05-01T00:00:00.000000", "2016-05-31T23:59:59.000000")
    with open("grids.json", "w") as out:
        out.write("{\n" + ",\n".join(f' "{name}": {json.dumps(points)}' for name, points in truth.items()) + "\n}\n")


def add_swath(f, name, dims, maps, geo, data, merge=0):
    s = eos.SWcreate(f, name.encode())
    for dim, n in dims.items():
        eos.SWdefdim(s, dim.encode(), n)
    for geo_dim, data_dim, how in maps:
        if isinstance(how, tuple):
            assert eos.SWdefdimmap(s, geo_dim.encode(), data_dim.encode(), *how) == 0
        else:
            assert eos.SWdefidxmap(s, geo_dim.encode(), data_dim.encode(), ints(*how)) == 0
    for define, fields in (eos.SWdefgeofield, geo), (eos.SWdefdatafield, data):
        for field, (along, values) in fields.items():
            assert define(s, field.encode(), along.encode(), TYPES[values.dtype.name], merge) == 0
    eos.SWdetach(s)
    s = eos.SWattach(f, name.encode())
    for field, (_, values) in {**geo, **data}.items():
        assert eos.SWwritefield(s, field.encode(), None, None, None, pointer(values)) == 0
    eos.SWdetach(s)


def positions(along, lines, pixels, widening=0.0):
    """The Go test has the same formula. With widening, scans of 10 lines overlap as those of MODIS do."""
    pixel, line = np.meshgrid(np.asarray(pixels, float), np.asarray(lines, float))
    lat = 30 + 0.01 * (line + widening * (line % 10 - 4.5) * ((pixel - 677) / 677) ** 2)
    lon = (179.9 + 0.01 * pixel + 180) % 360 - 180
    return {"Latitude": (along, lat.astype("float32")), "Longitude": (along, lon.astype("float32"))}


def ramp(along, lines, pixels, dtype="int16"):
    return along, np.add.outer(100 * np.arange(lines), np.arange(pixels) % 100).astype(dtype)


def swaths():
    f = eos.SWopen(b"swaths.hdf", CREATE)
    seconds = 738_234_009.0  # 2016-05-24 09:00:00 UTC, with 9 leap seconds
    times = {"Scan_Start_Time": ("Along5,Across5", np.repeat(seconds + 1.5 * (np.arange(6) // 2), 271).reshape(6, 271))}
    add_swath(f, "mod05", dict(Along5=6, Across5=271, Along1=30, Across1=1354),
              [("Along5", "Along1", (2, 5)), ("Across5", "Across1", (2, 5))],
              positions("Along5,Across5", range(2, 30, 5), range(2, 1354, 5), widening=1) | times,
              {"fine": ramp("Along1,Across1", 30, 1354)})
    add_swath(f, "merged", dict(Track=5, Scan=7), [],
              positions("Track,Scan", range(5), range(7)) | {"Time": ("Track", seconds + np.arange(5.0))},
              {"first": ("Track,Scan", np.zeros((5, 7), "float32")), "second": ramp("Track,Scan", 5, 7, "float32")}, merge=1)
    add_swath(f, "coarser", dict(Track=8, Scan=12, Track2=4, Scan2=4),
              [("Track", "Track2", (-1, -2)), ("Scan", "Scan2", (-1, -3))],
              positions("Track,Scan", (np.arange(8) - 1) / 2, (np.arange(12) - 1) / 3),
              {"coarse": ramp("Track2,Scan2", 4, 4)})
    add_swath(f, "indexed", dict(Track=5, Ties=5, Scan=20), [("Ties", "Scan", [0, 2, 7, 15, 19])],
              positions("Track,Ties", range(5), [0, 2, 7, 15, 19]), {"uneven": ramp("Track,Scan", 5, 20)})
    add_swath(f, "misfit", dict(Track=5, Ties=5, Scan=60), [("Ties", "Scan", (0, 2))],
              positions("Track,Ties", range(5), range(5)), {"cut": ramp("Track,Scan", 5, 60)})
    eos.SWclose(f)
    finish("swaths.hdf", "2016-05-24T09:00:00.000000", "2016-05-24T09:05:00.000000")


os.chdir(os.path.dirname(os.path.abspath(__file__)))
grids()
swaths()
