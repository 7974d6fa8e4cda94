package job_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

// folderOfScenes returns a folder with a sound scene, a copy of it, half of one, and a note.
func folderOfScenes(t *testing.T) string {
	t.Helper()
	scene, err := os.ReadFile(testenv.Sample("L2OC2G"))
	dir := t.TempDir()
	for name, data := range map[string][]byte{
		"a": scene, "b": scene, "c": scene[:len(scene)/2], "d.txt": []byte("a note"),
	} {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), data, 0o666))
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

func statuses[R report.Result](run report.Run[R]) (all []report.Status) {
	for _, result := range run.Results {
		all = append(all, result.Account().Status)
	}
	return all
}

func TestOneBadInputStopsNothingAndIsTheError(t *testing.T) {
	in, out := job.Files(folderOfScenes(t)), job.Output{Path: filepath.Join(t.TempDir(), "out")}
	for _, step := range []struct {
		dryRun bool
		want   report.Status
		files  int
	}{{true, report.Planned, 0}, {false, report.Written, 2}, {false, report.UpToDate, 2}, {true, report.UpToDate, 2}} {
		var steps, announced int
		runner := job.Runner{DryRun: step.dryRun, Progress: func(event report.Event) {
			switch event := event.(type) {
			case report.Stage:
				announced += event.Steps
			case report.Step:
				steps++
			}
		}}
		run, err := runner.Convert(t.Context(), in, out, job.ConvertOptions{})
		if _, ok := errors.AsType[*report.InputsError](err); !ok || !errors.Is(err, dataset.ErrTruncated) {
			t.Fatalf("the error is %v", err)
		}
		files, _ := os.ReadDir(out.Path) // a dry run makes no folder
		want := []report.Status{step.want, step.want, report.Failed, report.Skipped}
		if !slices.Equal(statuses(run), want) || len(files) != step.files || steps != 4 || announced != 4 {
			t.Errorf("%+v: %v, %d files, %d of %d steps", step, statuses(run), len(files), steps, announced)
		}
	}
}

func TestBinCountsATwinOnce(t *testing.T) {
	observations := func(paths ...string) (n int64) {
		runner := job.Runner{Progress: func(event report.Event) {
			if out, ok := event.(report.Output); ok {
				n += out.Observations
			}
		}}
		_, err := runner.Bin(t.Context(), job.Files(paths...), job.Output{Path: t.TempDir()}, job.BinOptions{})
		if err != nil {
			t.Fatal(err)
		}
		return n
	}
	dir := folderOfScenes(t)
	a, b := filepath.Join(dir, "a"), filepath.Join(dir, "b")
	if one, both := observations(a), observations(a, b); one == 0 || both != one {
		t.Errorf("a scene has %d observations, and with its twin %d", one, both)
	}
}

func TestSenselessRequestsAreUsageErrors(t *testing.T) {
	in, dir := job.Files(testenv.Sample("L2OC2G")), job.Output{Path: t.TempDir()}
	grib := job.Output{Path: dir.Path, WriteOptions: convert.WriteOptions{Format: "grib"}}
	for name, c := range map[string]struct {
		runner job.Runner
		in     job.Inputs
		out    job.Output
	}{
		"no input":          {out: dir},
		"no output":         {in: in},
		"an unknown format": {in: in, out: grib},
		"another job's":     {in: in, out: job.Output{Path: filepath.Join(dir.Path, "bins.png")}},
		"a shard past N":    {job.Runner{Shard: job.Shard{K: 3, N: 2}}, in, dir},
	} {
		_, err := c.runner.Bin(t.Context(), c.in, c.out, job.BinOptions{})
		if _, ok := errors.AsType[report.UsageError](err); !ok {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestACancelledRunWritesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	out := job.Output{Path: t.TempDir()}
	_, err := job.Runner{}.Convert(ctx, job.Files(testenv.Sample("L2OC2G")), out, job.ConvertOptions{})
	if files, _ := os.ReadDir(out.Path); !errors.Is(err, context.Canceled) || len(files) > 0 {
		t.Errorf("%v, and it left %v", err, files)
	}
}
