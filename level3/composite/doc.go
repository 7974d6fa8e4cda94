// Package composite bins swaths on the SEAGrid and adds binned products together.
//
// [Swaths] and [Bins] each make one product in one call. For more control, a
// [SwathBinner] turns a swath into a [Total] for each of its data days, [Total.Add]
// sums those into any period, and [AddProducts] adds binned products to it.
//
// Sums are float64. Floating-point addition is not associative, so equal bits
// need an equal order: add scenes to their day by start time, and days to
// longer periods by date, as [Swaths] does. The number of cores changes nothing.
//
// Only Swaths notices a scene that is given twice; elsewhere, ask [AreCopies].
package composite
