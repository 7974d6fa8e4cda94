package product

import (
	"regexp"
	"strconv"
)

// bandCentres has the wavelength in nm of each band of a sensor, from band 1.
// That of a thermal band is the middle of its range.
var bandCentres = map[string][]float64{
	"OCTS": {412, 443, 490, 520, 565, 670, 765, 865, 3715, 8525, 10850, 12050},
	"CZCS": {443, 520, 550, 670, 750, 11500},
}

var bandInName = regexp.MustCompile(`^(?:l1[ab]_b(\d+)_data|band_?(\d+))$`)

// NameBands gives its Wavelength to each field that is named by the number of
// one of the sensor's bands, as l1b_b2_data and band2 are.
func NameBands(sensor string, fields []*Field) {
	centres := bandCentres[sensor]
	for _, f := range fields {
		number := bandInName.FindStringSubmatch(f.Name)
		if number == nil || f.Wavelength != 0 {
			continue
		}
		band, _ := strconv.Atoi(number[1] + number[2])
		if band >= 1 && band <= len(centres) {
			f.Wavelength = centres[band-1]
		}
	}
}
