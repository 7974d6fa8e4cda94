package resample

import "github.com/octsconv/octsconv/product"

const runCells = 128

// sheet holds a T for each cell of a grid, but takes memory only for the runs of
// cells that were touched: a swath covers little of a map of the world.
type sheet[T any] struct {
	cols int
	runs []*[runCells]T
}

func newSheet[T any](t *target) *sheet[T] {
	return &sheet[T]{cols: t.Cols, runs: make([]*[runCells]T, t.Rows*t.Cols/runCells+1)}
}

func (s *sheet[T]) at(row, col int) *T {
	i := uint(row*s.cols + col)
	if s.runs[i/runCells] == nil {
		s.runs[i/runCells] = new([runCells]T)
	}
	return &s.runs[i/runCells][i%runCells]
}

// render fills dst with the value of each cell in the window, and with no data
// where the sheet was not touched.
func (s *sheet[T]) render(dst []float32, w product.Window, value func(T) float32) {
	for line := range w.Lines {
		out, i := dst[line*w.Pixels:][:w.Pixels], (w.Line+line)*s.cols+w.Pixel
		for len(out) > 0 {
			n := min(len(out), runCells-i%runCells)
			if run := s.runs[i/runCells]; run == nil {
				fill(out[:n], noData)
			} else {
				for j, cell := range run[i%runCells:][:n] {
					out[j] = value(cell)
				}
			}
			out, i = out[n:], i+n
		}
	}
}
