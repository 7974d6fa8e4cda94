package slurm_test

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/internal/run/demo"
)

// reprocess submits the jobs, waits for them, and returns the state in which each ended.
func reprocess(t *testing.T, args ...string) (states []string) {
	t.Helper()
	ids := strings.Join(strings.Fields(testenv.Run(t, "./reprocess.sh", args...)), ",")
	await(t, "the jobs", func() bool { return testenv.Run(t, "squeue", "--noheader") == "" })
	listing := testenv.Run(t, "squeue", "--noheader", "--array", "--states", "all", "--jobs", ids, "--format", "%j:%T")
	states = strings.Fields(listing)
	slices.Sort(states)
	return states
}

func TestOnSlurm(t *testing.T) {
	if os.Getenv("OCTSCONV_SLURM") == "" {
		t.Skip("starts Slurm's daemons; set OCTSCONV_SLURM=1 to run it")
	}
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	program, archive, out := in("octsconv"), in("an archive"), in("100% of it")
	testenv.Run(t, "go", "build", "-o", program, "../../cmd/octsconv")
	t.Setenv("OCTSCONV", program)
	t.Setenv("XDG_CACHE_HOME", in("cache"))
	if _, err := demo.WriteArchive(t.Context(), archive); err != nil {
		t.Fatal(err)
	}
	options := []string{"--param", "chlor_a", "--mask", "default | COASTZ1"}
	weeks := []string{"bin", archive, "-o", in("bins"), "--period", "week", "--week-start", "sunday"}
	testenv.Run(t, program, append(weeks, options...)...)
	testenv.Run(t, program, "map", in("bins"), "-o", in("maps"))
	startCluster(t)

	args := append([]string{"-n", "3", "-c", "1", "-p", "week", "-w", "sunday", archive, out}, options...)
	const shard = "octsconv-shards:COMPLETED"
	completed := []string{"octsconv-composite:COMPLETED", "octsconv-map:COMPLETED", shard, shard, shard}
	if states := reprocess(t, args...); !slices.Equal(states, completed) {
		t.Fatalf("the jobs ended as %q\n%s", states, logs(t, out))
	}
	wantSameValues(t, filepath.Join(out, "bins"), in("bins"), "bin_num", "nobs", "nscenes", "weights", "chlor_a_sum")
	wantSameValues(t, filepath.Join(out, "maps"), in("maps"), "chlor_a")

	if states := reprocess(t, args...); !slices.Equal(states, completed) || strings.Contains(logs(t, out), "written") {
		t.Errorf("a second submission ended as %q, or did not keep everything:\n%s", states, logs(t, out))
	}
	if said, err := exec.Command("./reprocess.sh", "-n", "4", archive, out).CombinedOutput(); err == nil ||
		!strings.Contains(string(said), "other settings") {
		t.Errorf("other settings for the same folder: %v, %s", err, said)
	}

	put(t, filepath.Join(archive, "damaged.hdf"), "no product")
	states := reprocess(t, "-n", "2", archive, in("failed"))
	if _, err := os.Stat(in("failed/bins")); err == nil || !slices.Contains(states, "octsconv-shards:FAILED") ||
		!slices.Contains(states, "octsconv-map:CANCELLED") {
		t.Errorf("with a damaged input the jobs ended as %q, or made a composite", states)
	}
}

func TestWrongUsageSubmitsNothing(t *testing.T) {
	bash, out := testenv.Tool(t, "bash"), filepath.Join(t.TempDir(), "out")
	t.Setenv("OCTSCONV", "no-such-program")
	for _, c := range []struct {
		args      []string
		complaint string
	}{
		{nil, "usage:"},
		{[]string{"-n", "0", ".", out}, "usage:"},
		{[]string{"-p", "day,month", ".", out}, "usage:"},
		{[]string{"absent", out}, "no such input"},
		{[]string{".", out}, "set OCTSCONV"},
	} {
		said, err := exec.Command(bash, append([]string{"reprocess.sh"}, c.args...)...).CombinedOutput()
		if _, absent := os.Stat(out); err == nil || absent == nil || !strings.Contains(string(said), c.complaint) {
			t.Errorf("%q: %v, %s; want %q and no folder", c.args, err, said, c.complaint)
		}
	}
}

func logs(t *testing.T, out string) string {
	t.Helper()
	var all strings.Builder
	for _, name := range namesIn(t, filepath.Join(out, "logs")) {
		text, _ := os.ReadFile(filepath.Join(out, "logs", name))
		all.WriteString(name + ":\n" + string(text))
	}
	return all.String()
}

func namesIn(t *testing.T, dir string) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) == 0 {
		t.Fatalf("there is nothing in %s: %v", dir, err)
	}
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

// wantSameValues allows for the last bit of a mean, as shards add in another order.
func wantSameValues(t *testing.T, got, want string, variables ...string) {
	t.Helper()
	names := namesIn(t, want)
	if have := namesIn(t, got); !slices.Equal(have, names) {
		t.Fatalf("the files are %q, want %q", have, names)
	}
	for _, name := range names {
		for _, variable := range variables {
			tolerance := 1e-14
			if variable == "chlor_a" {
				tolerance = 2e-7
			}
			near := func(a, b float64) bool {
				return math.Abs(a-b) <= tolerance*math.Abs(b) || math.IsNaN(a) && math.IsNaN(b)
			}
			ours, whole := values(t, filepath.Join(got, name), variable), values(t, filepath.Join(want, name), variable)
			if !slices.EqualFunc(ours, whole, near) {
				t.Errorf("%s: %s differs from that of one run", name, variable)
			}
		}
	}
}

func values(t *testing.T, path, variable string) []float64 {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	root, err := netcdf.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil || root.Variable(variable) == nil {
		t.Fatalf("%s has no %s: %v", path, variable, err)
	}
	all, err := dataset.ReadAll[float64](root.Variable(variable))
	if err != nil {
		t.Fatal(err)
	}
	return all
}
