"""check_values.py HDF4 OUTPUT ...: checks that each SDS and each global attribute that the HDF4 library
reads is in the output, as the netCDF library reads that. Prints the units that the outputs use."""
import bz2
import gzip
import re
import sys
import tempfile

import netCDF4
import numpy as np
import xarray as xr
from pyhdf.error import HDF4Error
from pyhdf.SD import SD


def groups(g):
    yield g
    for child in g.groups.values():
        yield from groups(child)


def unpacked(path):
    opener = {".gz": gzip.open, "bz2": bz2.open}.get(path[-3:])
    if not opener:
        return path
    with opener(path) as f, tempfile.NamedTemporaryFile(dir=".", delete=False) as plain:
        plain.write(f.read())
    return plain.name


def same(a, b):
    a, b = np.asarray(a), np.asarray(b)
    if "S" in (a.dtype.kind, b.dtype.kind):
        return a.tobytes() == b.tobytes()
    if a.dtype.kind == "u" and b.dtype.kind == "i" and a.itemsize == b.itemsize:
        b = b.astype(a.dtype)  # unsigned counts that the source stores as signed
    return a.shape == b.shape and np.array_equal(a, b, equal_nan=a.dtype.kind == "f")


def check(source, output, units):
    with netCDF4.Dataset(output) as d:
        d.set_auto_maskandscale(False)
        d.set_auto_chartostring(False)
        variables = [v for g in groups(d) for v in g.variables.values()]
        units.update(v.units for v in variables if "units" in v.ncattrs())
        xr.open_dataset(output).load().close()
        if source.endswith("test.cdf"):
            return 0  # of HDF 3.2, which today's library misreads
        try:
            f = SD(unpacked(source))
        except HDF4Error:
            return 0
        stored = [d.getncattr(n) for n in d.ncattrs()]
        for name, value in f.attributes().items():
            if isinstance(value, str):
                assert value.replace("\0", "") in [x for x in stored if isinstance(x, str)], (source, name)
            else:
                assert any(same(np.ravel(value), np.ravel(x)) for x in stored if not isinstance(x, str)), (source, name)
        compared = 0
        for i in range(f.info()[0]):
            sds = f.select(i)
            name, _, shape = sds.info()[:3]
            try:
                values = sds[:] if np.prod(shape) and not (sds.iscoordvar() and sds.checkempty()) else None
            except (HDF4Error, ValueError):
                values = None  # a type that pyhdf lacks
            if values is not None:
                stem = re.escape(name[:200])
                named = [v for v in variables if re.match(stem, getattr(v, "original_name", v.name))]
                assert any(same(v[:], values) for v in named), (source, name)
                if d.octsconv_product == "container":
                    assert any(v.group().path == "/" for v in named), (source, name)
                compared += 1
        return compared


units = set()
total = sum(check(source, output, units) for source, output in zip(sys.argv[1::2], sys.argv[2::2]))
print(total, *sorted(units), sep="\n")
