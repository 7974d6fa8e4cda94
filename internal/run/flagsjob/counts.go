package flagsjob

import (
	"context"
	"math"
	"slices"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

// Counts describes one array of flag words, or the total of several.
type Counts struct {
	Array  string `json:"array"`
	Pixels int64  `json:"pixels"`
	Flags  []Flag `json:"flags"`
	Binned Share  `json:"binned"` // the pixels without a flag of the default mask
	Where  *Where `json:"where,omitempty"`

	Files int `json:"-"` // that a total is of
}

// Share is a part of the pixels.
type Share struct {
	Count   int64   `json:"count"`
	Percent float64 `json:"percent"`
}

// Flag is the share of one flag.
type Flag struct {
	Number  int    `json:"number"`
	Name    string `json:"name"`
	Mask    uint32 `json:"mask"`
	Meaning string `json:"meaning"`
	Masked  bool   `json:"masked"` // it is in the default mask
	Share
	Stored *float64 `json:"stored_percent"` // nil where the file gives none
}

// Where is the share that matches an expression.
type Where struct {
	Expression string `json:"expression"`
	Share
}

func (s *Share) add(count, pixels int64) {
	s.Count += count
	s.Percent = 100 * float64(s.Count) / float64(max(pixels, 1))
}

var defaultMask = flags.Default()

func count(ctx context.Context, words *product.FlagField, w product.Window, where flags.Expr) (*Counts, error) {
	var matchers [2]flags.Matcher
	for i, e := range []flags.Expr{defaultMask, where} {
		var err error
		if matchers[i], err = e.Bind(words.Set); err != nil {
			return nil, err
		}
	}
	counter, matches, err := words.Count(ctx, w, matchers[:]...)
	if err != nil {
		return nil, err
	}
	c := &Counts{Array: words.Name, Pixels: counter.Total(), Flags: []Flag{}, Files: 1}
	c.Binned.add(c.Pixels-matches[0], c.Pixels)
	if !where.IsZero() {
		c.Where = &Where{Expression: where.String()}
		c.Where.add(matches[1], c.Pixels)
	}
	for i, n := range counter.Counts() {
		def := words.Set.Flags[i]
		flag := Flag{Number: i, Name: def.Name, Mask: def.Mask, Meaning: def.Meaning, Masked: def.Mask&words.Set.Default != 0}
		flag.add(n, c.Pixels)
		if i < len(words.Percentages) && math.Abs(words.Percentages[i]) <= math.MaxFloat64 {
			flag.Stored = &words.Percentages[i]
		}
		c.Flags = append(c.Flags, flag)
	}
	return c, nil
}

// Totals adds up counts, and keeps apart those of different arrays or sets of flags.
type Totals []*Counts

func (t *Totals) add(c *Counts) {
	i := slices.IndexFunc(*t, func(total *Counts) bool {
		return total.Array == c.Array && slices.EqualFunc(total.Flags, c.Flags, func(a, b Flag) bool { return a.Name == b.Name && a.Mask == b.Mask })
	})
	if i < 0 {
		first := *c
		if first.Flags = slices.Clone(c.Flags); c.Where != nil {
			first.Where = new(*c.Where)
		}
		*t = append(*t, &first)
		return
	}
	total := (*t)[i]
	total.Files++
	total.Pixels += c.Pixels
	total.Binned.add(c.Binned.Count, total.Pixels)
	if c.Where != nil {
		total.Where.add(c.Where.Count, total.Pixels)
	}
	for n, flag := range c.Flags {
		total.Flags[n].add(flag.Count, total.Pixels)
		total.Flags[n].Stored = nil
	}
}
