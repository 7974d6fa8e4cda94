package binplan

import (
	"fmt"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/job/report"
)

// accountForPixels records what came of reading a swath, the first time.
func (in *input) accountForPixels(counts binning.Counts, otherDays int64) {
	if in.read {
		return
	}
	in.read = true
	record := in.record
	if record.Pixels == nil {
		record.Pixels = new(report.Pixels)
	}
	record.Pixels.Add(pixelsOf(counts, otherDays))
	if counts.OutOfRange > counts.Binned+counts.Outside {
		record.warn(
			"most pixels that pass the mask are left out because some parameter has no valid value there; " +
				"option Params chooses fewer",
		)
	}
	if in.oc1 != nil {
		in.oc1.record.JoinedWith = record.Input
	}
}

// announce reports an output, and credits its inputs with it. Of an input that
// was not read, all that is known is that it may be in it.
func (p *pass) announce(t *target, out report.Output) {
	p.job.outputs++
	p.job.Emit(out)
	credit := func(in *input) {
		for _, part := range in.withPartner() {
			part.record.settle(out.Status)
			part.record.Outputs = appendNew(part.record.Outputs, out.Paths[0])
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

// settleTheRest accounts for the inputs that are in no output.
func (p *pass) settleTheRest() {
	for _, in := range p.series.inputs {
		in.reject(skip("it has no observation that passes the mask within the region and days asked for"))
	}
}

// blameMembers records, of each input in a target, why that was not written.
func (t *target) blameMembers(err error) {
	for _, in := range t.members {
		for _, part := range in.withPartner() {
			part.record.reject(fmt.Errorf("its product was not written: %w", err))
		}
	}
}
