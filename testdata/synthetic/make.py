#!/usr/bin/python3
"""Writes the small synthetic products in this folder with the HDF4 library. Needs ../shared/tools beside the checkout."""
import os
import sys

HERE = os.path.dirname(os.path.abspath(__file__))
sys.dont_write_bytecode = True
sys.path.insert(0, HERE + "/../../../shared/tools")

import numpy as np  # noqa: E402

import nasda  # noqa: E402
import orbit  # noqa: E402

rng, first = np.random.default_rng(1), nasda.first_orbit("1997-04-10")
scene = next(s for s in (orbit.Scene(n, 170, 8, 2, 100) for n in range(first, first + 600))
             if (orbit.land(s.lat, s.lon) < 0).mean() > .7 and 30 < (s.lon[0] > 0).sum() < 70 and np.ptp(s.lon) > 350)
p, words = observed = nasda.observe(scene, rng)
for kind in ("OC1", "OC2", "ST"):
    nasda.level2(f"{HERE}/L2{kind}G", scene, rng, kind, observed)
lac = orbit.Scene(scene.orbit, 170, 2, 10, 60)
nasda.level1b(HERE + "/L1BTIL", lac, rng, thermal=True)
nasda.level1a(HERE + "/L1ATIL", lac, rng, thermal=True)
nasda.level3_map(HERE + "/L3MOCCR", lac, "chlor_a", "Mercator", (35, 143), (0, None, 140), (31, 41), 14000.)
use = words["oc"] & nasda.bin_mask("oc") == 0
values = {n: nasda.physical(p[n])[use] for n in ("chlor_a", "K_490")}
for name in ("L3BOCD.x02", "L3BOCD.x03"):
    if os.path.exists(f"{HERE}/{name}"):
        os.remove(f"{HERE}/{name}")
nasda.level3_binned(HERE + "/L3BOCD", "oc", nasda.bin_scenes([(scene.lat[use], scene.lon[use], words["oc"][use], values)]), scene.t0, scene.scan_time[-1])
