package convert_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/internal/dev/ceostest"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/internal/layout/ceos"
)

// readThrough opens a file and reads every array of its sources.
func readThrough(t *testing.T, path string) error {
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		return err
	}
	defer f.Close()
	for g := range f.Products[0].About().Source.All() {
		for _, v := range g.Variables {
			if _, err := dataset.ReadAll[uint8](v); err != nil {
				return err
			}
		}
	}
	return nil
}

func TestEveryFailureToReadHasOneKind(t *testing.T) {
	testenv.Slow(t)
	kinds := []error{dataset.ErrDamaged, dataset.ErrTruncated, dataset.ErrUnsupported, dataset.ErrLimit}
	// These say that a file holds no product, which is no failure to read it.
	noProduct := []error{convert.ErrUnknownFormat, tape.ErrHeaderFile, ceos.ErrNoData}
	contents := func(path string) []byte {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	dir := t.TempDir()
	hdf, nc := testenv.Sample("L2STG"), filepath.Join(dir, "sound.nc")
	if err := convert.Write(t.Context(), nc, convert.WriteOptions{}, productsIn(t, hdf)...); err != nil {
		t.Fatal(err)
	}
	for name, sound := range map[string][]byte{
		"HDF4":     contents(hdf),
		"gzip":     contents("../internal/layout/eos/testdata/grids.hdf.gz"),
		"netCDF":   contents(nc),
		"CEOS":     tapetest.Framing{}.Image(ceostest.Tape(ceostest.Scene("2", 23, 16, 16, 16, 0).Files())...),
		"CEOS map": tapetest.Plain(ceostest.Tape(ceostest.Chlorophyll().Files())...),
		"CRCST":    tapetest.TAP(tapetest.CRCSTHeader(), tapetest.CRCSTData(2)),
		"OCE":      tapetest.TAP(tapetest.OCEDocumentation(tapetest.Orbit24), tapetest.Orbit24.Data(6)),
	} {
		random, failures := rand.New(rand.NewPCG(1, 2)), 0
		for trial := range 150 {
			data := slices.Clone(sound)
			at := random.IntN(len(data)) >> random.IntN(6) // structure is densest at the start
			if trial%3 == 0 {
				data = data[:at]
			} else {
				for i := at; i < min(len(data), at+1<<random.IntN(8)); i++ {
					data[i] = byte(random.Uint32())
				}
			}
			path := filepath.Join(dir, "damaged")
			if err := os.WriteFile(path, data, 0o600); err != nil {
				t.Fatal(err)
			}
			err := readThrough(t, path)
			matches := func(kind error) bool { return errors.Is(err, kind) }
			if err == nil || slices.ContainsFunc(noProduct, matches) {
				continue
			}
			failures++
			if first := slices.IndexFunc(kinds, matches); first < 0 || slices.ContainsFunc(kinds[first+1:], matches) {
				t.Errorf("%s, trial %d: not of one kind: %v", name, trial, err)
			}
		}
		if failures == 0 {
			t.Errorf("%s: no damage made it fail", name)
		}
	}
}
