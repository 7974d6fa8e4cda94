package ocetape

import (
	"fmt"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/product"
)

var flagNames = []string{
	"DROPOUT", "BADREC", "NAVWARN", "SATURATED", "SAT1", "SAT2", "SAT3", "SAT4", "SAT5", "SAT6", "SAT7", "SAT8",
}

const (
	dropoutBit = 1 << iota
	badRecordBit
	navigationBit
	saturatedBit
	firstBandBit
)

// noCount stands for a sample that is not on the tape.
const noCount = -1

// recordWords counts the halfwords of a scan record after its head.
const recordWords = (scanLen - countsAt) / 2

func (seg *segment) addFields(s *product.Swath, constants []float64) {
	for band, wavelength := range wavelengths {
		nm := int(math.Round(wavelength))
		counts := tape.Rows(fmt.Sprint("counts_", nm), tape.Dims(s), func(row []int16, line int) error {
			return seg.countRow(row, line, band)
		})
		s.Source.Variables = append(s.Source.Variables, counts)
		f := &product.Field{
			Parameter: product.Parameter{
				Name:     counts.Name,
				LongName: fmt.Sprintf("Output at %d nm in centivolts", nm),
				Units:    "count",
			},
			Stored:   counts,
			Origin:   counts,
			Encoding: product.Encoding{Fill: noCount, HasFill: true},
			Attrs:    dataset.Attrs{dataset.NumberAttr("wavelength", wavelength)},
		}
		if constants != nil {
			f.Parameter = product.Describe(fmt.Sprint("radiance_", nm), "", "")
			f.Encoding.Slope = constants[band] / math.Pi
		}
		s.Fields = append(s.Fields, f)
	}
	s.Attrs.SetText("scan_order", "mirrored: the first sample of a scan on the tape is the last pixel of its line")
	words := tape.Rows("l1_flags", tape.Dims(s), seg.flagRow)
	s.Flags = &product.FlagField{Name: words.Name, Set: flags.NASA(flagNames), Stored: words}
}

// readRecord returns what there is of a scan record after its head.
func (seg *segment) readRecord(buffer []byte, line, from int) ([]byte, error) {
	n, err := seg.image.Read(buffer, seg.scans[line].record, countsAt+from)
	return buffer[:n], err
}

// mirror fills a line from a band's samples, last first. A count cannot be negative.
func mirror(row []int16, samples []byte) {
	for i := range row {
		count := noCount
		if 2*i+1 < len(samples) {
			count = max(tape.Int16(samples[2*i:]), noCount)
		}
		row[len(row)-1-i] = int16(count)
	}
}

func (seg *segment) countRow(row []int16, line, band int) error {
	var buffer [2 * slots]byte
	samples, err := seg.readRecord(buffer[:2*seg.scans[line].samples], line, 2*slots*band)
	mirror(row, samples)
	return err
}

func (seg *segment) flagRow(row []uint16, line int) error {
	word := seg.navigation[line]
	if seg.scans[line].record.Fault != tape.Sound {
		word |= badRecordBit
	}
	for i := range row {
		row[i] = word
	}
	var buffer [slots]int16
	counts := buffer[:len(row)]
	for band := range bands {
		if err := seg.countRow(counts, line, band); err != nil {
			return err
		}
		for i, count := range counts {
			if count == noCount {
				row[i] |= dropoutBit
			} else if count >= saturated {
				row[i] |= saturatedBit | firstBandBit<<band
			}
		}
	}
	return nil
}

func (seg *segment) unusedRow(row []int16, line int) error {
	var buffer [2 * recordWords]byte
	_, err := seg.readRecord(buffer[:], line, 0)
	for i := range row {
		row[i] = int16(tape.Int16(buffer[2*i:]))
		if i < bands*slots && i%slots < seg.scans[line].samples {
			row[i] = min(row[i], 0)
		}
	}
	return err
}
