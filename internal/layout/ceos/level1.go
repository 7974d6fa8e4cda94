package ceos

import (
	"fmt"
	"strconv"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// The sensor's bands are 1 to 12.
const (
	firstThermalBand = 9
	lastBand         = 12

	visible = "Visible and Near-infrared"
	thermal = "Thermal-infrared"
)

func (b *builder) addLevel1() error {
	subType, first, last := visible, b.bands[0].number, b.bands[len(b.bands)-1].number
	if first >= firstThermalBand {
		subType = thermal
	}
	if first < 1 || last > lastBand || first < firstThermalBand && last >= firstThermalBand {
		return damage.Corrupt(
			fmt.Sprintf("it has the bands %v, and a Level-1 product has some of 1 to 8, or of 9 to 12", b.numbers()),
		)
	}
	if err := b.addSwath(subType, level1Centre); err != nil {
		return err
	}
	return b.addTrailers()
}

// addTrailers adds what the trailers say of the bands, if each has one.
func (b *builder) addTrailers() error {
	var starts, ends []int16
	var saturated, others []int32
	for _, band := range b.bands {
		r, err := band.trailerRecord()
		if r == nil || err != nil {
			return err
		}
		starts = append(starts, int16(r.integer(21, 28)))
		ends = append(ends, int16(r.integer(29, 36)))
		saturated = append(saturated, int32(r.integer(37, 44)))
		others = append(others, int32(r.integer(45, 52)))
	}
	b.root.Attrs.Set(
		dataset.NumberAttr("Saturated Pixels", saturated...), dataset.NumberAttr("Non-Saturated Pixels", others...),
	)
	if b.header.level() == code1A {
		g := b.root.Group("Scan-Line Attributes")
		g.Variables = append(
			g.Variables, list("svpxl", "bands", "Start valid pixel", starts...),
			list("evpxl", "bands", "End valid pixel", ends...),
		)
	}
	return nil
}

func (b *builder) addLevel1A() error {
	if err := b.addLevel1(); err != nil {
		return err
	}
	var layers []*dataset.Variable
	for _, band := range b.bands {
		layers = append(layers, b.image(band, level1AName(band.number)))
	}
	counts := dataset.Stack("bands", layers[0], layers[1:]...)
	counts.Name = "l1a_data"
	b.addGroup("Raw ADEOS Data", scanLineData, tape.Described(counts, "Level-1A data", ""))
	return nil
}

func level1AName(band int) string { return fmt.Sprintf("l1a_b%d_data", band) }

func (b *builder) addLevel1B() error {
	if err := b.addLevel1(); err != nil {
		return err
	}
	var arrays []*dataset.Variable
	for _, band := range b.bands {
		q := quantity{fmt.Sprintf("l1b_b%d_data", band.number), fmt.Sprintf("Level-1B band%d data", band.number), radiance}
		if band.number >= firstThermalBand {
			q.units = "mW cm^-2 sr^-1"
		}
		all, usual, err := band.scales()
		if err != nil {
			return err
		}
		arrays = append(arrays, b.scaled(band, q, all, usual))
	}
	b.addGroup("OCTS Level 1B Data", scanLineData, arrays...)
	return nil
}

// readLevel1A differs from the HDF form's reader in that a volume may hold any
// choice of bands, and never has tie points.
func readLevel1A(root *dataset.Group) (*product.Swath, error) {
	counts, err := scene.Array(root, "l1a_data", 3)
	if err != nil {
		return nil, err
	}
	bands := root.Group(ownGroup).Attrs.Floats(attrBands)
	if len(bands) != counts.Dims[0].Len {
		return nil, damage.Corruptf(
			"array %q has %d bands, and %q names %d", counts.Name, counts.Dims[0].Len, attrBands, len(bands),
		)
	}
	s := &product.Swath{Info: nasda.Info(root, product.Level1A)}
	for i, band := range bands {
		p := scene.Counts(level1AName(int(band)), strconv.Itoa(int(band)))
		s.Fields = append(s.Fields, &product.Field{Parameter: p, Stored: counts.Index(0, i), Origin: counts})
	}
	return s, nasda.Complete(s, 0)
}
