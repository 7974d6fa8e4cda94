// Package resample puts bins, swaths and maps onto a map grid.
//
// [Survey] finds what a product covers, [GridSpec.Fit] chooses a grid for it, and
// [Onto] returns the map, whose values are worked out when they are first read.
// [QuickLook] does all three. [Mosaic] joins maps, and [Clip] cuts one to a region.
//
// Every bin, pixel and cell of the source has a footprint on the Earth. With
// [Nearest] a cell takes the value whose footprint holds its centre, and with
// [AreaMean] the mean over all the footprints that it overlaps. Footprints adjoin,
// so a fine grid has no holes, and they end where the observations do.
package resample
