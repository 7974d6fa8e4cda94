package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/render"
	"github.com/octsconv/octsconv/resample"
)

// addPictureFlags adds the flags for figures to a command that has its output flags.
func addPictureFlags(cmd *cobra.Command, r *request) {
	p, f := &r.out.Figure, cmd.Flags()
	addParsed(cmd, &p.Range, "range", "MIN,MAX", parseRange,
		"picture: the ends of the colour bar (default: the parameter's usual ones)")
	addParsed(cmd, &p.Scale, "scale", "linear|log", parseWord[render.Scale],
		"picture: the scale of the colour bar (default: the parameter's usual one)")
	var palettes []string
	for _, palette := range render.Palettes() {
		palettes = append(palettes, string(palette))
	}
	addParsed(cmd, &p.Palette, "palette", strings.Join(palettes, "|"), parseWord[render.Palette],
		"picture: the colours; product is the file's own")
	addParsed(cmd, &p.Land, "land", "over|under", parseWord[render.Land],
		"picture: whether land hides values that spill across a coast (default: over, for quantities of the sea)")
	f.StringVar(&p.Title, "title", "", "picture: this `TEXT` in place of the sensor and parameter")
	f.IntVar(&p.Width, "width", 0,
		fmt.Sprintf("picture: at most this many `PIXELS` wide (default: %d; half for GIF)", render.DefaultWidth))
	f.BoolVar(&p.Bare, "bare", false, "PNG: one pixel for each cell, and nothing else")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		format := cmp.Or(strings.ToLower(r.out.Format), convert.FormatOf(r.out.Path))
		if *p != (render.Options{}) && !slices.Contains([]string{"png", "svg", "pdf", "gif"}, format) {
			return report.Usage("--range, --scale, --palette, --land, --title, --width and --bare " +
				"are for PNG and other pictures: add --format png")
		}
		if p.Bare && format != "png" {
			return report.Usage("--bare is for PNG only")
		}
		return nil
	}
}

// parseNumbers reads finite numbers between commas.
func parseNumbers(text string) ([]float64, error) {
	var numbers []float64
	for word := range strings.SplitSeq(text, ",") {
		x, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, fmt.Errorf("%q is not a number", word)
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}

// parseNamedNumbers reads one number for each name.
func parseNamedNumbers(text string, names ...string) ([]float64, error) {
	numbers, err := parseNumbers(text)
	if err == nil && len(numbers) != len(names) {
		err = fmt.Errorf("it takes %s", strings.Join(names, ","))
	}
	return numbers, err
}

func parseMapBounds(text string) (*product.Bounds, error) {
	n, err := parseNamedNumbers(text, "west", "south", "east", "north")
	if err != nil {
		return nil, err
	}
	return &product.Bounds{West: n[0], South: n[1], East: n[2], North: n[3]}, nil
}

func parseMeridian(text string) (*float64, error) {
	n, err := parseNamedNumbers(text, "one longitude")
	if err != nil {
		return nil, err
	}
	return &n[0], nil
}

func parseRange(text string) (product.Range, error) {
	n, err := parseNamedNumbers(text, "minimum", "maximum")
	if err != nil {
		return product.Range{}, err
	}
	if n[0] >= n[1] {
		return product.Range{}, errors.New("the minimum must be less than the maximum")
	}
	return product.Range{Min: n[0], Max: n[1]}, nil
}

// parseSize reads COLSxROWS.
func parseSize(text string) ([2]int, error) {
	across, down, _ := strings.Cut(strings.ToLower(text), "x")
	cols, colsErr := strconv.Atoi(across)
	rows, rowsErr := strconv.Atoi(down)
	if colsErr != nil || rowsErr != nil || cols < 1 || rows < 1 {
		return [2]int{}, errors.New("it takes columns and rows, as in 4320x2160")
	}
	return [2]int{cols, rows}, nil
}

func parseWord[T ~string](text string) (T, error) { return T(strings.ToLower(text)), nil }

func parseStats(text string) ([]resample.Stat, error) {
	var stats []resample.Stat
	for word := range strings.SplitSeq(text, ",") {
		stat, err := resample.ParseStat(strings.TrimSpace(word))
		if err != nil {
			return nil, err
		}
		stats = append(stats, stat)
	}
	return stats, nil
}
