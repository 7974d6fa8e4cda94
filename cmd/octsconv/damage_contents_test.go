package main

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/octsconv/octsconv/dataset"
)

// A changed byte rarely gets past a container's own checks, and never past
// netCDF-4's checksums. What follows damages a dataset instead, to be written as
// a sound file with senseless contents.

var (
	oddNumbers = []float64{
		0, -1, 1, 2, 7, 90, -90, 180, 360, 367, 1e-30, 1e-4, 0.5, 9999, 32767, -32768, 86400000, 1e6,
		math.MaxInt32, math.MinInt32, 1e30, -1e30, math.NaN(), math.Inf(1), math.Inf(-1),
	}
	oddTexts = []string{
		"",
		" ",
		"0",
		"-1",
		"99999999999999999999",
		"../../escaped",
		"/",
		"a\x1b[2J\r\nb\u009b",
		"\xff\xfe",
		"a,,b,",
		"logarithmic",
		"99991231 23:59:59.999",
		"00010101 00:00:00.000",
		"9999-12-31T23:59:59Z",
		"days since 0001-01-01",
	}
	jsonValue = regexp.MustCompile(`:(-?\d[\d.e+-]*|"[^"]*"|true)`)
)

// contents lists what can be damaged in a dataset.
type contents struct {
	groups    []*dataset.Group
	variables []*dataset.Variable // with the columns of tables
	holders   []*dataset.Attrs    // once for each attribute
}

// damageContents changes one thing in a dataset, and says what.
func damageContents(d *dice, root *dataset.Group) string {
	var c contents
	for g := range root.All() {
		c.groups, c.variables = append(c.groups, g), append(c.variables, g.Variables...)
		c.hold(&g.Attrs)
		for _, t := range g.Tables {
			c.variables = append(c.variables, t.Columns...)
		}
	}
	for _, v := range c.variables {
		c.hold(&v.Attrs)
	}
	if len(c.variables) == 0 || len(c.holders) == 0 {
		return "nothing"
	}
	v := pick(d, c.variables...)
	switch d.roll(10) {
	case 0, 1:
		return damageAttr(d, pick(d, c.holders...))
	case 2:
		return damageAttr(d, pick(d, &root.Attrs, &v.Attrs))
	case 3, 4:
		return c.damageShape(d, v)
	case 5:
		return c.damageObject(d, v)
	case 6:
		if manifest := root.Find("manifest"); manifest != nil {
			return damageManifest(d, manifest)
		}
	}
	return damageValues(d, v)
}

func (c *contents) hold(attrs *dataset.Attrs) {
	c.holders = append(c.holders, slices.Repeat([]*dataset.Attrs{attrs}, len(*attrs))...)
}

func damageAttr(d *dice, attrs *dataset.Attrs) string {
	if len(*attrs) == 0 {
		return "nothing"
	}
	a := &(*attrs)[d.roll(len(*attrs))]
	switch how := d.roll(6); {
	case how == 0:
		name := a.Name
		*attrs = attrs.Without(name)
		return fmt.Sprintf("attribute %q removed", name)
	case (how == 1) != (a.Value.Type() == dataset.Char):
		a.Value = dataset.TextOf(pick(d, oddTexts...))
		return fmt.Sprintf("attribute %q set to %q", a.Name, a.Value.Text())
	}
	numbers := slices.Repeat([]float64{pick(d, oddNumbers...)}, pick(d, max(1, a.Value.Len()), 1, 3))
	if stored := a.Value.Type(); stored == dataset.Char {
		a.Value = dataset.ArrayOf(numbers...)
	} else {
		a.Value = dataset.ArrayOf(numbers...).As(stored)
	}
	return fmt.Sprintf("attribute %q set to %d times %v", a.Name, len(numbers), numbers[0])
}

// refill gives a variable other dimensions, and fills them with the values over and over.
func refill(v *dataset.Variable, dims []dataset.Dim, values []float64) {
	v.Dims = dims
	all := make([]float64, v.Len())
	for rest := all; len(rest) > 0 && len(values) > 0; {
		rest = rest[copy(rest, values):]
	}
	v.Source = dataset.FromArray(v.Name, dims, dataset.ArrayOf(all...).As(v.Type)).Source
}

