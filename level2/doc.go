// Package level2 reads Level-2 scenes, which hold geophysical parameters and
// their flags, in NASDA's layout for OCTS and in NASA's. It also builds
// NASDA's. Its sub-packages retrieve such scenes from Level 1.
package level2
