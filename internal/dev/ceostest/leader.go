package ceostest

import (
	"fmt"
	"math"
	"time"

	"github.com/octsconv/octsconv/internal/dev/tapetest"
)

func (p Product) leader(number int, bands []Band) tapetest.File {
	projection := newForm(3, [4]byte{0o044, 0o044, 0o022, 0o011}, 8600)
	annotation := newForm(4, [4]byte{0o022, 0o310, 0o022, 0o024}, 8600)
	records := tapetest.File{descriptor(number, 8600, "AD OCT"+p.Level+"LEAD").Record, p.sceneHeader()}
	if p.Map != nil {
		p.fillProjection(projection)
		p.Map.fillTicks(annotation)
		return append(records, projection.Record, annotation.Record)
	}
	for _, b := range bands {
		s := newForm(len(records)+1, [4]byte{0o077, 0o044, 0o022, 0o011}, 8600)
		s.i(13, 16, b.Number)
		for at := 17; at < 657; at += 4 {
			s.real(at, float64(1000*b.Number+at)) // tells where it stands
		}
		records = append(records, s.Record)
	}
	return records
}

func (p Product) sceneHeader() tapetest.Record {
	const stamp = "20060102 15:04:05.000"
	s := newForm(2, [4]byte{0o022, 0o022, 0o022, 0o011}, 8600)
	s.i(13, 16, 1)
	s.ch(21, 36, "OCTAD100042")
	middle := p.Start.Add(p.End.Sub(p.Start) / 2).Format(stamp)
	s.ch(117, 148, middle)
	s.i(165, 172, 42)
	if p.Level[0] == '1' {
		s.f(53, 7, p.Places[4][:]...)
	} else {
		s.f(213, 7, p.Places[4][:]...)
	}
	s.ch(245, 276, "degrees North   degrees East")
	s.ch(309, 324, "ADEOS-1")
	s.ch(325, 340, "OCTS")
	s.i(341, 356, p.Orbit)
	s.i(1413, 1428, len(p.Bands))
	s.i(1429, 1444, p.Pixels)
	s.i(1445, 1460, p.Lines)
	s.ch(1573, 1588, p.Level)
	for i, b := range p.Bands {
		s.ch(1653+2*i, 1654+2*i, fmt.Sprintf("%02d", b.Number))
	}
	s.ch(1717, 1732, p.interleaving())
	s.ch(1733, 1743, "ADEOS OCTS")
	s.ch(1933, 1975, "Ocean Color and Temperature Scanner (OCTS)")
	s.ch(2099, 2129, "ORIGINAL 19980803 10:06:53.219")
	s.ch(2130, 3057, "SYNTHETIC TEST PRODUCT")
	for i, corner := range p.Places[:4] {
		s.f(3786+32*i, 7, corner[:]...)
	}
	s.ch(4011, 4032, middle)
	for i, t := range []time.Time{p.Start, p.End} {
		s.ch(3967+22*i, 3988+22*i, t.Format(stamp))
		s.ch(4055+16*i, 4069+16*i, fmt.Sprintf("%4d%3d%8d", t.Year(), t.YearDay(), msecOfDay(t)))
	}
	if p.Map == nil {
		s.ch(4091, 4154, fmt.Sprintf("%16d%16d%16d%16d", p.Pixels, p.Lines/p.LinesPerScan, p.LinesPerScan, 0))
		s.f(4155, 7, p.Percentages...)
	} else {
		s.ch(4413, 4476, fmt.Sprintf("%16d%16d%16d%16d", 2222, 6, 10, 0))
		s.f(4477, 7, p.Percentages...)
	}
	s.i(5343, 5358, 1)
	return s.Record
}

func (p Product) fillProjection(s form) {
	m := p.Map
	s.ch(13, 60, m.Parameter)
	s.ch(61, 81, m.Units)
	s.i(83, 98, p.Pixels)
	s.i(99, 114, p.Lines)
	s.f(115, 7, m.Spacing)
	s.ch(131, 139, m.Projection)
	s.f(141, 7, m.Lat1)
	if m.Projection == "LCC" {
		s.f(157, 7, m.Lat2)
	}
	s.f(173, 7, m.Lon0)
	s.ch(189, 200, "linear")
	if m.Logarithmic {
		s.ch(189, 200, "logarithmic")
		s.f(257, 7, 10)
	}
	for i, b := range p.Bands {
		s.f(273+16*i, 9, b.Slope)
		s.f(401+16*i, 7, b.Intercept)
	}
}

func (m Map) fillTicks(s form) {
	for edge, at := range []struct{ count, list int }{{21, 31}, {2031, 2041}, {4041, 4051}, {6051, 6061}} {
		s.i(at.count, at.count+7, len(m.Ticks[edge]))
		for i, t := range m.Ticks[edge] {
			hemispheres := "NS"
			if t.IsLongitude {
				hemispheres = "EW"
			}
			if t.Degrees < 0 {
				hemispheres = hemispheres[1:]
			}
			degrees, fraction := math.Modf(math.Abs(t.Degrees))
			s.ch(
				at.list+40*i, at.list+40*i+39,
				fmt.Sprintf("%6d%6d%c%3.0f-%07.4f", t.Line, t.Column, hemispheres[0], degrees, 60*fraction),
			)
		}
	}
}
