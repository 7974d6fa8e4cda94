package level2

import (
	"fmt"

	"github.com/octsconv/octsconv/product"
)

// SceneKey is equal for the products that were made from one scene.
type SceneKey product.SceneKey

// KeyOf returns the key of the scene that a product was made from, as [product.Swath.Scene] does.
func KeyOf(s *product.Swath) SceneKey { return SceneKey(s.Scene()) }

// LacksFlags reports whether s is a part of a scene that has yet to get the
// flags of another part, as an OC1 product does those of its OC2.
func LacksFlags(s *product.Swath) bool { return s.MissingFlags() != nil }

// ShareFlags gives a part of a scene the flags of the part that holds them,
// whose file must stay open as long as they are in use.
func ShareFlags(borrower, lender *product.Swath) error {
	if !lender.LendsFlags() || borrower.Scene() != lender.Scene() {
		return fmt.Errorf("not the %s product of the same orbit, start time and size", borrower.FlagsSuite())
	}
	shared := *lender.Flags
	shared.Origin = nil
	shared.Percentages = nil
	if borrower.Source != nil {
		shared.Percentages = storedPercentages(borrower.Source, len(shared.Set.Flags))
	}
	borrower.Flags = &shared
	borrower.FlagsFrom = lender
	return nil
}
