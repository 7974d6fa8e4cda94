package job

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/level2/czcs"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/render"
	"github.com/octsconv/octsconv/resample"
)

// This file spells requests as the first release did, so that its outputs are
// recognised. The spellings must never change.

// firstVersions are what the first release calls itself, by how it was built.
var firstVersions = []string{
	"(devel)",
	"v0.0.0-20261221181631-355d5f358468",
	"v0.0.0-20261221181631-355d5f358468+dirty",
}

// formerOptions is met by the options of a job that the first release had.
type formerOptions[O productOptions] interface {
	// former returns the options that it knew, and its spelling of them.
	former(s batch.Settings) (known O, spelling string)
}

// formerKeys returns the keys that the first release gave to this request, or
// none if the request uses an option that it lacked.
func formerKeys[O productOptions](s batch.Settings, opts O) []string {
	former, ok := productOptions(opts).(formerOptions[O])
	if !ok {
		return nil
	}
	knownOptions, spelling := former.former(s)
	known := formerSettings(s)
	key, err := resumeKey(known, knownOptions)
	if err != nil || key != s.Key {
		return nil
	}
	read, w, figure := s.Read, s.Write, s.Write.Figure
	conversion, isConversion := productOptions(opts).(ConvertOptions)
	masked := isConversion && !conversion.Mask.IsZero()
	keys := make([]string, len(firstVersions))
	for i, version := range firstVersions {
		keys[i] = fmt.Sprintf("%s {Sums:%v ZeroIsData:%t PositionBand:%d} {Format:%s "+
			"Options:{NoGeolocation:%t Angles:%t Software:octsconv %s "+
			"Created:0001-01-01 00:00:00 +0000 UTC SourceSHA256:} "+
			"Picture:{Bare:%t Range:{Min:%v Max:%v} Scale:%s Palette:%s Title:%s Width:%d} "+
			"Masked:%t Verify:%t SharedFolder:%t Workers:0 Warn:<nil>}",
			spelling, read.Sums, read.ZeroIsData, read.PositionBand, w.Format,
			w.NoGeolocation, w.Angles, version,
			figure.Bare, figure.Range.Min, figure.Range.Max, figure.Scale, figure.Palette, figure.Title, figure.Width,
			masked, w.Verify, !s.OneFile)
	}
	return keys
}

// formerSettings returns the settings without the options that the first release lacked.
func formerSettings(s batch.Settings) batch.Settings {
	read, w, figure := s.Read, s.Write, s.Write.Figure
	s.Inputs = batch.Inputs{
		Read: product.Options{Sums: read.Sums, ZeroIsData: read.ZeroIsData, PositionBand: read.PositionBand},
	}
	s.Write.Choices = write.Choices{
		Format:        w.Format,
		NoGeolocation: w.NoGeolocation,
		Angles:        w.Angles,
		Verify:        w.Verify,
		Figure: render.Options{
			Bare:    figure.Bare,
			Range:   figure.Range,
			Scale:   figure.Scale,
			Palette: figure.Palette,
			Title:   figure.Title,
			Width:   figure.Width,
		},
	}
	return s
}

func (o ConvertOptions) former(batch.Settings) (ConvertOptions, string) {
	return ConvertOptions{Params: o.Params, Mask: o.Mask}, fmt.Sprintf("convert %q %v", o.Params, o.Mask)
}

func (o DeriveOptions) former(batch.Settings) (DeriveOptions, string) {
	c := o.CZCS
	spelling := fmt.Sprintf("derive %d %v %v %t %q %v",
		cmp.Or(c.Algorithm, czcs.Algorithm4), c.Epsilons, c.ClearWater, c.TapeScaling, o.Params, o.Mask)
	return DeriveOptions{CZCS: c, Params: o.Params, Mask: o.Mask}, spelling
}

func (o MapOptions) former(batch.Settings) (MapOptions, string) {
	known := MapOptions{
		Options:   resample.Options{Params: o.Params, Method: o.Method, Stat: o.Stat, Mask: o.Mask},
		Grid:      o.Grid,
		Projected: o.Projected,
	}
	spelling := fmt.Sprintf("map %q %v %v %v %t %s %t",
		o.Params, o.Method, o.Stat, o.Mask, o.Mask.IsZero(), formerGrid(o.Grid), o.Projected)
	return known, spelling
}

func formerGrid(g resample.GridSpec) []byte {
	// Numbers that cannot be encoded have failed in the resume key already.
	text, _ := json.Marshal(struct {
		Kind       mapproj.Kind
		Bounds     *product.Bounds
		Cols, Rows int
		Resolution resample.Resolution
		Lon0       *float64
		Parallels  []float64
	}{g.Kind, g.Bounds, g.Cols, g.Rows, g.Resolution, g.Lon0, g.Parallels})
	return text
}

func (o BinOptions) former(s batch.Settings) (BinOptions, string) {
	known := BinOptions{
		Periods:      o.Periods,
		WeekStart:    o.WeekStart,
		Day:          o.Day,
		From:         o.From,
		To:           o.To,
		Params:       o.Params,
		Mask:         o.Mask,
		Rows:         o.Rows,
		Region:       o.Region,
		AllowOverlap: o.AllowOverlap,
	}
	days := binning.Period{Kind: binning.All, Start: o.From}
	if !o.To.IsZero() {
		days.End = o.To.AddDate(0, 0, 1)
	}
	spelling := fmt.Sprintf("bin %v %v %v %q %v %v %d %v %v",
		o.WeekStart, o.Day, days, o.Params, o.Mask.IsZero(), o.Mask, o.Rows, o.AllowOverlap, s.Shard)
	if write.FormatOf(s.Out) != "" {
		spelling += fmt.Sprintf("%v", o.Periods)
	}
	if o.Region != nil {
		spelling += " " + o.Region.Name
	}
	return known, spelling
}
