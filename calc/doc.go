// Package calc adds parameters to a product by formula, and converts units.
//
//	ratio = Rrs_443 / Rrs_555
//	coastal = COASTZ & lat > 30 ? chlor_a : nan
//
// A name is what [product.Operand] says: a parameter, lat, lon, an angle or a
// flag. One with spaces or signs in it goes in double quotes. From the tightest
// to the loosest, the operators are
//
//	^ **               power, from the right
//	- !                minus, not
//	* / %              the remainder has the sign of the divisor
//	+ -
//	< <= > >= == !=    1 if true, else 0
//	& &&               and
//	| ||               or
//	c ? a : b          also where(c, a, b) and if(c, a, b)
//
// The functions are abs, sqrt, exp, log (natural, also ln), log10, log2, pow,
// min, max, floor, ceil, round, hypot, sin, cos, tan, asin, acos, atan, atan2,
// tanh, radians and degrees; those of trigonometry work in radians. The constants
// are pi, and nan for no data.
//
// A result has no data where an operand has none, and where it is not finite.
// The exceptions are the branch that a conditional does not take, and valid(x)
// and isnan(x), which are 1 or 0 everywhere. Arithmetic is in float32, as the
// values are.
//
// Nothing is computed until it is read.
package calc
