package validate

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/product"
)

// Zeros are looked for a block at a time. A zeroed sector of 4096 bytes holds
// this many whole blocks, wherever it lies.
const (
	zeroBlock   = 256
	shortestRun = 4096 - zeroBlock
)

// fewestLost is how many pixels of a run must be ones that should have a value.
// Under a mask zeros are usual, and a few at its edge prove nothing.
const fewestLost = 256

// zeroRun is a stretch of an array's elements, in storage order, that are all zero bytes.
type zeroRun struct{ start, end int }

// checkZeroRuns looks for what a failing disk or an unfinished download leaves
// in a file without checksums: zero bytes where measurements should be.
func checkZeroRuns(s *subject, f *finding) error {
	var searched int
	var err error
	switch p := s.product.(type) {
	case *product.Swath:
		// A tape's records have a state, which another check goes by.
		if p.Check() == nil && s.source().Find(tape.QualityName) == nil {
			searched, err = zerosInSwath(s, p, f)
		}
	case *product.Map:
		if original, ok := s.original.(*product.Map); ok {
			p = original
		}
		if p.Check() == nil {
			searched, err = zerosInMap(s, p, f)
		}
	case *product.Bins:
		if p.Check() == nil {
			searched, err = zerosInBins(s, p, f)
		}
	}
	f.Detail = fmt.Sprintf("%d arrays searched", searched)
	if searched == 0 || err != nil { // the check "readable" reports an error
		f.skip("no array could be read in which zeros are out of place")
	}
	return nil
}

// neverZero reports whether a quantity is known to vary from pixel to pixel, in any product.
func neverZero(name string) bool {
	switch strings.ToLower(name) {
	case "chlor_a", "chl_ocx", "czcs_pigment", "k_490", "kd_490", "sst", "sst4", "sea_surface_temperature":
		return true
	}
	quantity, _, isBand := strings.Cut(name, "_")
	return isBand && (quantity == "Rrs" || quantity == "nLw" || quantity == "L")
}

// worthSearching leaves out the fields in which zero means no data, and the bands
// of a large cube, each of which would cost the reading of all.
func worthSearching(field *product.Field) bool {
	const mostBands = 16
	e := field.Encoding
	return !field.Categorical && !(e.HasFill && e.Fill == 0) &&
		(field.Origin == nil || field.Origin.Len() <= mostBands*field.Stored.Len())
}

func zerosInSwath(s *subject, swath *product.Swath, f *finding) (searched int, err error) {
	for _, field := range swath.Fields {
		// Without the flags, the zeros under a mask cannot be told in a field of bytes, which holds nothing else there.
		blind := swath.MissingFlags() != nil && field.Stored.Type.Size() == 1
		if !worthSearching(field) || blind || !s.isNASDA() && !neverZero(field.Name) {
			continue
		}
		runs, err := s.zeroRuns(field.Stored, field.Origin)
		if err != nil {
			return searched, err
		}
		searched++
		var wrong offenders
		for _, run := range runs {
			deadBand := swath.Level != product.Level2 && run.end-run.start == field.Stored.Len()
			lost, err := pixelsLost(s, swath, field, run)
			if err != nil {
				return searched, err
			}
			if lost >= fewestLost && run.end-run.start > swath.Pixels && !deadBand {
				wrong.add(func() string { return run.inImage(field, swath.Pixels) })
			}
		}
		wrong.report(f, field.Name+": runs of zero bytes in pixels that should have values")
	}
	return searched, nil
}

func (r zeroRun) inImage(field *product.Field, pixels int) string {
	size := (r.end - r.start) * field.Stored.Type.Size()
	return fmt.Sprintf("about %d bytes in lines %d to %d", size, r.start/pixels, (r.end-1)/pixels)
}

