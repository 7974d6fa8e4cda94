package flags

import (
	"path"
	"slices"
	"strings"
)

// Use describes values whose default mask is wanted. Letter case is free.
type Use struct {
	Sensor    string // CZCS, OCTS, MODIS
	Suite     string // OC, PAR, SST
	Parameter string // empty for the suite as a whole
	Level1    bool   // radiances or counts, which are never binned
	Night     bool   // for the night product
	Ungraded  bool   // the values have no quality level, so only flags can mark cloud
}

// publishedMask is a mask that NASA records in l2_flag_names, and what it is for.
type publishedMask struct {
	// Each of these is a list of patterns, and an empty list admits anything.
	parameters, suites, sensors string

	names string // of the flags that leave a pixel out
	// thermal marks a product that is made by day, without HISOLZEN, and by night, with it.
	thermal bool
}

const (
	// colourMask has the names of the first SeaWiFS products after those of today.
	colourMask = "ATMFAIL LAND HILT HISATZEN STRAYLIGHT CLDICE COCCOLITH LOWLW CHLWARN CHLFAIL NAVWARN " +
		"MAXAERITER ATMWARN HISOLZEN NAVFAIL FILTER " +
		"EPSILON1 LAND1 HIGHLT1 SATZEN1 STRAYLIGHT1 CLDICE1 COCCOLITH1 SOLZEN1 LOWLW1 CHLOR1"
	glintMask = "HIGLINT SUNGLINT1"
	parMask   = "LAND LAND1 NAVFAIL FILTER " + glintMask
	// ungradedMask stands in for the quality level of a temperature that has none.
	ungradedMask = "CLDICE SSTWARN SSTFAIL"
)

// publishedMasks is searched in order.
var publishedMasks = []publishedMask{
	{parameters: "PAR", names: parMask},
	{parameters: "SST SST4 SST_TRIPLE *_SST *_SST4 *_SST_TRIPLE", names: "LAND", thermal: true},
	{suites: "PAR", names: parMask},
	{suites: "SST* NSST*", names: "LAND", thermal: true},
	{sensors: "CZCS", names: colourMask},
	{sensors: "OCTS", names: colourMask + " " + glintMask + " SSTWARN SSTFAIL"},
	{names: colourMask + " " + glintMask},
}

func admits(patterns, name string) bool {
	return patterns == "" || slices.ContainsFunc(strings.Fields(patterns), func(pattern string) bool {
		ok, _ := path.Match(pattern, strings.ToUpper(name))
		return ok
	})
}

func (u Use) mask() publishedMask {
	return publishedMasks[slices.IndexFunc(publishedMasks, func(m publishedMask) bool {
		return admits(m.parameters, u.Parameter) && admits(m.suites, u.Suite) && admits(m.sensors, u.Sensor)
	})]
}

// ByDayAndNight reports whether NASA makes separate day and night products of such values.
func (u Use) ByDayAndNight() bool { return !u.Level1 && u.mask().thermal }

// Published returns one of NASA's sets with the default mask of NASA's published
// products for that use, as far as the set has its flags:
//
//	ocean colour  l2bin's own list, with HIGLINT and without ABSAER
//	  of OCTS     the same, with SSTWARN and SSTFAIL
//	  of CZCS     l2bin's own list without ABSAER
//	PAR           LAND | NAVFAIL | FILTER | HIGLINT
//	day SST       LAND | HISOLZEN
//	night SST     LAND | !HISOLZEN
//	Level 1       none
//
// SST without a quality level also loses CLDICE, SSTWARN and SSTFAIL.
func (s Set) Published(u Use) Set {
	s.Default, s.Required = 0, 0
	if u.Level1 {
		return s
	}
	m := u.mask()
	s.Default = s.bits(m.names)
	if !m.thermal {
		return s
	}
	if u.Night {
		s.Required = s.bits("HISOLZEN")
	} else {
		s.Default |= s.bits("HISOLZEN")
	}
	if u.Ungraded {
		s.Default |= s.bits(ungradedMask)
	}
	return s
}

// bits returns the bits of those flags in a list of names that the set has.
func (s Set) bits(names string) (bits uint32) {
	for name := range strings.FieldsSeq(names) {
		mask, _ := s.Mask(name)
		bits |= mask
	}
	return bits
}

// l2bin returns the default mask that [New] gives the set's names.
func (s Set) l2bin() uint32 {
	return describe(s.Names(), func(i int) uint32 { return s.Flags[i].Mask }).Default
}
