// Package geotiff writes maps as cloud-optimised GeoTIFF (COG): TIFF 6.0 or
// BigTIFF, GeoTIFF 1.0 keys, and GDAL's tags for metadata and no-data.
//
// Such a file has all its directories first, then the tiles from the coarsest
// overview to the full image. That is the reverse of the order in which they
// can be computed, so compressed tiles wait in a spool until the last is done.
package geotiff
