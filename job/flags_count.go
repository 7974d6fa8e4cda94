package job

import (
	"context"
	"math"
	"slices"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

func addToShare(s *report.Share, count, pixels int64) {
	s.Count += count
	s.Percent = 100 * float64(s.Count) / float64(max(pixels, 1))
}

func countFlags(
	ctx context.Context, words *product.FlagField, w product.Window, where flags.Expr,
) (*report.Counts, error) {
	var matchers [2]flags.Matcher
	for i, e := range []flags.Expr{flags.Default(), where} {
		var err error
		matchers[i], err = e.Bind(words.Set)
		if err != nil {
			return nil, err
		}
	}
	counter, matches, err := words.Count(ctx, w, matchers[:]...)
	if err != nil {
		return nil, err
	}
	c := &report.Counts{Array: words.Name, Pixels: counter.Total(), Flags: []report.Flag{}, Files: 1}
	addToShare(&c.Binned, c.Pixels-matches[0], c.Pixels)
	if !where.IsZero() {
		c.Where = &report.Where{Expression: where.String()}
		addToShare(&c.Where.Share, matches[1], c.Pixels)
	}
	for i, n := range counter.Counts() {
		def := words.Set.Flags[i]
		flag := report.Flag{
			Number:  i,
			Name:    def.Name,
			Mask:    def.Mask,
			Meaning: def.Meaning,
			Masked:  def.Mask&words.Set.Default != 0,
		}
		addToShare(&flag.Share, n, c.Pixels)
		if i < len(words.Percentages) && math.Abs(words.Percentages[i]) <= math.MaxFloat64 {
			flag.Stored = &words.Percentages[i]
		}
		c.Flags = append(c.Flags, flag)
	}
	return c, nil
}

// flagTotals adds up counts, and keeps apart those of different arrays or sets of flags.
type flagTotals []*report.Counts

func (t *flagTotals) add(c *report.Counts) {
	i := slices.IndexFunc(*t, func(total *report.Counts) bool {
		return total.Array == c.Array &&
			slices.EqualFunc(
				total.Flags,
				c.Flags,
				func(a, b report.Flag) bool { return a.Name == b.Name && a.Mask == b.Mask },
			)
	})
	if i < 0 {
		first := *c
		first.Flags = slices.Clone(c.Flags)
		if c.Where != nil {
			first.Where = new(*c.Where)
		}
		*t = append(*t, &first)
		return
	}
	total := (*t)[i]
	total.Files++
	total.Pixels += c.Pixels
	addToShare(&total.Binned, c.Binned.Count, total.Pixels)
	if c.Where != nil {
		addToShare(&total.Where.Share, c.Where.Count, total.Pixels)
	}
	for n, flag := range c.Flags {
		addToShare(&total.Flags[n].Share, flag.Count, total.Pixels)
		total.Flags[n].Stored = nil
	}
}
