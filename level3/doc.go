// Package level3 reads Level-3 products, in NASDA's layouts for OCTS and in
// NASA's: bins on the SEAGrid, and maps. It also builds NASDA's bins and maps,
// and NASA's bins.
package level3
