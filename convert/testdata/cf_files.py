"""Writes synthetic CF grids and swaths into the folder given. Every value of v is truth(lat, lon, step)."""
import os
import sys
import warnings

import numpy as np
import pandas as pd
import pyproj
import xarray as xr

warnings.simplefilter("ignore")
os.chdir(sys.argv[1])
NORTH, EAST = {"units": "degrees_north"}, {"units": "degrees_east"}
MONTHS = pd.date_range("1997-01-01", periods=3, freq="MS")


def truth(lat, lon, step):
    return lat + 50 * np.sin(np.radians(lon)) + 20 * np.cos(np.radians(lon)) + 200 * step


def grid(lat=(10, 20, 30), lon=(100, 110, 120, 130), time=MONTHS, dtype="f8"):
    lat, lon = np.array(lat, dtype), np.array(lon, dtype)
    values = truth(lat[None, :, None], lon[None, None, :], np.arange(len(time))[:, None, None])
    coords = {"time": time, "lat": ("lat", lat, NORTH), "lon": ("lon", lon, EAST)}
    return xr.Dataset({"v": (("time", "lat", "lon"), values, {"units": "m"})}, coords)


def projected(crs, x, y, units="m", positions=False):
    crs, scale = pyproj.CRS(crs), {"m": 1, "km": 1000}[units]
    lon, lat = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform(*np.meshgrid(x, y))
    mapping = {k: v / scale if k.startswith("false_") else v for k, v in crs.to_cf().items()}
    d = xr.Dataset({"v": (("y", "x"), truth(lat, lon, 0), {"grid_mapping": "proj"}), "proj": ((), 0, mapping)})
    for name, values in ("x", x), ("y", y):
        d[name] = (name, np.array(values) / scale, {"units": units, "standard_name": f"projection_{name}_coordinate"})
    return d.assign_coords(lat=(("y", "x"), lat, NORTH), lon=(("y", "x"), lon, EAST)) if positions else d


def swath():
    line, pixel = np.meshgrid(np.arange(6), np.arange(5), indexing="ij")
    lat, lon = 20 + 0.1 * line + 0.02 * pixel, 179.8 + 0.1 * pixel
    coords = {"lat": (("nj", "ni"), lat, NORTH), "lon": (("nj", "ni"), lon, EAST)}
    return xr.Dataset({"v": (("nj", "ni"), truth(lat, lon, 0))}, coords), line, pixel


grid().to_netcdf("rising.nc")
grid(lat=(30, 20, 10), lon=(130, 120, 110, 100)).to_netcdf("falling.nc", format="NETCDF3_CLASSIC")
grid().transpose("lon", "time", "lat").to_netcdf("transposed.nc")
grid(lon=np.arange(0, 361, 30)).to_netcdf("cyclic.nc")
grid(lon=(np.arange(4320) + 0.5) / 12, lat=(0, 1 / 12), dtype="f4").to_netcdf("float32-world.nc")
grid(lon=(160, 170, -180, -170)).to_netcdf("date-line.nc")
grid(lon=(0, 10, 340, 350)).to_netcdf("halves.nc")
grid(lat=(0, 1, 3, 7, 15), lon=(5, 6, 9)).to_netcdf("uneven.nc")
grid(lat=(10,)).to_netcdf("one-row.nc")
grid().expand_dims(depth=[0.5], axis=1).to_netcdf("depth.nc")
grid().rename(lat="j", lon="i", time="t").to_netcdf("renamed.nc", group="deep/er")
packing = {"dtype": "i2", "scale_factor": 0.01, "add_offset": 250, "_FillValue": -32768}
grid().to_netcdf("packed.nc", encoding={"v": packing, "time": {"calendar": "noleap"}})
grid(time=pd.date_range("1997-04-10 12:00", periods=3, freq="D")).to_netcdf("days.nc")
grid(time=pd.date_range("1997-01-05", periods=3, freq="8D")).to_netcdf("eight-days.nc")
grid(time=pd.date_range("1997-04-10", periods=3, freq="6h")).to_netcdf("hours.nc")
whole = {"time_coverage_start": "1997-01-01", "time_coverage_end": "2016-12-31", "time_coverage_resolution": "P1M"}
grid().isel(time=0).assign_attrs(whole).to_netcdf("selected.nc")
bounded = grid(time=pd.date_range("1997-01-03", periods=3, freq="5D"))
bounded["edges"] = (("time", "two"), np.stack([bounded.time + np.timedelta64(d, "D") for d in (-2, 3)], axis=1))
bounded.time.attrs["bounds"] = "edges"
bounded.to_netcdf("bounded.nc")
spectrum = grid().expand_dims(wavelength=[442.4, 555.0], axis=3)
spectrum.wavelength.attrs["units"] = "nm"
spectrum.to_netcdf("spectrum.nc")

stale = grid()
stale.v.attrs["valid_min"] = 60.0
stale.to_netcdf("stale-range.nc")

steps = np.arange(4) * 25e3
projected("EPSG:3413", steps - 1e6, steps + 5e5, "km").to_netcdf("polar-km.nc")
projected("EPSG:32654", steps + 4e5, (steps + 4e6)[::-1], "km", positions=True).to_netcdf("utm.nc")
projected("EPSG:3035", steps + 4e6, steps + 3e6).to_netcdf("azimuthal.nc")
projected("EPSG:5070", steps, steps, positions=True).to_netcdf("albers-with-positions.nc")
projected("EPSG:5070", steps, steps).to_netcdf("albers.nc")
moved = projected("EPSG:3413", steps - 1e6, steps + 5e5, positions=True)
moved.assign_coords(lat=moved.lat.copy(data=moved.lat.values - 1)).to_netcdf("contradictory.nc")
grid(lat=(10, 30, 20)).to_netcdf("shuffled.nc")
grid(lat=(80, 90, 100)).to_netcdf("past-the-pole.nc")
radians = grid(lat=(0.1, 0.2), lon=(1, 2))
radians.lat.attrs = radians.lon.attrs = {"units": "radians"}
radians.to_netcdf("radians.nc")

d, line, pixel = swath()
d.assign_coords(time=("nj", pd.date_range("1997-04-10 03:00", periods=6, freq="s"))).transpose().to_netcdf("lines.nc")
d["sst_dtime"] = (("nj", "ni"), (10 * line + pixel).astype("i2"), {"units": "second"})
d["quality_level"] = (("nj", "ni"), line.astype("i1"), {"flag_values": np.arange(6, dtype="i1")})
flags = {"flag_masks": np.array([1, 2, 4], "i2"), "flag_meanings": "microwave land ice"}
d["l2p_flags"] = (("nj", "ni"), pixel.astype("i2"), flags)
d.expand_dims(time=[pd.Timestamp("1997-04-10 03:00")]).to_netcdf("l2p.nc")
fields = {"flag_masks": np.array([3, 3, 1 << 40], "u8"), "flag_values": np.array([1, 2, 1 << 40], "u8")}
d["cloud"] = (("nj", "ni"), line.astype("u8") + (pixel == 4).astype("u8") * (1 << 40), fields)
d.cloud.attrs["flag_meanings"] = "thin thick-cloud edge"
d.to_netcdf("two-words.nc")
