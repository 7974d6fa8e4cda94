// Command generate makes land.bin from land-10m.json of the npm package world-atlas:
//
//	npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
//	go run ./generate package/land-10m.json land.bin
package main

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"encoding/json"
	"errors"
	"log"
	"math"
	"os"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/octsconv/octsconv/internal/base/land"
)

// tolerance is how far, in degrees, the coast may move to save a point.
const tolerance = 0.005

// topology is the part of TopoJSON that the file uses.
type topology struct {
	Transform struct{ Scale, Translate orb.Point }
	Arcs      [][]orb.Point // each point but the first is a step from the one before
	Objects   struct {
		Land struct {
			Geometries []struct{ Arcs [][][]int } // polygons of rings of arcs
		}
	}
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: generate land-10m.json land.bin")
	}
	if err := run(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func run(from, to string) error {
	text, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	var t topology
	if err := json.Unmarshal(text, &t); err != nil {
		return err
	}
	var raw []byte
	for _, geometry := range t.Objects.Land.Geometries {
		for _, arcs := range slices.Concat(geometry.Arcs...) {
			raw = appendRing(raw, simplify.DouglasPeucker(tolerance).LineString(t.ring(arcs)))
		}
	}
	var packed bytes.Buffer
	w, err := flate.NewWriter(&packed, flate.HuffmanOnly)
	if err != nil {
		return err
	}
	_, err = w.Write(raw)
	return errors.Join(err, w.Close(), os.WriteFile(to, packed.Bytes(), 0o644))
}

// ring joins arcs into a line whose longitudes run on across the date line.
func (t *topology) ring(arcs []int) orb.LineString {
	var ring orb.LineString
	for _, index := range arcs {
		var arc orb.LineString
		var x, y float64
		for _, step := range t.Arcs[max(index, ^index)] {
			x, y = x+step[0], y+step[1]
			scale, shift := t.Transform.Scale, t.Transform.Translate
			arc = append(arc, orb.Point{x*scale[0] + shift[0], y*scale[1] + shift[1]})
		}
		if index < 0 {
			arc.Reverse()
		}
		ring = append(ring, arc...)
	}
	for i := 1; i < len(ring); i++ {
		ring[i][0] -= 360 * math.Round((ring[i][0]-ring[i-1][0])/360)
	}
	return ring
}

// appendRing encodes a ring as [land.Rings] reads it, unless it has shrunk to a line.
func appendRing(dst []byte, ring orb.LineString) []byte {
	if len(ring) < 4 {
		return dst
	}
	dst = binary.AppendVarint(dst, int64(len(ring)))
	var previous [2]int64
	for _, p := range ring {
		for axis, degrees := range p {
			steps := int64(math.Round(degrees * land.StepsPerDegree))
			dst, previous[axis] = binary.AppendVarint(dst, steps-previous[axis]), steps
		}
	}
	return dst
}
