package binning_test

import (
	"testing"

	"github.com/octsconv/octsconv/binning"
)

const scenesPerDay = 28

func binDay(b *testing.B, binner *binning.Binner, scene func(i int) binning.Block) (tables []*binning.Table) {
	for i := range scenesPerDay {
		if err := binner.Add(scene(i)); err != nil {
			b.Fatal(err)
		}
		days, _ := binner.Finish()
		tables = append(tables, tablesOf(days)...)
	}
	return tables
}

// BenchmarkBinScene bins a 28th of a day.
func BenchmarkBinScene(b *testing.B) {
	scene := swath(3)
	for _, test := range []struct {
		name   string
		config binning.Config
	}{
		{"linear", config(2160, binning.Linear, "a", "b")},
		{"log", config(2160, binning.Log, "a", "b")},
		{"17280rows", config(17280, binning.Linear, "a", "b")},
	} {
		b.Run(test.name, func(b *testing.B) {
			b.ReportAllocs()
			binner := must(binning.NewBinner(test.config))
			var days []binning.SceneDay
			var counts binning.Counts
			for b.Loop() {
				if err := binner.Add(scene); err != nil {
					b.Fatal(err)
				}
				days, counts = binner.Finish()
			}
			b.ReportMetric(float64(counts.Binned), "pixels")
			b.ReportMetric(float64(sum(b, tablesOf(days)...).Len()), "bins")
		})
	}
}

func BenchmarkAdd(b *testing.B) {
	binner := must(binning.NewBinner(config(2160, binning.Linear, "a", "b")))
	var scenes, days []*binning.Table
	for day := range 8 {
		scenes = binDay(b, binner, func(i int) binning.Block { return swath(day*scenesPerDay + i) })
		days = append(days, sum(b, scenes...))
	}
	for _, test := range []struct {
		name   string
		tables []*binning.Table
		step   uint32
	}{
		{"day/whole", scenes, 1 << 30}, {"day/ranges", scenes, 1 << 16},
		{"8days/whole", days, 1 << 30}, {"8days/ranges", days, 1 << 16},
	} {
		b.Run(test.name, func(b *testing.B) {
			b.ReportAllocs()
			views, bins := make([]*binning.Table, len(test.tables)), 0
			for b.Loop() {
				var total binning.Table
				bins = 0
				for first := uint32(1); int(first) <= days[0].Grid.Bins(); first += test.step {
					for i, t := range test.tables {
						views[i] = t.Range(first, first+test.step)
					}
					total.Reset()
					if err := total.Add(views...); err != nil {
						b.Fatal(err)
					}
					bins += total.Len()
				}
			}
			b.ReportMetric(float64(bins), "bins")
		})
	}
}
