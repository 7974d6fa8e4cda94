package validate

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/internal/layout/ceos"
)

// checkRecords goes by the state that reading gave each record of a tape. Scans
// may be missing from a sound tape, but not those at its end.
func checkRecords(s *subject, f *finding) error {
	var quality *dataset.Variable
	if root := s.source(); root != nil && !ceos.Is(root) {
		quality = root.Find(tape.QualityName)
	}
	if quality == nil || quality.Len() == 0 {
		f.skip("the product is not from a tape")
		return nil
	}
	states, err := dataset.ReadAll[uint8](quality)
	if err != nil {
		return err
	}
	damaged, absent := 0, 0
	for _, state := range states {
		switch tape.Fault(state) {
		case tape.Sound:
		case tape.Absent:
			absent++
		default:
			damaged++
		}
	}
	f.Detail = fmt.Sprintf("%d records, of which %d are damaged and %d absent", len(states), damaged, absent)
	f.figure("damaged", float64(damaged))
	f.figure("absent", float64(absent))
	if damaged > 0 {
		f.failf("%d records are marked as bad, short or garbled", damaged)
	}
	lastScan := states[len(states)-len(states)/quality.Dims[0].Len:]
	if !slices.ContainsFunc(lastScan, func(state uint8) bool { return tape.Fault(state) != tape.Absent }) {
		f.fail("the image ends before the last scan that the tape announces")
	}
	return nil
}
