// Package flags names, selects and counts the quality flags of ocean-colour
// products.
//
// A [Set] says what the bits of a product's flag word mean. NASDA numbers its
// flags from the most significant bit and NASA from the least; a Set hides the
// difference, as each [Flag] carries its own mask.
//
// An [Expr] selects pixels by their flags:
//
//	CLDICE1 | (LAND1 & !COASTZ1)
//
// From the tightest to the loosest, the operators are ! (not), & (and) and |
// (or); a comma is another spelling of |, so a plain list means "any of".
// The word default stands for the product's binning mask, l2bin for the list
// that is compiled into NASA's l2bin, and none for no pixel. Letter case is free. [Parse] checks the syntax without a
// product, and [Expr.Bind] resolves the names against one.
//
// A comparison of values can stand where a flag can, in the arithmetic of package calc:
//
//	default | chlor_a > 5 | Rrs_443/Rrs_555 < 0.5
//
// A [Counter] counts how many pixels have each flag.
package flags
