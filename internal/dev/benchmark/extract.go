package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
)

// nearestScript takes a table of points, a folder of swaths and an output. It lists each
// point's nearest pixel in each swath, if that is within 20 km, with its chlorophyll.
const nearestScript = `
import glob, os, sys, netCDF4, numpy as np
from scipy.spatial import cKDTree
def vectors(lat, lon):
    lat, lon = np.radians(np.ravel(lat), dtype=float), np.radians(np.ravel(lon), dtype=float)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
points = vectors(*np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, usecols=(1, 2)).T)
with open(sys.argv[3], "w") as out:
    print("id,file,product_line,product_pixel,km,chlor_a", file=out)
    for path in glob.glob(sys.argv[2] + "/*.nc"):
        with netCDF4.Dataset(path) as f:
            tree = cKDTree(vectors(f["lat"][:].data, f["lon"][:].data), balanced_tree=False, compact_nodes=False)
            chords, nearest = tree.query(points, distance_upper_bound=20 / 6371)
            values = f["chlor_a"][:].filled(np.nan)
            for i in np.flatnonzero(np.isfinite(chords)):
                at = np.unravel_index(nearest[i], values.shape)
                print(i, os.path.basename(path), *at, 6371 * chords[i], values[at], sep=",", file=out)`

// extract takes points from all over the globe from a day of scenes that octsconv has converted.
func (b *bench) extract(ctx context.Context, r *report) error {
	days, err := b.days(ctx, 1)
	if err != nil {
		return err
	}
	converted := b.scratch("converted")
	if _, err := execute(ctx, b.octsconv, "convert", days[0].nasda, "-o", converted); err != nil {
		return err
	}
	random := rand.New(rand.NewPCG(1, 1))
	rows := []string{"id,lat,lon"}
	for i := range 1000 {
		lat := math.Asin(1.8*random.Float64()-0.9) * 180 / math.Pi
		rows = append(rows, fmt.Sprintf("%d,%.4f,%.4f", i, lat, 360*random.Float64()-180))
	}
	points, err := b.list("points.csv", rows)
	if err != nil {
		return err
	}
	byPython := b.scratch("points-python.csv")
	own := b.own("`extract`", "points-own.csv", "extract", converted, "--points", points)
	return b.hold(ctx, contest{
		title: "Extract 1,000 points",
		ours:  []*ours{{entrant: own, check: "matches"}},
		peers: []*entrant{peer("A k-d tree of SciPy", byPython, b.python, "-c", nearestScript, points, converted, byPython)},
	}, r)
}
