// Package extract reads the values of a product at points, such as the stations
// of a cruise.
//
// [At] works alike on swaths, bins and maps, and reads only the parts of a
// product that lie around the points. A point is matched to the bin or map cell
// that holds it, or to the nearest pixel of a swath if it is no further from that
// pixel's centre than the pixel's own corners are. Any other point has no match.
package extract
