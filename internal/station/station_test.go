package station

import (
	"fmt"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/extract/points"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

func TestBlocksOfPointsMakeTheSameTable(t *testing.T) {
	path := testenv.Sample("L2OC2G")
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	var lat, lon [20]float32
	scene := f.Products[0].(*product.Swath)
	if err := scene.Positions(lat[:], lon[:], product.Window{Lines: 2, Pixels: 10}); err != nil {
		t.Fatal(err)
	}
	text := "lat,lon,chl\n-80,0,1\n"
	for i := range lat {
		text += fmt.Sprintf("%v,%v,%d\n", lat[i], lon[i], i+1)
	}
	stations, err := points.Parse([]byte(text), points.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func(usual int) { pointsAtOnce = usual }(pointsAtOnce)
	var results []string
	for _, pointsAtOnce = range []int{100, 4, 1} {
		var table strings.Builder
		s := batch.Settings{Inputs: batch.Inputs{Paths: []string{path}}, Emit: func(report.Event) {}}
		compare := []matchup.Comparison{{Column: "chl", Parameter: "chlor_a"}}
		outcome, err := Run(t.Context(), s, Output{Writer: &table}, Options{Points: stations, Compare: compare})
		if err != nil || outcome.Rows != len(lat) {
			t.Fatal(outcome, err)
		}
		results = append(results, fmt.Sprint(table.String(), outcome))
	}
	if results[0] != results[1] || results[0] != results[2] {
		t.Error(strings.Join(results, "\n\n"))
	}
}
