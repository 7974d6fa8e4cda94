package audit

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/internal/base/land"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/validate"
)

// coverage is an equirectangular map of how many products saw each place. It is
// one picture, so its size does not grow with their number.
type coverage struct {
	Image         template.URL
	Width, Height int
	Counts        string // what is counted
	Legend        []shade
	Meridians     []tick
	Parallels     []tick
	Errors        []mark // the middle of products that have one

	west, north, perPixel float64 // in degrees
}

type shade struct{ Label, Colour string }

type tick struct {
	At    int
	Label string
}

const mapWidth = 1200

// shades run from no product to the most. Land has the same, darkened.
var shades = []color.RGBA{
	{244, 247, 250, 255}, {199, 233, 240, 255}, {134, 200, 222, 255},
	{72, 158, 200, 255}, {36, 108, 170, 255}, {22, 62, 124, 255},
}

// drawCoverage counts each scene once, however many products were made of it. It
// counts composites only if there is no scene, since they would cover everything.
func drawCoverage(files []examined) (*coverage, error) {
	var scenes, composites []*catalog.Entry
	seen := map[string]bool{}
	for _, e := range files {
		for i := range e.entries {
			entry := &e.entries[i]
			key := fmt.Sprint(entry.Platform, entry.Sensor, entry.Start.UnixMilli(), entry.Lines, entry.Pixels)
			switch {
			case entry.Footprint == nil:
			case entry.Level == product.Level3Binned || entry.Level == product.Level3Mapped:
				composites = append(composites, entry)
			case !seen[key] || entry.Start.IsZero():
				seen[key] = true
				scenes = append(scenes, entry)
			}
		}
	}
	shown, noun := scenes, "scene"
	if scenes == nil {
		shown, noun = composites, "Level-3 product"
	}
	if shown == nil {
		return nil, nil
	}
	c := newCoverage(catalog.Extent(shown))
	c.Counts = counted(len(shown), noun)
	c.markErrors(files)
	var picture bytes.Buffer
	if err := png.Encode(&picture, c.paint(c.count(shown))); err != nil {
		return nil, err
	}
	c.Image = template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(picture.Bytes()))
	return c, nil
}

// newCoverage frames a box, with a margin, in a map twice as wide as it is high.
func newCoverage(b product.Bounds) *coverage {
	width := b.East - b.West
	if width < 0 {
		width += 360
	}
	span := min(360, max(10, 1.2*width, 2.4*(b.North-b.South)))
	c := &coverage{Width: mapWidth, Height: mapWidth / 2, perPixel: span / mapWidth, west: b.West + (width-span)/2}
	c.north = min(90, max(-90+span/2, (b.South+b.North)/2+span/4))
	steps := []float64{2, 5, 10, 15, 30, 60}
	step := steps[slices.IndexFunc(steps, func(step float64) bool { return span/step <= 8 })]
	const margin = 40 // pixels at the edges, where labels would collide
	for lon := math.Ceil(c.west/step) * step; lon < c.west+span; lon += step {
		if x := int(c.x(lon)); x > 2*margin && x < c.Width-margin {
			c.Meridians = append(c.Meridians, tick{x, degrees(math.Remainder(lon, 360), "E", "W")})
		}
	}
	step = min(step, 30)
	for lat := math.Floor(c.north/step) * step; c.y(lat) < float64(c.Height-margin); lat -= step {
		if y := int(c.y(lat)); y > margin {
			c.Parallels = append(c.Parallels, tick{y, degrees(lat, "N", "S")})
		}
	}
	return c
}

func degrees(angle float64, positive, negative string) string {
	text := fmt.Sprintf("%g°", math.Abs(angle))
	switch {
	case angle == 0 || math.Abs(angle) == 180:
		return text
	case angle > 0:
		return text + positive
	}
	return text + negative
}

func (c *coverage) x(lon float64) float64 { return (lon - c.west) / c.perPixel }

func (c *coverage) y(lat float64) float64 { return (c.north - lat) / c.perPixel }

// middle returns the pixel in the middle of a box, and whether it is on the map.
func (c *coverage) middle(b product.Bounds) (x, y int, ok bool) {
	lon := (b.West + b.East) / 2
	if b.East < b.West {
		lon += 180
	}
	x = int(c.x(lon - 360*math.Floor((lon-c.west)/360)))
	y = int(math.Floor(c.y((b.South + b.North) / 2)))
	return x, y, x >= 0 && x < c.Width && y >= 0 && y < c.Height
}

