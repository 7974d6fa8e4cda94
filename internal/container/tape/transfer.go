package tape

import (
	"cmp"
	"slices"

	"github.com/octsconv/octsconv/internal/base/damage"
)

// CheckTransfer refuses a damaged image that a transfer in text mode has made
// longer: its records could be found, but the values in them are out of step.
// Where such a transfer may have taken bytes away, it adds a warning.
func (f Format) CheckTransfer(im *Image, size int64) error {
	if !slices.ContainsFunc(im.Records, Record.misshapen) {
		return nil
	}
	switch ends := damage.CountLineEnds(im.r, size); {
	case ends.Grown():
		return damage.Corruptf("the tape image is damaged: " + damage.TextMode)
	case ends.MayHaveShrunk():
		if i := slices.IndexFunc(im.Records, func(r Record) bool { return f.lacksAFewBytes(im, r) }); i >= 0 {
			im.Warnings = append(im.Warnings, im.Records[i].String()+" lacks a few bytes; "+damage.MaybeTextMode)
		}
	}
	return nil
}

func (f Format) lacksAFewBytes(im *Image, r Record) bool {
	const few = 8
	if !r.misshapen() {
		return false
	}
	b := make([]byte, r.Len)
	_, _ = im.Read(b, r, 0) // what cannot be read is no record
	lacking := cmp.Or(f.Identify(b), f.Lengths[0]) - r.Len
	return lacking <= few && (lacking > 0 || r.Fault == Short)
}

func (r Record) misshapen() bool { return r.Fault == Short || r.Fault == Garbled }
