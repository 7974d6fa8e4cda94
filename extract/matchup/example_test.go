package matchup_test

import (
	"fmt"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/product"
)

func Example() {
	options, limits := matchup.BaileyWerdell()

	// Made-up matches stand in for the result of extract.At(scene, stations, options).
	parameters := []product.Parameter{product.Describe("chlor_a", "", "")}
	matches := []extract.Match{
		{Point: 0, Values: []extract.Value{{Valid: 25, FilteredMean: 0.22, FilteredStdDev: 0.01}}},
		{Point: 1, Values: []extract.Value{{Valid: 9, FilteredMean: 0.5, FilteredStdDev: 0.02}}},
		{Point: 2, Values: []extract.Value{{Valid: 9, FilteredMean: 1.8, FilteredStdDev: 0.1}}, Unobservable: 10},
	}
	measured := []float64{0.2, 0.4, 2}

	pairs := matchup.Pairs{Log: true}
	for _, m := range matches {
		if reason := limits.Judge(m, options.Window, parameters, matchup.Judged(parameters)); reason != "" {
			fmt.Printf("station %d: %s\n", m.Point, reason)
			continue
		}
		pairs.Add(measured[m.Point], m.Values[0].FilteredMean)
	}
	stats := pairs.Stats()
	fmt.Printf("%d pairs differ by %.0f%%\n", stats.Count, stats.MedianPercentDifference)
	// Output:
	// station 1: too few valid pixels
	// 2 pairs differ by 10%
}
