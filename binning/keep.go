package binning

import (
	"fmt"
	"slices"
	"strings"
)

// Ungraded is the quality level of an observation that has none. Levels run from
// 0, the best, so it ranks after every other.
const Ungraded = 255

// Keep is the rule of a maximum or minimum composite: a bin holds only the
// observation with the greatest or least value of one parameter, and takes its
// other parameters from that observation too. The zero Keep averages.
type Keep struct {
	Param string
	Least bool // keep the minimum
}

// ParseKeep reads "max:PARAM" or "min:PARAM".
func ParseKeep(text string) (Keep, error) {
	extreme, param, _ := strings.Cut(text, ":")
	k := Keep{Param: strings.TrimSpace(param), Least: strings.EqualFold(extreme, "min")}
	if k.Param == "" || !k.Least && !strings.EqualFold(extreme, "max") {
		return Keep{}, fmt.Errorf("%q is neither max:PARAM nor min:PARAM", text)
	}
	return k, nil
}

// IsZero reports whether k averages.
func (k Keep) IsZero() bool { return k.Param == "" }

// String returns what [ParseKeep] reads, or nothing for the zero Keep.
func (k Keep) String() string {
	switch {
	case k.IsZero():
		return ""
	case k.Least:
		return "min:" + k.Param
	}
	return "max:" + k.Param
}

// indexIn returns the index of the rule's parameter, or -1 for the zero Keep.
func (k Keep) indexIn(params []string) (int, error) {
	if k.IsZero() {
		return -1, nil
	}
	i := slices.Index(params, k.Param)
	if i < 0 {
		return i, fmt.Errorf("cannot keep %v: the parameters are %q", k, params)
	}
	return i, nil
}

// beats reports whether x is strictly more extreme than held.
func (k Keep) beats(x, held float64) bool {
	if k.Least {
		return x < held
	}
	return x > held
}
