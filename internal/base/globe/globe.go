// Package globe holds the arithmetic of longitudes that packages of several layers share.
package globe

import "math"

// Wrap brings a longitude within -180..180. One that is there, at either end too, stays as it is.
func Wrap(lon float64) float64 {
	if math.Abs(lon) <= 180 {
		return lon
	}
	return lon - 360*math.Floor((lon+180)/360)
}
