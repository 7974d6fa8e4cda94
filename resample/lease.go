package resample

import "sync"

// lease loads a value on its first use, and drops it once the uses add up to quota.
// A later use loads it again. So a writer that reads
// each cell once needs memory for the layers at hand, not for a whole series.
type lease[T any] struct {
	load  func() (T, error)
	quota int

	mu    sync.Mutex
	value T
	left  int
}

// use returns the value, and counts n against the quota.
func (l *lease[T]) use(n int) (value T, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.left <= 0 {
		l.value, err = l.load()
		if err != nil {
			return value, err
		}
		l.left = l.quota
	}
	value = l.value
	l.left -= n
	if l.left <= 0 {
		var none T
		l.value = none
	}
	return value, nil
}
