package product

import (
	"fmt"
	"math"
	"strings"

	"github.com/octsconv/octsconv/binning"
)

// Options override what a reader would otherwise work out or assume.
type Options struct {
	// Sums says what the bins of a product add up, where it does not say so itself.
	Sums binning.Sums
	// ZeroIsData reads count 0 of a NASDA map as a value, not as no data.
	ZeroIsData bool
	// PositionBand picks the band whose positions stand for a NASDA Level-1A
	// scene that has positions for each band. Zero means its first.
	PositionBand int
	// Scaling is the rule for every scale_factor and add_offset in an HDF4 file.
	// NASDA's and NASA's ocean-colour products have rules of their own, and ignore it.
	Scaling Scaling
	// SkipUnsupported leaves out, with a warning, the arrays whose compression cannot be decoded.
	SkipUnsupported bool
	// ChlorophyllBias is b in 10^(0.0005*count - b), the scaling of chlorophyll in
	// JAXA's flat maps. Nil means 2.
	ChlorophyllBias *float64
	// ByteOrder is that of JAXA's flat maps. The zero ByteOrder is told from the data.
	ByteOrder ByteOrder
}

// Validate reports whether every option has a value that it may have.
func (o Options) Validate() error {
	if s, err := ParseScaling(string(o.Scaling)); o.Scaling != "" && (err != nil || s != o.Scaling) {
		return fmt.Errorf("option Scaling is %q, and must be hdf4, cf, divide or none", o.Scaling)
	}
	if o.ByteOrder != "" && o.ByteOrder != BigEndian && o.ByteOrder != LittleEndian {
		return fmt.Errorf("option ByteOrder is %q, and must be big or little", o.ByteOrder)
	}
	if b := o.ChlorophyllBias; b != nil && (math.IsNaN(*b) || math.Abs(*b) > 30) {
		return fmt.Errorf("option ChlorophyllBias is %v, and must lie between -30 and 30", *b)
	}
	return nil
}

// ByteOrder says which byte of a number comes first in a file.
type ByteOrder string

// The byte orders.
const (
	BigEndian    ByteOrder = "big"
	LittleEndian ByteOrder = "little"
)

// ParseByteOrder returns the byte order of that name.
func ParseByteOrder(name string) (ByteOrder, error) {
	order := ByteOrder(strings.ToLower(name))
	if order != BigEndian && order != LittleEndian {
		return "", fmt.Errorf("no byte order %q: there are big and little", name)
	}
	return order, nil
}
