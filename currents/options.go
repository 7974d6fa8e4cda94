package currents

import (
	"cmp"
	"fmt"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

// Options say what to track and how. A field that is zero takes its default.
type Options struct {
	// Param is the tracer. The default is chlorophyll, or else pigment or SST.
	Param string
	// Mask leaves out the pixels of a swath whose flags match. The default is its binning mask.
	Mask flags.Expr
	// Bounds, unless nil, limits the work to a box.
	Bounds *product.Bounds

	Template       int     // the side of a template, in pixels
	Step           int     // between templates, in pixels
	MaxSpeed       float64 // the fastest flow to look for, in m/s
	MinCorrelation float64
}

// The defaults.
const (
	DefaultTemplate       = 22
	DefaultStep           = 6
	DefaultMaxSpeed       = 0.7
	DefaultMinCorrelation = 0.6
)

// The bounds of a template's side. The upper one keeps a window's sums within 64 bits.
const minTemplate, maxTemplate = 5, 128

func (o Options) withDefaults() Options {
	o.Template = cmp.Or(o.Template, DefaultTemplate)
	o.Step = cmp.Or(o.Step, DefaultStep)
	o.MaxSpeed = cmp.Or(o.MaxSpeed, DefaultMaxSpeed)
	o.MinCorrelation = cmp.Or(o.MinCorrelation, DefaultMinCorrelation)
	return o
}

// Validate reports what is wrong with the options, whatever the images.
func (o Options) Validate() error {
	const fastest = 20 // m/s
	o = o.withDefaults()
	switch {
	case o.Template < minTemplate || o.Template > maxTemplate:
		return fmt.Errorf("option Template must be %d to %d pixels, not %d", minTemplate, maxTemplate, o.Template)
	case o.Step < 1 || o.Step > maxCells:
		return fmt.Errorf("option Step must be 1 to %d pixels, not %d", maxCells, o.Step)
	case !(o.MaxSpeed > 0 && o.MaxSpeed <= fastest):
		return fmt.Errorf("option MaxSpeed must be above 0 and at most %d m/s, not %g", fastest, o.MaxSpeed)
	case !(o.MinCorrelation > 0 && o.MinCorrelation <= 1):
		return fmt.Errorf("option MinCorrelation must be above 0 and at most 1, not %g", o.MinCorrelation)
	}
	return nil
}
