package mapproj

import (
	"math"

	"github.com/octsconv/octsconv/internal/base/ieee"
)

const (
	radPerDeg = math.Pi / 180
	degPerRad = 180 / math.Pi
)

var nan = math.NaN()

func finite(values ...float64) bool {
	for _, v := range values {
		if !ieee.IsFinite(v) {
			return false
		}
	}
	return true
}
