package ceos

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// link joins a file to one that comes after it in a volume.
type link struct {
	before, after *File
	evidence      int // how much in their contents speaks for it
	likeness      int // of their names
	byName        bool
}

// maxLinks bounds the candidates kept for one file in a folder of thousands.
const maxLinks = 64

// match pairs files one to one. Their contents decide, for which evidence gives
// a weight, negative if the two cannot belong together. Where contents leave a
// choice that matters the names decide, and where they do not either, the files stay single.
func match(befores, afters []*File, evidence func(before, after *File) int) []link {
	var all, chosen []link
	of := map[*File][]link{}
	for _, after := range afters {
		for _, l := range candidates(befores, after, evidence) {
			all = append(all, l)
			of[l.before] = append(of[l.before], l)
			of[after] = append(of[after], l)
		}
	}
	slices.SortStableFunc(all, strongerFirst)
	takenWith := map[*File]int{} // the evidence, counted from 1
	for _, l := range all {
		if takenWith[l.before] > 0 || takenWith[l.after] > 0 {
			continue
		}
		rivals, decided := l.rivals(of[l.before], of[l.after], takenWith), true
		for _, rival := range rivals {
			if other := l.otherIn(rival); rival.likeness == l.likeness && takenWith[other] == 0 {
				takenWith[other], decided = l.evidence+1, false
			}
		}
		takenWith[l.before], takenWith[l.after] = l.evidence+1, l.evidence+1
		l.byName = len(rivals) > 0
		if decided {
			chosen = append(chosen, l)
		}
	}
	return chosen
}

// otherIn returns the file that a rival link has in place of one of l's.
func (l link) otherIn(rival link) *File {
	if rival.before == l.before {
		return rival.after
	}
	return rival.before
}

// rivals returns those links of l's two files that have as much evidence, and would give another product.
func (l link) rivals(ofBefore, ofAfter []link, takenWith map[*File]int) []link {
	settled := func(other link) bool {
		return other.evidence != l.evidence || takenWith[l.otherIn(other)] > l.evidence+1
	}
	ofBefore, ofAfter = slices.DeleteFunc(slices.Clone(ofBefore), settled), slices.DeleteFunc(
		slices.Clone(ofAfter), settled,
	)
	// If there is a trailer for each image and all say the same, it is of no account which gets which.
	if l.after.role == trailerFile && len(ofBefore) >= len(ofAfter) {
		ofAfter = nil
	}
	return slices.DeleteFunc(slices.Concat(ofBefore, ofAfter), func(other link) bool {
		return other.before.digest == l.before.digest && other.after.digest == l.after.digest
	})
}

func strongerFirst(a, b link) int { return cmp.Or(b.evidence-a.evidence, b.likeness-a.likeness) }

func candidates(befores []*File, after *File, evidence func(before, after *File) int) []link {
	var links []link
	for _, before := range befores {
		weight := evidence(before, after)
		if weight < 0 || before.position > after.position {
			continue
		}
		if after.position > 0 { // on a tape, the order is evidence, and the strongest
			weight = maxFiles - (after.position - before.position)
		}
		links = append(
			links, link{before: before, after: after, evidence: weight, likeness: likeness(before.Name, after.Name)},
		)
	}
	slices.SortStableFunc(links, strongerFirst)
	return links[:min(len(links), maxLinks)]
}

// likeness says how well two names suit files of one volume. Names that differ
// only in their last number are taken to count the files of a tape; others are
// the more alike, the more they share at their ends.
func likeness(before, after string) int {
	const counted = 1 << 20
	a, b := strings.ToLower(before), strings.ToLower(after)
	stemA, m := lastNumber(a)
	if stemB, n := lastNumber(b); stemA == stemB && m != n {
		if n < m {
			return 0
		}
		return max(0, counted-(n-m))
	}
	most, head, tail := min(len(a), len(b)), 0, 0
	for head < most && a[head] == b[head] {
		head++
	}
	for head+tail < most && a[len(a)-1-tail] == b[len(b)-1-tail] {
		tail++
	}
	return head + tail
}

// lastNumber returns what stands before and after a name's last run of digits, and their value.
func lastNumber(name string) (around [2]string, n int) {
	const digits = "0123456789"
	end := strings.LastIndexAny(name, digits) + 1
	stem := strings.TrimRight(name[:end], digits)
	n, _ = strconv.Atoi(name[len(stem):end]) // none, or too long, is no count
	return [2]string{stem, name[end:]}, n
}
