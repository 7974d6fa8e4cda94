// Package product holds the typed products that every layout is read into: a
// [Swath] of scan lines, [Bins] on the SEAGrid, a [Map] on a regular grid, and a
// [Container] for a file whose layout is not known.
//
// Binning, mapping, extraction and the writers see only these types, so they
// work alike on every sensor. Values stay in their file until they are asked
// for, and every method is safe for concurrent use.
package product
