package tables

import (
	"bytes"
	"compress/flate"
	_ "embed" // for tables.bin
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"sync"
)

//go:embed tables.bin
var stored []byte

// Load returns the stored tables, which must not be changed.
var Load = sync.OnceValues(func() (*Tables, error) {
	t, err := decode(stored)
	if err != nil {
		return nil, fmt.Errorf("the embedded tables are out of date (run go generate): %w", err)
	}
	return t, nil
})

// The steps to which values are rounded.
const (
	AirStep     = 1e-7
	AerosolStep = 5e-4
)

// each visits every value with its step, in an order in which neighbours differ little.
func (t *Tables) each(visit func(x *float32, step float64)) {
	all := func(values []float32) {
		for i := range values {
			visit(&values[i], AirStep)
		}
	}
	for pressure := range t.Air {
		for wind := range t.Air[pressure] {
			air := &t.Air[pressure][wind]
			for i := range Harmonics * Bands {
				for pair := range Pairs {
					visit(&air.Reflectance[pair][i/Bands][i%Bands], AirStep)
				}
			}
			for zenith := range Zeniths {
				all(air.Transmittance[zenith][:])
			}
			all(air.SphericalAlbedo[:])
		}
	}
	for model := range Models {
		all(t.Extinction[model][:])
		for zenith := range Zeniths {
			all(t.Attenuation[zenith][model][:])
		}
	}
	for pair := range Pairs {
		for i := range Bands * Models {
			for load := range Loads {
				for azimuth := range Azimuths {
					visit(&t.Aerosol[pair][azimuth][i/Models][i%Models][load], AerosolStep)
				}
			}
		}
	}
}

// Encode writes the tables as they are stored: the deflated varints of the differences between rounded values.
func (t *Tables) Encode(w io.Writer) error {
	var raw []byte
	var previous int64
	t.each(func(x *float32, step float64) {
		count := int64(math.Round(float64(*x) / step))
		raw = binary.AppendVarint(raw, count-previous)
		previous = count
	})
	packer, err := flate.NewWriter(w, flate.BestCompression)
	if err != nil {
		return err
	}
	_, err = packer.Write(raw)
	return errors.Join(err, packer.Close())
}

func decode(packed []byte) (*Tables, error) {
	raw, err := io.ReadAll(flate.NewReader(bytes.NewReader(packed)))
	if err != nil {
		return nil, err
	}
	t := new(Tables)
	var count int64
	t.each(func(x *float32, step float64) {
		difference, n := binary.Varint(raw)
		if n <= 0 {
			err = io.ErrUnexpectedEOF
			return
		}
		raw = raw[n:]
		count += difference
		*x = float32(float64(count) * step)
	})
	if len(raw) > 0 {
		err = fmt.Errorf("%d bytes are left over", len(raw))
	}
	return t, err
}
