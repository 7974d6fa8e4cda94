package level1

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// firstThermalBand is the number of the first band of a thermal-infrared product.
const firstThermalBand = 9

// readNASDA1A shows each band of "l1a_data" as a field of counts. The
// description has no calibration equation. Calibration modes have no Earth view,
// and are not scenes.
func readNASDA1A(root *dataset.Group, opts product.Options) (*product.Swath, error) {
	if !nasda.Is(root, "1a") || root.Find("l1a_data") == nil || root.Find("lat") == nil || isCalibration(root) {
		return nil, product.ErrOtherLayout
	}
	counts, err := scene.Array(root, "l1a_data", 3)
	if err != nil {
		return nil, err
	}
	s := &product.Swath{Info: nasda.Info(root, product.Level1A)}
	first, bands := 1, counts.Dims[0].Len
	if s.Suite == "TI" {
		first = firstThermalBand
	}
	if bands > 12 {
		return nil, fmt.Errorf(`array "l1a_data" has %d bands, and OCTS had 12`, bands)
	}
	for i := range bands {
		band := strconv.Itoa(first + i)
		p := scene.Counts("l1a_b"+band+"_data", band)
		s.Fields = append(s.Fields, &product.Field{Parameter: p, Stored: counts.Index(0, i), Origin: counts})
	}
	positionBand := 0
	if opts.PositionBand != 0 && len(root.Find("lat").Dims) == 3 {
		positionBand = opts.PositionBand - first
		if positionBand < 0 || positionBand >= bands {
			return nil, fmt.Errorf("no band %d to take positions from: the scene has bands %d to %d",
				opts.PositionBand, first, first+bands-1)
		}
	}
	return s, nasda.Complete(s, positionBand)
}

// isCalibration reports whether the sensor looked at the sun, its lamp or an electrical signal.
func isCalibration(root *dataset.Group) bool {
	mode := strings.ToUpper(strings.TrimSpace(root.Attrs.Text("Data Type")))
	return slices.Contains([]string{"SOL", "LAM", "ELE"}, mode)
}
