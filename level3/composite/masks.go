package composite

import (
	"slices"
	"strings"
)

// maskTerms returns the alternatives of a mask, each once. A mask of bins is a list
// with commas, as NASA's l2_flag_names is. One with parentheses is left whole.
func maskTerms(mask string) (terms []string) {
	if strings.Contains(mask, "(") {
		return []string{mask}
	}
	for term := range strings.FieldsFuncSeq(mask, func(r rune) bool { return r == ',' || r == '|' }) {
		term = strings.Replace(strings.TrimSpace(term), "~", "!", 1) // NASA's sign for a flag that must be set
		if term != "" && term != "none" && !slices.Contains(terms, term) {
			terms = append(terms, term)
		}
	}
	return terms
}

// sameMask disregards the order of a list.
func sameMask(a, b string) bool {
	sorted := func(mask string) []string { return slices.Sorted(slices.Values(maskTerms(mask))) }
	return a == b || slices.Equal(sorted(a), sorted(b))
}

// joinMasks returns the expression for the pixels that either leaves out.
func joinMasks(a, b string) string {
	terms := maskTerms(a)
	for _, term := range maskTerms(b) {
		if !slices.Contains(terms, term) {
			terms = append(terms, term)
		}
	}
	return strings.Join(terms, ",")
}
