// Package hdf5 reads and writes the part of the HDF5 file format that netCDF-4
// uses. It follows the HDF5 File Format Specification, version 3.0, and knows
// nothing of netCDF's conventions.
package hdf5
