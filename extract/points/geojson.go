package points

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/internal/text/geojson"
)

// position is a longitude and a latitude, as the file spells them.
type position []json.Number

func parseGeoJSON(text string) (*rawTable, error) {
	root, err := geojson.Decode(text)
	if err != nil {
		return nil, err
	}
	features := []*geojson.Object{root}
	if root.Type == "FeatureCollection" {
		features = root.Features
	}
	s := &rawTable{decimal: '.', rowNoun: "feature"}
	columns := map[string]int{}
	var places []position
	for i, f := range features {
		positions, err := positionsOf(f)
		if err != nil {
			return nil, fmt.Errorf("feature %d: %w", i+1, err)
		}
		cells, err := s.featureCells(f, columns)
		if err != nil {
			return nil, fmt.Errorf("feature %d: %w", i+1, err)
		}
		if err := checkSize(len(s.rows)+len(positions), len(s.names)+2); err != nil {
			return nil, err
		}
		for range positions {
			s.rows = append(s.rows, row{cells: cells, number: i + 1})
		}
		places = append(places, positions...)
		features[i] = nil // its memory is needed for the rows
	}
	s.addPositions(places)
	return s, nil
}

// addPositions adds the geometry as two columns, whose names no property has.
func (s *rawTable) addPositions(places []position) {
	s.lat, s.lon = "lat", "lon"
	for s.hasColumn(vocabulary(s.lat + " " + s.lon)) {
		s.lat, s.lon = "geometry_"+s.lat, "geometry_"+s.lon
	}
	first := len(s.names)
	s.names = append(s.names, s.lat, s.lon)
	for i, r := range s.rows {
		cells := resized(r.cells, len(s.names))
		cells[first] = string(places[i][1])
		cells[first+1] = string(places[i][0])
		s.rows[i].cells = cells
	}
}

// positionsOf returns each position of a feature or a bare geometry. A feature
// without a geometry has one, which is empty.
func positionsOf(o *geojson.Object) ([]position, error) {
	var list []position
	var err error
	switch {
	case o.Type == "Feature" && o.Geometry == nil:
		return []position{{"", ""}}, nil
	case o.Type == "Feature":
		return positionsOf(o.Geometry)
	case o.Type == "Point":
		list = make([]position, 1)
		err = json.Unmarshal(o.Coordinates, &list[0])
	case o.Type == "MultiPoint":
		err = json.Unmarshal(o.Coordinates, &list)
	default:
		return nil, fmt.Errorf("its type is %.40q, where a Feature, Point or MultiPoint belongs", o.Type)
	}
	if err != nil || slices.ContainsFunc(list, func(p position) bool { return len(p) < 2 }) {
		return nil, fmt.Errorf("the coordinates %.40q are not [longitude, latitude]", o.Coordinates)
	}
	return list, nil
}

// featureCells returns a feature's id and properties, and adds a column for each new name.
func (s *rawTable) featureCells(f *geojson.Object, columns map[string]int) ([]string, error) {
	properties, err := f.PropertyList()
	if err == nil {
		err = checkSize(1, len(properties))
	}
	if err != nil {
		return nil, err
	}
	cells := make([]string, len(s.names))
	set := func(key, name, value string) {
		if _, ok := columns[key]; !ok {
			columns[key] = len(s.names)
			s.names = append(s.names, trim(name))
			cells = resized(cells, len(s.names))
		}
		cells[columns[key]] = trim(value)
	}
	if f.ID != nil {
		set("id", "id", geojson.Text(f.ID))
	}
	for _, p := range properties {
		set("property "+p.Name, p.Name, p.Value)
	}
	return cells, nil
}
