// Package validate checks that a product agrees with itself and with the
// description of its format.
//
// Every product gets the same list of named checks, each of which passes, fails
// or does not apply. The checks recount and recompute what the file states: flag
// percentages, flags that a threshold defines, times, corners, the index of the
// bins, a map's extremes. Every array is read, so damage is found too.
package validate
