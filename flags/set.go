package flags

import (
	"fmt"
	"slices"
	"strings"
)

// Flag is one condition that a pixel can be marked with.
type Flag struct {
	Name    string
	Meaning string // empty if the name is not a known one
	Mask    uint32 // the flag is set in a word that has any of these bits
}

// Set is the flags of a product. A flag's number is its index.
type Set struct {
	Flags   []Flag
	Default uint32 // the bits that keep a pixel out of the bins
	// Required, unless 0, are bits of which a pixel needs one to be binned, as night SST needs HISOLZEN.
	Required uint32
}

// New returns the set with those names and masks, such as a netCDF variable's
// flag_meanings and flag_masks. Known names get their meanings and their place
// in the default mask. Names that all belong to one of NASDA's sets are read as
// NASDA's, whatever their masks; in any other list NASA's reading comes first.
func New(names []string, masks []uint32) (Set, error) {
	if len(names) != len(masks) {
		return Set{}, fmt.Errorf("%d flag names do not match %d masks", len(names), len(masks))
	}
	for i, name := range names {
		if name == "" {
			return Set{}, fmt.Errorf("flag %d has no name", i)
		}
		if masks[i] == 0 {
			return Set{}, fmt.Errorf("flag %q has a mask of 0", name)
		}
	}
	return describe(names, func(i int) uint32 { return masks[i] }), nil
}

// NASA returns the set of a NASA product in which names[i] is bit i, counted
// from the least significant. Names may repeat, as SPARE does; any past the
// 32nd are left out. The default mask is that of NASA's l2bin, as far as its
// flags are present under their present or their former names; [Set.Published]
// gives that of NASA's published products.
func NASA(names []string) Set {
	return describe(names[:min(len(names), 32)], func(i int) uint32 { return 1 << i })
}

// NASDAOceanColour returns the 16 flags of NASDA's OCTS ocean-colour products.
// As in all of NASDA's sets, flag 0 is 0x8000.
func NASDAOceanColour() Set { return nasdaOceanColour.fromTopBit() }

// NASDAVegetation returns the 6 flags that share a word with the vegetation index.
func NASDAVegetation() Set { return nasdaVegetation.fromTopBit() }

// NASDASST returns the 6 flags that share a word with the sea surface temperature.
func NASDASST() Set { return nasdaSST.fromTopBit() }

// NASDALevel1B returns the 3 bits above the count in a Level-1B word. Their
// meaning is not documented, so none is in the default mask.
func NASDALevel1B() Set { return nasdaLevel1B.fromTopBit() }

// Names returns the name of each flag, in order.
func (s Set) Names() []string {
	names := make([]string, len(s.Flags))
	for i, f := range s.Flags {
		names[i] = f.Name
	}
	return names
}

// Mask returns the bits of every flag of that name, in any letter case, and
// whether there is one.
func (s Set) Mask(name string) (mask uint32, ok bool) {
	for _, f := range s.Flags {
		if strings.EqualFold(f.Name, name) {
			mask, ok = mask|f.Mask, true
		}
	}
	return mask, ok
}

func (s *Set) add(d definition, mask uint32) {
	s.Flags = append(s.Flags, Flag{d.name, d.meaning, mask})
	if d.effect == excluded {
		s.Default |= mask
	}
}

func describe(names []string, mask func(i int) uint32) Set {
	known := glossaryOf(names)
	var s Set
	for i, name := range names {
		d, _ := known.find(name)
		d.name = name
		s.add(d, mask(i))
	}
	return s
}

// glossaryOf tells the agencies apart: NASA's first SeaWiFS products share
// names with NASDA's, but not which of them keep a pixel out of the bins.
func glossaryOf(names []string) glossary {
	nasda := []glossary{nasdaOceanColour, nasdaVegetation, nasdaSST, nasdaLevel1B}
	for _, g := range nasda {
		if g.hasAll(names) {
			return g
		}
	}
	return slices.Concat(nasa, forerunners, slices.Concat(nasda...))
}
