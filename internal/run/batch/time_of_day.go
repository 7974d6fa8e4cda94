package batch

import "github.com/octsconv/octsconv/product"

// TakeTimeOfDay returns the time of day that is selected, and leaves it to the caller
// to apply: [Run.Open] no longer skips products by it, nor narrows scenes to it.
func (r *Run) TakeTimeOfDay() product.TimeOfDay {
	selected := r.Where.TimeOfDay
	r.Where.TimeOfDay = ""
	r.preparer.timeOfDay = ""
	return selected
}
