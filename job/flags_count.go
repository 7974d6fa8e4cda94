package job

import (
	"context"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

func addToShare(s *report.Share, count, pixels int64) {
	s.Count += count
	s.Percent = 100 * float64(s.Count) / float64(max(pixels, 1))
}

func countFlags(
	ctx context.Context, s *product.Swath, words *product.FlagField, where flags.Expr,
) (*report.Counts, error) {
	matchers := make([]flags.Matcher, 2)
	var err error
	matchers[0], err = flags.Default().Bind(words.Set)
	if err != nil {
		return nil, err
	}
	selected, err := s.BindMask(&product.Field{Flags: words}, where)
	if err != nil {
		return nil, err
	}
	var onlyFlags bool
	matchers[1], onlyFlags = selected.Matcher()
	counter, matches, err := words.Count(ctx, s.Whole(), matchers...)
	if err == nil && !onlyFlags {
		matches[1], err = selected.Count(ctx, s.Whole())
	}
	if err != nil {
		return nil, err
	}
	c := &report.Counts{Array: words.Name, Pixels: counter.Total(), Flags: []report.Flag{}, Files: 1}
	binned := c.Pixels - matches[0]
	if levels := sceneQuality(s); levels != nil {
		c.Quality = fmt.Sprintf("%s <= %d", levels.Name, product.DefaultQuality)
		binned, err = countGraded(ctx, s, levels)
		if err != nil {
			return nil, err
		}
	}
	addToShare(&c.Binned, binned, c.Pixels)
	if !where.IsZero() {
		c.Where = &report.Where{Expression: where.String()}
		addToShare(&c.Where.Share, matches[1], c.Pixels)
	}
	for i, n := range counter.Counts() {
		def := words.Set.Flags[i]
		flag := report.Flag{
			Number:   i,
			Name:     def.Name,
			Mask:     def.Mask,
			Meaning:  def.Meaning,
			Masked:   def.Mask&words.Set.Default != 0,
			Required: def.Mask&words.Set.Required != 0,
		}
		addToShare(&flag.Share, n, c.Pixels)
		if i < len(words.Percentages) && ieee.IsFinite(words.Percentages[i]) {
			flag.Stored = &words.Percentages[i]
		}
		c.Flags = append(c.Flags, flag)
	}
	return c, nil
}

// sceneQuality returns the quality levels of a scene whose first parameter has them, as a scene of SST does.
func sceneQuality(s *product.Swath) *product.Field {
	i := slices.IndexFunc(s.Fields, func(f *product.Field) bool { return !f.Categorical })
	if i < 0 || s.Fields[i].Quality == nil || s.Field(s.Fields[i].Quality.Name) == nil {
		return nil
	}
	return s.Fields[i].Quality
}

// countGraded counts the pixels that pass both the default mask and the default limit of quality.
func countGraded(ctx context.Context, s *product.Swath, levels *product.Field) (int64, error) {
	kept, err := flags.Parse(fmt.Sprintf(`!default & "%s" <= %d`, levels.Name, product.DefaultQuality))
	if err != nil {
		return 0, err
	}
	mask, err := s.BindMask(nil, kept)
	if err != nil {
		return 0, err
	}
	return mask.Count(ctx, s.Whole())
}

// flagTotals adds up counts, and keeps apart those of different arrays, sets of flags or default masks.
type flagTotals []*report.Counts

func sameFlag(a, b report.Flag) bool {
	return a.Name == b.Name && a.Mask == b.Mask && a.Masked == b.Masked && a.Required == b.Required
}

func (t *flagTotals) add(c *report.Counts) {
	i := slices.IndexFunc(*t, func(total *report.Counts) bool {
		return total.Array == c.Array && total.Quality == c.Quality && slices.EqualFunc(total.Flags, c.Flags, sameFlag)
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
