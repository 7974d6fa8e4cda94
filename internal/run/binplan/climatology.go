package binplan

import (
	"maps"
	"slices"

	"github.com/octsconv/octsconv/binning"
)

// divideByTimeOfYear makes of each series one for every month, 8-day period or
// season that it has. They are made one after another, so only one is in memory.
func (r *run) divideByTimeOfYear(all []*series) (divided []*series) {
	kind := r.Periods[0]
	for _, s := range all {
		inputsOf := map[int][]*input{}
		for _, in := range s.inputs {
			timeOfYear := kind.TimeOfYear(in.days[0].Start)
			inputsOf[timeOfYear] = append(inputsOf[timeOfYear], in)
		}
		for _, timeOfYear := range slices.Sorted(maps.Keys(inputsOf)) {
			part := *s
			part.inputs = inputsOf[timeOfYear]
			var periods []binning.Period
			for _, in := range part.inputs {
				periods = append(periods, in.days[0])
			}
			part.climatology = binning.ClimatologyOf(kind, periods...)
			divided = append(divided, &part)
		}
	}
	return divided
}
