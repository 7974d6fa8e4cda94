package nasda

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
)

const day = 24 * time.Hour

func stamp(t time.Time) string {
	return t.UTC().Round(time.Millisecond).Format("20060102 15:04:05.000")
}

func millisecOfDay(t time.Time) int {
	t = t.Round(time.Millisecond)
	return int(t.Sub(t.Truncate(day)).Milliseconds())
}

func (b *Builder) date(prefix string, t time.Time) {
	t = t.UTC().Round(time.Millisecond)
	b.Set(dataset.NumberAttr(prefix+" Year", int16(t.Year())))
	b.Set(dataset.NumberAttr(prefix+" Day", int16(t.YearDay())))
}

func (b *Builder) span() {
	b.date("Start", b.Info.Start)
	b.Long("Start Millisec", millisecOfDay(b.Info.Start))
	b.date("End", b.Info.End)
	b.Long("End Millisec", millisecOfDay(b.Info.End))
}

// SceneTimes adds the times of a scene, or of the map of one.
func (b *Builder) SceneTimes() {
	start, end := b.Info.Start, b.Info.End
	middle := stamp(start.Add(end.Sub(start) / 2))
	b.Text("Start Time", stamp(start), "End Time", stamp(end), "Scene Center Time", middle)
	b.Inherit(text("Node Crossing Time", middle))
	b.span()
	b.Long("Orbit Number", b.Info.Orbit)
	if b.Info.Orbit == 0 {
		b.Placeholder("Orbit Number")
	}
	if p := b.Info.Period; !p.Start.IsZero() && !p.End.IsZero() {
		b.date("Period Start", p.Start)
		b.date("Period End", p.Last())
		b.Note(notePeriod, p.Kind.String())
	}
}

// period returns the days that a composite stands for.
func (b *Builder) period() binning.Period {
	if p := b.Info.Period; !p.Start.IsZero() && !p.End.IsZero() {
		return p
	}
	return scene.Period(b.Info.Start, b.Info.End, 0)
}

// ProductType returns the period's kind if NASDA has it, or else the shortest of its kinds that is as long.
func (b *Builder) ProductType() string {
	p := b.period()
	switch length := p.End.Sub(p.Start); {
	case length <= day:
		return "day"
	case length <= 7*day:
		return "week"
	case length <= 31*day:
		return "month"
	}
	return "year"
}

// PeriodLetter returns the letter that ends the name of a composite.
func (b *Builder) PeriodLetter() string { return strings.ToUpper(b.ProductType()[:1]) }

// CompositeTimes adds what a composite says of its flags, its period and its times.
func (b *Builder) CompositeTimes(family string) {
	b.Text("L2 Flag Usage", strings.Join(FlagSet(family).Names(), ","))
	b.Inherit(dataset.NumberAttr("L2 Engineering Quality Usage", make([]uint8, 24)...))
	p := b.period()
	b.date("Period Start", p.Start)
	b.date("Period End", p.Last())
	b.Text("Start Time", stamp(b.Info.Start), "End Time", stamp(b.Info.End))
	b.span()
	if p.Kind.String() == b.ProductType() {
		return
	}
	b.Note(notePeriod, cmp.Or(p.Kind, binning.All).String())
	if days := p.End.Sub(p.Start) / day; days > 1 {
		b.Warn(fmt.Sprintf(`NASDA has no product of these %d days: "Product Type" says %s, `+
			`and the period's attributes give the days`, days, b.ProductType()))
	}
}

// PositionUnits adds the units of latitude and longitude.
func (b *Builder) PositionUnits() {
	b.Text("Latitude Units", "degrees North", "Longitude Units", "degrees East")
}

// Corners adds the position of the middle and the corner pixels of an image,
// and the attributes of the orbit that follow them.
func (b *Builder) Corners(lines, pixels int, at func(line, pixel int) mapproj.Position) {
	b.PositionUnits()
	for _, corner := range [...]struct {
		name        string
		line, pixel int
	}{
		{"Scene Center", lines / 2, pixels / 2}, {"Upper Left", 0, 0}, {"Upper Right", 0, pixels - 1},
		{"Lower Left", lines - 1, 0}, {"Lower Right", lines - 1, pixels - 1},
	} {
		p := at(corner.line, corner.pixel)
		b.Real(corner.name+" Latitude", p.Lat)
		b.Real(corner.name+" Longitude", p.Lon)
	}
	b.Inherit(dataset.NumberAttr[float32]("Orbit Node Longitude", 0))
	b.Inherit(dataset.NumberAttr[int16]("RSP path", 0))
	b.Inherit(dataset.NumberAttr[float32]("Start argument of Latitude", 0))
	b.Inherit(dataset.NumberAttr[float32]("End argument of Latitude", 0))
}

// Tilt adds the group that says how the sensor was tilted, which no typed product knows.
func (b *Builder) Tilt() {
	segment := Ranged(Array[int16]("tilt_seg", "tilts", "Tilt segment number", 1), 1, 5)
	source := b.Info.Source
	if source != nil && scene.Has(source, segment.Name, 1) && len(source.Find(segment.Name).Dims) == 1 {
		segment.Source = source.Find(segment.Name)
	} else {
		b.Placeholder(segment.Name)
	}
	b.Group("Sensor Tilt", ScanLineData, segment)
}
