package catalog

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/paulmach/orb"
)

// geometry is a footprint in GeoJSON: a Polygon, a MultiPolygon or null.
type geometry orb.MultiPolygon

func (g geometry) MarshalJSON() ([]byte, error) {
	switch len(g) {
	case 0:
		return []byte("null"), nil
	case 1:
		return json.Marshal(shape[orb.Polygon]{"Polygon", g[0]})
	}
	return json.Marshal(shape[[]orb.Polygon]{"MultiPolygon", g})
}

type shape[T any] struct {
	Type        string `json:"type"`
	Coordinates T      `json:"coordinates"`
}

// bbox returns west, south, east and north, or nil.
func (e *Entry) bbox() []float64 {
	if e.Footprint == nil {
		return nil
	}
	return []float64{e.Bounds.West, e.Bounds.South, e.Bounds.East, e.Bounds.North}
}

func timestamp(t time.Time) string {
	return t.UTC().Round(time.Millisecond).Format("2006-01-02T15:04:05.000Z")
}

// properties is the columns of an entry as a JSON object, in their order.
type properties struct {
	entry   *Entry
	columns []column
}

func (p properties) MarshalJSON() ([]byte, error) {
	object := []byte{'{'}
	for i, c := range p.columns {
		value, err := c.json(p.entry)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			object = append(object, ',')
		}
		object = fmt.Appendf(object, "%q:%s", c.name, value)
	}
	return append(object, '}'), nil
}

func (c column) json(e *Entry) ([]byte, error) {
	switch {
	case c.text != nil:
		text := c.text(e)
		return valueOrNull(text, text != "")
	case c.time != nil:
		t := c.time(e)
		return valueOrNull(timestamp(t), !t.IsZero())
	case c.integer != nil:
		return valueOrNull(c.integer(e))
	}
	return valueOrNull(c.number(e))
}

func valueOrNull[T string | int64 | float64](value T, known bool) ([]byte, error) {
	if !known {
		return []byte("null"), nil
	}
	return json.Marshal(value)
}

// WriteGeoJSON writes a feature for each entry, one to a line: its footprint, with
// the columns of [WriteCSV] as its properties.
func WriteGeoJSON(w io.Writer, entries []Entry) error {
	type feature struct {
		Type       string     `json:"type"`
		BBox       []float64  `json:"bbox,omitempty"`
		Properties properties `json:"properties"`
		Geometry   geometry   `json:"geometry"`
	}
	out := bufio.NewWriter(w) // which keeps its first error for Flush
	fmt.Fprint(out, `{"type":"FeatureCollection","features":[`)
	columns := columnsFor(entries)
	separator := "\n"
	for i := range entries {
		e := &entries[i]
		text, err := json.Marshal(feature{"Feature", e.bbox(), properties{e, columns}, geometry(e.Footprint)})
		if err != nil {
			return fmt.Errorf("%s: %w", e.File, err)
		}
		fmt.Fprintf(out, "%s%s", separator, text)
		separator = ",\n"
	}
	fmt.Fprint(out, "\n]}\n")
	return out.Flush()
}
