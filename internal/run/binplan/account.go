package binplan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/job/report"
)

// accountForPixels records what came of reading a swath, the first time.
func (in *input) accountForPixels(binned binnedSwath, params int) {
	if in.read {
		return
	}
	in.read = true
	c := binned.counts
	pixels := report.Pixels{
		Binned:        c.Binned,
		Masked:        c.Masked,
		PoorQuality:   c.PoorQuality,
		OutOfRange:    c.OutOfRange,
		NoTime:        c.NoTime,
		NoPosition:    c.NoPosition,
		OutsideRegion: c.Outside,
		OtherDays:     c.OtherDays,
		Outranked:     c.Outranked,
	}
	if in.otherTimeOfDay != nil && in.otherTimeOfDay.read {
		pixels.Masked -= c.Total() // each pixel was also masked as being of the other time of day
	}
	record := in.record
	if record.Pixels == nil {
		record.Pixels = new(report.Pixels)
	}
	record.Pixels.Add(pixels)
	switch {
	case len(binned.emptyParams) > 0:
		record.Warn("it gives nothing, as no unmasked pixel has a value of " + strings.Join(binned.emptyParams, ", ") +
			" and every bin needs every parameter; option Params chooses others")
	case params > 1 && c.OutOfRange > c.Binned+c.Outranked+c.Outside+c.OtherDays:
		record.Warn("most pixels that pass the mask are left out because some parameter has no valid value there; " +
			"option Params chooses fewer")
	}
	for _, part := range in.withParts() {
		if part != in {
			part.record.JoinedWith = record.Input
		}
	}
}

// whyEmpty says why no pixel is in a bin. pixels is nil or zero if no swath was read.
func whyEmpty(pixels *report.Pixels) string {
	const general = "no observation passes the mask within the region and days asked for"
	if pixels == nil {
		return general
	}
	var causes []string
	for _, cause := range []struct {
		n    int64
		text string
	}{
		{pixels.Masked, "under the mask (option Mask)"},
		{pixels.NoTime, "without a time"},
		{pixels.PoorQuality, "of too poor a quality level (option Quality)"},
		{pixels.OutOfRange, "without a valid value of some parameter (option Params)"},
		{pixels.NoPosition, "without a position"},
		{pixels.OutsideRegion, "outside the region"},
		{pixels.OtherDays, "of other days"},
	} {
		if cause.n > 0 {
			causes = append(causes, fmt.Sprintf("%d %s", cause.n, cause.text))
		}
	}
	if len(causes) == 0 {
		return general
	}
	return "every pixel is left out: " + strings.Join(causes, ", ")
}

// announce reports an output, and credits its inputs with it. An input that was not
// read, as the output is up to date, is credited if it may be in it.
func (r *run) announce(t *target, out report.Output) {
	r.outputs++
	if len(out.Paths) > 0 {
		r.Emit(out)
	}
	credit := func(in *input) {
		for _, part := range in.withParts() {
			part.record.settle(out.Status)
			if len(out.Paths) > 0 && !slices.Contains(part.record.Outputs, out.Paths[0]) {
				part.record.Outputs = append(part.record.Outputs, out.Paths[0])
			}
		}
	}
	for _, in := range t.members {
		credit(in)
	}
	for _, in := range t.candidates {
		if !in.read && !in.rejected {
			credit(in)
		}
	}
}

// skipUnused accounts for the inputs that are in no output.
func (p *pass) skipUnused() {
	for _, in := range p.series.inputs {
		if in.gave {
			in.reject(skip("all its bins have fewer observations than option MinObservations"))
		} else {
			in.reject(skip(whyEmpty(in.record.Pixels)))
		}
	}
}

// failMembers records, of each input in a target, why that was not written.
func (t *target) failMembers(err error) {
	for _, in := range t.members {
		for _, part := range in.withParts() {
			part.record.reject(fmt.Errorf("its product was not written: %w", err))
		}
	}
}
