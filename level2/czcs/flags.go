package czcs

var flagNames = []string{
	"LANDCLOUD", "MISSING", "SATURATED", "NAVWARN", "HISOLZEN", "DARKPIXEL", "NEGLW", "CHLFAIL", "CHLWARN",
}

const (
	landCloudBit = 1 << iota
	missingBit
	saturatedBit
	navigationBit
	lowSunBit
	darkBit
	negativeBit
	pigmentFailedBit
	pigmentHighBit

	// unusable pixels get no values.
	unusable = landCloudBit | missingBit
	// unclear pixels take no part in finding the epsilons.
	unclear = unusable | saturatedBit | navigationBit
)

// inherited says what the flags of a Level-1 scene become.
var inherited = map[string]uint16{
	"LAND":    landCloudBit,
	"CLDICE":  landCloudBit,
	"HILT":    saturatedBit,
	"NAVWARN": navigationBit,
	"NAVFAIL": navigationBit,
}

const (
	// lowSun is the zenith angle, in degrees, past which NASA's later processing leaves a pixel out of the bins.
	lowSun = 70
	// The tops of the scales in section 2.5.
	mostAerosol = 1.5
	mostPigment = 32
)
