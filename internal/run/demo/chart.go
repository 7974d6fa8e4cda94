package demo

// The region that the scenes lie in, in degrees.
const (
	west, east   = 98.0, 174.0
	south, north = 20.0, 54.0
)

// chart is a quantity over the region, at points a step apart.
type chart struct {
	step       float64
	cols, rows int
	values     []float32
}

func newChart(step float64, at func(lat, lon float64) float64) *chart {
	c := &chart{step: step, cols: int((east-west)/step) + 1, rows: int((north-south)/step) + 1}
	c.values = make([]float32, 0, c.cols*c.rows)
	for row := range c.rows {
		for col := range c.cols {
			c.values = append(c.values, float32(at(south+float64(row)*step, west+float64(col)*step)))
		}
	}
	return c
}

// at interpolates. Beyond the region it gives the value at the edge.
func (c *chart) at(lat, lon float64) float64 {
	col, x := place((lon-west)/c.step, c.cols)
	row, y := place((lat-south)/c.step, c.rows)
	low, high := c.values[row*c.cols+col:], c.values[(row+1)*c.cols+col:]
	return between(between(float64(low[0]), float64(low[1]), x), between(float64(high[0]), float64(high[1]), x), y)
}

// place returns which of the steps between n points holds x, and how far along it.
func place(x float64, n int) (int, float64) {
	switch {
	case x < 0:
		return 0, 0
	case x >= float64(n-1):
		return n - 2, 1
	}
	return int(x), x - float64(int(x))
}

// blurred spreads each value over about that many degrees.
func (c *chart) blurred(degrees float64) *chart {
	b := *c
	b.values = append([]float32(nil), c.values...)
	keep := float32(degrees / (degrees + c.step))
	smear := func(first, stride, n int) {
		for range 2 {
			for i := first + stride; i != first+n*stride; i += stride {
				b.values[i] += keep * (b.values[i-stride] - b.values[i])
			}
			first, stride = first+(n-1)*stride, -stride
		}
	}
	for row := range c.rows {
		smear(row*c.cols, 1, c.cols)
	}
	for col := range c.cols {
		smear(col, c.cols, c.rows)
	}
	return &b
}

func (c *chart) mapped(f func(float64) float64) *chart {
	m := *c
	m.values = make([]float32, len(c.values))
	for i, x := range c.values {
		m.values[i] = float32(f(float64(x)))
	}
	return &m
}
