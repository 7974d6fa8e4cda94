package octs

import (
	"math"
	"sync"

	"github.com/octsconv/octsconv/level2/octs/internal/tables"
)

// aerosolNode is a [tables.Aerosol] in the order in which [blend] takes it. The terms are the loads.
type aerosolNode struct {
	// ratios are by model: its reflectance in each band, and its tables.Thickness, over its reflectance in band 8.
	ratios [tables.Models]node
	// epsilons are the ratios of band 7 again, of the first eight models and of the rest.
	epsilons [2]node
}

type aerosolNodes [tables.Pairs][tables.Azimuths]aerosolNode

var loadAerosol = sync.OnceValues(func() (*aerosolNodes, error) {
	all, err := tables.Load()
	if err != nil {
		return nil, err
	}
	nodes := new(aerosolNodes)
	for pair := range nodes {
		for azimuth := range nodes[pair] {
			nodes[pair][azimuth].set(&all.Aerosol[pair][azimuth])
		}
	}
	return nodes, nil
})

func (n *aerosolNode) set(from *tables.Aerosol) {
	for model := range tables.Models {
		for load := range tables.Loads {
			for quantity := range from {
				n.ratios[model][load][quantity] = from[quantity][model][load]
			}
			n.epsilons[model/len(lanes{})][load][model%len(lanes{})] = from[b765][model][load]
		}
	}
}

// aerosolTable reads the aerosol's table at one geometry. It interpolates within a
// tetrahedron, which takes half the nodes of a cube and is as accurate.
type aerosolTable struct {
	nodes   [4]*aerosolNode
	weights [4]float32
	// points holds the weights of the points of each node's curves, for the aerosol reflectance in band 8.
	points stencil
}

func (t *aerosolTable) setGeometry(all *aerosolNodes, g geometry) {
	var at [3]int
	var fractions [3]float64
	at[0], fractions[0] = cellWithin(g.sunZenith*(1/tables.ZenithStep), tables.Zeniths)
	at[1], fractions[1] = cellWithin(g.viewZenith*(1/tables.ZenithStep), tables.Zeniths)
	at[2], fractions[2] = cellWithin(g.azimuth*(1/tables.AzimuthStep), tables.Azimuths)
	// Each next corner is one step along the axis that has the largest fraction left.
	remaining := 1.0
	for corner := range t.nodes {
		axis := 0
		if fractions[1] > fractions[axis] {
			axis = 1
		}
		if fractions[2] > fractions[axis] {
			axis = 2
		}
		fraction := max(fractions[axis], 0)
		t.nodes[corner] = &all[tables.Pair(at[0], at[1])][at[2]]
		t.weights[corner] = float32(remaining - fraction)
		remaining = fraction
		fractions[axis] = -1
		at[axis]++
	}
}

// cellWithin is like cell, but puts the last of n nodes at the end of the cell before it.
func cellWithin(x float64, n int) (int, float64) {
	i := min(int(x), n-2)
	return i, x - float64(i)
}

// setLoad takes the parabola through a curve's three points.
func (t *aerosolTable) setLoad(reflectance float64) {
	const a, b, c = tables.LowLoad, tables.MiddleLoad, tables.HighLoad
	x := float32(reflectance)
	low := (x - b) * (x - c) * (1 / ((a - b) * (a - c)))
	middle := (x - a) * (x - c) * (1 / ((b - a) * (b - c)))
	high := (x - a) * (x - b) * (1 / ((c - a) * (c - b)))
	for corner, weight := range &t.weights {
		t.points[corner] = [...]float32{weight * low, weight * middle, weight * high}
	}
}

// mixture is two models, and the share of the second.
type mixture struct {
	first, second int
	share         float64
}

// maritime is M90, which stands in where there is too little aerosol to show its colour.
var maritime = mixture{first: 3, second: 3}

// bracket returns the two models whose epsilons, band 7 over band 8, lie nearest
// on either side of the observed one. Beyond them all it returns the last alone.
func (t *aerosolTable) bracket(observed float64) mixture {
	below, above := -1, -1
	low, high := math.Inf(-1), math.Inf(1)
	a, b, c, d := &t.nodes[0].epsilons, &t.nodes[1].epsilons, &t.nodes[2].epsilons, &t.nodes[3].epsilons
	var epsilons [2 * len(lanes{})]float32
	blend((*lanes)(epsilons[:]), &t.points, &a[0], &b[0], &c[0], &d[0])
	blend((*lanes)(epsilons[len(lanes{}):]), &t.points, &a[1], &b[1], &c[1], &d[1])
	for model := range tables.Models {
		epsilon := float64(epsilons[model])
		if epsilon <= observed && epsilon > low {
			below, low = model, epsilon
		}
		if epsilon > observed && epsilon < high {
			above, high = model, epsilon
		}
	}
	if below < 0 || above < 0 {
		last := max(below, above, 0)
		return mixture{first: last, second: last}
	}
	return mixture{below, above, (observed - low) / (high - low)}
}

// mix sets dst to the ratios of a mixture, as in [aerosolNode].
func (t *aerosolTable) mix(dst *spectrum, m mixture) {
	a, b, c, d := &t.nodes[0].ratios, &t.nodes[1].ratios, &t.nodes[2].ratios, &t.nodes[3].ratios
	var first, second lanes
	blend(&first, &t.points, &a[m.first], &b[m.first], &c[m.first], &d[m.first])
	blend(&second, &t.points, &a[m.second], &b[m.second], &c[m.second], &d[m.second])
	for quantity := range dst {
		dst[quantity] = lerp(float64(first[quantity]), float64(second[quantity]), m.share)
	}
}

// of returns the mixture's value in a band of a table by model.
func (m mixture) of(table *[tables.Models][bands]float32, band int) float64 {
	return lerp(float64(table[m.first][band]), float64(table[m.second][band]), m.share)
}

// attenuation sets k, as in tables.Tables.Attenuation, for a zenith angle.
func (m mixture) attenuation(k *[waterBands]float64, all *tables.Tables, zenith float64) {
	i, fraction := cellWithin(zenith*(1/tables.ZenithStep), tables.Zeniths)
	a, b := &all.Attenuation[i][m.first], &all.Attenuation[i][m.second]
	c, d := &all.Attenuation[i+1][m.first], &all.Attenuation[i+1][m.second]
	s, f := float32(m.share), float32(fraction)
	for band := range k {
		k[band] = float64((1-f)*(a[band]+s*(b[band]-a[band])) + f*(c[band]+s*(d[band]-c[band])))
	}
}
