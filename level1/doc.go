// Package level1 reads Level-1 scenes: counts (1A) and radiances (1B), in
// NASDA's layouts for OCTS and in NASA's. It also builds NASDA's.
package level1
