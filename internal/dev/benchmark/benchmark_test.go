package main

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func TestVerdictsFollowTheFastestRival(t *testing.T) {
	took := func(label string, milliseconds, memory, size int64) entrant {
		return entrant{
			label: label,
			cost:  cost{wall: time.Duration(milliseconds) * time.Millisecond, memory: memory * mebibyte, size: size},
		}
	}
	r := report{
		runs: 3,
		contests: []contest{
			{
				title: "Job",
				ours: []*ours{
					{entrant: took("good", 500, 99, 105), minSpeedup: 6, maxSize: 1.05, maxMemory: 100 * mebibyte},
					{entrant: took("bad", 600, 100, 106), minSpeedup: 6, maxSize: 1.05, maxMemory: 100 * mebibyte},
				},
				peers: []*peer{
					{took("slow", 9000, 1, 500), true},
					{took("fast", 3000, 1, 100), true},
					{took("copy", 10, 1, 1), false},
				},
			},
		},
		growths: []growth{
			{"Linear", took("1", 100, 10, 1), took("10", 1100, 10, 1), 20 * mebibyte},
			{"Slow", took("1", 100, 10, 1), took("10", 1200, 10, 1), 20 * mebibyte},
			{"Greedy", took("1", 100, 10, 1), took("10", 1000, 30, 1), 20 * mebibyte},
		},
		omitted: []string{"absent: not installed"},
	}
	r.growths[1].large.others = 1300 * time.Millisecond
	got := r.markdown("a machine")
	for _, want := range []string{
		"| good | 6.0x as fast as fast | 6x | met |",
		"| good | 1.05x the size of its output | at most 1.05x | met |",
		"| good | 99 MiB of memory | under 100 MiB | met |",
		"| bad | 5.0x as fast as fast | 6x | **missed** |",
		"| bad | 1.06x the size of its output | at most 1.05x | **missed** |",
		"| bad | 100 MiB of memory | under 100 MiB | **missed** |",
		"| 11.0x | at most 11x, under 20 MiB | met |",
		"| 12.0x | at most 11x, under 20 MiB | **missed** |",
		"30 MiB | 10.0x | at most 11x, under 20 MiB | **missed** |",
		"busy during: Slow (1.0 cores).",
		"- absent: not installed",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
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
	b.octsconv = filepath.Join(b.work, "octsconv.exe")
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
		{"total", []string{"bin", twin}, []string{b.tools, twin}, "nobs", oneValue, "were binned of"},
	} {
		out := filepath.Join(t.TempDir(), "out.nc")
		testenv.Run(t, b.octsconv, append(c.args, "-o", out)...)
		checked := out
		if c.check == "total" {
			checked = filepath.Dir(out)
		}
		if err := b.agree(t.Context(), c.check, checked, c.against...); err != nil {
			t.Errorf("%s refuses a right result: %v", c.check, err)
		}
		testenv.Python(t, "", alter, out, c.variable, c.change)
		if err := b.agree(
			t.Context(),
			c.check,
			checked,
			c.against...); err == nil ||
			!strings.Contains(err.Error(), c.complaint) {
			t.Errorf("%s after a change to %s: %v, want %q", c.check, c.variable, err, c.complaint)
		}
	}
	t.Run("in a contest", func(t *testing.T) { testContest(t, b, scene) })
}

func testContest(t *testing.T, b *bench, scene string) {
	copying := func(source string) contest {
		return contest{
			ours: []*ours{{entrant: b.own("ours", "ours.nc", "convert", scene), check: "scene"}},
			peers: []*peer{
				rival("cp", b.scratch("copy"), "cp", source, b.scratch("copy")),
				rival("absent", "", "no-such-program"),
			},
		}
	}
	var r report
	if err := b.hold(t.Context(), copying(scene), &r); err != nil || len(r.contests) != 1 || len(r.omitted) != 1 ||
		r.contests[0].fastestRival().size == 0 {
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
