// Package geojson decodes the objects of a GeoJSON text, for readers of points and of polygons.
//
// orb's decoder does not serve: it cannot take a null member, reads a coordinate that
// is null or absent as 0, and loses the order of properties and the digits of their numbers.
package geojson

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/internal/base/limits"
)

// maxObjects bounds the JSON objects and arrays of a text. Each takes up to 200 bytes
// once it is decoded, from as few as 3 of text.
const maxObjects = 5_000_000

// Object is any GeoJSON object. Members that its type does not have are empty.
type Object struct {
	Type                 string
	Features, Geometries []*Object // none is nil
	Geometry             *Object
	Coordinates          json.RawMessage
	ID                   json.RawMessage
	Properties           json.RawMessage
}

// Decode returns the root of a text in UTF-8. It refuses positions that are said
// to be in anything but WGS 84 longitude and latitude.
func Decode(text string) (*Object, error) {
	// Every member of a list follows a comma or a bracket, so the commas bound null and scalar members too.
	if strings.Count(text, "{")+strings.Count(text, "[") > maxObjects || strings.Count(text, ",") > 3*maxObjects {
		return nil, &limits.Error{What: "the GeoJSON text", Limit: maxObjects, Unit: "objects and positions"}
	}
	var root struct {
		Object
		CRS struct{ Properties struct{ Name string } }
	}
	if err := json.Unmarshal([]byte(text), &root); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return nil, fmt.Errorf("not GeoJSON: line %d: %w", 1+strings.Count(text[:syntax.Offset], "\n"), err)
		}
		return nil, fmt.Errorf("not GeoJSON: %w", err)
	}
	crs := root.CRS.Properties.Name
	if crs != "" && !strings.HasSuffix(crs, "CRS84") && !strings.HasSuffix(crs, ":4326") {
		return nil, fmt.Errorf("the positions are in %.60q: export them in WGS 84 longitude and latitude", crs)
	}
	root.fillNulls(&Object{})
	return &root.Object, nil
}

// fillNulls puts an object without a type in place of each null member of a list.
func (o *Object) fillNulls(empty *Object) {
	for _, members := range [][]*Object{o.Features, o.Geometries} {
		for i, member := range members {
			if member == nil {
				members[i] = empty
			} else {
				member.fillNulls(empty)
			}
		}
	}
	if o.Geometry != nil {
		o.Geometry.fillNulls(empty)
	}
}

// Property is a property of a feature, with its value as [Text] gives it.
type Property struct{ Name, Value string }

// PropertyList returns a feature's properties in the order of the file.
func (o *Object) PropertyList() ([]Property, error) {
	if Text(o.Properties) == "" {
		return nil, nil
	}
	decoder := json.NewDecoder(bytes.NewReader(o.Properties))
	if open, _ := decoder.Token(); open != json.Delim('{') {
		return nil, errors.New("its properties are not an object")
	}
	var list []Property
	for decoder.More() {
		name, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return nil, err
		}
		list = append(list, Property{fmt.Sprint(name), Text(value)})
	}
	return list, nil
}

// Text returns a string's text, nothing for null or an absent value, and any other value as compact JSON.
func Text(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) == nil {
		return text
	}
	var compact bytes.Buffer
	if json.Compact(&compact, value) != nil {
		return ""
	}
	return compact.String()
}
