package binplan

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/product"
)

// sameStart allows for formats that keep times to the second.
const sameStart = time.Second

func byStart(inputs []*input) []*input {
	return slices.SortedStableFunc(slices.Values(inputs), func(a, b *input) int { return a.start.Compare(b.start) })
}

// resolveTwins returns the inputs with only the best of each set of twins: copies
// or conversions of one another.
func (r *run) resolveTwins(ctx context.Context, inputs []*input) []*input {
	dropped := map[*input]bool{}
	for rest := byStart(inputs); len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].start.Sub(rest[n-1].start) <= sameStart {
			n++
		}
		slices.SortFunc(rest[:n], r.compareWorth)
		var kept []*input
		for _, in := range rest[:n] {
			for _, better := range kept {
				if twins, differing := r.areTwins(ctx, better, in); twins {
					r.yieldTo(better, in, differing)
					dropped[in] = true
					break
				}
			}
			if !dropped[in] {
				kept = append(kept, in)
			}
		}
		rest = rest[n:]
	}
	return slices.DeleteFunc(inputs, func(in *input) bool { return dropped[in] })
}

// yieldTo deals with the twin of a better input. A swath that has further parameters
// becomes a part of that input, and any other twin is skipped.
func (r *run) yieldTo(better, twin *input, differing []string) {
	same := "it holds the same observations as " + better.file.Path
	warning := same + ", which are counted once, from that file"
	if len(differing) > 0 {
		warning = fmt.Sprintf("%s, but its values of %s differ; they are counted once, with the values of that file",
			same, strings.Join(differing, ", "))
	}
	further := product.Names(missingFrom(better.parameters(), r.wanted(twin.params)))
	if len(further) > 0 && twin.isSwath && twin.suite == better.suite {
		better.parts = append(better.parts, twin)
		if len(differing) > 0 {
			twin.record.Warn(warning)
		}
		return
	}
	if len(further) > 0 {
		warning += "; that leaves out " + strings.Join(further, ", ")
	}
	twin.reject(skip(same))
	twin.record.Warn(warning)
}

// compareWorth puts first the twin with more to give, and then the original.
func (r *run) compareWorth(a, b *input) int {
	rank := map[bool]int{true: 0, false: 1}
	return cmp.Or(
		cmp.Compare(len(r.wanted(b.params)), len(r.wanted(a.params))),
		cmp.Compare(rank[a.whole], rank[b.whole]),
		cmp.Compare(rank[!a.converted], rank[!b.converted]),
		compareInputs(a, b))
}

// sameKindOfScene reports whether two swaths that were seen at one time hold the same observations.
func sameKindOfScene(a, b *input) bool {
	return a.borrowsFlags() == b.borrowsFlags() && (a.coverage == b.coverage || a.coverage == "" || b.coverage == "")
}

// areTwins is [composite.AreCopies], which reads values, for inputs that agree in all
// else. An input that cannot be read is no twin: it fails when it is binned.
func (r *run) areTwins(ctx context.Context, a, b *input) (twins bool, differing []string) {
	switch {
	case a.isSwath != b.isSwath || a.size != b.size || a.rows != b.rows || a.sums != b.sums:
		return false, nil
	case a.isSwath && !sameKindOfScene(a, b) || !a.isSwath && a.span() != b.span():
		return false, nil
	}
	var pair [2]product.Product
	for i, in := range []*input{a, b} {
		p, f, err := reopen[product.Product](ctx, r, in)
		if err != nil {
			return false, nil
		}
		defer f.Close()
		pair[i] = p
	}
	twins, differing, err := composite.AreCopies(pair[0], pair[1])
	return twins && err == nil, differing
}
