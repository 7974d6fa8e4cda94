// Package job offers every command of octsconv as one call, with the command's
// safeguards: it searches folders, pairs the products of a scene, counts a twin
// once, names the outputs, replaces nothing unasked, and resumes.
//
// Every job is a method of [Runner] and reports in the same way. While it works
// it passes [report.Event] values to [Runner.Progress]. It returns a [report.Run]
// with the result of each input. One bad input never stops the rest: the error is
// then a [*report.InputsError], and the report is whole. A request that makes no
// sense gives a [report.UsageError].
package job
