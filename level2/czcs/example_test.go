package czcs_test

import (
	"errors"
	"fmt"

	"github.com/octsconv/octsconv/level2/czcs"
	"github.com/octsconv/octsconv/product"
)

func ExampleDerive() {
	// A synthetic scene; convert.Open gives that of a file.
	scene := small(4, product.Level1A).scene()

	s, err := czcs.Derive(scene, czcs.Options{})
	if errors.Is(err, czcs.ErrNoClearWater) {
		s, err = czcs.Derive(scene, czcs.Options{Epsilons: &czcs.Epsilons{1, 1, 1}})
	}
	if err != nil {
		fmt.Println(err)
		return
	}
	epsilon, _ := s.Attrs.Float("epsilon_443")
	fmt.Printf("epsilon(443) is %.2f\n", epsilon)

	pigment := make([]float32, 3)
	if err := s.Field("pigment").Read(pigment, product.Window{Lines: 3, Pixels: 1}); err == nil {
		fmt.Printf("%.2f\n", pigment)
	}
	// Output:
	// epsilon(443) is 1.13
	// [0.12 0.40 0.40]
}
