// Package netcdf reads and writes netCDF-4 files as datasets. It holds the
// conventions by which the netCDF library keeps dimensions, variables and types
// in HDF5; package hdf5 holds the format beneath them.
package netcdf
