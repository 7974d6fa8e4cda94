package region

import (
	"encoding/json"
	"errors"
	"fmt"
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
}

// parsePolygons returns the polygons in a GeoJSON file, however an editor saved it.
func parsePolygons(data []byte) ([]orb.Polygon, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("not GeoJSON: %w", err)
	}
	var root geoObject
	if err := json.Unmarshal([]byte(text.Content), &root); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return nil, fmt.Errorf("not GeoJSON: line %d: %w", 1+strings.Count(text.Content[:syntax.Offset], "\n"), err)
		}
		return nil, fmt.Errorf("not GeoJSON: %w", err)
	}
	return root.appendPolygons(nil)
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
