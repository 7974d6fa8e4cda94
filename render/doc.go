// Package render draws maps and plots that are fit for print.
//
// A [Figure] shows a map, or a swath as it was scanned: one parameter by a colour bar, or three in true colour,
// with any overlays and arrows. [WritePlots] draws line, time, scatter and density plots. Both are written
// as PNG, or as SVG or PDF with text and lines as vectors and the data as an image.
// [Animate] makes a GIF of many figures, and [TrueColour] the three fields of a picture in true colour.
//
// The package neither resamples nor chooses a projection: package resample does.
package render
