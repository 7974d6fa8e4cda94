package convert

import (
	"fmt"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// checkExpansion refuses a small file that declares vast arrays. Each may be
// within its own limit and cost no space, if it was never written, but every
// value would be worked on.
func checkExpansion(root *dataset.Group, size int64) error {
	var declared int64
	add := func(variables []*dataset.Variable) {
		for _, v := range variables {
			declared += int64(v.Len()) * int64(v.Type.Size())
		}
	}
	for g := range root.All() {
		add(g.Variables)
		for _, t := range g.Tables {
			if t.External == nil { // such records are read only if their file has them all
				add(t.Columns)
			}
		}
	}
	if limit := limits.Expanded(size); declared > limit {
		return &limits.Error{
			What:  fmt.Sprintf("a file of %d bytes whose arrays have %d", size, declared),
			Limit: limit,
			Unit:  "bytes",
		}
	}
	return nil
}
