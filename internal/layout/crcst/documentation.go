package crcst

import (
	"bytes"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/tape"
)

// documentation is a whole documentation record, or nil.
type documentation []byte

// Offsets of the fields that the reader itself needs.
const (
	validAt        = 3
	startAt        = 16
	orbitAt        = 28
	scansAt        = 30
	presenceAt     = 53
	algorithmAt    = 68
	epsilonAt      = 164
	solarFluxAt    = 256
	temperaturesAt = 1004
)

// number says how a field is stored.
type number struct {
	size   int
	decode func([]byte) int
}

var (
	u8  = number{1, func(b []byte) int { return int(b[0]) }}
	u16 = number{2, tape.Uint16}
	i16 = number{2, tape.Int16}
	i32 = number{4, tape.Int32}
)

// item is a field of figure 4-3.
type item struct {
	name    string
	word    int // from 1, as in the figure
	byte    int // within the word
	number  number
	count   int
	per     float64 // counts to a unit; 0 for a whole number
	starred bool    // holds only if the record's valid data flag is set
}

var items = []item{
	{"valid_data_flag", 1, 3, u8, 1, 0, false},
	{"target_area_codes", 2, 0, u8, 3, 0, false},
	{"crt_file_number", 2, 3, u8, 1, 0, false},
	{"tape_sequence_number", 3, 0, i32, 1, 0, false},
	{"film_frame_number", 4, 0, i32, 1, 0, false},
	{"start_year", 5, 0, u16, 1, 0, false},
	{"start_day", 5, 2, u16, 1, 0, false},
	{"start_msec", 6, 0, i32, 1, 0, false},
	{"duration_msec", 7, 0, i32, 1, 0, true},
	{"orbit_number", 8, 0, u16, 1, 0, false},
	{"scans", 8, 2, u16, 1, 0, false},
	{"ilt_flags", 14, 0, u8, 1, 0, false},
	{"parameter_presence", 14, 1, u8, 1, 0, false},
	{"missing_scans", 14, 2, u16, 1, 0, true},
	{"missing_scans_by_channel", 15, 0, u16, 6, 0, true},
	{"algorithm_ids", 18, 0, u8, 8, 0, false},
	{"decom_run_number", 20, 0, i32, 1, 0, false},
	{"decom_reel_number", 21, 0, i32, 1, 0, false},
	{"hdt_sync_losses", 22, 0, u16, 1, 0, true},
	{"hdt_parity_errors", 22, 2, u16, 1, 0, true},
	{"wbvt_sync_losses", 23, 0, u16, 1, 0, true},
	{"wbvt_bit_slips", 23, 2, u16, 1, 0, true},
	{"housekeeping_counts", 24, 0, u16, 32, 1 << 8, false},
	{"baseplate_temperature_flag", 40, 1, u8, 1, 0, false},
	{"baseplate_temperature", 40, 2, i16, 1, 1 << 7, false},
	{"land_cloud_threshold", 41, 0, i32, 1, 0, false},
	{"request_day", 62, 0, i32, 1, 0, false},
	{"request_year", 63, 0, i32, 1, 0, false},
	{"requestor_id", 64, 0, i32, 1, 0, false},
	{"gain", 175, 0, u8, 1, 0, false},
	{"threshold_function", 175, 1, u8, 1, 0, false},
	{"tilt", 175, 2, i16, 1, 1000, false},
	{"center_year", 176, 0, u16, 1, 0, true},
	{"center_day", 176, 2, u16, 1, 0, true},
	{"center_msec", 177, 0, i32, 1, 0, true},
	{"center_solar_elevation", 178, 0, i16, 1, 100, true},
	{"center_solar_azimuth", 178, 2, u16, 1, 100, true},
	{"center_roll_pitch_yaw", 179, 0, i16, 3, 1000, true},
	{"tick_label_flags", 180, 2, u8, 2, 0, false},
	{"tick_labels", 181, 0, u16, 8, 0, false},
	{"tick_increments", 185, 0, u8, 4, 0, false},
	{"top_ticks", 186, 0, u16, 27, 0, false},
	{"bottom_ticks", 199, 2, u16, 27, 0, false},
	{"left_ticks", 213, 0, u16, 27, 0, false},
	{"right_ticks", 226, 2, u16, 27, 0, false},
	{"radiance_slopes_and_intercepts", 240, 0, i32, 12, 1 << 24, false},
	{"enhancement_slopes_and_intercepts", 380, 0, i16, 12, 0, false},
}

