"""CHECK OURS THEIRS...: fails unless octsconv's output agrees with a peer's, as the reference libraries read both."""
import csv
import os
import sys

import netCDF4
import numpy as np
from pyhdf.SD import SD

SUM_TOLERANCE = 1e-5  # the peers keep sums in single precision


def need(holds, complaint):
    if not holds:
        sys.exit(complaint)


def same(what, ours, theirs, tolerance=0):
    need(ours.size > 0, f"{what}: there are no values")
    need(ours.shape == theirs.shape, f"{what}: shape {ours.shape} is not {theirs.shape}")
    equal = np.isclose(ours, theirs, rtol=tolerance, atol=0, equal_nan=True) if tolerance else ours == theirs
    need(equal.all(), f"{what}: {equal.size - equal.sum()} of {equal.size} values differ")


def stored(path):
    """Every array of an HDF4 or netCDF file by name, as a function that reads it."""
    with open(path, "rb") as f:
        if f.read(4) == b"\x0e\x03\x13\x01":
            hdf = SD(path)
            return {name: lambda name=name: hdf.select(name)[:] for name in hdf.datasets()}
    root = netCDF4.Dataset(path)
    root.set_auto_maskandscale(False)
    return {name: lambda v=v: v[:] for group in (*root.groups.values(), root) for name, v in group.variables.items()}


def scene(ours, theirs):
    """Level-1B counts, whose three top bits octsconv splits off as flags."""
    ours, theirs = stored(ours), stored(theirs)
    bands, their_bands = (sorted(n for n in f if n.startswith("l1b_") and n.endswith("_data")) for f in (ours, theirs))
    need(bands and bands == their_bands, f"the bands {bands} are not {their_bands}")
    for band in bands:
        same(band, ours[band]() | ours[band.replace("_data", "_flags")]().astype("u2") << 13, theirs[band]())


def read_bins(path):
    """The columns of octsconv's, baseline.py's or NASA's layout, under one set of names."""
    columns = {name.replace("K_490", "Kd_490").replace("_squared", "_sq"): read for name, read in stored(path).items()}
    counts, params = ("bin_num", "nobs", "nscenes", "weights"), ("chlor_a", "Kd_490")
    if "BinList" not in columns:
        return {name: columns[name]() for name in (*counts, *(p + s for p in params for s in ("_sum", "_sum_sq")))}
    table = columns["BinList"]()
    found = {name: table[name] for name in counts}
    for p in params:
        sums = columns[p]()
        found |= {p + "_sum": sums["sum"], p + "_sum_sq": sums["sum_squared"]}
    return found


def bins(ours, theirs):
    ours, theirs = read_bins(ours), read_bins(theirs)
    for name in ours:
        same(name, ours[name], theirs[name], 0 if name in ("bin_num", "nobs", "nscenes") else SUM_TOLERANCE)


def nearby_bins(ours, theirs):
    """Positions that are interpolated from tie points move the odd pixel to the next bin."""
    both = read_bins(ours), read_bins(theirs)
    size = 1 + max(int(b["bin_num"].max()) for b in both)
    counts = [np.bincount(b["bin_num"], b["nobs"], size) for b in both]
    same("observations", *(c.sum(keepdims=True) for c in counts))
    moved = np.abs(counts[0] - counts[1]).sum() / 2 / counts[1].sum()
    need(moved < .005, f"{moved:.2%} of the observations are in other bins")
    alike = (counts[0] == counts[1]) & (counts[0] > 0)
    for name in ("chlor_a_sum", "Kd_490_sum"):
        close = np.isclose(*(np.bincount(b["bin_num"], b[name], size)[alike] for b in both), rtol=SUM_TOLERANCE, atol=0).mean()
        need(close > .995, f"{name}: {1 - close:.2%} of the bins with equal counts differ")


def grid(ours, theirs):
    ours, theirs = netCDF4.Dataset(ours), netCDF4.Dataset(theirs)
    for axis in ("lat", "lon"):
        need(ours[axis].shape == theirs[axis].shape and np.abs(ours[axis][:] - theirs[axis][:]).max() < 1e-4, f"{axis}: the grids differ")
    a, b = (f["chlor_a"][:].squeeze().filled(np.nan) for f in (ours, theirs))
    need(np.isfinite(a).any(), "chlor_a: the map is empty")
    # A cell centred exactly on the edge between two bins may take either.
    rows, columns = a.shape
    in_row = (2 * rows * np.sin(np.pi * (np.arange(rows) + .5) / rows) + .5).astype(int)
    inside = np.outer(in_row, 2 * np.arange(columns) + 1) % (2 * columns) != 0
    same("chlor_a", a[inside], b[inside], SUM_TOLERANCE)


def matches(ours, theirs):
    """Each of our matches is the nearest pixel, with its value, and every point within 2 km of a pixel has one."""
    def rows(path, file):
        return {(row["id"], os.path.basename(row[file])): row for row in csv.DictReader(open(path))}
    a, b = rows(ours, "source"), rows(theirs, "file")
    need(all(key in a for key, row in b.items() if float(row["km"]) < 2), "a point has no match")
    need(all(key in b for key in a), "a point is matched to a pixel that is far away")
    for name, tolerance in ("product_line", 0), ("product_pixel", 0), ("chlor_a", SUM_TOLERANCE):
        same(name, *(np.array([float(table[key][name] or "nan") for key in a]) for table in (a, b)), tolerance)


def mission(folder, tools, repeats, *twins):
    """Each kind of period holds, for every repeat, each pixel of the scenes that baseline.py would bin."""
    sys.path.insert(0, tools)
    import baseline
    usable = int(repeats) * sum(len(baseline.usable(twin)[0]) for twin in twins)
    for period in ".DAY.", ".WK.", ".MO.", ".YR.":
        paths = [os.path.join(folder, name) for name in os.listdir(folder) if period in name]
        binned = sum(int(stored(path)["nobs"]().sum()) for path in paths)
        need(binned == usable, f"{period} {binned} observations were binned of {usable}")


def copies(folder, count):
    """Each copy of one input has an output, and these are of one size."""
    sizes = [entry.stat().st_size for entry in os.scandir(folder)]
    need(len(sizes) == int(count), f"there are {len(sizes)} outputs for {count} inputs")
    need(0 < .99 * max(sizes) < min(sizes), f"the outputs have from {min(sizes)} to {max(sizes)} bytes")


{check.__name__: check for check in (scene, bins, nearby_bins, grid, matches, mission, copies)}[sys.argv[1]](*sys.argv[2:])
