package write

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/octsconv/octsconv/internal/base/release"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/render"
)

// Choices has the fields of convert.WriteOptions, which describes them. Those
// that do not change what is written are left out of a resume key.
type Choices struct {
	Format string

	NoGeolocation bool
	Angles        bool
	Verify        bool
	Overwrite     bool `json:"-"`

	BaseURL string

	Attributes map[string]string
	Command    string `json:"-"`

	Figure render.Options

	Warn func(string) `json:"-"`
}

// Options are the caller's choices, and what a run knows besides.
type Options struct {
	Choices

	Software     string    // the program and its version
	Created      time.Time // left out if zero
	SourceSHA256 string    // of the file that the product was read from; left out if empty

	// Masked says that the user chose a swath's mask, so that its quick look adds none.
	Masked bool
	// SharedFolder says that other products go into the same folder, so that any
	// files beside the main one must be named after it.
	SharedFolder bool
	// InputFolder is the folder on disk that BaseURL stands for; if empty, that of each file.
	InputFolder string
	// Workers bounds the goroutines that compress; 0 means one for each core.
	Workers int

	inputs []string // the files that the output is made from
}

// Prepare checks the choices, and records the program and the time.
func (o *Options) Prepare() (err error) {
	if err := o.Figure.Validate(); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(o.Attributes)) {
		if err := cf.CheckAttribute(name, o.Attributes[name]); err != nil {
			return fmt.Errorf("option Attributes: %w", err)
		}
	}
	o.Software = release.Software()
	o.Created, err = release.Now()
	return err
}

// description returns the options for describing products by the CF conventions.
func (o *Options) description() cf.Options {
	return cf.Options{
		NoGeolocation: o.NoGeolocation,
		Angles:        o.Angles,
		Software:      o.Software,
		Created:       o.Created,
		SourceSHA256:  o.SourceSHA256,
		Command:       o.Command,
		Inputs:        o.inputs,
		Attributes:    o.Attributes,
		Warn:          o.Warn,
	}
}

func (o *Options) warn(text string) {
	if o.Warn != nil {
		o.Warn(text)
	}
}
