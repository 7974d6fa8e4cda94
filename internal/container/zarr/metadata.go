// Package zarr writes a dataset as a Zarr store of version 3, and reads such stores.
// It follows the core specification, and xarray's conventions for what netCDF has
// beyond it: attributes, dimension names and the encoding of _FillValue.
package zarr

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"strings"

	"github.com/octsconv/octsconv/dataset"
)

// MetadataName is the file that describes a node, in the node's folder.
const MetadataName = "zarr.json"

// node is the metadata of a group or an array.
type node struct {
	Format int    `json:"zarr_format"`
	Type   string `json:"node_type"`

	Shape          []int           `json:"shape,omitzero"`
	DataType       json.RawMessage `json:"data_type,omitempty"`
	ChunkGrid      *extension      `json:"chunk_grid,omitempty"`
	ChunkKeys      *extension      `json:"chunk_key_encoding,omitempty"`
	Fill           json.RawMessage `json:"fill_value,omitempty"`
	Codecs         []extension     `json:"codecs,omitempty"`
	DimensionNames []string        `json:"dimension_names,omitzero"`
	Transformers   []extension     `json:"storage_transformers,omitempty"`

	Attributes   json.RawMessage `json:"attributes,omitempty"`
	Consolidated *consolidated   `json:"consolidated_metadata,omitempty"`
}

// consolidated repeats the metadata of every node in the root's, so that one request opens a store.
type consolidated struct {
	Kind           string                     `json:"kind"`
	MustUnderstand bool                       `json:"must_understand"`
	Metadata       map[string]json.RawMessage `json:"metadata"`
}

// extension is a chunk grid, an encoding of keys, a codec or a data type.
type extension struct {
	Name   string `json:"name"`
	Config config `json:"configuration,omitzero"`
}

// config has the settings of every extension that is supported.
type config struct {
	ChunkShape    []int       `json:"chunk_shape,omitzero"`
	Separator     string      `json:"separator,omitempty"`
	Endian        string      `json:"endian,omitempty"`
	Level         *int        `json:"level,omitempty"`
	Checksum      bool        `json:"checksum,omitempty"`
	Codecs        []extension `json:"codecs,omitempty"`
	IndexCodecs   []extension `json:"index_codecs,omitempty"`
	IndexLocation string      `json:"index_location,omitempty"`
	LengthBytes   int         `json:"length_bytes,omitempty"`
}

// The names of the extensions.
const (
	codecBytes  = "bytes"
	codecZstd   = "zstd"
	codecGzip   = "gzip"
	codecCRC    = "crc32c"
	codecShards = "sharding_indexed"
	// typeBytes of length 1 is numpy's S1, which is what xarray makes of netCDF's char.
	typeBytes = "null_terminated_bytes"
)

// attrNotes holds what netCDF records of a group and its arrays, and Zarr does not. xarray hides
// a group's attributes that begin with _nc, and leaves them out when it saves a store again.
const attrNotes = "_nc_octsconv"

type notes struct {
	Types     attrTypes            `json:"types,omitempty"`
	Arrays    map[string]attrTypes `json:"arrays,omitempty"`    // by name
	Unlimited []string             `json:"unlimited,omitempty"` // dimensions
	Members   []string             `json:"members,omitempty"`   // in order
}

// attrTypes has the type of each attribute that is numbers.
type attrTypes map[string]dataset.Type

func typesOf(attrs dataset.Attrs) attrTypes {
	types := attrTypes{}
	for _, a := range attrs {
		if a.Value.Type() != dataset.Char {
			types[a.Name] = a.Value.Type()
		}
	}
	return types
}

var ourChunkKey = regexp.MustCompile(`^c(\.\d+)*$`)

// IsOurs reports whether a folder is a store that [Write] made, with no other file in it.
func IsOurs(folder fs.FS) bool {
	root, err := readNode(folder, ".")
	if err != nil || !bytes.Contains(root.Attributes, fmt.Appendf(nil, "%q", attrNotes)) {
		return false
	}
	return fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		base := path.Base(name)
		known := entry != nil && entry.Type().IsRegular() && (base == MetadataName || ourChunkKey.MatchString(base))
		if err == nil && !entry.IsDir() && !known {
			return fs.ErrExist
		}
		return err
	}) == nil
}

// Extension ends the name of a store's folder.
const Extension = ".zarr"

// HasExtension reports whether a path is named as a store is.
func HasExtension(name string) bool {
	return strings.EqualFold(path.Ext(strings.TrimRight(name, `/\`)), Extension)
}
