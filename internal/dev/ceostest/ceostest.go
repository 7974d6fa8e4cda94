// Package ceostest lays out synthetic OCTS volumes for tests. It follows the byte
// tables of NASDA's description, and where those are lost the CEOS standard's.
// It uses nothing of the reader.
package ceostest

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/internal/dev/tapetest"
)

// Product is what a volume is to say.
type Product struct {
	Level                       string // 1A, 1B, 2 or 3M
	Start, End                  time.Time
	Orbit                       int
	Lines, Pixels, LinesPerScan int
	// Places has the latitude and longitude of the upper left, upper right,
	// lower left and lower right corners, and of the centre.
	Places      [5][2]float64
	Percentages []float64
	Bands       []Band
	Map         *Map // for level 3M

	BIL       bool
	OneLeader bool // for all the image files of a BSQ volume, and not one for each
}

// Band is one image.
type Band struct {
	Number, Bits     int
	Slope, Intercept float64
	Words            []uint16 // line by line
	Palette          []byte
}

// Map is what a map projection record and an annotation record say.
type Map struct {
	Parameter, Units, Projection string
	Spacing, Lat1, Lat2, Lon0    float64
	Logarithmic                  bool
	Ticks                        [4][]Tick
}

// Tick is a tick mark. Lines and columns count from 1.
type Tick struct {
	Line, Column int
	IsLongitude  bool
	Degrees      float64
}

// File is a file of a volume.
type File struct {
	Name    string
	Records tapetest.File
}

// Bytes returns the file as it is on disk.
func (f File) Bytes() []byte { return tapetest.Plain(f.Records) }

// form is a record that is being filled in.
type form struct{ tapetest.Record }

func newForm(sequence int, codes [4]byte, length int) form {
	s := form{tapetest.Record(strings.Repeat(" ", length))}
	s.Put32(1, sequence)
	copy(s.Record[4:], codes[:])
	s.Put32(9, length)
	return s
}

func (s form) ch(first, last int, text string) { copy(s.Record[first-1:last], text) }

func (s form) i(first, last, n int) { s.ch(first, last, fmt.Sprintf("%*d", last-first+1, n)) }

func (s form) f(first, decimals int, values ...float64) {
	for i, x := range values {
		s.ch(first+16*i, first+16*i+15, fmt.Sprintf("%16.*f", decimals, x))
	}
}

func (s form) real(first int, x float64) { s.Put32(first, int(math.Float32bits(float32(x)))) }

func descriptor(number, length int, name string) form {
	s := newForm(1, [4]byte{0o077, 0o300, 0o022, 0o022}, length)
	s.ch(13, 14, "A")
	s.i(45, 48, number)
	s.ch(49, 64, name)
	return s
}

// Files returns the volume's files in the order of its tape: VOLD.DAT, then
// LEAD_nn.DAT, IMGY_nn.DAT and TRAI_nn.DAT for each image file, then NULL.DAT.
func (p Product) Files() []File {
	var files []File
	add := func(class string, band Band, records func(number int) tapetest.File) {
		files = append(files, File{fmt.Sprintf("%s_%02d.DAT", class, band.Number), records(len(files) + 1)})
	}
	images := slices.Collect(slices.Chunk(p.Bands, 1))
	if p.BIL {
		images = [][]Band{p.Bands}
	}
	for i, bands := range images {
		if !p.OneLeader {
			add("LEAD", bands[0], func(n int) tapetest.File { return p.leader(n, bands) })
		} else if i == 0 {
			add("LEAD", bands[0], func(n int) tapetest.File { return p.leader(n, p.Bands) })
		}
		add("IMGY", bands[0], func(n int) tapetest.File { return p.image(n, bands) })
		add("TRAI", bands[0], func(n int) tapetest.File { return p.trailer(n, bands) })
	}
	volume := func() tapetest.Record {
		s := newForm(1, [4]byte{0o300, 0o300, 0o022, 0o022}, 360)
		s.ch(13, 30, "A   CCB-CCT-0002A")
		return s.Record
	}
	directory := tapetest.File{volume()}
	for i, f := range files {
		s := newForm(i+2, [4]byte{0o333, 0o300, 0o022, 0o022}, 360)
		s.i(17, 20, i+1)
		s.ch(21, 36, string(f.Records[0][48:64]))
		s.i(101, 108, len(f.Records))
		directory = append(directory, s.Record)
	}
	return slices.Concat([]File{{"VOLD.DAT", directory}}, files, []File{{"NULL.DAT", tapetest.File{volume()}}})
}

