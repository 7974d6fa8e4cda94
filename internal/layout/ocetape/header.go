package ocetape

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/mapproj"
)

// header is an orbit segment documentation record.
type header []byte

// Offsets in a header. Its numbers are text, in fields of four characters.
const (
	firstPlaceAt   = 80
	lastPlaceAt    = 96
	segmentTimesAt = 112
	linesAt        = 164
	incrementAt    = 166
	fieldLen       = 4
)

// slack is how far scans may lie from a header's times, which are to the minute and loosely kept.
const slack = 2 * time.Minute

var (
	orbitPattern    = regexp.MustCompile(`ORBIT *(\d{1,3})`)
	headingPattern  = regexp.MustCompile(`HDG *(\d{1,3})`)
	zenithPattern   = regexp.MustCompile(`ANG(?:LE)? *(\d{1,2})`)
	altitudePattern = regexp.MustCompile(`(?:ALT|ATL) *(\d{3}) *NM`) // one header has it misspelled
)

func (h header) description() string { return tape.Text(h[:firstPlaceAt]) }

func (h header) lines() int { return tape.Uint16(h[linesAt:]) }

// stated returns a number in the description, or 0.
func (h header) stated(pattern *regexp.Regexp) int {
	match := pattern.FindStringSubmatch(h.description())
	if match == nil {
		return 0
	}
	n, _ := strconv.Atoi(match[1]) // the pattern admits only digits
	return n
}

func fieldOf(b []byte, i int) (n int, negative, ok bool) {
	text := strings.ReplaceAll(tape.Text(b[i*fieldLen:][:fieldLen]), " ", "")
	n, err := strconv.Atoi(text)
	return max(n, -n), strings.HasPrefix(text, "-"), err == nil
}

// degreesOf decodes degrees and minutes. A sign on either is the sign of both.
func degreesOf(b []byte, limit float64) (float64, bool) {
	degrees, minusDegrees, okDegrees := fieldOf(b, 0)
	minutes, minusMinutes, okMinutes := fieldOf(b, 1)
	x := float64(degrees) + float64(minutes)/60
	if minusDegrees || minusMinutes {
		x = -x
	}
	return x, okDegrees && okMinutes && minutes < 60 && math.Abs(x) <= limit
}

func (h header) place(at int) (mapproj.Position, bool) {
	lat, okLat := degreesOf(h[at:], 90)
	lon, okLon := degreesOf(h[at+2*fieldLen:], 180)
	return mapproj.Position{Lat: lat, Lon: lon}, okLat && okLon
}

// minuteOf decodes a day, an hour and a minute.
func minuteOf(b []byte) (time.Time, bool) {
	day, _, okDay := fieldOf(b, 0)
	hour, _, okHour := fieldOf(b, 1)
	minute, _, okMinute := fieldOf(b, 2)
	t := dayZero.AddDate(0, 0, day).Add(time.Duration(hour*60+minute) * time.Minute)
	return t, okDay && okHour && okMinute && hour < 24 && minute < 60
}

// duration ignores the days, since one header ends on day 381.
func (h header) duration() (time.Duration, bool) {
	const day = 24 * time.Hour
	start, okStart := minuteOf(h[segmentTimesAt:])
	end, okEnd := minuteOf(h[segmentTimesAt+3*fieldLen:])
	return (end.Sub(start)%day + day) % day, okStart && okEnd
}

func (h header) group() *dataset.Group {
	g := &dataset.Group{Name: "segment_documentation", Variables: []*dataset.Variable{tape.Bytes("segment_record", h)}}
	g.Attrs.SetText("description", h.description())
	for i, pattern := range []*regexp.Regexp{headingPattern, zenithPattern, altitudePattern} {
		if n := h.stated(pattern); n > 0 {
			g.Attrs.Set(dataset.NumberAttr([]string{"heading", "solar_zenith_angle", "altitude_nautical_miles"}[i], int32(n)))
		}
	}
	for i, end := range []string{"start", "end"} {
		if p, ok := h.place(firstPlaceAt + i*(lastPlaceAt-firstPlaceAt)); ok {
			g.Attrs.Set(dataset.NumberAttr(end+"_latitude", p.Lat), dataset.NumberAttr(end+"_longitude", p.Lon))
		}
		g.Attrs.SetText(end+"_day_hour_minute", tape.Text(h[segmentTimesAt+3*fieldLen*i:][:3*fieldLen]))
	}
	g.Attrs.SetText("experimenters", tape.Text(h[136:156]))
	g.Attrs.SetText("calibration_date", tape.Text(h[156:linesAt]))
	for i, name := range []string{"scan_lines", "sample_count_offset", "maximum_samples", "average_samples"} {
		g.Attrs.Set(dataset.NumberAttr(name, int32(tape.Uint16(h[linesAt+2*i:]))))
	}
	return g
}
