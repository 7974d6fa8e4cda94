package product

import (
	"fmt"
	"slices"
	"strings"
)

// part is a product that holds only some of the parameters of its scene.
type part struct {
	suite   string
	family  string // the suite of the whole scene
	flagsIn string // the suite of the part that holds the scene's flags
}

// parts lists the parts of each family in the order of their parameters.
var parts = []part{
	{suite: "OC1", family: "OC", flagsIn: "OC2"},
	{suite: "OC2", family: "OC", flagsIn: "OC2"},
}

func partOf(suite string) (part, bool) {
	i := slices.IndexFunc(parts, func(p part) bool { return p.suite == suite })
	if i < 0 {
		return part{suite: suite, family: suite, flagsIn: suite}, false
	}
	return parts[i], true
}

// IsPart reports whether the product is one of several that make up a scene, as
// NASDA's OC1 and OC2 do. The parts of a scene have the same pixels.
func (i *Info) IsPart() bool {
	_, ok := partOf(i.Suite)
	return ok
}

// FlagsSuite returns the suite of the product that holds this one's flags. That
// is its own suite, unless it is a part which borrows them.
func (i *Info) FlagsSuite() string {
	p, _ := partOf(i.Suite)
	return p.flagsIn
}

// FlagsFileName returns the usual name of the file that holds the flags of a
// product in a file of that name.
func (i *Info) FlagsFileName(name string) string {
	from, to := i.Suite, i.FlagsSuite()
	if from == to {
		return name
	}
	return strings.NewReplacer(from, to, strings.ToLower(from), strings.ToLower(to)).Replace(name)
}

// SceneKey is equal for the products that were made from one scene.
type SceneKey struct {
	orbit, lines, pixels int
	startMilli           int64
}

// Scene returns the key of the scene that the swath was made from.
func (s *Swath) Scene() SceneKey { return SceneKey{s.Orbit, s.Lines, s.Pixels, s.Start.UnixMilli()} }

// LendsFlags reports whether the swath is the part of a scene that holds the flags of all its parts.
func (s *Swath) LendsFlags() bool { return s.IsPart() && s.FlagsSuite() == s.Suite && s.Flags != nil }

// MissingFlags returns a [*MissingPartError] if the swath's flags are in another
// part of its scene and it has yet to get them, or else nil.
func (s *Swath) MissingFlags() error {
	if s.Flags != nil || s.FlagsSuite() == s.Suite {
		return nil
	}
	return &MissingPartError{Suite: s.FlagsSuite()}
}

// MissingPartError is the absence of the product that holds a scene's flags. It matches [ErrNoFlags].
type MissingPartError struct {
	Suite string // of the missing product
}

func (e *MissingPartError) Error() string {
	return fmt.Sprintf("its flags are in the %s product of the same orbit and start time, "+
		"which is neither beside it nor among the inputs", e.Suite)
}

// Is reports whether the target is [ErrNoFlags].
func (e *MissingPartError) Is(target error) bool { return target == ErrNoFlags }

// JoinParts returns the one scene that two of its parts make, given in any order:
// the fields of both, and all else from the part that holds the flags.
func JoinParts(a, b *Swath) (*Swath, error) {
	if a.FlagsSuite() == a.Suite {
		a, b = b, a
	}
	switch {
	case a.Suite == b.Suite || a.FlagsSuite() != b.Suite:
		return nil, fmt.Errorf("cannot join the suites %q and %q: they are not parts of one scene", a.Suite, b.Suite)
	case a.Orbit != b.Orbit || !a.Start.Equal(b.Start):
		return nil, fmt.Errorf("the L2%s (orbit %d, %v) and the L2%s (orbit %d, %v) are not of one scene",
			a.Suite, a.Orbit, a.Start, b.Suite, b.Orbit, b.Start)
	case a.Lines != b.Lines || a.Pixels != b.Pixels:
		return nil, fmt.Errorf("the L2%s has %d lines of %d pixels, and its L2%s %d of %d",
			a.Suite, a.Lines, a.Pixels, b.Suite, b.Lines, b.Pixels)
	}
	joined := *b
	joined.Fields = slices.Clone(a.Fields)
	for _, f := range b.Fields {
		if a.Field(f.Name) == nil { // a formula of positions alone is in both
			joined.Fields = append(joined.Fields, f)
		}
	}
	joined.Synthetic = a.Synthetic || b.Synthetic
	if a.Mask != "" && a.Mask != b.Mask {
		joined.Mask = strings.TrimSuffix(a.Mask+" | "+b.Mask, " | ")
	}
	return &joined, nil
}
