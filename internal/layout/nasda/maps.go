package nasda

import (
	"slices"

	"github.com/octsconv/octsconv/product"
)

// MapContents is what one kind of map holds.
type MapContents struct {
	Contents
	Parameter string           // as its attribute says
	Usual     product.Encoding // of its bytes; without a slope, the values decide
}

var (
	concentration = product.Encoding{Base: 10, Slope: 0.015, Intercept: -2}
	attenuation   = product.Encoding{Base: 10, Slope: 0.01, Intercept: -2}
	index         = product.Encoding{Slope: 0.008, Intercept: -1.008}
	temperature   = product.Encoding{Slope: 0.15, Intercept: 271.15}
)

func mapOf(code, suite, parameter string, usual product.Encoding, parameters ...Parameter) MapContents {
	return MapContents{Contents{code, suite, parameters}, parameter, usual}
}

// BinnedMaps lists the kinds of Binned Map.
var BinnedMaps = []MapContents{
	mapOf(
		"OCL",
		"OC",
		"Normalized water-leaving radiance at 412, 443, 490, 520 and 565, "+
			"and aerosol optical thickness at 670, 765 and 865",
		product.Encoding{},
		Radiances...),
	mapOf("OCP", "OC", Pigment.LongName, concentration, Pigment),
	mapOf("OCC", "OC", Chlorophyll.LongName, concentration, Chlorophyll),
	mapOf("OCK", "OC", Attenuation.LongName, attenuation, Attenuation),
	mapOf("VI", "VI", subTypes["VI"], index, Vegetation),
	mapOf("ST", "SST", subTypes["SST"], temperature, SST),
}

// SceneMaps lists the kinds of Level-3 Map.
var SceneMaps = []MapContents{
	mapOf("VN", "VN", subTypes["VN"], product.Encoding{}, Bands("VN", "band%d")...),
	mapOf("TI", "TI", subTypes["TI"], product.Encoding{}, Bands("TI", "band%d")...),
	mapOf("OCL", "OC", "Radiance", product.Encoding{}, Radiances...),
	mapOf("OCE", "OC", Epsilon.LongName, product.Encoding{}, Epsilon),
	mapOf("OCT", "OC", Tau.LongName, product.Encoding{}, Tau),
	mapOf("OCP", "OC", Pigment.LongName, concentration, Pigment),
	mapOf("OCC", "OC", Chlorophyll.LongName, concentration, Chlorophyll),
	mapOf("OCK", "OC", "Diffuse attenuation coefficient", attenuation, Attenuation),
	mapOf("VI", "VI", subTypes["VI"], index, VI),
	mapOf("ST", "SST", subTypes["SST"], temperature, SST),
}

// MatchMap is [Match] for maps.
func MatchMap(kinds []MapContents, what string, fields []*product.Field) (MapContents, []*product.Field, error) {
	plain := make([]Contents, len(kinds))
	for i, kind := range kinds {
		plain[i] = kind.Contents
	}
	found, ordered, err := Match(plain, what, fields)
	if err != nil {
		return MapContents{}, nil, err
	}
	return kinds[slices.IndexFunc(plain, func(c Contents) bool { return c.Code == found.Code })], ordered, nil
}

// SplitMap returns, for each kind of map that can be made of the fields, which of them it holds.
func SplitMap(kinds []MapContents, fields []*product.Field) (parts [][]int) {
	for _, kind := range kinds {
		var part []int
		for i, f := range fields {
			if kind.Has(f.Name) {
				part = append(part, i)
			}
		}
		if len(part) == len(kind.Parameters) {
			parts = append(parts, part)
		}
	}
	return parts
}
