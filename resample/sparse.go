package resample

import "github.com/octsconv/octsconv/product"

const runCells = 128

// sparse holds a T for each cell of a grid, but takes memory only for the runs of
// cells that were touched: a swath covers little of a map of the world.
type sparse[T any] struct {
	cols int
	runs []*[runCells]T
	held int // cells in the runs that have memory
}

func newSparse[T any](t *target) *sparse[T] {
	return &sparse[T]{cols: t.Cols, runs: make([]*[runCells]T, t.Rows*t.Cols/runCells+1)}
}

func (s *sparse[T]) at(row, col int) *T {
	i := uint(row*s.cols + col)
	if s.runs[i/runCells] == nil {
		s.runs[i/runCells] = new([runCells]T)
		s.held += runCells
	}
	return &s.runs[i/runCells][i%runCells]
}

// get is at for reading, and takes no memory.
func (s *sparse[T]) get(row, col int) (value T) {
	i := uint(row*s.cols + col)
	if run := s.runs[i/runCells]; run != nil {
		value = run[i%runCells]
	}
	return value
}

// render fills dst with the value of each cell in the window, and with no data
// where none was touched.
func (s *sparse[T]) render(dst []float32, w product.Window, value func(T) float32) {
	for line := range w.Lines {
		out := dst[line*w.Pixels:][:w.Pixels]
		i := (w.Line+line)*s.cols + w.Pixel
		for len(out) > 0 {
			n := min(len(out), runCells-i%runCells)
			if run := s.runs[i/runCells]; run == nil {
				fill(out[:n], noData)
			} else {
				for j, cell := range run[i%runCells:][:n] {
					out[j] = value(cell)
				}
			}
			out = out[n:]
			i += n
		}
	}
}
