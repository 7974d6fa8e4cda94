package ceos_test

import (
	"bytes"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/ceostest"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/internal/layout/ceos"
	"github.com/octsconv/octsconv/product"
)

// FuzzVolume overwrites and cuts volumes, which are too long to be mutated well as a whole.
func FuzzVolume(f *testing.F) {
	interleaved := ceostest.Scene("1A", 1, 10, 10)
	interleaved.BIL = true
	var reels [][]byte
	for _, p := range []ceostest.Product{
		interleaved,
		ceostest.Scene("1B", 9, 13),
		ceostest.Scene("2", 23, 16, 16, 16, 0),
		ceostest.Chlorophyll(),
	} {
		files := ceostest.Tape(p.Files())
		reels = append(reels, tapetest.Plain(files...), tapetest.Framing{}.Image(files...))
	}
	for i, reel := range reels {
		for _, mark := range []string{"OCTAD", "RJLR", "\xed\xed\x92", "Mercator", "SYNTHETIC"} {
			f.Add(uint8(i), uint32(max(0, bytes.Index(reel, []byte(mark)))), []byte("9"), uint8(0))
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, at uint32, patch []byte, cut uint8) {
		reel := bytes.Clone(reels[int(which)%len(reels)])
		at %= uint32(len(reel))
		copy(reel[at:], patch)
		reel = append(reel[:at], reel[min(len(reel), int(at)+int(cut)):]...)
		files, _ := ceos.Scan("reel", bytes.NewReader(reel), int64(len(reel)))
		for _, v := range ceos.Assemble(files) {
			if root, err := v.Dataset(); err == nil {
				readThrough(t, root)
			}
		}
	})
}

func readThrough(t *testing.T, root *dataset.Group) {
	for g := range root.All() {
		for _, v := range g.Variables {
			all[float64](t, v)
		}
	}
	if p, err := ceos.Read(root, product.Options{}); err == nil {
		for _, f := range fields(p) {
			all[float32](t, f.Values())
		}
	}
}
