package binning

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// Config says how to bin.
type Config struct {
	Grid   *Grid
	Sums   Sums
	Params []string // names, in the order of [Block.Values]
	Day    DayRule
	Days   Period // the data days that are wanted; the zero Period holds all
	Keep   Keep

	// WorstQuality is the highest level of [Block.Quality] that is binned.
	WorstQuality uint8

	// Round keeps of a scene's sums only the bits that mean something, so that they
	// compress. A mean then moves by at most 6e-8 of itself, a variance by 3e-4 of
	// itself however small it is, and a mean time by two seconds. Adding such
	// tables rounds no further.
	Round bool

	// Region, if not nil, chooses bins by their centres (longitude within
	// -180..180), so a regional product is an exact part of the global one. It
	// is asked once for each bin and day of a scene, not for each pixel.
	Region func(lat, lon float64) bool

	// Share keeps only some of the bins, so that a scene can be binned in several passes with little memory.
	Share Share
}

// Share is number Index, from 0, of Count parts of a grid, each of narrow bands of latitude
// from all over it. The zero Share is the whole. Every share of a scene has all of the scene's
// days, even with an empty table, and all of its [Counts], but for the Outranked of other shares.
type Share struct{ Index, Count int }

func (s Share) has(bin uint32) bool {
	const bandBins = 1 << 15
	return s.Count <= 1 || int(bin/bandBins)%s.Count == s.Index
}

// Block is some whole lines of a scene. Every slice but Times has one value for
// each pixel, line after line. A masked pixel's other values are not looked at.
type Block struct {
	Times    []time.Time // one for each line; the zero time if it is not known
	Lat, Lon []float32   // degrees, as for [Grid.Bin]
	Values   [][]float32 // for each parameter; NaN where fill or invalid
	Flags    []uint32    // for [Table.FlagsSet] only; may be nil
	Masked   []bool      // true keeps a pixel out; nil masks none

	// Each of the rest may be nil, but then in every block of the scene.

	// Quality is the level of each pixel, from 0 for the best to [Ungraded]. A bin
	// keeps only the pixels of the best level that it gets.
	Quality []uint8
	// TimeOffsets are the seconds from its line's time to each pixel's; NaN if not known.
	TimeOffsets []float32
	// Footprints spread each pixel over the bins that it overlaps, and it counts in
	// the NObs of each. With overlaps of area a, a scene's mean in a bin is
	// sum(a*x)/sum(a). In its weight sqrt(n), n is the effective number of pixels,
	// sum(a)^2/sum(a*a), with which [Deviation] stays unbiased.
	Footprints []Footprint
}

// Counts accounts for pixels. Each is counted once, in the first field that applies.
type Counts struct {
	Masked      int64
	NoTime      int64 // its time is not known
	PoorQuality int64 // its level is above [Config.WorstQuality]
	OutOfRange  int64 // some parameter is NaN, infinite, or for [Log] sums not positive
	NoPosition  int64
	Outside     int64 // in a bin that [Config.Region] refuses
	OtherDays   int64 // of a day that is not among [Config.Days]
	// Outranked pixels gave way to others of their scene, of a better level or
	// under [Config.Keep]. Pixels with footprints are counted as Binned instead.
	Outranked int64
	Binned    int64
}

// Add adds other to c.
func (c *Counts) Add(other Counts) {
	c.Masked += other.Masked
	c.NoTime += other.NoTime
	c.PoorQuality += other.PoorQuality
	c.OutOfRange += other.OutOfRange
	c.NoPosition += other.NoPosition
	c.Outside += other.Outside
	c.OtherDays += other.OtherDays
	c.Outranked += other.Outranked
	c.Binned += other.Binned
}

// Total returns the number of pixels, binned or not.
func (c Counts) Total() int64 {
	return c.Masked + c.NoTime + c.PoorQuality + c.OutOfRange + c.NoPosition +
		c.Outside + c.OtherDays + c.Outranked + c.Binned
}

// SceneDay is what one scene gives to one data day.
type SceneDay struct {
	Date        time.Time // a midnight in UTC
	First, Last time.Time // of the earliest and latest pixel in Table
	Table       *Table    // never empty, unless it is of a [Share]
}

const (
	// A real scene touches two or three days. More are made by damaged times,
	// and each costs memory.
	maxSceneDays = 64
	// No count within a scene can overflow.
	maxScenePixels = math.MaxUint32
)

// Binner bins one scene after another, and reuses its memory. It is not safe
// for concurrent use: give each goroutine its own.
type Binner struct {
	config Config
	key    int // the index of the parameter of config.Keep, or -1
	counts Counts
	days   []*dayBins // those past the length are spare

	sieve  sieve
	masked []bool // working space for a block
}

