package catalog

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/octsconv/octsconv/product"
)

// STACRoot is the name of the file that a reader of a STAC catalogue opens.
const STACRoot = "catalog.json"

// The rest of this file follows the SpatioTemporal Asset Catalog specification.
const (
	stacVersion = "1.1.0"
	mediaJSON   = "application/json"
	mediaItem   = "application/geo+json"
)

type stacLink struct {
	Rel  string `json:"rel"`
	Href string `json:"href"`
	Type string `json:"type"`
}

type stacHeader struct {
	Type    string `json:"type"`
	Version string `json:"stac_version"`
	ID      string `json:"id"`
}

type stacCatalog struct {
	stacHeader
	Description string     `json:"description"`
	Links       []stacLink `json:"links"`
}

type stacCollection struct {
	stacHeader
	Title       string `json:"title"`
	Description string `json:"description"`
	License     string `json:"license"`
	Extent      struct {
		Spatial struct {
			BBox [1][4]float64 `json:"bbox"`
		} `json:"spatial"`
		Temporal struct {
			Interval [1][2]string `json:"interval"`
		} `json:"temporal"`
	} `json:"extent"`
	Summaries map[string][]string `json:"summaries,omitempty"`
	Links     []stacLink          `json:"links"`
}

type stacItem struct {
	stacHeader
	Collection string               `json:"collection"`
	BBox       []float64            `json:"bbox,omitempty"`
	Geometry   geometry             `json:"geometry"`
	Properties stacProperties       `json:"properties"`
	Assets     map[string]stacAsset `json:"assets"`
	Links      []stacLink           `json:"links"`
}

type stacProperties struct {
	Time        string   `json:"datetime"`
	Start       string   `json:"start_datetime"`
	End         string   `json:"end_datetime"`
	Platform    string   `json:"platform,omitempty"`
	Instruments []string `json:"instruments,omitempty"`
	Level       string   `json:"octsconv:level,omitempty"`
	Suite       string   `json:"octsconv:suite,omitempty"`
	Coverage    string   `json:"octsconv:coverage,omitempty"`
	TimeOfDay   string   `json:"octsconv:time_of_day,omitempty"`
	Orbit       int      `json:"octsconv:orbit,omitempty"`
	Parameters  []string `json:"octsconv:parameters,omitempty"`
	Synthetic   bool     `json:"octsconv:synthetic,omitempty"`
	Usable      *float64 `json:"octsconv:usable,omitempty"`
}

type stacAsset struct {
	Href   string   `json:"href"`
	Type   string   `json:"type,omitempty"`
	Roles  []string `json:"roles"`
	Member string   `json:"octsconv:member,omitempty"` // of the archive at Href
	Bytes  int64    `json:"octsconv:bytes,omitempty"`
}

// STAC writes a static STAC 1.1 catalogue with relative links: [STACRoot], and a
// folder for each sensor, level and suite with its collection and items.
type STAC struct {
	// Put saves one file, whose name has slashes and is relative to the catalogue's
	// folder. It gets [STACRoot] last.
	Put func(name string, contents []byte) error
	// Locate returns a path of an entry relative to the catalogue's folder, or absolute.
	Locate func(path string) string
}

// Write writes the entries. An item must have a time, so it returns the files of those without.
func (s STAC) Write(entries []Entry) (leftOut []string, err error) {
	collections := map[string][]*Entry{}
	for i := range entries {
		e := &entries[i]
		if e.Start.IsZero() {
			leftOut = append(leftOut, e.File)
			continue
		}
		id := strings.ToLower(safeID(e.kind(), "other"))
		collections[id] = append(collections[id], e)
	}
	root := stacCatalog{
		stacHeader:  stacHeader{"Catalog", stacVersion, "catalog"},
		Description: "Satellite products, listed by octsconv.",
		Links:       []stacLink{{"root", "./" + STACRoot, mediaJSON}},
	}
	for _, id := range slices.Sorted(maps.Keys(collections)) {
		if err := s.writeCollection(id, collections[id]); err != nil {
			return nil, err
		}
		root.Links = append(root.Links, stacLink{"child", "./" + id + "/collection.json", mediaJSON})
	}
	return leftOut, put(s, STACRoot, root)
}

func (e *Entry) kind() string {
	return strings.Join(strings.Fields(e.Sensor+" "+string(e.Level)+" "+e.Suite), " ")
}

var unsafeInID = regexp.MustCompile(`[^A-Za-z0-9_.]+`)

// safeID makes a name of text from a file that is safe as a file's name on every system.
func safeID(text, otherwise string) string {
	id := unsafeInID.ReplaceAllString(text, "-")
	return cmp.Or(strings.Trim(id[:min(len(id), 200)], "-."), otherwise)
}

func put[T any](s STAC, name string, object T) error {
	text, err := json.Marshal(object)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return s.Put(name, append(text, '\n'))
}

