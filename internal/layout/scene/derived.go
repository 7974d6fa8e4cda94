package scene

import "github.com/octsconv/octsconv/product"

// Derived returns a Level-2 swath with the geometry of s, one more step in its
// history, and as yet no fields or flags.
func Derived(s *product.Swath, step string) *product.Swath {
	return &product.Swath{
		Info:        s.Derive(product.Level2, step),
		Lines:       s.Lines,
		Pixels:      s.Pixels,
		Times:       s.Times,
		Positions:   s.Positions,
		Faults:      s.Faults,
		Angles:      s.Angles,
		Approximate: s.Approximate,
	}
}
