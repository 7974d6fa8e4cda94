// Package currents measures the flow of the sea's surface from the drift of
// patches between two passes, by masked maximum cross-correlation (Emery et al.
// 1986, JGR 91, 12865). It does no I/O.
//
// [Track] cuts the first image into square templates, and finds where each
// correlates best with the second. It keeps a vector that passes the tests of
// correlation, of tracking back (Barton 2002, J. Atmos. Oceanic Technol. 19, 1677)
// and of agreeing with its neighbours. It is checked on imposed motion only.
package currents
