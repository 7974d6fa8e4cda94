"""from_header.py HEADER OUT: writes a synthetic product with the attributes and arrays of a header dump
(HEADER.das.txt and HEADER.dds.txt), through the HDF4 library, and prints what some of its pixels must read.

The dumps came through OPeNDAP, which put underscores for spaces, put each Vgroup's name before its arrays',
spread the control points to every pixel and added CF attributes. This undoes all that."""
import json
import re
import sys

import numpy as np
from pyhdf.SD import SD, SDC

TYPES = {"Byte": (SDC.UINT8, "u1"), "Int16": (SDC.INT16, "i2"), "UInt16": (SDC.UINT16, "u2"), "Int32": (SDC.INT32, "i4"),
         "Float32": (SDC.FLOAT32, "f4"), "Float64": (SDC.FLOAT64, "f8")}
ADDED = {"scale_factor", "add_offset", "_FillValue", "coordinates"}
GROUPS = re.compile("^(Scan_Line_Attributes|Navigation_Data|Geophysical_Data|Sensor_Band_Parameters)_")
LINES = 24

header, out = sys.argv[1:]
blocks = {}
for name, body in re.findall(r"^    (\w+) \{\n(.*?)^    \}", open(header + ".das.txt").read(), re.S | re.M):
    blocks[name] = {n: (t, v[1:-1] if t == "String" else [float(x) for x in v.split(",")])
                    for t, n, v in re.findall(r'^ +(\w+) (\w+) ("[^"]*"|[^;]*);', body, re.M)}
attrs = {name.replace("_", " "): value for name, value in blocks["HDF_GLOBAL"].items()}
number = lambda name: attrs[name][1][0]
swath = "Number of Scan Lines" in attrs
if swath:
    attrs["Number of Scan Lines"] = attrs["Number of Scan Control Points"] = ("Int32", [LINES])
    pixels, points = int(number("Pixels per Scan Line")), int(number("Number of Pixel Control Points"))
    columns = np.minimum(np.round(np.linspace(1, pixels, points)), pixels)
    position = {"latitude": lambda i, j: 40 - .04 * i - .002 * j, "longitude": lambda i, j: (179 + .01 * j + 180) % 360 - 180}


def put(target, attributes):
    for name, (kind, value) in attributes.items():
        if kind == "String":
            target.attr(name).set(SDC.CHAR8, value + "\0")
        else:
            target.attr(name).set(TYPES[kind][0], np.array(value, TYPES[kind][1]).tolist())


f, want = SD(out, SDC.WRITE | SDC.CREATE), {}
put(f, attrs)
for kind, full, dims in re.findall(r"(\w+) (\w+)(\[.*\]);", open(header + ".dds.txt").read()):
    name = GROUPS.sub("", full)
    if name == full and not name.startswith("l3m_"):
        continue
    shape = [LINES if d == "Number_of_Scan_Lines" else int(n) for d, n in re.findall(r"(\w+) = (\d+)", dims)]
    own = {n: v for n, v in blocks.get(full, {}).items() if n not in ADDED}
    values = np.zeros(shape, TYPES[kind][1])
    if swath and name in position:
        values = position[name](np.arange(LINES)[:, None], columns - 1 + np.zeros((LINES, 1))).astype("f4")
    elif name in ("year", "day", "msec"):
        values[:] = number({"year": "Start Year", "day": "Start Day", "msec": "Start Millisec"}[name])
    elif name.startswith("cntl_pt"):
        values[:] = columns if name.endswith("cols") else np.arange(1, LINES + 1)
    elif len(shape) == 2 and "slope" in map(str.lower, own) and name != "l2_flags":
        no_data = {"Byte": None if swath else 255, "UInt16": 65535, "Int32": None}.get(kind, -32767)
        values[3, 5], values[4, 5] = 100, no_data or 0
        scaling = {n.lower(): np.float32(v[0]) for n, (t, v) in own.items() if n.lower() in ("slope", "intercept", "base")}
        x = 100 * float(scaling["slope"]) + float(scaling["intercept"])
        if not swath:
            name_in_output = re.search(r"PROD = (\w+)", attrs["Input Parameters"][1])[1]
        want[name if swath else name_in_output] = {"value": float(scaling["base"]) ** x if "base" in scaling else x, "gap": no_data is not None}
    sds = f.create(name, TYPES[kind][0], values.shape)
    put(sds, own)
    sds[:] = values
    sds.endaccess()
f.end()
if swath:
    lat, lon = (position[n](3, 5) for n in ("latitude", "longitude"))
else:
    lat, lon = 90 - 3.5 * number("Latitude Step"), -180 + 5.5 * number("Longitude Step")
print(json.dumps({"lat": lat, "lon": lon, "parameters": want}))
