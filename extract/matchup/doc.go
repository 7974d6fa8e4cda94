// Package matchup judges which values of a product may be set beside measurements
// made at sea, and measures how the two agree.
//
// [BaileyWerdell] gives the options for [extract.At] and the [Limits] of the published
// protocol. [Limits.Judge] and [SurfaceSamples] say why a match is rejected, and
// [Pairs] gathers the rest for their [Stats]. The job package does all of this for
// an archive and a file of points.
package matchup
