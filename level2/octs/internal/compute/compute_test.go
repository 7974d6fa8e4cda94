package compute

import (
	"math"
	"os"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/level2/octs/internal/tables"
)

func stored(t *testing.T) *tables.Tables {
	t.Helper()
	all, err := tables.Load()
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// agree allows for the step of storage, and for processors that round differently.
func agree(t *testing.T, what string, got, want float32, step float64) {
	t.Helper()
	if !(math.Abs(float64(got-want)) <= step+1e-4*math.Abs(float64(want))) {
		t.Fatalf("%s is stored as %g, and computed as %g; run go generate", what, got, want)
	}
}

func TestStoredAirIsWhatTheSolverGives(t *testing.T) {
	const pressure, wind, band = 2, 3, 1
	fresh := make([]tables.Air, 1)
	newAirSolver(tables.Winds[wind:wind+1]).fill(fresh, tables.Pressures[pressure], band)
	air := &stored(t).Air[pressure][wind]
	for pair := range tables.Pairs {
		for m := range tables.Harmonics {
			agree(t, "a reflectance", air.Reflectance[pair][m][band], fresh[0].Reflectance[pair][m][band], tables.AirStep)
		}
	}
	for zenith := range tables.Zeniths {
		agree(t, "a transmittance", air.Transmittance[zenith][band], fresh[0].Transmittance[zenith][band], tables.AirStep)
	}
	agree(t, "the spherical albedo", air.SphericalAlbedo[band], fresh[0].SphericalAlbedo[band], tables.AirStep)
}

func TestStoredAerosolIsWhatTheSolverGives(t *testing.T) {
	testenv.Slow(t)
	const m90, band = 3, 1
	all, fresh := stored(t), new(tables.Tables)
	newAerosolSolver().fill(fresh, m90, band)
	for pair := range tables.Pairs {
		for azimuth := range tables.Azimuths {
			for _, quantity := range []int{band, tables.Thickness} {
				for load, want := range fresh.Aerosol[pair][azimuth][quantity][m90] {
					agree(t, "a ratio", all.Aerosol[pair][azimuth][quantity][m90][load], want, 2*tables.AerosolStep)
				}
			}
		}
	}
	agree(t, "the attenuation", all.Attenuation[10][m90][band], fresh.Attenuation[10][m90][band], tables.AirStep)
}

// The wanted ratios come from a separate Mie code.
func TestExtinctionOfTheModels(t *testing.T) {
	for model, want := range map[int]float32{3: 1.154, 9: 2.555} {
		agree(t, tables.ModelNames[model]+" at 443 nm", stored(t).Extinction[model][1], want, 0.001)
	}
}

func TestTheTablesAreSmall(t *testing.T) {
	info, err := os.Stat("../tables/tables.bin")
	if err != nil || info.Size() >= 3_000_000 {
		t.Errorf("the tables are %v: %v", info, err)
	}
}
