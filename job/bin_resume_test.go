package job

import (
	"path/filepath"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/internal/run/binplan"
	"github.com/octsconv/octsconv/job/report"
)

func TestBinRedoesOnlyThoseOutputsOfTheFirstReleaseThatMayHaveChanged(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	converted := filepath.Join(testenv.Root(), "testdata", "format-1", "swath.nc")
	in := Files(testenv.Sample("L2STG"), converted)
	out := Output{Path: t.TempDir()}

	// A run under the first release's key leaves its stamps.
	former := must(startWriting(Runner{}, in, out, BinOptions{}, func(report.Event) {}))
	former.Key = former.FormerKeys[0]
	if err := binplan.Run(t.Context(), former, binplan.Options{}, DefaultMemory()); err != nil {
		t.Fatal(err)
	}
	for _, want := range [][2]report.Status{{report.UpToDate, report.Written}, {report.UpToDate, report.UpToDate}} {
		results := must(Runner{}.Bin(t.Context(), in, out, BinOptions{})).Results
		if got := [2]report.Status{results[0].Status, results[1].Status}; got != want {
			t.Errorf("NASDA's scene and the converted one are %v, want %v", got, want)
		}
	}
}
