package flags

import "strings"

// effect is what the default mask does with a pixel that has a flag.
type effect bool

const (
	binned   effect = false
	excluded effect = true
)

type definition struct {
	name    string
	effect  effect
	meaning string
}

type glossary []definition

func (g glossary) find(name string) (definition, bool) {
	for _, d := range g {
		if strings.EqualFold(d.name, name) {
			return d, true
		}
	}
	// Writers that need distinct names number the spare bits.
	if strings.EqualFold(strings.TrimRight(name, "_0123456789"), "SPARE") {
		return definition{name, binned, "unused"}, true
	}
	return definition{}, false
}

func (g glossary) hasAll(names []string) bool {
	for _, name := range names {
		if _, ok := g.find(name); !ok {
			return false
		}
	}
	return true
}

func (g glossary) fromTopBit() Set {
	var s Set
	for i, d := range g {
		s.add(d, 0x8000>>i)
	}
	return s
}

// NASDA's sets, from its OCTS format description, most significant bit first.
var (
	nasdaOceanColour = glossary{
		{"AEROSOL1", binned, "absorbing aerosol: epsilon(565/670) below 1"},
		{"LOWLW1", excluded, "low water-leaving radiance: nLw(565) below 0.21"},
		{"HIGHTAU1", excluded, "thick aerosol: tau(865) above 1"},
		{"SOLZEN1", excluded, "solar zenith angle above 70 degrees"},
		{"TURBIDW1", binned, "turbid (case 2) water"},
		{"COCCOLITH1", excluded, "coccolithophore bloom"},
		{"CLDICE1", excluded, "cloud or ice"},
		{"INCPLTSET1", excluded, "incomplete set of bands"},
		{"NEGLW1", excluded, "negative water-leaving radiance"},
		{"COASTZ1", binned, "water shallower than 30 m"},
		{"SATZEN1", excluded, "sensor zenith angle above 45 degrees"},
		{"BRIGHT1", excluded, "bright target"},
		{"SUNGLINT1", excluded, "sun glint"},
		{"NEARCLOUD1", excluded, "ringing near a cloud"},
		{"LAND1", excluded, "land"},
		{"EPSILON1", excluded, "atmospheric correction failed: epsilon(670/865) above 2"},
	}
	nasdaVegetation = glossary{
		{"INCPLTSET1", excluded, "incomplete set of bands"},
		{"OCEAN1", excluded, "ocean"},
		{"SCANANG1", excluded, "scan angle beyond 30 degrees"},
		{"OCEANGAIN1", excluded, "band 6, 7 or 8 at ocean gain"},
		{"SATURATE1", excluded, "band 6, 7 or 8 saturated"},
		{"BRIGHT1", excluded, "bright target"},
	}
	nasdaSST = glossary{
		{"INCPLTSET1", excluded, "incomplete set of bands"},
		{"LAND1", excluded, "land"},
		{"IRCLOUD1", excluded, "cloud, by the infrared tests"},
		{"SURFWIND1", excluded, "surface wind speed out of range"},
		{"EMIANG1", excluded, "large emission angle"},
		{"SSTQC1", binned, "temperature failed quality control"},
	}
	nasdaLevel1B = glossary{
		{"BIT15", binned, "undocumented bit 15"},
		{"BIT14", binned, "undocumented bit 14"},
		{"BIT13", binned, "undocumented bit 13"},
	}
)

// nasa excludes what l2bin does by default.
var nasa = glossary{
	{"ATMFAIL", excluded, "atmospheric correction failed"},
	{"LAND", excluded, "land"},
	{"PRODWARN", binned, "a product's algorithm gave a warning"},
	{"HIGLINT", binned, "strong sun glint"},
	{"HILT", excluded, "radiance very high or saturated"},
	{"HISATZEN", excluded, "large sensor zenith angle"},
	{"COASTZ", binned, "shallow water"},
	{"STRAYLIGHT", excluded, "stray light likely"},
	{"CLDICE", excluded, "cloud or ice"},
	{"COCCOLITH", excluded, "coccolithophore bloom"},
	{"TURBIDW", binned, "turbid water"},
	{"HISOLZEN", excluded, "large solar zenith angle"},
	{"LOWLW", excluded, "low water-leaving radiance"},
	{"CHLFAIL", excluded, "chlorophyll algorithm failed"},
	{"NAVWARN", excluded, "navigation is suspect"},
	{"ABSAER", excluded, "absorbing aerosol"},
	{"MAXAERITER", excluded, "aerosol iteration did not converge"},
	{"MODGLINT", binned, "moderate sun glint"},
	{"CHLWARN", excluded, "chlorophyll out of bounds"},
	{"ATMWARN", excluded, "atmospheric correction is suspect"},
	{"OPSHAL", binned, "optically shallow water"},
	{"SEAICE", binned, "sea ice likely"},
	{"NAVFAIL", excluded, "navigation failed"},
	{"FILTER", excluded, "rejected by a spatial filter"},
	{"BOWTIEDEL", binned, "deleted where scans overlap"},
	{"HIPOL", binned, "strong polarisation"},
	{"PRODFAIL", binned, "a product's algorithm failed"},

	// Flags of earlier reprocessings, whose bits are now spare or reused.
	{"BADANC", binned, "ancillary data missing or poor"},
	{"NEGLW", binned, "negative water-leaving radiance"},
	{"HITAU", binned, "thick aerosol"},
	{"TRICHO", binned, "Trichodesmium bloom"},
	{"DARKPIXEL", binned, "radiance below that of Rayleigh scattering"},
	{"SSTWARN", binned, "sea surface temperature is suspect"},
	{"SSTFAIL", binned, "sea surface temperature is bad"},
	{"OCEAN", binned, "ocean"},

	// The 16 flags of the first SeaWiFS products, each treated as the flag that has its bit today.
	{"EPSILON1", excluded, "atmospheric correction failed"},
	{"LAND1", excluded, "land"},
	{"ANCIL1", binned, "ancillary data missing or poor"},
	{"SUNGLINT1", binned, "strong sun glint"},
	{"HIGHLT1", excluded, "radiance very high or saturated"},
	{"SATZEN1", excluded, "large sensor zenith angle"},
	{"COASTZ1", binned, "shallow water"},
	{"NEGLW1", binned, "negative water-leaving radiance"},
	{"STRAYLIGHT1", excluded, "stray light likely"},
	{"CLDICE1", excluded, "cloud or ice"},
	{"COCCOLITH1", excluded, "coccolithophore bloom"},
	{"TURBIDW1", binned, "turbid water"},
	{"SOLZEN1", excluded, "large solar zenith angle"},
	{"HIGHTAU1", binned, "thick aerosol"},
	{"LOWLW1", excluded, "low water-leaving radiance"},
	{"CHLOR1", excluded, "chlorophyll algorithm failed"},
}