func (s STAC) writeCollection(id string, entries []*Entry) error {
	title := cmp.Or(entries[0].kind(), "Other")
	c := stacCollection{
		stacHeader:  stacHeader{"Collection", stacVersion, id},
		Title:       title,
		Description: title + " products.",
		License:     "other",
		Summaries:   map[string][]string{},
		Links:       []stacLink{{"root", "../" + STACRoot, mediaJSON}, {"parent", "../" + STACRoot, mediaJSON}},
	}
	first, last := entries[0].Start, entries[0].End
	uses := map[string]int{"collection": 1} // of each name, where letter case does not count
	for _, e := range entries {
		stem := safeID(cmp.Or(e.Name, filepath.Base(e.File)), "item")
		name := stem
		for uses[strings.ToLower(name)] > 0 {
			uses[strings.ToLower(stem)]++
			name = fmt.Sprintf("%s.%d", stem, uses[strings.ToLower(stem)])
		}
		uses[strings.ToLower(name)] = 1
		item := s.item(e, name, id)
		if err := put(s, id+"/"+name+".json", item); err != nil {
			return err
		}
		c.Links = append(c.Links, stacLink{"item", "./" + name + ".json", mediaItem})
		if platform := item.Properties.Platform; platform != "" && !slices.Contains(c.Summaries["platform"], platform) {
			c.Summaries["platform"] = append(c.Summaries["platform"], platform)
		}
		if e.Start.Before(first) {
			first = e.Start
		}
		if e.End.After(last) {
			last = e.End
		}
	}
	box := Extent(entries)
	c.Extent.Spatial.BBox[0] = [4]float64{box.West, box.South, box.East, box.North}
	c.Extent.Temporal.Interval[0] = [2]string{timestamp(first), timestamp(last)}
	return put(s, id+"/collection.json", c)
}

// Extent returns the box around the footprints of the entries, or the globe if none has one.
func Extent(entries []*Entry) product.Bounds {
	var extent product.Extent
	for _, e := range entries {
		for _, polygon := range e.Footprint {
			addBound(&extent, polygon.Bound())
		}
	}
	if box, found := extent.Bounds(); found {
		return box
	}
	return product.Bounds{South: -90, North: 90, West: -180, East: 180}
}

func addBound(extent *product.Extent, b orb.Bound) {
	for lon := b.Left(); lon < b.Right(); lon += 2 { // closer than any gap that an Extent leaves out
		extent.Add(b.Bottom(), lon)
	}
	extent.Add(b.Bottom(), b.Right())
	extent.Add(b.Top(), b.Right())
}

func (s STAC) item(e *Entry, id, collection string) stacItem {
	item := stacItem{
		stacHeader: stacHeader{"Feature", stacVersion, id},
		Collection: collection,
		BBox:       e.bbox(),
		Geometry:   geometry(e.Footprint),
		Properties: stacProperties{
			Time:       timestamp(e.Start),
			Start:      timestamp(e.Start),
			End:        timestamp(e.End),
			Platform:   strings.ToLower(e.Platform),
			Level:      string(e.Level),
			Suite:      e.Suite,
			Coverage:   e.Coverage,
			TimeOfDay:  string(e.TimeOfDay),
			Orbit:      e.Orbit,
			Parameters: e.Parameters,
			Synthetic:  e.Synthetic,
		},
		Links: []stacLink{
			{"root", "../" + STACRoot, mediaJSON},
			{"parent", "./collection.json", mediaJSON},
			{"collection", "./collection.json", mediaJSON},
		},
	}
	if e.Sensor != "" {
		item.Properties.Instruments = []string{strings.ToLower(e.Sensor)}
	}
	if e.Usable != nil {
		item.Properties.Usable = new(e.Usable.Fraction())
	}
	data := s.asset(e.File, e.Archive)
	data.Bytes = e.Bytes
	if data.Member == "" && !compressedName.MatchString(e.File) {
		data.Type = mediaTypes[e.Format]
	}
	item.Assets = map[string]stacAsset{"data": data}
	for i, other := range e.Others {
		item.Assets[fmt.Sprintf("data-%d", i+2)] = s.asset(other, e.Archive)
	}
	return item
}

var (
	mediaTypes = map[product.Format]string{
		product.FormatHDF4:   "application/x-hdf",
		product.FormatNetCDF: "application/netcdf",
	}
	compressedName = regexp.MustCompile(`(?i)\.(gz|bz2|z)$`)
)

// asset points at a file, or at the archive if that holds it.
func (s STAC) asset(file, archive string) stacAsset {
	a := stacAsset{Roles: []string{"data"}}
	member, within := strings.CutPrefix(filepath.Clean(file), archive+string(filepath.Separator))
	if within && archive != "" {
		file = archive
		a.Member = filepath.ToSlash(member)
	}
	located := s.Locate(file)
	a.Href = filepath.ToSlash(located)
	if !filepath.IsAbs(located) {
		a.Href = path.Join("..", a.Href)
	}
	return a
}
