package jaxa

import (
	"encoding/binary"
	"io"
	"math/bits"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// evidence is what speaks against one byte order.
type evidence struct {
	// roughness sums the differences between neighbours that both have data. Swapped
	// bytes multiply a small difference by 256.
	roughness int64
	// impossible counts the values that the quantity cannot have.
	impossible int64
}

func (e *evidence) add(previous, count, highest uint16) {
	if previous != 0 {
		e.roughness += int64(max(previous, count) - min(previous, count))
	}
	if count > highest {
		e.impossible++
	}
}

// beats reports whether e is clearly the better of the two.
func (e evidence) beats(other evidence) bool {
	const margin = 2
	if margin*e.roughness < other.roughness || margin*other.roughness < e.roughness {
		return e.roughness < other.roughness && e.impossible <= other.impossible
	}
	return margin*e.impossible < other.impossible
}

// byteOrder returns the order that was chosen, or else the one under which the map is plausible and smooth.
func byteOrder(info *product.Info, r io.ReaderAt, q quantity, chosen product.ByteOrder) (binary.ByteOrder, error) {
	ground := "as was asked for"
	if chosen == "" {
		big, little, err := weigh(counts(r, q.name, binary.BigEndian), q.highest)
		if err != nil {
			return nil, err
		}
		chosen, ground = product.BigEndian, "as the data show"
		switch {
		case little.beats(big):
			chosen = product.LittleEndian
		case !big.beats(little):
			ground = "which is a guess"
			info.Warn("the data do not show the map's byte order: big-endian is assumed; option ByteOrder sets it")
		}
	}
	info.Assume("The counts are " + string(chosen) + "-endian, " + ground + ".")
	if chosen == product.LittleEndian {
		return binary.LittleEndian, nil
	}
	return binary.BigEndian, nil
}

// weigh gathers the evidence against each order from counts that were read as big-endian.
func weigh(v *dataset.Variable, highest uint16) (big, little evidence, err error) {
	strip := make([]uint16, 32*cols)
	for s := range v.Slabs(len(strip)) {
		if err := dataset.Read(strip, v, s); err != nil {
			return big, little, err
		}
		var previous uint16
		for _, count := range strip[:s.Len()] {
			if count != 0 {
				big.add(previous, count, highest)
				little.add(bits.ReverseBytes16(previous), bits.ReverseBytes16(count), highest)
			}
			previous = count
		}
	}
	return big, little, nil
}
