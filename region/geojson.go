package region

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/octsconv/octsconv/internal/text/geojson"
	"github.com/octsconv/octsconv/internal/text/textfile"
)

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
	root, err := geojson.Decode(text.Content)
	if err != nil {
		return nil, err
	}
	members := root.Features
	if len(members) == 0 {
		members = []*geojson.Object{root}
	}
	features := make([]feature, len(members))
	for i, member := range members {
		features[i].name = nameOf(member)
		features[i].polygons, err = appendPolygons(nil, member)
		if err != nil {
			return nil, err
		}
	}
	return features, nil
}

// nameOf returns what a feature is called: the first of the usual properties that
// it has, in any letter case, or else its id.
func nameOf(g *geojson.Object) string {
	properties, _ := g.PropertyList() // a feature need not have any
	for _, usual := range []string{"name", "label", "title", "region", "id"} {
		for _, p := range properties {
			if name := strings.TrimSpace(p.Value); name != "" && strings.EqualFold(p.Name, usual) {
				return name
			}
		}
	}
	return geojson.Text(g.ID)
}

func appendPolygons(polygons []orb.Polygon, g *geojson.Object) (_ []orb.Polygon, err error) {
	shapes := make([][][][]json.Number, 1)
	switch g.Type {
	case "Polygon":
		err = json.Unmarshal(g.Coordinates, &shapes[0])
	case "MultiPolygon":
		err = json.Unmarshal(g.Coordinates, &shapes)
	default:
		members := slices.Concat(g.Features, g.Geometries)
		if g.Geometry != nil {
			members = append(members, g.Geometry)
		}
		for i := 0; i < len(members) && err == nil; i++ {
			polygons, err = appendPolygons(polygons, members[i])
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
