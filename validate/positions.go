package validate

import (
	"fmt"

	"github.com/octsconv/octsconv/product"
)

// checkPositions objects to the lines whose positions every other command leaves out.
func checkPositions(_ *subject, swath *product.Swath, f *finding) error {
	if swath.Faults == nil {
		f.skip("the scene stores no positions to check")
		return nil
	}
	faults, err := swath.Faults()
	if err != nil {
		return err
	}
	f.Detail = fmt.Sprintf("no line of %d is at latitude 0, longitude 0, or far from its neighbours", swath.Lines)
	f.figure("zero_lines", float64(len(faults.Zero)))
	f.figure("astray_lines", float64(len(faults.Astray)))
	if text := faults.String(); text != "" {
		f.Detail = ""
		f.fail(text)
	}
	return nil
}