// Tape returns the files as those of a tape.
func Tape(files []File) (tape []tapetest.File) {
	for _, f := range files {
		tape = append(tape, f.Records)
	}
	return tape
}

func msecOfDay(t time.Time) int { return int(t.UnixMilli() % 86_400_000) }

func (p Product) image(number int, bands []Band) tapetest.File {
	size, border := 2, 0
	if bands[0].Bits == 8 {
		size = 1
	}
	for (p.Pixels+border)*size < 360 || (p.Pixels+border)*size%4 != 0 { // the descriptor is as long as a line's record
		border++
	}
	npix := (p.Pixels + border) * size
	d := descriptor(number, npix+112, "AD OCT"+p.Level+"IMGY")
	d.i(181, 186, p.Lines*len(bands))
	d.i(187, 192, npix+112)
	d.i(217, 220, bands[0].Bits)
	d.i(221, 224, 1)
	d.i(225, 228, size)
	d.ch(229, 232, "RJLR")
	d.i(233, 236, len(bands))
	d.i(237, 244, p.Lines)
	d.i(245, 248, 0)
	d.i(249, 256, p.Pixels)
	d.i(257, 260, border)
	d.ch(261, 280, fmt.Sprintf("   0   0%s    1%4d", p.interleaving(), len(bands)))
	d.i(281, 284, 20)
	d.i(285, 292, npix)
	d.i(293, 296, 80)
	records := tapetest.File{d.Record}
	for line := range p.Lines {
		for _, b := range bands {
			records = append(records, p.line(len(records)+1, line, b, size, npix))
		}
	}
	return records
}

func (p Product) interleaving() string {
	if p.BIL {
		return "BIL"
	}
	return "BSQ"
}

func (p Product) line(sequence, line int, b Band, size, npix int) tapetest.Record {
	s := newForm(sequence, [4]byte{0o355, 0o355, 0o222, 0o022}, npix+112)
	clear(s.Record[12 : npix+44])
	s.Put32(13, line+1)
	s.Put32(17, b.Number)
	for i, word := range b.Words[line*p.Pixels:][:p.Pixels] {
		if size == 1 {
			s.Record[32+i] = byte(word)
		} else {
			s.Put16(33+2*i, int(word))
		}
	}
	if s1 := npix + 32; p.Level != "3M" {
		s.Put32(21, msecOfDay(p.Start.Add(time.Duration(line/p.LinesPerScan)*905*time.Millisecond)))
		s.real(s1+5, b.Slope)
		s.real(s1+9, b.Intercept)
	}
	return s.Record
}

func (p Product) trailer(number int, bands []Band) tapetest.File {
	d := descriptor(number, 4320, "AD OCT"+p.Level+"TRAI")
	d.i(181, 186, len(bands))
	d.i(187, 192, 4320)
	records := tapetest.File{d.Record}
	for i, b := range bands {
		s := newForm(i+2, [4]byte{0o022, 0o366, 0o022, 0o011}, 4320)
		s.i(13, 16, i+1)
		s.i(17, 20, 1)
		if p.Level == "1A" {
			s.i(21, 28, 1)
			s.i(29, 36, p.Pixels)
		}
		if full := uint16(1<<b.Bits - 1); p.Level[0] == '1' {
			others := len(slices.DeleteFunc(slices.Clone(b.Words), func(w uint16) bool { return w&full == full }))
			s.i(37, 44, len(b.Words)-others)
			s.i(45, 52, others)
		}
		s.ch(53, 820, string(b.Palette))
		records = append(records, s.Record)
	}
	return records
}
