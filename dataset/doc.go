// Package dataset is the neutral model that every container is read into and
// written from: groups, attributes, tables, and typed variables whose values
// are read lazily, a slab at a time.
//
// A dataset is a tree of plain structs that callers build and change freely.
// Names may hold any text; a container that restricts them says so when it is
// written. Values are always in the machine's byte order, last dimension
// fastest.
package dataset
