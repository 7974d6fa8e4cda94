// Package mapproj places pixels on the Earth. It does no I/O.
//
// A map is a [Grid] of cells in the plane of a [Projection]; [FitGrid] recovers
// one from its corners. A swath has [TiePoints], which an [Interpolator] turns
// into a position for every pixel. [SunDirection] and the look angles give the
// geometry of illumination and view at those positions.
//
// Angles are in degrees and lengths in metres. Latitude is geodetic and comes
// before longitude. Rows, columns, lines and pixels count from 0, and a whole
// number is the centre of a cell. Longitudes may be given in any turn of the
// circle and are returned within -180..180. A position that does not exist is NaN.
//
// On amd64 the interpolator uses AVX. The build tag purego selects portable code
// that gives the same bits.
package mapproj
