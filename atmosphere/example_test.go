package atmosphere_test

import (
	"context"
	"fmt"
	"log"

	"github.com/octsconv/octsconv/atmosphere"
)

// With no line list, only the water continuum absorbs.
func ExampleModel_Band() {
	profile, err := atmosphere.Standard("tropical")
	if err != nil {
		log.Fatal(err)
	}
	layers, err := profile.Layers(10)
	if err != nil {
		log.Fatal(err)
	}
	model := atmosphere.Model{Layers: layers, Surface: 299.7}
	band, err := model.Band(context.Background(), atmosphere.Wavenumbers{From: 880, To: 970, Step: 5})
	if err != nil {
		log.Fatal(err)
	}
	sea, err := band.Surface(296)
	fmt.Printf("transmittance %.2f, sea %.0f K, %v\n", band.Transmittance, sea, err)
	// Output: transmittance 0.57, sea 299 K, <nil>
}