// pixelsLost counts the pixels of a run that are neither masked nor on a line that is marked as missing.
func pixelsLost(s *subject, swath *product.Swath, field *product.Field, run zeroRun) (int, error) {
	var mask *product.PixelMask
	if swath.FlagsOf(field) != nil {
		var err error
		mask, err = swath.BindMask(field, flags.Default())
		if err != nil {
			return 0, err
		}
	}
	missing := missingScans(s.source())
	masked := make([]bool, swath.Pixels)
	lost := 0
	for line := run.start / swath.Pixels; line*swath.Pixels < run.end && lost < fewestLost; line++ {
		if len(missing) > 0 && missing[line*len(missing)/swath.Lines] != 0 {
			continue
		}
		if mask != nil {
			if err := mask.Read(masked, nil, product.Window{Line: line, Lines: 1, Pixels: swath.Pixels}); err != nil {
				return 0, err
			}
		}
		first := line * swath.Pixels
		for _, isMasked := range masked[max(0, run.start-first):min(swath.Pixels, run.end-first)] {
			if !isMasked {
				lost++
			}
		}
	}
	return lost, nil
}

// zerosInMap takes only maps of floats. In packed ones count 0 is often the end
// of the scale, which a whole sea may reach.
func zerosInMap(s *subject, m *product.Map, f *finding) (searched int, err error) {
	for _, field := range m.Fields {
		if !worthSearching(field) || !neverZero(field.Name) || field.Stored.Type.IsInteger() {
			continue
		}
		runs, err := s.zeroRuns(field.Stored, field.Origin)
		if err != nil {
			return searched, err
		}
		searched++
		var wrong offenders
		for _, run := range runs {
			wrong.add(func() string { return run.inImage(field, m.Grid.Cols) })
		}
		wrong.report(f, field.Name+": runs of zero bytes")
	}
	return searched, nil
}

// zerosInBins goes by the sums of squares, which are 0 only if every observation is.
func zerosInBins(s *subject, b *product.Bins, f *finding) (searched int, err error) {
	for _, field := range b.Fields {
		if !s.isNASDA() && !neverZero(field.Name) {
			continue
		}
		// A sum lies beside its square in the file, so a sector holds half as many squares.
		runs, err := s.zeroRunsOf(field.SumSquared, shortestRun/2-zeroBlock)
		if err != nil {
			return searched, err
		}
		searched++
		var wrong offenders
		for _, run := range runs {
			wrong.add(func() string { return fmt.Sprintf("about records %d to %d", run.start, run.end-1) })
		}
		wrong.report(f, field.Name+": runs of bins whose sums are zero bytes")
	}
	return searched, nil
}

// zeroRuns searches a view whole, so that it need not be read again.
func (s *subject) zeroRuns(view, origin *dataset.Variable) ([]zeroRun, error) {
	runs, err := s.zeroRunsOf(view, shortestRun)
	if err == nil {
		s.covered(view, origin)
	}
	return runs, err
}

// zeroRunsOf returns the runs of at least that many bytes, to the nearest block.
func (s *subject) zeroRunsOf(v *dataset.Variable, shortest int) ([]zeroRun, error) {
	const length = 4 * batchLen
	size := v.Type.Size()
	buffer := scratch.Get[byte](min(length, v.Len()) * size)
	defer buffer.Release()
	var zeros [zeroBlock]byte
	var runs []zeroRun
	start := 0 // the first byte of the present run
	at := 0    // the first byte of the next block
	endRun := func() {
		if at-start >= shortest {
			runs = append(runs, zeroRun{start / size, at / size})
		}
	}
	for slab := range v.Slabs(length) {
		if err := s.ctx.Err(); err != nil {
			return nil, err
		}
		if err := v.ReadSlab(dataset.ArrayOver(v.Type, buffer.Values), slab); err != nil {
			return nil, err
		}
		for block := range slices.Chunk(buffer.Values[:slab.Len()*size], zeroBlock) {
			if !bytes.Equal(block, zeros[:len(block)]) {
				endRun()
				start = at + len(block)
			}
			at += len(block)
		}
	}
	endRun()
	return runs, nil
}
