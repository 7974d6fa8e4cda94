// Package binning averages swaths into the equal-area bins of the SEAGrid, and
// bins into longer periods.
package binning
