package points

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// geoObject is any GeoJSON object. It is decoded here, and not by a library, to
// keep the order of the properties and the digits of their numbers.
type geoObject struct {
	Type        string
	Features    []geoObject
	Geometry    *geoObject
	Coordinates json.RawMessage
	ID          json.RawMessage
	Properties  json.RawMessage
	CRS         struct{ Properties struct{ Name string } }
}

func parseGeoJSON(text string) (*sheet, error) {
	var root geoObject
	if err := json.Unmarshal([]byte(text), &root); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return nil, fmt.Errorf("line %d is not valid JSON: %w", 1+strings.Count(text[:syntax.Offset], "\n"), err)
		}
		return nil, fmt.Errorf("not GeoJSON: %w", err)
	}
	if crs := root.CRS.Properties.Name; crs != "" && !strings.HasSuffix(crs, "CRS84") &&
		!strings.HasSuffix(crs, ":4326") {
		return nil, fmt.Errorf("the positions are in %.60q: export them in WGS 84 longitude and latitude", crs)
	}
	features := []geoObject{root}
	if root.Type == "FeatureCollection" {
		features = root.Features
	}
	s, columns := &sheet{decimal: '.'}, map[string]int{}
	var places [][]json.Number
	for i, f := range features {
		place := fmt.Sprintf("feature %d", i+1)
		positions, err := f.positions()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", place, err)
		}
		cells, err := s.featureCells(f, columns)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", place, err)
		}
		if err := checkSize(len(s.rows)+len(positions), len(s.names)); err != nil {
			return nil, err
		}
		for _, p := range positions {
			s.rows, places = append(s.rows, Row{Place: place, Cells: cells}), append(places, p)
		}
	}
	s.addPositions(places)
	return s, nil
}

// addPositions adds the geometry as two columns, whose names no property has.
func (s *sheet) addPositions(places [][]json.Number) {
	s.lat, s.lon = "lat", "lon"
	for s.hasColumn(vocabulary(s.lat + " " + s.lon)) {
		s.lat, s.lon = "geometry_"+s.lat, "geometry_"+s.lon
	}
	for i, r := range s.rows {
		s.rows[i].Cells = slices.Concat(
			r.Cells, make([]string, len(s.names)-len(r.Cells)), []string{string(places[i][1]), string(places[i][0])},
		)
	}
	s.names = append(s.names, s.lat, s.lon)
}

// positions returns each [longitude, latitude] of a feature or a bare geometry. A
// feature without a geometry has one, which is empty.
func (o geoObject) positions() ([][]json.Number, error) {
	var list [][]json.Number
	var err error
	switch {
	case o.Type == "Feature" && o.Geometry == nil:
		return [][]json.Number{{"", ""}}, nil
	case o.Type == "Feature":
		return o.Geometry.positions()
	case o.Type == "Point":
		list = make([][]json.Number, 1)
		err = json.Unmarshal(o.Coordinates, &list[0])
	case o.Type == "MultiPoint":
		err = json.Unmarshal(o.Coordinates, &list)
	default:
		return nil, fmt.Errorf("its type is %.40q, where a Feature, Point or MultiPoint belongs", o.Type)
	}
	if err != nil || slices.ContainsFunc(list, func(p []json.Number) bool { return len(p) < 2 }) {
		return nil, fmt.Errorf("the coordinates %.40q are not [longitude, latitude]", o.Coordinates)
	}
	return list, nil
}

// featureCells returns a feature's id and properties, and adds a column for each new name.
func (s *sheet) featureCells(f geoObject, columns map[string]int) ([]string, error) {
	cells := slices.Repeat([]string{""}, len(s.names))
	set := func(key, name string, value json.RawMessage) {
		if _, ok := columns[key]; !ok {
			columns[key], s.names, cells = len(s.names), append(s.names, trim(name)), append(cells, "")
		}
		cells[columns[key]] = cellOf(value)
	}
	if f.ID != nil {
		set("id", "id", f.ID)
	}
	if cellOf(f.Properties) == "" {
		return cells, nil
	}
	decoder := json.NewDecoder(bytes.NewReader(f.Properties))
	if open, _ := decoder.Token(); open != json.Delim('{') {
		return nil, errors.New("its properties are not an object")
	}
	for decoder.More() {
		var value json.RawMessage
		name, err := decoder.Token()
		if err := errors.Join(err, decoder.Decode(&value)); err != nil {
			return nil, err
		}
		set(fmt.Sprint("property ", name), fmt.Sprint(name), value)
	}
	return cells, nil
}

// cellOf returns a string's text, nothing for null, and any other value as JSON.
func cellOf(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) == nil {
		return trim(text)
	}
	var compact bytes.Buffer
	if json.Compact(&compact, value) != nil {
		return ""
	}
	return compact.String()
}
