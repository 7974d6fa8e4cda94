// Package ceos reads the OCTS products that NASDA distributed in CEOS form.
//
// [Scan] finds the files and records in what is on disk, [Assemble] sorts files
// into volumes, [Volume.Dataset] lays a volume out under the names of the HDF
// form, and [Read] makes the typed product of that.
//
// Byte positions count from 1 and include both ends, as in NASDA's tables.
package ceos
