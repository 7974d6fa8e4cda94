package level2

import (
	"errors"

	"github.com/octsconv/octsconv/product"
)

// SceneKey is equal for the products that were made from one scene.
type SceneKey struct {
	orbit, lines, pixels int
	startMilli           int64
}

// KeyOf returns the key of the scene that a product was made from.
func KeyOf(s *product.Swath) SceneKey {
	return SceneKey{s.Orbit, s.Lines, s.Pixels, s.Start.UnixMilli()}
}

// LacksFlags reports whether s is an OC1 product that has yet to get the flags
// of its OC2.
func LacksFlags(s *product.Swath) bool { return s.Suite == "OC1" && s.Flags == nil }

// ShareFlags gives an OC1 product the flags of the OC2 product of the same
// scene, whose file must stay open as long as they are in use.
func ShareFlags(oc1, oc2 *product.Swath) error {
	if oc2.Suite != "OC2" || oc2.Flags == nil || KeyOf(oc1) != KeyOf(oc2) {
		return errors.New("not the OC2 product of the same orbit, start time and size")
	}
	shared := *oc2.Flags
	shared.Origin, shared.Percentages = nil, nil
	if oc1.Source != nil {
		shared.Percentages = storedPercentages(oc1.Source, len(shared.Set.Flags))
	}
	oc1.Flags = &shared
	return nil
}
