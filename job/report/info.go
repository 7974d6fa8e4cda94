package report

import "time"

// Description says what one file holds.
type Description struct {
	Record
	Wrapper  string // gzip, bzip2 or compress; empty if the file is not wrapped
	Products []*Summary
}

// Summary describes one product.
type Summary struct {
	Kind      string `json:"kind"` // swath, bins, map or container
	Format    string `json:"format"`
	Layout    string `json:"layout,omitempty"`
	Name      string `json:"name,omitempty"` // that its output gets in a directory
	Title     string `json:"title,omitempty"`
	Platform  string `json:"platform,omitempty"`
	Sensor    string `json:"sensor,omitempty"`
	Level     string `json:"level,omitempty"`
	Suite     string `json:"suite,omitempty"`
	Coverage  string `json:"coverage,omitempty"`
	Orbit     int    `json:"orbit,omitempty"`
	Synthetic bool   `json:"synthetic,omitempty"`

	Start  time.Time `json:"start,omitzero"`
	End    time.Time `json:"end,omitzero"`
	Period *Period   `json:"period,omitempty"`
	Bounds *Bounds   `json:"bounds,omitempty"`

	Lines      int    `json:"lines,omitempty"`
	Pixels     int    `json:"pixels,omitempty"`
	Projection string `json:"projection,omitempty"`
	Bins       *int   `json:"bins,omitempty"`
	Rows       int    `json:"rows,omitempty"`
	Sums       string `json:"sums,omitempty"`

	Parameters  []Parameter `json:"parameters,omitempty"`
	Flags       []string    `json:"flags,omitempty"`
	Arrays      []Array     `json:"arrays,omitempty"` // of a container
	Mask        string      `json:"mask,omitempty"`
	Incomplete  string      `json:"incomplete,omitempty"`
	Assumptions []string    `json:"assumptions,omitempty"`
}

// Period is the days that a composite stands for.
type Period struct {
	Kind  string `json:"kind"`
	First string `json:"first"`
	Last  string `json:"last"`
}

// Bounds is a box in degrees. West is greater than East across the date line.
type Bounds struct {
	South float64 `json:"south"`
	North float64 `json:"north"`
	West  float64 `json:"west"`
	East  float64 `json:"east"`
}

// Parameter is one quantity of a product.
type Parameter struct {
	Name     string `json:"name"`
	LongName string `json:"long_name,omitempty"`
	Units    string `json:"units,omitempty"`
	// Wavelength is the centre of its band in nm, or 0.
	Wavelength float64 `json:"wavelength_nm,omitempty"`
}

// Array is one array, or one column of a table.
type Array struct {
	Name  string `json:"name"`
	Type  string `json:"type"`
	Shape []int  `json:"shape"`
}
