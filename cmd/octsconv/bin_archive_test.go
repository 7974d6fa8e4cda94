package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// onWritten is a standard output that calls back whenever bin announces a product.
type onWritten func()

func (f onWritten) Write(text []byte) (int, error) {
	if strings.HasPrefix(string(text), "wrote ") {
		f()
	}
	return len(text), nil
}

// binsWrittenBy runs bin, and returns the dates and kind of each product that it wrote.
func binsWrittenBy(t *testing.T, args ...string) (written []string) {
	t.Helper()
	for line := range strings.Lines(succeed(t, append([]string{"bin"}, args...)...).stdout) {
		if _, name, ok := strings.Cut(line, "ADEOS_OCTS."); ok && strings.HasPrefix(line, "wrote ") {
			parts := strings.Split(name, ".")
			written = append(written, parts[0]+" "+parts[2])
		}
	}
	return written
}

func TestBinnedShardsCompositeToTheWhole(t *testing.T) {
	in, _ := patchArchive(t)
	copySamples(t, in, "L2OC1G", "L2OC2G", "L2OC2G=copy")
	for period, n := range map[string]int{"day": 2, "month": 3, "all": 5} { // some have no part in ocean colour
		want, shards, got := t.TempDir(), t.TempDir(), t.TempDir()
		succeed(t, "bin", in, "-o", want, "--period", period)
		written := 0
		for k := 1; k <= n; k++ {
			written += len(binsWrittenBy(t, in, "-o", shards, "--period", period, "--shard", fmt.Sprintf("%d/%d", k, n)))
		}
		if files := len(filesUnder(t, shards)); files != written {
			t.Errorf("%d shards wrote %d times to %d files", n, written, files)
		}
		succeed(t, "bin", shards, "-o", got, "--period", period)
		wantSameBins(t, got, want, 1e-14)
	}
	idle := t.TempDir()
	succeed(t, "bin", in, "-o", idle, "--shard", "50/100")
	wantFiles(t, idle)
}

func TestShardsDoNotShareOneFile(t *testing.T) {
	in, _ := patchArchive(t)
	dir := t.TempDir()
	first, second := filepath.Join(dir, "1.nc"), filepath.Join(dir, "2.nc")
	succeed(t, "bin", in, "-o", first, "--shard", "1/2")
	expect(t, exitFailed, "--overwrite", "bin", in, "-o", first, "--shard", "2/2")
	expect(t, exitDone, "only 1 of the 2 shards", "bin", first, "-o", t.TempDir(), "--period", "all")
	succeed(t, "bin", in, "-o", second, "--shard", "2/2")
	wantBins(t, binnedBy(t, dir), binnedBy(t, in), 1e-14)
}

func TestBinRedoesOnlyWhatChanged(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	t.Setenv("SOURCE_DATE_EPOCH", "0")
	in, scenes := patchArchive(t)
	out := t.TempDir()
	args := []string{in, "-o", out, "--period", "day,month,all"}
	wantWritten := func(why string, want ...string) {
		t.Helper()
		if got := binsWrittenBy(t, args...); !slices.Equal(got, want) {
			t.Errorf("%s: wrote %q, want %q", why, got, want)
		}
	}
	everything := binsWrittenBy(t, args...)
	wantWritten("no change")

	if err := os.Remove(filepath.Join(out, "ADEOS_OCTS.19970428.L3b.DAY.SST.nc")); err != nil {
		t.Fatal(err)
	}
	wantWritten("a deleted output", "19970428 DAY")
	seaPatch{aprilAt(33, 11), 10, 0, 1, 20, 30}.put(t, in)
	wantWritten("a new scene", "19970502 DAY", "19970503 DAY", "19970501_19970531 MO", "19970425_19970505 CU")
	if err := os.Remove(scenes[2]); err != nil {
		t.Fatal(err)
	}
	wantWritten("a scene less", "19970426 DAY", "19970427 DAY", "19970401_19970430 MO", "19970425_19970505 CU")

	fresh := t.TempDir()
	succeed(t, "bin", in, "-o", fresh, "--period", "day,month,all")
	wantSameBytes(t, out, fresh)
	args = append(args, "--sums", "log")
	wantWritten("another option", everything...)
}

