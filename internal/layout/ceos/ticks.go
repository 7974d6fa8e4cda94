package ceos

import (
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/container/tape"
)

// An annotation record has four lists of tick marks, each a count and room for 50.
const (
	tickListLen = 2010
	tickLen     = 40
	maxTicks    = 50
)

// tick is a tick mark as the HDF form has it.
type tick struct {
	edge        int // top, bottom, left or right
	pixel       int // along the edge, from 1
	isLongitude bool
	degrees     float32
}

func (b *builder) addTicks(r record) {
	var ticks []tick
	for edge := range 4 {
		at := 21 + edge*tickListLen
		for i := range min(r.integer(at, at+7), maxTicks) {
			mark := record(r.bytes(at+10+i*tickLen, at+9+(i+1)*tickLen))
			if t, ok := parseTick(mark, edge, b.header.lines(), b.header.pixels()); ok {
				ticks = append(ticks, t)
			} else {
				b.Warn(fmt.Sprintf("the tick mark %q is no position on the map's edge, and is left out", mark.text(1, tickLen)))
			}
		}
	}
	if ticks == nil {
		return
	}
	slices.SortStableFunc(ticks, func(a, b tick) int { return a.edge - b.edge })
	var counts [4]int16
	var pixels, kinds []int16
	var values []float32
	for _, t := range ticks {
		counts[t.edge]++
		pixels = append(pixels, int16(t.pixel))
		kinds = append(kinds, int16(weigh(t.isLongitude)))
		values = append(values, t.degrees)
	}
	b.addGroup("Tick Mark", "Parameter",
		list("nm_mark", "nmark", "Number of tick mark", counts[:]...),
		list("pxl", "mdatas", "Pixel number", pixels...),
		list("lat_lon", "mdatas", "Identifier of latitude or longitude", kinds...),
		tape.Described(list("lat_lon_v", "mdatas", "", values...), "Latitude or Longitude", "degrees"))
}

// parseTick reads "LLLLLLCCCCCCXDDD-MM.MMMM": line, column, hemisphere, degrees
// and minutes. The order of the lists is illegible, so the line and column say
// which edge it is on; the list that it is in decides only at a corner.
func parseTick(mark record, listed, lines, columns int) (t tick, ok bool) {
	line, column, hemisphere := mark.integer(1, 6), mark.integer(7, 12), mark.text(13, 13)
	degrees, hasDegrees := mark.decimal(14, 16)
	minutes, hasMinutes := mark.decimal(18, tickLen)
	on := []bool{line == 1, line == lines, column == 1, column == columns}
	t.edge = listed
	if !on[listed] {
		t.edge = slices.Index(on, true)
	}
	t.pixel = column
	if t.edge >= 2 {
		t.pixel = line
	}
	t.isLongitude, t.degrees = hemisphere == "E" || hemisphere == "W", degrees+minutes/60
	if hemisphere == "S" || hemisphere == "W" {
		t.degrees = -t.degrees
	}
	return t, t.edge >= 0 && hasDegrees && hasMinutes && strings.ContainsAny(hemisphere, "NSEW")
}
