// Package hdfmap reads and writes HDF4 files as trees of package dataset.
//
// # The tree
//
//	HDF4                     dataset
//	global attribute         attribute of the root
//	Vgroup                   Group
//	SDS                      Variable
//	dimension scale          Variable named as its one dimension
//	Vdata                    Table
//	raster image             Variable of dimensions NAME_y, NAME_x and NAME_component
//	palette                  Variable IMAGE_palette, or "Palette #0" if it has no image
//	annotation of the file   attribute file_label-1 or file_description-1
//	annotation of an object  attribute anno_label-1 or remarks-1
//
// An object is in the first Vgroup that lists it, or else in the root. The
// Vgroups and Vdata in which the reference library keeps its books are not shown.
// A name that is taken gets a suffix, from _2 on, and an empty one is "unnamed".
// The dimensions of a column are TABLE_records and, if it has several values in
// a record, TABLE_COLUMN_values.
//
// Names, attributes and values are those that the reference library gives: an
// SDS of the old DFSD interface is "Data-Set-2", with its label, unit, range and
// calibration as attributes, and one that was never written reads as its fill
// value. Each SDS has its own length along an unlimited dimension. An old SDS
// departs from the library in two ways: its fill value is shown, and a dimension
// has a variable only if the file gives it a scale or a text. An attribute of
// uchar8 has all its values, where the library may give only the first.
//
// # Storage
//
// Numbers of either byte order are read from plain, linked, chunked and external
// elements, compressed by deflate, run lengths, skipping Huffman, n-bit or szip,
// and rasters also by JPEG. One compressed by IMCOMP is listed, and reading it fails
// with an [*UnsupportedError]. Damage gives a [*FormatError]; a truncated file gives
// it at once. A file keeps at most 32 MiB of decoded data, besides the arrays or
// chunks in szip or JPEG that are being read, which are decoded whole.
//
// External files are opened only from the folder of the main file, whatever path
// is stored and wherever a link points. For a main file "day2.hdf" that stores
// "/data/L3B.x00" the names tried are "day2.hdf.x00", "day2.x00" and "L3B.x00",
// each in any letter case, and plain or with .gz, .bz2 or .Z. If there is none, or
// it is too short, the rest of the file is still usable: see [dataset.External].
//
// # Writing
//
// [Write] refuses 64-bit integers; a file of more than 2 GiB or 65,535
// references; a name of more than 64 bytes for an attribute or a table, 128 for
// a column and 255 for an array or a dimension; a text attribute or a record of
// more than 65,535 bytes; more than 256 columns; and an attribute of no numbers.
//
// It adapts what HDF4 has in another form. An empty text becomes one NUL. A
// column of more than two dimensions is flattened to two. Only a first dimension
// is unlimited, and one of length 0 always is. Dimensions are shared by the whole
// file, so of two that differ under one name the second gets a suffix.
//
// # Hints
//
// Hints let a tree that was read be written as it was. None is needed, and one
// that no longer fits its object is ignored. Text is quoted as in Go.
//
//	hdf4.name       the name in the file, where it had to be changed
//	hdf4.order      the object's number, which orders it and by which hints refer to it
//	hdf4.members    the numbers of a group's members, if the tree does not imply them
//	hdf4.kind       of a variable: "raster", "palette", or "sds" for one that only looks like a scale;
//	                of an attribute: "label", "description", or "raster" for a global one of the GR interface
//	hdf4.palette    the number of a raster's palette
//	hdf4.interlace  of a raster: "line" or "plane"; of a table: "field"
//	hdf4.type       "uchar8", which the model takes for uint8
//	hdf4.endian     "little"
//	hdf4.unwritten  "true" for an SDS without data, which stays so while it holds only its fill value
//	hdf4.field      of an attribute that is one record in a member of its Vgroup, as in HDF-EOS: the name of its field
//	hdf4.file       of the root: the name that the file records as its own
package hdfmap