func TestInterruptedBinningGoesOnToTheSameFiles(t *testing.T) {
	t.Setenv("SOURCE_DATE_EPOCH", "0")
	in, _ := patchArchive(t)
	got, want := t.TempDir(), t.TempDir()
	everything := binsWrittenBy(t, in, "-o", want, "--period", "day,month")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	args := []string{"bin", in, "-o", got, "--period", "day,month"}
	if code := run(ctx, args, onWritten(interrupt), io.Discard); code != exitInterrupted {
		t.Fatalf("exit %d, want %d", code, exitInterrupted)
	}
	wantFiles(t, got, "ADEOS_OCTS.19970425.L3b.DAY.SST.nc")
	if rest := binsWrittenBy(t, in, "-o", got, "--period", "day,month"); !slices.Equal(rest, everything[1:]) {
		t.Errorf("the second run wrote %q, want %q", rest, everything[1:])
	}
	wantSameBytes(t, got, want)
}

func TestADamagedSceneSpoilsNoOther(t *testing.T) {
	in, scenes := patchArchive(t)
	whole := contentsOf(t, scenes[3])
	putFile(t, scenes[3], whole[:len(whole)-2000])
	out := filepath.Join(t.TempDir(), "bins.nc")
	expect(t, exitFailed, scenes[3], "bin", in, "-o", out)
	wantBins(t, binColumnsIn(t, out), binnedBy(t, slices.Concat(scenes[:3], scenes[4:])...), 0)

	putFile(t, scenes[3], whole)
	succeed(t, "bin", in, "-o", out)
	wantBins(t, binColumnsIn(t, out), binnedBy(t, in), 0)
}

// The damage shows only after the southern bins have been added.
func TestDamagedBinsLeaveNoTraceInAComposite(t *testing.T) {
	t.Setenv("SOURCE_DATE_EPOCH", "0")
	sound, damaged := t.TempDir(), t.TempDir()
	for day := 1; day <= 24; day++ {
		scene, _ := seaPatch{aprilAt(day, 12), 0, 0, 5, 10, 30}.put(t, t.TempDir())
		switch day {
		case 2, 10: // among the binned days
			putFile(t, filepath.Join(sound, filepath.Base(scene)), contentsOf(t, scene))
		case 12, 13, 23:
			days := t.TempDir()
			succeed(t, "bin", scene, "-o", days)
			b := productIn[*product.Bins](t, filepath.Join(days, filesUnder(t, days)[0]))
			weights := allOf[float64](t, b.Weights)
			weights[len(weights)-1] = 0
			b.Weights, b.Source = dataset.New("weights", b.Weights.Dims, weights), nil
			putProduct(t, damaged, b)
		default:
			succeed(t, "bin", scene, "-o", sound)
		}
	}
	got, want := t.TempDir(), t.TempDir()
	account := succeed(t, "bin", sound, "-o", want, "--period", "week,month", "--json").stdout
	result := expect(t, exitFailed, "has the weight 0",
		"bin", sound, damaged, "-o", got, "--period", "week,month", "--json")
	wantSameBytes(t, got, want)
	inJSON := func(path string) string { return strings.ReplaceAll(path, `\`, `\\`) }
	if !strings.HasPrefix(result.stdout, strings.ReplaceAll(account, inJSON(want), inJSON(got))) ||
		strings.Count(result.stdout, `"failed"`) != 3 {
		t.Errorf("the account is\n%swant three failures after\n%s", result.stdout, account)
	}
}

func TestBinningHoldsOnlyTheOpenPeriods(t *testing.T) {
	const days, bytesOfADay = 24, 14000 * 48 // a patch fills some 14,000 bins
	in := t.TempDir()
	for i := range 2 * days {
		seaPatch{aprilAt(1+i/2, 10+i%2), 0, 0, 10, 100, 200}.put(t, in)
	}
	var live []uint64
	measure := func() {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the first leaves what pools hold
		runtime.ReadMemStats(&stats)
		live = append(live, stats.HeapAlloc)
	}
	args := []string{"bin", in, "-o", t.TempDir(), "--period", "day,month", "--jobs", "1"}
	if code := run(t.Context(), args, onWritten(measure), io.Discard); code != exitDone || len(live) != days+1 {
		t.Fatalf("exit %d after %d products", code, len(live))
	}
	// Scenes are read ahead, so a few days' worth comes and goes.
	if early, late := slices.Max(live[:4]), slices.Max(live[4:]); late > early+5*bytesOfADay {
		t.Errorf("the heap grew from %d to %d bytes", early, late)
	}
}
