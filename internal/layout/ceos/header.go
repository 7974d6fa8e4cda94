package ceos

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
)

// header is a leader's scene header.
type header struct{ record }

// The levels, as a scene header spells them.
const (
	code1A = "1A"
	code1B = "1B"
	code2  = "2"
	code3M = "3M"
)

func (f *File) header() header { return header{f.first[sceneHeader]} }

func (h header) level() string { return h.text(1573, 1588) }

func (h header) pixels() int { return h.integer(1429, 1444) }

func (h header) lines() int { return h.integer(1445, 1460) }

// bands returns the numbers of the product's bands, ascending.
func (h header) bands() (bands []int) {
	for at := 1653; at < 1716; at += 2 {
		if band := h.integer(at, at+1); band > 0 {
			bands = append(bands, band)
		}
	}
	slices.Sort(bands)
	return slices.Compact(bands)
}

// during returns the test of whether a time of day falls within the scene.
func (h header) during() func(msec int) bool {
	const day, slack = 86_400_000, 2000
	start, end := h.integer(4062, 4069), h.integer(4078, 4085)
	since := func(msec int) int { return ((msec-start+slack)%day + day) % day }
	return func(msec int) bool { return msec > 0 && since(msec) <= since(end)+slack }
}

// field is a field of a record that is an attribute of the HDF form.
type field struct {
	name        string
	typ         dataset.Type
	first, last int
}

const (
	char  = dataset.Char
	short = dataset.Int16
	long  = dataset.Int32
	real4 = dataset.Float32
)

var sceneFields = []field{
	{"Scene ID", char, 21, 36},
	{"Mission", char, 1733, 1743},
	{"Mission Characteristics", char, 1744, 1932},
	{"Sensor", char, 1933, 1975},
	{"Sensor Characteristics", char, 1976, 2098},
	{"Replacement Flag", char, 2099, 2107},
	{"Processing Time", char, 2108, 2129},
	{"Processing Control", char, 2130, 3057},
	{"Processing Log", char, 3058, 3785},
	{"Start Time", char, 3967, 3988},
	{"End Time", char, 3989, 4010},
	{"Scene Center Time", char, 4011, 4032},
	{"Node Crossing Time", char, 4033, 4054},
	{"Start Year", short, 4055, 4058},
	{"Start Day", short, 4059, 4061},
	{"Start Millisec", long, 4062, 4069},
	{"End Year", short, 4071, 4074},
	{"End Day", short, 4075, 4077},
	{"End Millisec", long, 4078, 4085},
	{"Orbit Number", long, 341, 356},
	{"Latitude Units", char, 245, 260},
	{"Longitude Units", char, 261, 276},
	{"Upper Left Latitude", real4, 3786, 3801},
	{"Upper Left Longitude", real4, 3802, 3817},
	{"Upper Right Latitude", real4, 3818, 3833},
	{"Upper Right Longitude", real4, 3834, 3849},
	{"Lower Left Latitude", real4, 3850, 3865},
	{"Lower Left Longitude", real4, 3866, 3881},
	{"Lower Right Latitude", real4, 3882, 3897},
	{"Lower Right Longitude", real4, 3898, 3913},
	{"Orbit Node Longitude", real4, 3914, 3929},
	{"RSP path", short, 165, 172},
	{"Start argument of Latitude", real4, 3930, 3945},
	{"End argument of Latitude", real4, 3946, 3961},
}

var (
	level1Centre = []field{{"Scene Center Latitude", real4, 53, 68}, {"Scene Center Longitude", real4, 69, 84}}
	laterCentre  = []field{{"Scene Center Latitude", real4, 213, 228}, {"Scene Center Longitude", real4, 229, 244}}
	swathFields  = []field{
		{"Pixels per Scan Line", long, 4091, 4106},
		{"Number of Scan Lines", long, 4107, 4122},
		{"Lines per Scan", long, 4123, 4138},
		{"Missing Frames", long, 4139, 4154},
	}
)

// addFields makes attributes of the fields that are not blank.
func (b *builder) addFields(r record, fields []field) {
	for _, f := range fields {
		text := r.text(f.first, f.last)
		x, isNumber := r.decimal(f.first, f.last)
		whole := dataset.ArrayOf(int64(r.integer(f.first, f.last))).As(f.typ)
		switch {
		case text == "":
		case f.typ == char:
			b.setText(f.name, text)
		case f.typ == real4 && isNumber:
			b.root.Attrs.Set(dataset.NumberAttr(f.name, x))
		case isNumber && dataset.Values[float32](whole)[0] == x:
			b.root.Attrs.Set(dataset.Attr{Name: f.name, Value: whole})
		default:
			b.Warn(fmt.Sprintf("the leader's %q is %q, which is no such number; it is left out", f.name, text))
		}
	}
}

// setText sets a global attribute, which in the HDF form ends in a NUL.
func (b *builder) setText(name, text string) { b.root.Attrs.SetText(name, text+"\x00") }

// checkTimes compares the two ways in which the header gives the start and the end.
func (b *builder) checkTimes() {
	for _, end := range []string{"Start", "End"} {
		if !b.root.Attrs.Has(end + " Millisec") {
			b.root.Attrs = b.root.Attrs.Without(end+" Year", end+" Day") // or the time would read as midnight
		}
		text := b.root.Attrs.Text(end + " Time")
		if used := scene.AttrTime(b.root.Attrs, end); !used.Equal(scene.ParseTime(text)) {
			b.Warn(
				fmt.Sprintf(
					"the leader's %q is %q, but its year, day and milliseconds give %s, which is used",
					end+" Time", text, used.Format("20060102 15:04:05.000"),
				),
			)
		}
	}
}

// setKind gives the product the title and the types that a scene header lacks.
// The title has a %s for the coverage.
func (b *builder) setKind(title, subType string, linesPerScan int) {
	const gacLines = 2
	coverage := "GAC"
	if linesPerScan != gacLines {
		coverage = "LAC"
		b.Assume("A CEOS leader does not tell LAC from RTC; the product is called LAC.")
	}
	b.setText("Title", fmt.Sprintf(title, coverage))
	b.setText("Data Type", coverage)
	b.setText("Data Sub-type", subType)
}

// addPercentages adds the flag percentages that begin at a byte of the scene header.
func (b *builder) addPercentages(first, flags int) {
	if values := b.header.decimals(first, flags); len(values) == flags && flags > 0 {
		b.root.Attrs.Set(dataset.NumberAttr("Flag Percentages", values...))
	}
}
