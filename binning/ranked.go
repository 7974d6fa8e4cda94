package binning

import "math"

// addRankedAt adds other's bins at those places of t, where quality levels or a
// [Keep] rule rank them. key is the index of the rule's parameter, or -1.
func (t *Table) addRankedAt(places []uint32, other *Table, key int) {
	for i, place := range places {
		at := int(place)
		level, held := other.level(i), t.level(at)
		switch {
		case t.Weights[at] == 0 || level < held:
			t.clearBin(at)
		case level > held:
			continue
		case key >= 0 && !t.givesWay(at, other, i, key):
			continue
		case key >= 0:
			t.clearBin(at)
		}
		t.addBin(at, other, i)
	}
}

func (t *Table) level(i int) uint8 {
	if len(t.Quality) == 0 {
		return Ungraded
	}
	return t.Quality[i]
}

// givesWay reports whether t's bin at is to be replaced by other's bin i. Of equal
// means the one observed later stays, so that the order of adding does not matter.
// Without times, the one added later does.
func (t *Table) givesWay(at int, other *Table, i, key int) bool {
	held := t.Params[key].Sum[at] / t.Weights[at]
	x := other.Params[key].Sum[i] / other.Weights[i]
	if x != held {
		return t.Keep.beats(x, held)
	}
	return !(other.meanTime(i) < t.meanTime(at))
}

func (t *Table) meanTime(i int) float64 {
	if len(t.TimeRec) == 0 {
		return math.NaN()
	}
	return t.TimeRec[i] / float64(t.NObs[i])
}

func (t *Table) clearBin(at int) {
	t.NObs[at], t.NScenes[at] = 0, 0
	t.Weights[at], t.TimeRec[at] = 0, 0
	t.FlagsSet[at] = 0
	for _, p := range t.Params {
		p.Sum[at], p.SumSquared[at] = 0, 0
	}
}

// addBin adds other's bin i to t's bin at, and gives that its quality level.
func (t *Table) addBin(at int, other *Table, i int) {
	t.NObs[at] += other.NObs[i]
	t.NScenes[at] += other.NScenes[i]
	t.Weights[at] += other.Weights[i]
	if len(other.TimeRec) > 0 {
		t.TimeRec[at] += other.TimeRec[i]
	} else {
		t.TimeRec[at] = math.NaN()
	}
	if len(other.FlagsSet) > 0 {
		t.FlagsSet[at] |= other.FlagsSet[i]
	}
	if len(t.Quality) > 0 {
		t.Quality[at] = other.level(i)
	}
	for p := range t.Params {
		t.Params[p].Sum[at] += other.Params[p].Sum[i]
		t.Params[p].SumSquared[at] += other.Params[p].SumSquared[i]
	}
}
