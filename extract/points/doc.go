// Package points reads tables of stations: delimited text as people and
// spreadsheets save it, GeoJSON, and NASA's SeaBASS format.
//
// [Read] returns a [Table], whose points go to [extract.At] and whose other
// columns give the measurements of a match-up.
//
// It takes any spelling that has one meaning. Where there are two, as in the date
// 01/02/1997, the error names the row and the field of [Options] that decides.
package points
