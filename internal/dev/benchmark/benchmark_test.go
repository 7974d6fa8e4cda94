package main

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job"
)

func TestTheTablesGiveRatios(t *testing.T) {
	took := func(label string, milliseconds int64) entrant {
		wall := time.Duration(milliseconds) * time.Millisecond
		return entrant{label: label, cost: cost{wall: wall, memory: 99 * mebibyte, size: mebibyte / 2}}
	}
	r := report{
		runs: 3,
		contests: []contest{{
			title: "Job",
			ours:  []*ours{{entrant: took("ours", 500), floor: time.Second / 4}},
			peers: []*entrant{new(took("slow", 9000)), new(took("fast", 3000))},
		}},
		growths: []growth{{"Slow", took("1", 100), took("10", 1200)}},
		omitted: []string{"absent: not installed"},
	}
	r.growths[0].large.others = 1300 * time.Millisecond
	got := r.markdown("a machine")
	for _, want := range []string{
		"| Job | ours | 0.50 s | 0.25 s | 99 MiB | 0.5 MiB | 18.0, 6.0 |",
		"| 10: 1.20 s, 99 MiB | 12.0x |",
		"busy during: Slow (1.0 cores).",
		"- absent: not installed",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}

func TestRedatedScenesOpenOnTheirDays(t *testing.T) {
	scenes, err := newMission([]string{testenv.Sample("L2OC2G")}, 1, 3)
	if err != nil {
		t.Fatal(err)
	}
	run, err := job.Runner{}.Info(t.Context(), job.Inputs{Paths: scenes.paths(), FS: scenes})
	if err != nil || len(run.Results) != 3 {
		t.Fatalf("%v: %v", run, err)
	}
	for i, d := range run.Results {
		if got := d.Products[0]; got.Start.Day() != 14+i || got.End.Day() != 14+i || d.Warnings != nil {
			t.Errorf("day %d is %v to %v, %q", i, got.Start, got.End, d.Warnings)
		}
	}
}

func TestMedian(t *testing.T) {
	if got := median([]cost{{size: 90}, {size: 1}, {size: 3}}, func(c cost) int64 { return c.size }); got != 3 {
		t.Errorf("the median of 90, 1 and 3 is %d", got)
	}
}

func TestOnlyAWholeInputIsReused(t *testing.T) {
	b, made := bench{work: t.TempDir()}, 0
	for _, outcome := range []error{errors.New("cut short"), nil, nil} {
		if _, err := b.input("day", func(string) error { made++; return outcome }); !errors.Is(err, outcome) {
			t.Fatalf("got %v, want %v", err, outcome)
		}
	}
	if made != 2 {
		t.Errorf("the input was made %d times, want 2", made)
	}
}

// pythonBench returns a bench with octsconv built, for a test that needs the reference libraries.
func pythonBench(t *testing.T) *bench {
	t.Helper()
	python := strings.TrimSpace(testenv.Python(t, "netCDF4 pyhdf scipy pyproj", "import sys; print(sys.executable)"))
	b := &bench{work: t.TempDir(), tools: testenv.Shared(t, "tools"), python: python, runs: 1}
	b.octsconv = testenv.Program(t)
	if err := b.prepare(t.Context()); err != nil {
		t.Fatal(err)
	}
	return b
}

const alter = `
import sys, netCDF4, numpy as np
with netCDF4.Dataset(sys.argv[1], "r+") as f:
    v = f[sys.argv[2]]
    v.set_auto_scale(False)
    x = v[:]
    exec(sys.argv[3])
    v[:] = x
`

const smallTwin = `
import sys
sys.path.insert(0, sys.argv[1])
import nasa, nasda, orbit, numpy as np
s = orbit.Scene(nasda.first_orbit("1997-04-10"), 150, 40, 2, 100)
nasa.level2(sys.argv[2], s, nasda.observe(s, np.random.default_rng(0)))
`

func TestEveryCheckCanFail(t *testing.T) {
	b := pythonBench(t)
	scene, twin, nasaBins := testenv.Sample("L1BTIL"), b.scratch("twin.nc"), b.scratch("nasa.nc")
	testenv.Python(t, "", smallTwin, b.tools, twin)
	testenv.Run(t, b.octsconv, "bin", twin, "-o", nasaBins, "--format", "nasa")
	byL2bin, byL3mapgen := testenv.Shared(t, "data/nasa-reference/modis-l2bin.nc"), testenv.Shared(
		t, "data/nasa-reference/modis-l3mapgen.nc",
	)
	const oneValue = "x[tuple(np.argwhere(~np.ma.getmaskarray(x))[0])] += 1"
	for _, c := range []struct {
		check            string
		args, against    []string
		variable, change string
		complaint        string
	}{
		{"scene", []string{"convert", scene}, []string{scene}, "l1b_b10_flags", "x[3, 3] ^= 1", "l1b_b10_data: 1 of"},
		{"bins", []string{"bin", twin}, []string{nasaBins}, "Kd_490_sum", oneValue, "Kd_490_sum: 1 of"},
		{"nearby_bins", []string{"bin", twin}, []string{nasaBins}, "bin_num", "x += 1", "in other bins"},
		{"nearby_bins", []string{"bin", twin}, []string{nasaBins}, "chlor_a_sum", "x *= 1.001", "equal counts differ"},
		{"grid", []string{"map", byL2bin}, []string{byL3mapgen}, "chlor_a", oneValue, "chlor_a: 1 of"},
	} {
		out := filepath.Join(t.TempDir(), "out.nc")
		testenv.Run(t, b.octsconv, append(c.args, "-o", out)...)
		if err := b.agree(t.Context(), c.check, out, c.against...); err != nil {
			t.Errorf("%s refuses a right result: %v", c.check, err)
		}
		testenv.Python(t, "", alter, out, c.variable, c.change)
		err := b.agree(t.Context(), c.check, out, c.against...)
		if err == nil || !strings.Contains(err.Error(), c.complaint) {
			t.Errorf("%s after a change to %s: %v, want %q", c.check, c.variable, err, c.complaint)
		}
	}
	periods := t.TempDir()
	testenv.Run(t, b.octsconv, "bin", twin, "--mask", "l2bin", "--period", "day,week,month,year", "-o", periods)
	for days, isRight := range map[string]bool{"1": true, "2": false} {
		if err := b.agree(t.Context(), "mission", periods, b.tools, days, twin); (err == nil) != isRight {
			t.Errorf("one day as a mission of %s: %v", days, err)
		}
	}
	t.Run("in a contest", func(t *testing.T) { testContest(t, b, scene) })
}

func testContest(t *testing.T, b *bench, scene string) {
	copying := func(source string) contest {
		return contest{
			ours: []*ours{{entrant: b.own("ours", "ours.nc", "convert", scene), check: "scene"}},
			peers: []*entrant{
				peer("cp", b.scratch("copy"), "cp", source, b.scratch("copy")),
				peer("absent", "", "no-such-program"),
			},
		}
	}
	var r report
	if err := b.hold(t.Context(), copying(scene), &r); err != nil || len(r.contests) != 1 || len(r.omitted) != 1 ||
		r.contests[0].peers[0].size == 0 {
		t.Fatalf("%v: %+v", err, r)
	}
	for source, complaint := range map[string]string{
		testenv.Sample("L2STG"): "do not agree",
		b.scratch("absent"):     "cp: exit status",
	} {
		if err := b.hold(t.Context(), copying(source), &r); err == nil || !strings.Contains(err.Error(), complaint) ||
			len(r.contests) != 1 {
			t.Errorf("%s: %v, want %q and no figures", source, err, complaint)
		}
	}
	g := growth{small: b.own("one", "one", "convert", scene), large: b.own("also one", "also-one", "convert", scene)}
	if err := b.grow(t.Context(), g, &r, "copies", "10"); err == nil ||
		!strings.Contains(err.Error(), "1 outputs for 10") {
		t.Errorf("missing outputs: %v", err)
	}
}
