package geotiff

import "math"

// value is what holds a cell on its way to the file: float64 only where words of flags need it.
type value interface{ float32 | float64 }

// overview averages the rows of a finer level as they come, leaving out cells without data.
type overview[T value] struct {
	*level
	across, down halving
	next         *overview[T] // or nil
	// classes says that the values have no mean, so that a cell takes the first of them.
	classes bool
	// finished takes each row of tiles, and must not keep it.
	finished func(tileRow int, strip []T)

	strip []T
	// totals are of cells of the full image, so that no mean is one of means.
	totals []total
}

type total struct{ sum, count float64 }

// halving maps an axis of that many cells onto one of half as many, rounded up.
//
// A reader stretches an overview over the whole map. If an odd cell were left
// over at the end, that edge would shift by a cell; so one in the middle stays single.
type halving int

func (n halving) of(cell int) int {
	if cell > int(n)/2&^1 {
		cell += int(n) % 2
	}
	return cell / 2
}

// ends reports whether the cell is the last to go into its coarse cell.
func (n halving) ends(cell int) bool { return n.of(cell+1) != n.of(cell) }

// addValues takes the next row of the full image.
func (o *overview[T]) addValues(row int, values []T) {
	for col, v := range values {
		if t := &o.totals[o.across.of(col)]; !math.IsNaN(float64(v)) && (!o.classes || t.count == 0) {
			t.sum += float64(v)
			t.count++
		}
	}
	o.added(row)
}

// addTotals takes the next row of a finer overview.
func (o *overview[T]) addTotals(row int, totals []total) {
	for col, fine := range totals {
		if t := &o.totals[o.across.of(col)]; !o.classes || t.count == 0 {
			t.sum += fine.sum
			t.count += fine.count
		}
	}
	o.added(row)
}

func (o *overview[T]) added(fineRow int) {
	if !o.down.ends(fineRow) {
		return
	}
	row := o.down.of(fineRow)
	strip := o.strip[:(row%tileSize+1)*o.cols]
	means := strip[len(strip)-o.cols:]
	for col, t := range o.totals {
		means[col] = T(math.NaN())
		if t.count > 0 {
			means[col] = T(t.sum / t.count)
		}
	}
	if o.next != nil {
		o.next.addTotals(row, o.totals)
	}
	clear(o.totals)
	if row%tileSize == tileSize-1 || row == o.rows-1 {
		o.finished(row/tileSize, strip)
	}
}
