package octs

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// ErrNoTemperatureTable is the refusal to derive temperatures from a scene that does not say how.
var ErrNoTemperatureTable = errors.New(
	`the scene lacks NASDA's table from radiance to temperature (the arrays "temp" and "rad"); Planck's law for ` +
		"a nominal band is no substitute, as 0.1 K between bands 11 and 12 is 0.4 K of sea surface temperature")

const (
	firstThermalBand = 9
	thermalBands     = 4
	thermalUnits     = "mW cm^-2 sr^-1"
)

// brightnessTable is a band's radiance at each of some temperatures. Neither descends.
type brightnessTable struct{ kelvin, radiance []float64 }

// readBrightnessTable returns the table of a band, counted from 1.
func readBrightnessTable(root *dataset.Group, band int) (brightnessTable, error) {
	if root == nil || root.Find("temp") == nil || root.Find("rad") == nil {
		return brightnessTable{}, ErrNoTemperatureTable
	}
	temp, rad := root.Find("temp"), root.Find("rad")
	if temp.Len() < 2 || !slices.Equal(rad.Shape(), []int{thermalBands, temp.Len()}) {
		return brightnessTable{}, damage.Corruptf(
			`array "rad" has the shape %v, not %d bands by the %d values of "temp"`, rad.Shape(), thermalBands, temp.Len())
	}
	kelvin, err := readIn(temp, "kelvin")
	if err != nil {
		return brightnessTable{}, err
	}
	radiance, err := readIn(rad.Index(0, band-firstThermalBand), thermalUnits)
	if err != nil {
		return brightnessTable{}, err
	}
	last := len(kelvin) - 1
	if kelvin[0] > kelvin[last] {
		slices.Reverse(kelvin)
		slices.Reverse(radiance)
	}
	// A NaN sorts first, and fails the tests of the first values.
	sound := slices.IsSorted(kelvin) && kelvin[0] > 0 && kelvin[last] < 1000 &&
		slices.IsSorted(radiance) && radiance[0] < radiance[last] && radiance[last] < math.MaxFloat32
	if !sound {
		return brightnessTable{}, damage.Corruptf(
			`the arrays "temp" and "rad" do not give band %d a radiance that rises with temperature`, band)
	}
	return brightnessTable{kelvin, radiance}, nil
}

// readIn returns an array in some units, which it is taken to have if it states none.
func readIn(v *dataset.Variable, wanted string) ([]float64, error) {
	values, err := dataset.ReadAll[float64](v)
	stated := v.Attrs.Text("units")
	if err != nil || stated == "" {
		return values, err
	}
	scale, offset, ok := units.Conversion(stated, wanted)
	if !ok {
		return nil, fmt.Errorf("array %q is in %q, and the algorithm needs %s", v.Name, stated, wanted)
	}
	for i, x := range values {
		values[i] = scale*x + offset
	}
	return values, nil
}

// convert replaces a band's values by brightness temperatures, with NaN beyond the table.
func (t brightnessTable) convert(values []float32, b band) {
	row := 1 // neighbouring pixels mostly lie between the same two rows
	for i, x := range values {
		radiance := float64(x) * b.factor
		if !(radiance > t.radiance[0] && radiance <= t.radiance[len(t.radiance)-1]) {
			values[i] = float32(math.NaN())
			continue
		}
		if radiance <= t.radiance[row-1] || radiance > t.radiance[row] {
			row, _ = slices.BinarySearch(t.radiance, radiance)
		}
		fraction := (radiance - t.radiance[row-1]) / (t.radiance[row] - t.radiance[row-1])
		values[i] = float32(lerp(t.kelvin[row-1], t.kelvin[row], fraction))
	}
}

// field returns a band as brightness temperatures, which are computed as they are read.
func (t brightnessTable) field(name string, b band) *product.Field {
	values := dataset.Compute(name, b.Stored.Dims, func(dst []float32, slab dataset.Slab) error {
		err := b.Read(dst, product.WindowOf(slab))
		t.convert(dst, b)
		return err
	})
	return product.NewField(product.Describe(name, "", "kelvin"), values)
}
