package inwater

import "strings"

// The places in an [Rrs].
const (
	b443 = iota
	b490
	b510
	green
	red
	bands
)

// band is one of a sensor's bands. The zero band is one that the sensor lacks.
type band struct {
	nm    int
	alias int     // another wavelength by which products name it
	flux  float64 // the sun's at 1 AU, in mW cm^-2 um^-1
}

// quartic holds a0 to a4.
type quartic [5]float64

// sensor is all that the algorithms know of a sensor.
type sensor struct {
	name  string
	bands [bands]band
	// ocx names the band-ratio algorithm, which takes the largest of the blues over the green band.
	ocx          string
	blues        []int
	r2018, r2022 quartic // zero if NASA has published none
	// kd2 is for the ratio of the two kdBands.
	kd2     quartic
	kdBands [2]int
	shift   greenShift
}

// The coefficients are NASA's: OCx of version 6 (for R2018) and of doi:10.5067/JCQB8QALDOYD,
// table 1 (for R2022), and KD2. The solar fluxes of MODIS are those in NASA's files of
// Aqua. The others are means of Thuillier et al. (2003) over 20 nm.
var sensors = []sensor{
	{
		name:  "OCTS",
		bands: [bands]band{{443, 0, 189.30}, {490, 0, 197.18}, {516, 520, 185.50}, {565, 0, 179.84}, {667, 670, 151.49}},
		ocx:   "OC4O", blues: []int{b443, b490, b510},
		r2018: quartic{0.3325, -2.8278, 3.0939, -2.0917, -0.0257},
		r2022: quartic{0.54655, -3.51799, 3.39128, -0.91567, -0.97112},
		kd2:   quartic{-0.8878, -1.5135, 2.1459, -2.4943, -1.1043}, kdBands: [2]int{b490, green},
		shift: from565,
	},
	{
		name:  "CZCS",
		bands: [bands]band{{443, 0, 189.29}, {}, {520, 0, 182.39}, {550, 0, 184.79}, {670, 0, 151.15}},
		ocx:   "OC3C", blues: []int{b443, b510},
		r2018: quartic{0.3330, -4.3770, 7.6267, -7.1457, 1.6673},
		r2022: quartic{0.31841, -4.56386, 8.63979, -8.41411, 1.91532},
		kd2:   quartic{-1.1358, -2.1146, 1.6474, -1.1428, -0.6190}, kdBands: [2]int{b443, b510},
		shift: from550,
	},
	{
		name:  "SeaWiFS",
		bands: [bands]band{{443, 0, 189.29}, {490, 0, 197.19}, {510, 0, 187.39}, {555, 0, 183.61}, {670, 0, 151.15}},
		ocx:   "OC4", blues: []int{b443, b490, b510},
		r2018: quartic{0.3272, -2.9940, 2.7218, -1.2259, -0.5683},
		r2022: quartic{0.32814, -3.20725, 3.22969, -1.36769, -0.81739},
		kd2:   quartic{-0.8515, -1.8263, 1.8714, -2.4414, -1.0690}, kdBands: [2]int{b490, green},
	},
	{
		// Its band at 555 nm is one for land, which the algorithms were not fitted to.
		name:  "MODIS",
		bands: [bands]band{{443, 0, 187.62}, {488, 0, 194.93}, {}, {547, 551, 186.54}, {667, 0, 152.26}},
		ocx:   "OC3M", blues: []int{b443, b490},
		r2018: quartic{0.2424, -2.7423, 1.8017, 0.0015, -1.2280},
		r2022: quartic{0.26294, -2.64669, 1.28364, 1.08209, -1.76828},
		kd2:   quartic{-0.8813, -2.0584, 2.5878, -3.4885, -1.5061}, kdBands: [2]int{b490, green},
		shift: from547,
	},
	{
		name:  "VIIRS SNPP",
		bands: [bands]band{{443, 0, 189.29}, {486, 0, 199.85}, {}, {551, 0, 184.80}, {671, 0, 150.81}},
		ocx:   "OC3V", blues: []int{b443, b490},
		r2018: quartic{0.2228, -2.4683, 1.5867, -0.4275, -0.7768},
		r2022: quartic{0.23548, -2.63001, 1.65498, 0.16117, -1.37247},
		kd2:   quartic{-0.8730, -1.8912, 1.8021, -2.3865, -1.0453}, kdBands: [2]int{b490, green},
		shift: from550,
	},
	{
		name:  "VIIRS NOAA-20",
		bands: [bands]band{{445, 0, 193.06}, {489, 0, 198.02}, {}, {556, 0, 183.09}, {667, 0, 151.47}},
		ocx:   "OC3V", blues: []int{b443, b490},
		r2022: quartic{0.28153, -2.65472, 1.30882, 1.31521, -2.08622},
	},
	{
		name:  "VIIRS NOAA-21",
		bands: [bands]band{{445, 0, 193.06}, {488, 0, 198.85}, {}, {555, 0, 183.61}, {671, 0, 150.81}},
		ocx:   "OC3V", blues: []int{b443, b490},
		r2022: quartic{0.24765, -2.54926, 1.55323, 0.39485, -1.54632},
	},
}

// isOneOf reports whether a product's name for its sensor, such as HMODISA or VIIRS, can mean this one.
func (s sensor) isOneOf(name string) bool {
	instrument, _, _ := strings.Cut(s.name, " ")
	return strings.Contains(strings.ToUpper(name), strings.ToUpper(instrument))
}

func sensorNames() string {
	names := make([]string, len(sensors))
	for i, s := range sensors {
		names[i] = s.name
	}
	return strings.Join(names, ", ")
}

// greenShift takes a green reflectance G to 555 nm: 10^(a1 log10(G) - b1) below
// the switch, and a2 G - b2 above. The zero greenShift changes nothing.
type greenShift struct{ switchAt, a1, b1, a2, b2 float64 }

var (
	from547 = greenShift{0.001723, 0.986, 0.081495, 1.031, 0.000216}
	from550 = greenShift{0.001597, 0.988, 0.062195, 1.014, 0.000128}
	from565 = greenShift{0.000891, 1.039, -0.183044, 0.971, -0.000170}
)

// colourIndex holds the terms of chlorophyll = 10^(c0 + c1 CI), and the range over which it gives way to OCx.
type colourIndex struct{ c0, c1, low, high float64 }

var (
	index2018 = colourIndex{-0.4909, 191.6590, 0.15, 0.20} // Hu et al. 2012, doi:10.1029/2011JC007395
	index2022 = colourIndex{-0.4287, 230.47, 0.25, 0.35}
)
