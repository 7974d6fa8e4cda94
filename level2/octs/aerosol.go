package octs

import (
	"math"

	"github.com/octsconv/octsconv/level2/octs/internal/tables"
)

// aerosolTable reads the aerosol's table at one geometry. It interpolates within a
// tetrahedron, which takes half the nodes of a cube and is as accurate.
type aerosolTable struct {
	nodes   [4]*tables.Aerosol
	weights [4]float32
	// points holds the weights of the points of each node's curves, for the aerosol reflectance in band 8.
	points [4]tables.Curve
}

func (t *aerosolTable) setGeometry(all *tables.Tables, g geometry) {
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
		t.nodes[corner] = &all.Aerosol[tables.Pair(at[0], at[1])][at[2]]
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
		t.points[corner] = tables.Curve{weight * low, weight * middle, weight * high}
	}
}

// ratio returns a model's reflectance in a band, or its tables.Thickness, over its reflectance in band 8.
func (t *aerosolTable) ratio(quantity, model int) float64 {
	return float64(dot(&t.points[0], &t.nodes[0][quantity][model]) + dot(&t.points[1], &t.nodes[1][quantity][model]) +
		(dot(&t.points[2], &t.nodes[2][quantity][model]) + dot(&t.points[3], &t.nodes[3][quantity][model])))
}

func dot(a, b *tables.Curve) float32 {
	return a[0]*b[0] + a[1]*b[1] + a[2]*b[2]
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
	a, b, c, d := &t.nodes[0][b765], &t.nodes[1][b765], &t.nodes[2][b765], &t.nodes[3][b765]
	w := &t.points
	for model := range tables.Models {
		// This is ratio, whose call would cost as much again.
		epsilon := float64(dot(&w[0], &a[model]) + dot(&w[1], &b[model]) + (dot(&w[2], &c[model]) + dot(&w[3], &d[model])))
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

// mixed is ratio for a mixture.
func (t *aerosolTable) mixed(quantity int, m mixture) float64 {
	return lerp(t.ratio(quantity, m.first), t.ratio(quantity, m.second), m.share)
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