func (c *coverage) markErrors(files []examined) {
	const most = 300
	for _, e := range files {
		if e.Checks.Severity() != validate.SeverityError || len(e.entries) == 0 || e.entries[0].Footprint == nil {
			continue
		}
		if x, y, ok := c.middle(e.entries[0].Bounds); ok && len(c.Errors) < most {
			c.Errors = append(c.Errors, mark{X: x, Y: y, Title: e.Input})
		}
	}
}

// count returns the number of footprints over each pixel. Rings run anticlockwise,
// so an edge that goes south adds one to all that is east of it, and one that goes north takes it away.
func (c *coverage) count(entries []*catalog.Entry) []int32 {
	counts := make([]int32, c.Width*c.Height)
	for _, e := range entries {
		for _, polygon := range e.Footprint {
			b := polygon.Bound()
			for shift := 360 * math.Ceil((c.west-b.Right())/360); c.x(b.Left()+shift) < float64(c.Width); shift += 360 {
				c.addEdges(counts, polygon[0], shift)
			}
		}
	}
	for row := range slices.Chunk(counts, c.Width) {
		for x := 1; x < len(row); x++ {
			row[x] += row[x-1]
		}
	}
	for _, e := range entries { // one may be too small to hold the centre of a pixel
		if x, y, ok := c.middle(e.Bounds); ok && e.Footprint.Bound().Top()-e.Footprint.Bound().Bottom() < 2*c.perPixel {
			counts[y*c.Width+x] = max(1, counts[y*c.Width+x])
		}
	}
	return counts
}

func (c *coverage) addEdges(counts []int32, ring orb.Ring, shift float64) {
	for i := 1; i < len(ring); i++ {
		top, bottom, change := ring[i-1], ring[i], int32(1)
		if top.Lat() < bottom.Lat() {
			top, bottom = bottom, top
			change = -1
		}
		y0, y1 := c.y(top.Lat())-0.5, c.y(bottom.Lat())-0.5
		for y := max(0, int(math.Ceil(y0))); float64(y) < y1 && y < c.Height; y++ {
			lon := top.Lon() + (bottom.Lon()-top.Lon())*(float64(y)-y0)/(y1-y0)
			if x := max(0, int(math.Round(c.x(lon+shift)))); x < c.Width {
				counts[y*c.Width+x] += change
			}
		}
	}
}

// classes returns the least count of each shade but the first, and sets the legend.
func (c *coverage) classes(most int32) []int32 {
	var least []int32
	steps := len(shades) - 1
	for i := range steps {
		n := int32(math.Round(math.Pow(float64(most+1), float64(i)/float64(steps))))
		if i > 0 {
			n = max(n, least[i-1]+1)
		}
		if n > most {
			break
		}
		least = append(least, n)
	}
	for i, n := range least {
		label, last := grouped(int(n)), most
		if i+1 < len(least) {
			last = least[i+1] - 1
		}
		if last > n {
			label += "–" + grouped(int(last))
		}
		colour := shades[i+1]
		c.Legend = append(c.Legend, shade{label, fmt.Sprintf("#%02x%02x%02x", colour.R, colour.G, colour.B)})
	}
	return least
}

func (c *coverage) paint(counts []int32) image.Image {
	var palette color.Palette
	for _, sea := range shades {
		earth := func(channel, tint uint8) uint8 { return uint8((3*int(channel) + 2*int(tint)) / 5) }
		palette = append(palette, sea, color.RGBA{earth(sea.R, 170), earth(sea.G, 160), earth(sea.B, 140), 255})
	}
	coast := uint8(len(palette))
	palette = append(palette, color.RGBA{90, 90, 85, 255})
	picture := image.NewPaletted(image.Rect(0, 0, c.Width, c.Height), palette)
	least := c.classes(slices.Max(counts))
	mask := land.NewMask(c.west, c.perPixel*float64(c.Width), c.Width)
	isLand := make([]bool, len(counts))
	for i := range isLand {
		isLand[i] = mask.Land(c.north-(float64(i/c.Width)+0.5)*c.perPixel, c.west+(float64(i%c.Width)+0.5)*c.perPixel)
	}
	for i, count := range counts {
		class, _ := slices.BinarySearch(least, count+1)
		picture.Pix[i] = uint8(2 * class)
		if !isLand[i] {
			continue
		}
		picture.Pix[i]++
		for _, beside := range []int{i - 1, i + 1, i - c.Width, i + c.Width} {
			onMap := beside >= 0 && beside < len(isLand) && (beside/c.Width == i/c.Width || beside%c.Width == i%c.Width)
			if onMap && !isLand[beside] {
				picture.Pix[i] = coast
			}
		}
	}
	return picture
}
