package region

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/octsconv/octsconv/internal/text/textfile"
)

// geoObject is any GeoJSON object. It is decoded here because orb cannot take a
// null member, and reads a coordinate that is null or absent as 0.
type geoObject struct {
	Type                 string
	Features, Geometries []geoObject
	Geometry             *geoObject
	Coordinates          json.RawMessage
	ID, Properties       json.RawMessage
}

// feature is one named part of a file. Its name may be empty.
type feature struct {
	name     string
	polygons []orb.Polygon
}

// parseFeatures returns the features in a GeoJSON file, however an editor saved it.
// A file that is no collection is one feature.
func parseFeatures(data []byte) ([]feature, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("not GeoJSON: %w", err)
	}
	var root geoObject
	if err := json.Unmarshal([]byte(text.Content), &root); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			line := 1 + strings.Count(text.Content[:syntax.Offset], "\n")
			return nil, fmt.Errorf("not GeoJSON: line %d: %w", line, err)
		}
		return nil, fmt.Errorf("not GeoJSON: %w", err)
	}
	members := root.Features
	if len(members) == 0 {
		members = []geoObject{root}
	}
	features := make([]feature, len(members))
	for i, member := range members {
		features[i].name = member.name()
		features[i].polygons, err = member.appendPolygons(nil)
		if err != nil {
			return nil, err
		}
	}
	return features, nil
}

// name returns what a feature is called: the first of the usual properties that
// it has, in any letter case, or else its id.
func (g *geoObject) name() string {
	var properties map[string]json.RawMessage
	_ = json.Unmarshal(g.Properties, &properties) // a feature need not have any
	keys := slices.Sorted(maps.Keys(properties))
	for _, usual := range []string{"name", "label", "title", "region", "id"} {
		for _, key := range keys {
			if name := scalarText(properties[key]); name != "" && strings.EqualFold(key, usual) {
				return name
			}
		}
	}
	return scalarText(g.ID)
}

// scalarText returns a JSON string or number as text, and anything else as "".
func scalarText(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) == nil {
		return strings.TrimSpace(text)
	}
	var number json.Number
	if json.Unmarshal(value, &number) == nil {
		return number.String()
	}
	return ""
}

func (g *geoObject) appendPolygons(polygons []orb.Polygon) (_ []orb.Polygon, err error) {
	shapes := make([][][][]json.Number, 1)
	switch g.Type {
	case "Polygon":
		err = json.Unmarshal(g.Coordinates, &shapes[0])
	case "MultiPolygon":
		err = json.Unmarshal(g.Coordinates, &shapes)
	default:
		members := slices.Concat(g.Features, g.Geometries)
		if g.Geometry != nil {
			members = append(members, *g.Geometry)
		}
		for i := 0; i < len(members) && err == nil; i++ {
			polygons, err = members[i].appendPolygons(polygons)
		}
		return polygons, err
	}
	if err != nil {
		return nil, fmt.Errorf("the coordinates of a %s are not rings of [longitude, latitude]", g.Type)
	}
	for _, rings := range shapes {
		polygon := make(orb.Polygon, len(rings))
		for i, positions := range rings {
			polygon[i], err = ringOf(positions)
			if err != nil {
				return nil, err
			}
		}
		if len(polygon) > 0 {
			polygons = append(polygons, polygon)
		}
	}
	return polygons, nil
}

func ringOf(positions [][]json.Number) (orb.Ring, error) {
	ring := make(orb.Ring, len(positions))
	for i, position := range positions {
		position = append(position, "", "")
		lon, lonErr := position[0].Float64()
		lat, latErr := position[1].Float64()
		if lonErr != nil || latErr != nil {
			return nil, fmt.Errorf("position %d of a ring lacks its longitude or its latitude", i+1)
		}
		ring[i] = orb.Point{lon, lat}
	}
	return ring, nil
}
