package ceos

import (
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/container/tape"
)

// The bits of a count, as an image file's descriptor gives them.
const (
	flagWordBits    = 0
	sharedCountBits = 10 // the vegetation index and the temperature share a word with their flags
)

const (
	flagWord    = "l2_flags"
	vegetation  = "Vegetation Indices"
	temperature = "Sea Surface Temperature"
)

// parameter is a Level-2 quantity and the bits of its counts.
type parameter struct {
	quantity
	bits int
}

func radianceAt(prefix, what string, nm int) parameter {
	return parameter{quantity{fmt.Sprint(prefix, "_", nm), fmt.Sprintf("%s radiance at %d nm", what, nm), radiance}, 16}
}

// The ocean-colour suites, in the order of the HDF form. The table of band
// numbers is lost; they are taken to go on from the sensor's bands in this order.
var (
	colour1 = []parameter{
		radianceAt("nLw", waterLeaving, 412), radianceAt("nLw", waterLeaving, 443), radianceAt("nLw", waterLeaving, 490),
		radianceAt("nLw", waterLeaving, 520), radianceAt("nLw", waterLeaving, 565),
		radianceAt("La", "Aerosol", 670), radianceAt("La", "Aerosol", 765), radianceAt("La", "Aerosol", 865),
		{quantity{"eps_68", "Epsilon of aerosol correction at 670 and 865 nm", ""}, 8},
		{quantity{"tau_865", "Aerosol optical thickness at 865 nm", ""}, 8},
	}
	colour2 = []parameter{
		{quantity{"CZCS_pigment", "CZCS-like pigment concentration", "mg m^-3"}, 16},
		{quantity{"chlor_a", "Chlorophyll a concentration", "mg m^-3"}, 16},
		{quantity{"K_490", "Diffuse attenuation coefficient at 490 nm", "m^-1"}, 16},
		{quantity{flagWord, "Bit masks and flags", ""}, flagWordBits},
	}
)

const (
	waterLeaving    = "Normalized water-leaving"
	firstColourBand = lastBand + 1
)

func (b *builder) addLevel2() error {
	if b.bands[0].bits == sharedCountBits {
		return b.addSharedWords()
	}
	suite, subType, first := colour1, "Ocean Color 1", firstColourBand
	if known := b.knownBands(); len(known) != len(colour1) && (known[0] >= first+len(colour1) || b.hasFlagWord()) {
		suite, subType, first = colour2, "Ocean Color 2", first+len(colour1)
		if !b.hasFlagWord() {
			return damage.Corruptf(
				"the image file of l2_flags is missing, and without it measurements cannot be told from land and cloud; " +
					"put it in the same folder",
			)
		}
	}
	var names []string
	for _, p := range suite {
		names = append(names, p.name)
	}
	places, err := b.placeInSuite(names, first)
	if err != nil {
		return err
	}
	if err := b.addSwath(subType, laterCentre); err != nil {
		return err
	}
	b.addPercentages(4155, 16)
	arrays := make([]*dataset.Variable, len(b.bands))
	for i, band := range b.bands {
		arrays[i], err = b.parameterArray(band, suite[places[i]])
		if err != nil {
			return err
		}
	}
	b.addGroup("Geophysical Data", "Data", arrays...)
	return nil
}

func (b *builder) hasFlagWord() bool {
	return slices.ContainsFunc(b.bands, func(band *band) bool { return band.bits == flagWordBits })
}

func (b *builder) parameterArray(band *band, p parameter) (*dataset.Variable, error) {
	if band.bits != p.bits {
		return nil, damage.Corruptf(
			"band %d should be %s, but has counts of %d bits and not %d, so the bands cannot be named",
			band.number, p.name, band.bits, p.bits,
		)
	}
	if p.name == flagWord {
		return tape.Described(b.image(band, p.name), p.longName, ""), nil
	}
	all, usual, err := band.scales()
	if err != nil {
		return nil, err
	}
	return b.scaled(band, p.quantity, all, usual), nil
}

// knownBands returns the bands that the leader lists or that have an image, ascending.
func (b *builder) knownBands() []int {
	known := b.header.bands()
	for _, band := range b.bands {
		known = append(known, band.number)
	}
	slices.Sort(known)
	return slices.Compact(known)
}

// placeInSuite returns which of a suite's parameters each band is. In a whole
// suite their order tells; in part of one only their numbers can, counted from first.
func (b *builder) placeInSuite(names []string, first int) (places []int, err error) {
	known := b.knownBands()
	var said []string
	for _, band := range b.bands {
		place := band.number - first
		if len(known) == len(names) {
			place = slices.Index(known, band.number)
		}
		if place < 0 || place >= len(names) {
			return nil, damage.Unsupportedf(
				"which parameters the bands %v are is not known: they are not all of %s",
				known, strings.Join(names, ", "),
			)
		}
		places = append(places, place)
		said = append(said, fmt.Sprintf("%d is %s", band.number, names[place]))
	}
	if len(names) > 1 && first >= firstColourBand {
		b.Assume("CEOS bands are taken to be in the order of the HDF form: " + strings.Join(said, ", ") + ".")
		if len(known) != len(names) {
			b.Warn(
				"the volume holds part of a suite, " +
					"so its parameters are named by band numbers that are not documented: " + strings.Join(
					said, ", ",
				),
			)
		}
	}
	return places, nil
}

// addSharedWords adds the vegetation index or the temperature, which their scaling tells apart.
func (b *builder) addSharedWords() error {
	if len(b.bands) > 1 {
		return damage.Corruptf(
			"the bands %v are no Level-2 product: the vegetation index and the temperature each come alone",
			b.numbers(),
		)
	}
	all, usual, err := b.bands[0].scales()
	if err != nil {
		return err
	}
	q, subType := quantity{"VI", "Vegetation index", ""}, vegetation
	switch middle := usual.intercept + usual.slope*(1<<sharedCountBits)/2; {
	case middle > 250 && middle < 350:
		q, subType = quantity{"SST", "Sea surface temperature", "kelvin"}, temperature
	case middle < -2 || middle > 2:
		return damage.Corruptf(
			"band %d has values around %g, which is neither a vegetation index nor a temperature in kelvin",
			b.bands[0].number, middle,
		)
	}
	b.Assume(
		fmt.Sprintf(
			"CEOS band %d is taken to be %s, from its counts of 10 bits and the range of its scaling.",
			b.bands[0].number, q.name,
		),
	)
	if err := b.addSwath(subType, laterCentre); err != nil {
		return err
	}
	b.addPercentages(4155, 6)
	b.addGroup("Geophysical Data", "Data", b.scaled(b.bands[0], q, all, usual))
	return nil
}
