package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"sync"

	"github.com/octsconv/octsconv/hdfmap"
)

// dice turns bytes into choices, so that a seeded test and the fuzzer can do the
// same kinds of damage. Once the bytes run out, every choice is the first.
type dice struct{ rest []byte }

// roll returns a number from 0 up to n.
func (d *dice) roll(n int) int {
	x := 0
	for span := 1; span < n && len(d.rest) > 0; span <<= 8 {
		x, d.rest = x<<8|int(d.rest[0]), d.rest[1:]
	}
	return x % max(n, 1)
}

func pick[T any](d *dice, among ...T) T { return among[d.roll(len(among))] }

// damageBytes returns a file as a bad tape or transfer might leave it, and what was done.
func damageBytes(d *dice, data []byte) ([]byte, string) {
	if len(data) == 0 {
		return data, "nothing"
	}
	data = bytes.Clone(data)
	at := aim(d, data)
	switch d.roll(8) {
	case 0:
		return data[:at], fmt.Sprintf("cut to %d bytes", at)
	case 1:
		n := min(pick(d, 1, 2, 4, 512), len(data)-at)
		return slices.Delete(data, at, at+n), fmt.Sprintf("%d bytes lost at %d", n, at)
	case 2:
		n := min(pick(d, 4, 64, 512), len(data)-at)
		clear(data[at : at+n])
		return data, fmt.Sprintf("%d bytes zeroed at %d", n, at)
	case 3, 4:
		patch := pick(
			d, "\x7f\xff\xff\xff", "\xff\xff\xff\xff", "\x80\x00\x00\x00", "\x00\x00\x00\x01",
			"\x00\x10\x00\x00", "\x7f\x80\x00\x00", "99999999", "-1", "\x1b[2J",
		)
		copy(data[at:], patch)
		return data, fmt.Sprintf("%q put at %d", patch, at)
	}
	data[at] ^= 1 << d.roll(8)
	return data, fmt.Sprintf("byte %d set to %#x", at, data[at])
}

// aim returns an offset, more often in what describes a file than in its bulk.
func aim(d *dice, data []byte) int {
	places := [][2]int{{0, len(data)}, {0, min(len(data), 2048)}}
	if hdfmap.Detect(data) {
		places = append(places, hdf4Places(data)...)
	}
	place := pick(d, places...)
	return place[0] + d.roll(place[1])
}

// hdf4Places lists the offset and length of each descriptor, and of the start of its element.
func hdf4Places(data []byte) (places [][2]int) {
	const header, descriptor, unused = 6, 12, 1
	word := func(at int) int { return int(binary.BigEndian.Uint32(data[at:])) }
	for block, last := 4, 0; block > last && block+header <= len(data); block, last = word(block+2), block {
		end := min(len(data), block+header+descriptor*(word(block)>>16))
		for at := block + header; at+descriptor <= end; at += descriptor {
			if offset, length := word(at+4), word(at+8); word(at)>>16 != unused && length > 0 && offset+length <= len(data) {
				places = append(places, [2]int{at, descriptor}, [2]int{offset, min(length, 128)})
			}
		}
	}
	return places
}

// memoryFile takes the writes of any number of goroutines.
type memoryFile struct {
	mu   sync.Mutex
	data []byte
}

func (f *memoryFile) WriteAt(p []byte, offset int64) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.data = append(f.data, make([]byte, max(0, int(offset)+len(p)-len(f.data)))...)
	return copy(f.data[offset:], p), nil
}
