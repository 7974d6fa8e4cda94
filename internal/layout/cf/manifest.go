package cf

import "github.com/octsconv/octsconv/dataset"

// Where the manifest lies. It is JSON, and part of the file format: a field may
// be added, but none may change its meaning.
const (
	manifestGroup    = "octsconv"
	manifestVariable = "manifest"
)

// manifest is the skeleton of the source, with the place of everything in it.
type manifest struct {
	Format string      `json:"format"`
	Root   groupRecord `json:"root"`
}

// objectRecord is what groups, tables and variables have in common.
type objectRecord struct {
	Name  rawText       `json:"name,omitempty"`
	Class rawText       `json:"class,omitempty"`
	Hints dataset.Hints `json:"hints,omitempty"`
	Attrs []attrRecord  `json:"attrs,omitempty"`
}

type groupRecord struct {
	objectRecord
	Path      string           `json:"path,omitempty"` // of the group that has its attributes
	Variables []variableRecord `json:"variables,omitempty"`
	Tables    []tableRecord    `json:"tables,omitempty"`
	Groups    []groupRecord    `json:"groups,omitempty"`
}

type tableRecord struct {
	objectRecord
	Path     string           `json:"path,omitempty"`
	Columns  []variableRecord `json:"columns,omitempty"`
	External *externalRecord  `json:"external,omitempty"`
}

type externalRecord struct {
	Name    rawText `json:"name"`
	Offset  int64   `json:"offset"`
	Header  []byte  `json:"header,omitempty"`
	Missing bool    `json:"missing,omitempty"` // the file could not be read
}

type variableRecord struct {
	objectRecord
	Type dataset.Type `json:"type"`
	Dims []dimRecord  `json:"dims,omitempty"`
	From placement    `json:"from,omitzero"`
}

type dimRecord struct {
	Name      rawText `json:"name"`
	Len       int     `json:"len"`
	Unlimited bool    `json:"unlimited,omitempty"`
}

type attrRecord struct {
	Name   rawText       `json:"name"`
	As     string        `json:"as,omitempty"` // its name here, if that is another
	Type   dataset.Type  `json:"type"`
	NULs   int           `json:"nuls,omitempty"` // that ended the text
	Latin1 bool          `json:"latin1,omitempty"`
	Hints  dataset.Hints `json:"hints,omitempty"`
}

// placement says which variable holds an array's values, and how they were changed.
type placement struct {
	Path string       `json:"path"`
	Type dataset.Type `json:"type"`

	Timed bool        `json:"timed,omitempty"` // a first dimension of time was added
	Roll  int         `json:"roll,omitempty"`  // the column that was made the first
	Log   *logScaling `json:"log,omitempty"`   // the counts were decoded

	// A word was split: CountBits stayed, and the rest went to Flags, FlagShift bits lower.
	CountBits uint32 `json:"count_bits,omitempty"`
	Flags     string `json:"flags,omitempty"`
	FlagShift int    `json:"flag_shift,omitempty"`

	// Packing is scale_factor and add_offset as written: with others, the counts mean something else.
	Packing []float64 `json:"packing,omitempty"`
}

type logScaling struct {
	Base      float64  `json:"base"`
	Slope     float64  `json:"slope"`
	Intercept float64  `json:"intercept"`
	Fill      *float64 `json:"fill,omitempty"`
	// Counts is the type in which the stored numbers were read.
	Counts dataset.Type `json:"counts"`
}

// rawText is any bytes. JSON holds each as the character of that number.
type rawText string

func (t rawText) MarshalText() ([]byte, error) { return []byte(fromLatin1(string(t))), nil }

func (t *rawText) UnmarshalText(text []byte) error {
	*t = rawText(toLatin1(string(text)))
	return nil
}

// packing returns a variable's scale_factor and add_offset.
func packing(v *dataset.Variable) []float64 {
	scale, ok := v.Attrs.Float("scale_factor")
	if !ok {
		scale = 1
	}
	offset, _ := v.Attrs.Float("add_offset")
	if scale == 1 && offset == 0 {
		return nil
	}
	return []float64{scale, offset}
}
