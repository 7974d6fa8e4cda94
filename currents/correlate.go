package currents

// search correlates templates of one image with the windows of another at every
// lag within reach. Pixels outside an image have no data.
type search struct {
	from, to *image
	side     int
	reach    point
}

// edge is the top or the bottom of a template.
type edge struct {
	template int
	col      int // from the left of the swept box
}

// sweep holds what one search over a set of templates needs at every lag.
type sweep struct {
	*search
	origin        point    // of the box around the templates
	tops, bottoms [][]edge // by row of the box
	table         []sums   // for each column of the box, of the pixels left of it and above the current row
	atTop         []sums   // of each template's columns, above it
}

// peaks returns the peak of the template at each corner.
//
// For each lag, one pass down the box around the templates keeps a row of
// running sums. A template's sums are the difference between its bottom and its
// top, so the time does not grow with the templates' size or overlap.
func (s *search) peaks(corners []point) []peak {
	if len(corners) == 0 {
		return nil
	}
	w := s.newSweep(corners)
	finders := make([]peakFinder, len(corners))
	across := 2*s.reach.col + 1
	for i := range finders {
		finders[i] = newPeakFinder(across)
	}
	for row := -s.reach.row; row <= s.reach.row; row++ {
		for col := -s.reach.col; col <= s.reach.col; col++ {
			w.correlate(point{row, col}, func(template int, r float32) { finders[template].current[col+s.reach.col] = r })
		}
		for i := range finders {
			finders[i].endRow(row, s.reach)
		}
	}
	peaks := make([]peak, len(corners))
	for i := range finders {
		peaks[i] = finders[i].peak(s.reach)
	}
	return peaks
}

func (s *search) newSweep(corners []point) *sweep {
	first, last := corners[0], corners[0]
	for _, c := range corners {
		first = point{min(first.row, c.row), min(first.col, c.col)}
		last = point{max(last.row, c.row), max(last.col, c.col)}
	}
	rows, cols := last.row-first.row+s.side, last.col-first.col+s.side
	w := &sweep{
		search:  s,
		origin:  first,
		tops:    make([][]edge, rows+1),
		bottoms: make([][]edge, rows+1),
		table:   make([]sums, cols+1),
		atTop:   make([]sums, len(corners)),
	}
	for i, c := range corners {
		top, e := c.row-first.row, edge{i, c.col - first.col}
		w.tops[top] = append(w.tops[top], e)
		w.bottoms[top+s.side] = append(w.bottoms[top+s.side], e)
	}
	return w
}

// correlate gives each template's coefficient at one lag to found.
func (w *sweep) correlate(lag point, found func(template int, r float32)) {
	clear(w.table)
	fewest := int64(leastPairs(w.side))
	for row := range w.tops {
		for _, e := range w.tops[row] {
			w.above(&w.atTop[e.template], e, lag)
		}
		for _, e := range w.bottoms[row] {
			var s sums
			w.above(&s, e, lag)
			s.setDifference(&s, &w.atTop[e.template])
			found(e.template, s.pearson(fewest))
		}
		if row < len(w.tops)-1 {
			w.addRow(w.origin.row+row, lag)
		}
	}
}

// addRow adds a row of the first image, with the pixels at that lag from it in the second.
func (w *sweep) addRow(row int, lag point) {
	left := max(w.origin.col, -lag.col)
	right := min(w.origin.col+len(w.table)-1, w.to.cols-lag.col)
	if row+lag.row < 0 || row+lag.row >= w.to.rows || left >= right {
		return
	}
	addPairs(
		w.table[left-w.origin.col+1:right-w.origin.col+1],
		w.from.pixels[row*w.from.cols+left:],
		w.to.pixels[(row+lag.row)*w.to.cols+left+lag.col:],
	)
}

// above sets s to the sums of a template's columns, from the top of the box down to the current row.
func (w *sweep) above(s *sums, e edge, lag point) {
	// The table stops where the second image does, since the sums grow no more.
	last := max(0, w.to.cols-lag.col-w.origin.col)
	s.setDifference(&w.table[min(e.col+w.side, last)], &w.table[min(e.col, last)])
}
