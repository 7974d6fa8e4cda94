// Package binning averages swaths into the equal-area bins of the SEAGrid, and
// bins into longer periods, with the bin numbers and weights of NASA's l2bin
// and l3bin. It reads and writes no file.
//
// # From swaths to periods
//
// A [Binner] takes a scene in blocks of lines and gives a [Table] of filled
// bins for each data day that the scene touches (see [DayRule]). Scenes are
// independent: bin them in parallel, with a Binner for each goroutine.
//
// [Table.Add] sums tables. Add the scenes of a day in a fixed order, such as by
// start time, and then each day, by date, to every [Period] that holds it. The
// result then has the same bits on any number of cores, and a month made from
// swaths equals one made from daily tables.
//
// With quality levels a bin keeps only its best, in a scene and in every sum. A
// [Keep] rule keeps the most extreme observation instead of adding.
//
// # Ranges
//
// Bins are independent too. Any sum can be made a range of bin numbers at a
// time, from [Table.Range] or from the matching part of each file, and
// different ranges in parallel. Ranges of some 32,768 bin numbers keep the work
// in the processor's cache, and with [Table.Reset] need no new memory.
//
// # Memory
//
// A table takes 32 bytes for each filled bin and 16 more for each parameter. A
// Binner keeps about as much as its largest scene's tables. Nothing is
// allocated for each bin of the grid.
package binning