// NewBinner returns a Binner that is ready for its first scene.
func NewBinner(c Config) (*Binner, error) {
	if c.Grid == nil {
		return nil, errors.New("binning needs a grid")
	}
	if c.Sums != Linear && c.Sums != Log {
		return nil, errors.New("binning needs a kind of sums, linear or log")
	}
	if c.Share.Index < 0 || c.Share.Index >= max(c.Share.Count, 1) {
		return nil, fmt.Errorf("there is no share %d among %d", c.Share.Index, c.Share.Count)
	}
	key, err := c.Keep.indexIn(c.Params)
	if err != nil {
		return nil, err
	}
	c.Params = slices.Clone(c.Params)
	s := sieve{starts: c.Grid.starts, floor: float32(math.Inf(-1))}
	if c.Sums == Log {
		s.floor = 0
	}
	return &Binner{config: c, key: key, sieve: s}, nil
}

// Add bins the next lines of the scene, and keeps no reference to them. How a
// scene is cut into blocks does not change the result.
//
// It fails if the lengths in the block disagree, or if the scene grows past
// 2^32-1 pixels or 64 data days. Call [Binner.Reset] before the next scene then.
func (b *Binner) Add(block Block) error {
	if err := b.check(&block); err != nil || len(block.Lat) == 0 {
		return err
	}
	width := len(block.Lat) / len(block.Times)
	if len(block.Masked) == 0 || len(block.Quality) > 0 || len(block.TimeOffsets) > 0 {
		b.masked = extend(b.masked[:0], len(block.Lat))
		copy(b.masked, block.Masked)
		block.Masked = b.masked
	}
	b.sieve.block = block
	defer func() { b.sieve.block = Block{} }()
	for line, t := range block.Times {
		if err := b.addLine(line*width, width, t); err != nil {
			return err
		}
	}
	return nil
}

func (b *Binner) check(block *Block) (err error) {
	pixels, lines := len(block.Lat), len(block.Times)
	switch {
	case len(block.Values) != len(b.config.Params):
		return fmt.Errorf("a block has %d parameters, and not the %d of %q",
			len(block.Values), len(b.config.Params), b.config.Params)
	case pixels > 0 && (lines == 0 || pixels%lines != 0):
		return fmt.Errorf("a block's %d pixels do not divide into the %d lines that it has times for", pixels, lines)
	case b.counts.Total()+int64(pixels) > maxScenePixels:
		return fmt.Errorf("a scene cannot have more than %d pixels", int64(maxScenePixels))
	}
	check := func(name string, length int, optional bool) {
		if err == nil && length != pixels && (length > 0 || !optional) {
			err = fmt.Errorf("a block of %d pixels has %d values of %q", pixels, length, name)
		}
	}
	check("longitude", len(block.Lon), false)
	check("flags", len(block.Flags), true)
	check("mask", len(block.Masked), true)
	check("quality", len(block.Quality), true)
	check("time offset", len(block.TimeOffsets), true)
	check("footprint", len(block.Footprints), true)
	for i, values := range block.Values {
		check(b.config.Params[i], len(values), false)
	}
	return err
}

// Finish ends the scene. It returns the data days that got any pixel, by date,
// and the account of all pixels. The tables are the caller's to keep, and the
// Binner is ready for the next scene.
//
// A scene counts once in each of its days. So the few bins that it fills on
// both sides of a midnight have two scenes in a composite of those days.
func (b *Binner) Finish() ([]SceneDay, Counts) {
	var days []SceneDay
	for _, d := range b.days {
		if d.pixels == 0 {
			continue
		}
		if !b.config.Days.Contains(d.date) {
			b.counts.Binned -= d.pixels
			b.counts.OtherDays += d.pixels
			continue
		}
		table := d.table()
		days = append(days, SceneDay{Date: d.date, First: d.first, Last: d.last, Table: table})
		if !d.hasFootprints {
			outranked := d.pixels - int64(d.cells[unsharedCell].pixels) - table.Observations()
			b.counts.Binned -= outranked
			b.counts.Outranked += outranked
		}
	}
	slices.SortFunc(days, func(a, b SceneDay) int { return a.Date.Compare(b.Date) })
	counts := b.counts
	b.Reset()
	return days, counts
}

// Reset abandons the scene, as after an error in reading it.
func (b *Binner) Reset() {
	b.days = b.days[:0]
	b.counts = Counts{}
}

// day returns the bins of a date, begun if need be.
func (b *Binner) day(date time.Time) (*dayBins, error) {
	for _, d := range b.days {
		if d.date.Equal(date) {
			return d, nil
		}
	}
	n := len(b.days)
	if n == maxSceneDays {
		return nil, fmt.Errorf("the scene touches more than %d data days: its line times are probably damaged", n)
	}
	b.days = slices.Grow(b.days, 1)[:n+1]
	if b.days[n] == nil {
		b.days[n] = &dayBins{config: &b.config, key: b.key}
	}
	b.days[n].reset(date)
	return b.days[n], nil
}