func (it item) attr(d documentation) dataset.Attr {
	values := make([]float64, it.count)
	for i := range values {
		values[i] = float64(it.number.decode(d[4*(it.word-1)+it.byte+i*it.number.size:])) / max(it.per, 1)
	}
	a := dataset.NumberAttr(it.name, values...)
	if it.per == 0 {
		a.Value = a.Value.As(dataset.Int32)
	}
	return a
}

// group decodes the record, and keeps its bytes for the parts that the guide does not explain.
func (d documentation) group(name string) *dataset.Group {
	table := dataset.New("temperature_table", []dataset.Dim{{Name: "count", Len: 256}}, d.temperatures()[:])
	g := &dataset.Group{Name: name, Variables: []*dataset.Variable{
		tape.Described(table, "Temperature for each count of channel 6", "degC"),
		tape.Bytes("documentation_record", d),
	}}
	valid := d[validAt] == 0xFF
	for _, it := range items {
		if valid || !it.starred {
			g.Attrs.Set(it.attr(d))
		}
	}
	if valid {
		g.Attrs.Set(d.places("center", 32, 1)...)
		g.Attrs.Set(d.places("corner", 36, 4)...)
	}
	if epsilon, ok := d.channels(epsilonAt); ok {
		g.Attrs.Set(dataset.NumberAttr("epsilon", epsilon...))
	}
	if flux, ok := d.channels(solarFluxAt); ok {
		g.Attrs.Set(dataset.NumberAttr("solar_flux", flux...))
	}
	return g
}

// places decodes positions in hundredths of a degree, from the south pole and eastward.
func (d documentation) places(name string, at, n int) dataset.Attrs {
	lat, lon := make([]float64, n), make([]float64, n)
	for i := range n {
		lat[i] = float64(tape.Uint16(d[at+4*i:])-9000) / 100
		lon[i] = float64((tape.Uint16(d[at+4*i+2:])+18000)%36000-18000) / 100
	}
	return dataset.Attrs{dataset.NumberAttr(name+"_latitude", lat...), dataset.NumberAttr(name+"_longitude", lon...)}
}

// channels decodes a number, in text, for each of channels 1 to 4.
func (d documentation) channels(at int) ([]float64, bool) {
	values := make([]float64, 4)
	for i := range values {
		var ok bool
		values[i], ok = tape.Number(d[at+i*(numberLen+1):][:numberLen])
		if !ok {
			return nil, false
		}
	}
	return values, true
}

func (d documentation) temperatures() *[256]float32 {
	var table [256]float32
	for i := range table {
		table[i] = float32(tape.Int16(d[temperaturesAt+2*i:])) / 256
	}
	return &table
}

func (d documentation) hasEpsilons() bool {
	_, ok := d.channels(epsilonAt)
	return ok
}

func (d documentation) hasTemperatures() bool { return d != nil && *d.temperatures() != [256]float32{} }

// lacksChannel6 reports whether the record says that the thermal channel gave nothing.
func (d documentation) lacksChannel6() bool {
	return d != nil && d[presenceAt] != 0 && d[presenceAt]&0x04 == 0
}

// algorithm returns the number that table 2-1 gives the ID codes, or 0.
func (d documentation) algorithm() int {
	codes := [][]byte{{0, 0, 0, 0, 0, 1, 0}, {1, 0, 0, 0, 0, 2, 1}, {2, 1, 1, 0, 0, 3, 2}, {3, 2, 2, 0, 0, 4, 3}}
	return 1 + slices.IndexFunc(codes, func(code []byte) bool { return bytes.HasPrefix(d[algorithmAt:], code) })
}
