package ocetape

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/product"
)

// segment is the records of one data file.
type segment struct {
	image         *tape.Image
	documentation documentation
	header        header // nil if missing
	damagedHeader bool
	scans         []scan
	navigation    []uint16 // each line's flags for its position
}

var errNoCalibration = damage.Corruptf(
	"this is a data file of an OCE tape, and its calibration is in the tape's first file " +
		"(856 bytes), which is not beside it: put that file in the same folder",
)

func (seg *segment) swath(at tape.Place) (*product.Swath, error) {
	s := &product.Swath{Info: seg.image.Info("OCE"), Lines: len(seg.scans), Times: timesOf(seg.scans)}
	s.Title = "Ocean Color Experiment Calibrated Radiance"
	s.Platform = "STS-2"
	s.Sensor = "OCE"
	s.Level = product.Level1B
	s.Start, s.End = tape.Span(s.Times)
	s.Assume("The scans of one second, which the tape times to the whole second, are 0.25 s apart.")
	for _, scan := range seg.scans {
		s.Pixels = max(s.Pixels, scan.samples)
	}
	if s.Pixels == 0 {
		s.Pixels = nominalSamples
	}
	constants, err := seg.calibrate(s, at)
	if err != nil {
		return nil, err
	}
	if seg.header != nil {
		s.Orbit = seg.header.stated(orbitPattern)
		s.Attrs.SetText("segment", seg.header.description())
		s.Source.Groups = append(s.Source.Groups, seg.header.group())
		if n := seg.header.lines(); n != s.Lines {
			s.Warn(fmt.Sprintf("the segment's header counts %d scans, and the image holds %d", n, s.Lines))
		}
	}
	seg.addPositions(s)
	seg.addFields(s, constants)
	seg.addRecords(s)
	return s, s.Check()
}

// calibrate returns the irradiance per count of each band, or nil if the tape has lost them.
func (seg *segment) calibrate(s *product.Swath, at tape.Place) ([]float64, error) {
	d := &seg.documentation
	constants, doubts := d.constants()
	if constants == nil {
		if beside := documentationBeside(at, s.Start); beside != nil {
			d = beside
			constants, doubts = d.constants()
		} else if d.directory == nil && d.calibration == nil {
			return nil, errNoCalibration
		}
	}
	d.describe(s)
	for _, doubt := range doubts {
		s.Warn(doubt)
	}
	if d.name != "" && !d.lists(s.Start) {
		s.Warn(fmt.Sprintf("the calibration is from %q, which does not list this segment", d.name))
		s.Assume("The calibration of another segment holds for this one.")
	}
	if constants == nil {
		s.Title, s.Level = "Ocean Color Experiment Counts", product.Level1A
		s.Warn(
			"the tape's calibration record is lost, so the bands stay in counts; for radiances, " +
				"put the first file of an OCE tape in the same folder",
		)
	}
	return constants, nil
}

// addRecords reports the state of the scan records, and keeps all of them that the fields do not show.
func (seg *segment) addRecords(s *product.Swath) {
	var records []tape.Record
	var samples []int16
	var heads []byte
	var faults []string
	for _, scan := range seg.scans {
		records = append(records, scan.record)
		heads = append(heads, scan.head[:]...)
		samples = append(samples, int16(tape.Int16(scan.head[samplesAt:])))
		if scan.record.Fault != tape.Sound {
			faults = append(faults, scan.record.Problem())
		}
	}
	if len(faults) > 0 {
		s.Warn("damaged records, whose scans are flagged BADREC: " + tape.List(faults))
	}
	line := tape.Dims(s)[0]
	unused := tape.Rows("unused_words", []dataset.Dim{line, {Name: "word", Len: recordWords}}, seg.unusedRow)
	g := &dataset.Group{Name: "records", Variables: []*dataset.Variable{
		tape.Quality([]dataset.Dim{line}, records),
		tape.Described(
			dataset.New("samples", []dataset.Dim{line}, samples), "Samples of each band in the scan; 270 marks a dropout",
			"",
		),
		tape.Described(
			dataset.New("scan_head", []dataset.Dim{line, {Name: "head_byte", Len: countsAt}}, heads),
			"Start of the scan record as it is on the tape", "",
		),
		tape.Described(unused, "Halfwords of the scan record after its head, with 0 in place of its samples", ""),
	}}
	first := seg.scans[slices.IndexFunc(seg.scans, func(s scan) bool { return !s.second.IsZero() })]
	g.Attrs.Set(dataset.NumberAttr("reel_sequence_number", int32(tape.Int16(first.head[:]))))
	g.Attrs.SetText("digitizing_date", tape.Text(first.head[dateAt:dateAt+6]))
	s.Source.Groups = append(s.Source.Groups, g)
}
