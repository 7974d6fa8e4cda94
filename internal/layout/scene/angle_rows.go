package scene

import (
	"math"

	"github.com/octsconv/octsconv/internal/base/scratch"
)

// exact fills dst with the zenith angles of part of a line, or if which is 1 its azimuths.
func (look lookRow) exact(line, which int, dst, lat, lon []float32) error {
	var out [2][]float32
	out[which] = dst
	return look(line, out[0], out[1], lat, lon)
}

// interpolated is like exact, to within a thousandth of a degree. It works out every
// eighth angle, and joins three of them by straight lines if they lie on one. That
// takes a seventh off the time of an atmospheric correction.
func (look lookRow) interpolated(line, which int, dst, lat, lon []float32) error {
	const step, tolerance = 8, 1e-3
	n := (len(dst)-1)/step + 1
	if n < 3 {
		return look.exact(line, which, dst, lat, lon)
	}
	buffer := scratch.Get[float32](3 * n)
	defer buffer.Release()
	nodes, nodeLat, nodeLon := buffer.Values[:n], buffer.Values[n:2*n], buffer.Values[2*n:]
	for i := range nodes {
		nodeLat[i], nodeLon[i] = lat[i*step], lon[i*step]
	}
	err := look.exact(line, which, nodes, nodeLat, nodeLon)
	done := 0 // the pixels before it have their angles
	for i := 0; i+2 < n && err == nil; i += 2 {
		if !(math.Abs(float64(nodes[i]+nodes[i+2])/2-float64(nodes[i+1])) <= tolerance) {
			continue
		}
		if start := i * step; done < start {
			err = look.exact(line, which, dst[done:start], lat[done:start], lon[done:start])
		}
		done = (i + 2) * step
		for pixel := i * step; pixel < done; pixel++ {
			from, to := nodes[pixel/step], nodes[pixel/step+1]
			dst[pixel] = from + float32((to-from)*float32(pixel%step)/step)
			if math.IsNaN(float64(lat[pixel] + lon[pixel])) {
				dst[pixel] = float32(math.NaN())
			}
		}
	}
	if err != nil {
		return err
	}
	return look.exact(line, which, dst[done:], lat[done:], lon[done:])
}
