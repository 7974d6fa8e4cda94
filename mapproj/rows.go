package mapproj

// Bulk methods take a slice for each result, and skip the work for a nil one.

// part returns n values from start, or nil of nil.
func part(values []float32, start, n int) []float32 {
	if values == nil {
		return nil
	}
	return values[start : start+n : len(values)]
}

func fill(values []float32, v float64) {
	for i := range values {
		values[i] = float32(v)
	}
}

func store(values []float32, i int, v float64) {
	if values != nil {
		values[i] = float32(v)
	}
}