func valuesOrNone(v *dataset.Variable) []float64 {
	values, _ := dataset.ReadAll[float64](v)
	return values
}

func damageValues(d *dice, v *dataset.Variable) string {
	values, x := valuesOrNone(v), pick(d, oddNumbers...)
	if len(values) == 0 {
		return "nothing"
	}
	at := pick(d, 0, len(values)-1, d.roll(len(values)))
	n := min(pick(d, 1, 1, 9, len(values)), len(values)-at)
	copy(values[at:], slices.Repeat([]float64{x}, n))
	refill(v, v.Dims, values)
	return fmt.Sprintf("%d values of %q set to %v at %d", n, v.Name, x, at)
}

// damageShape changes a dimension of one variable, or of all that share it.
func (c *contents) damageShape(d *dice, v *dataset.Variable) string {
	if len(v.Dims) == 0 {
		return "nothing"
	}
	from := pick(d, v.Dims...)
	to, affected := from, c.variables
	to.Len = pick(d, 0, 1, 2, max(0, from.Len-1), from.Len+1, 2*from.Len)
	if d.roll(2) == 0 {
		to.Name, affected = "odd "+to.Name, []*dataset.Variable{v}
	}
	for _, v := range affected {
		if dims := slices.Clone(v.Dims); slices.Contains(dims, from) {
			dims[slices.Index(dims, from)] = to
			refill(v, dims, valuesOrNone(v))
		}
	}
	return fmt.Sprintf("dimension %v of %q made %v", from, v.Name, to)
}

func (c *contents) damageObject(d *dice, v *dataset.Variable) string {
	values, name := valuesOrNone(v), v.Name
	switch d.roll(5) {
	case 0:
		v.Name = pick(d, "lost", "../../escaped", "a\x1b[2Jb", "lat", "time")
		return fmt.Sprintf("%q renamed %q", name, v.Name)
	case 1:
		v.Type, v.Hints = pick(
			d, dataset.Int8, dataset.Uint16, dataset.Int32, dataset.Float32, dataset.Float64, dataset.Char,
		), nil
		refill(v, v.Dims, values)
		return fmt.Sprintf("%q made %v", name, v.Type)
	case 2:
		refill(v, v.Dims[min(1, len(v.Dims)):], values)
		return fmt.Sprintf("%q without its first dimension", name)
	case 3:
		refill(v, append(slices.Clone(v.Dims), dataset.Dim{Name: "extra", Len: 2}), values)
		return fmt.Sprintf("%q with another dimension", name)
	}
	g := pick(d, c.groups...)
	g.Variables, g.Tables = nil, nil
	return fmt.Sprintf("group %q emptied", g.Name)
}

// damageManifest changes one value in the JSON that records a converted file's source.
func damageManifest(d *dice, v *dataset.Variable) string {
	text, _ := dataset.ReadAll[uint8](v)
	values := jsonValue.FindAllSubmatchIndex(text, -1)
	if len(values) == 0 || len(v.Dims) != 1 {
		return "nothing"
	}
	at, with := pick(d, values...)[2:], pick(d, "0", "-1", "1", "64", "100000", "2000000000", "9000000000000000000")
	if text[at[0]] == '"' {
		other := pick(d, values...)[2:]
		with = pick(
			d, `""`, `"../../escaped"`, `"\u001b[2J"`, `"float64"`, `"int8"`, `"-1"`, string(text[other[0]:other[1]]),
		)
	}
	what := fmt.Sprintf("manifest's %s set to %s", text[max(0, at[0]-60):at[1]], with)
	text = slices.Replace(text, at[0], at[1], []byte(with)...)
	refill(v, []dataset.Dim{{Name: v.Dims[0].Name, Len: len(text)}}, dataset.Values[float64](dataset.ArrayOf(text...)))
	return what
}
