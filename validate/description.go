package validate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
)

// description is what NASDA's format description asks of one product.
type description struct {
	attrs, arrays []item
	err           error // why the description is only partial
}

// item is an attribute or an array. A length of 0 in its shape stands for any.
type item struct {
	name     string
	typ      dataset.Type
	shape    []int
	optional bool
}

const (
	text   = dataset.Char
	octet  = dataset.Uint8
	short  = dataset.Int16
	ushort = dataset.Uint16
	long   = dataset.Int32
	single = dataset.Float32
)

// items returns required items of one type and shape, whose names commas separate.
func items(names string, t dataset.Type, shape ...int) []item {
	var list []item
	for name := range strings.SplitSeq(names, ",") {
		list = append(list, item{name: strings.TrimSpace(name), typ: t, shape: shape})
	}
	return list
}

// optional marks items that nothing is computed from: they need only be right where they are there.
func optional(lists ...[]item) []item {
	all := slices.Concat(lists...)
	for i := range all {
		all[i].optional = true
	}
	return all
}

var (
	commonAttrs = slices.Concat(
		items("Product Name, Title, Mission, Sensor, Data Sub-type, Start Time, End Time", text, 0),
		items("Start Year, Start Day, End Year, End Day", short, 1),
		items("Start Millisec, End Millisec", long, 1),
		optional(
			items("Data Center, Replacement Flag, Software ID, Processing Time", text, 0),
			items("Latitude Units, Longitude Units", text, 0),
		),
	)
	orbitAttrs = slices.Concat(
		items("Data Type", text, 0),
		items("Orbit Number", long, 1),
		optional(
			items("Scene Center Time, Node Crossing Time", text, 0), items("Missing Frames", long, 1),
			items("RSP path", short, 1),
		),
	)
	cornerAttrs = items(
		`Scene Center Latitude, Scene Center Longitude, Upper Left Latitude, Upper Left Longitude, Upper Right Latitude,
		Upper Right Longitude, Lower Left Latitude, Lower Left Longitude, Lower Right Latitude, Lower Right Longitude`,
		single,
		1,
	)
	periodAttrs = slices.Concat(items("Product Type", text, 0), items("Data Bins", long, 1),
		items("Period Start Year, Period Start Day, Period End Year, Period End Day", short, 1))
	imageAttrs = slices.Concat(items("Parameter, Map Projection, Scaling", text, 0),
		items("Number of Lines, Number of Columns", long, 1), items("Slope, Intercept", single, 0))
)

// describe returns the description of the NASDA product that root holds.
func describe(root *dataset.Group) description {
	d := description{attrs: slices.Clone(commonAttrs)}
	switch {
	case nasda.Is(root, "3binnedmap"):
		d.attrs = slices.Concat(
			d.attrs,
			periodAttrs,
			imageAttrs,
			items("Data Minimum, Data Maximum", single, 0),
			items(
				"Northernmost Latitude, Southernmost Latitude, Westernmost Longitude, Easternmost Longitude, "+
					"Latitude Step, Longitude Step",
				single, 1,
			),
		)
		d.addImages(root, "l3bm_")
	case nasda.Is(root, "3binned"):
		d.attrs = slices.Concat(d.attrs, periodAttrs, items("Percent Data Bins", single, 1))
		d.arrays = slices.Concat(
			items("SEAGrid/bins", long, 1),
			items("SEAGrid/radius, SEAGrid/seam_lon", dataset.Float64, 1),
			items(
				"BinIndex/row_num, BinIndex/start_num, BinIndex/begin, BinIndex/extent, BinIndex/max, BinList/bin_num",
				long, 0,
			),
			items("BinList/nobs, BinList/nscenes, BinList/time_rec, BinList/flags_set", short, 0),
			items("BinList/weights", single, 0),
		)
	case nasda.Is(root, "3map"):
		d.attrs = slices.Concat(
			d.attrs, orbitAttrs, cornerAttrs, imageAttrs,
			items("Pixel Spacing, Reference Latitude, Reference Longitude", single, 1),
		)
		d.arrays = optional(items("nm_mark", short, 4), items("pxl, lat_lon", short, 0), items("lat_lon_v", single, 0))
		d.addImages(root, "map_")
	default:
		d.addScene(root)
	}
	return d.forCEOS(root)
}

func (d *description) addImages(root *dataset.Group, prefix string) {
	rows, _ := root.Attrs.Int("Number of Lines")
	cols, _ := root.Attrs.Int("Number of Columns")
	images := scene.Arrays(root, func(v *dataset.Variable) bool { return strings.HasPrefix(v.Name, prefix) })
	if len(images) == 0 {
		d.arrays = append(d.arrays, item{name: prefix + "*"})
	}
	for _, v := range images {
		d.arrays = append(d.arrays, item{v.Name, octet, []int{rows, cols}, false},
			item{"palette_" + strings.TrimPrefix(v.Name, prefix), octet, []int{3, 256}, true})
	}
}

func (d *description) addScene(root *dataset.Group) {
	scans, _ := root.Attrs.Int("Number of Scan Lines")
	perScan, _ := root.Attrs.Int("Lines per Scan")
	pixels, _ := root.Attrs.Int("Pixels per Scan Line")
	lines := scans * perScan
	suite := nasda.Info(root, "").Suite
	d.attrs = slices.Concat(
		d.attrs, orbitAttrs, items("Pixels per Scan Line, Number of Scan Lines, Lines per Scan", long, 1),
	)
	d.arrays = slices.Concat(items("msec", long, scans), optional(
		items("miss_qual, off_time, opr_mode, DSP_sys, SDE_sys, tilt_flag", ushort, scans),
		items("eng_qual", octet, scans, 24), items("pre", octet, scans, 128), items("octs_tlm", ushort, scans, 120),
		items("tilt", single, scans), items("tilt_seg", short, 1),
		items("orb_vec, orb_vel, sun_ref, att_ang, sc_att", single, scans, 3), items("gain", ushort, 0, scans),
		items("s_satp", short, 0, lines),
	))
	first := 1
	bands := 8
	if suite == "TI" {
		first = 9
		bands = 4
	}
	ties := []int{scans, lengthOf(root, "pxl")}
	switch {
	case nasda.Is(root, "1a"):
		d.arrays = append(d.arrays, items("l1a_data", ushort, bands, lines, pixels)...)
		if perScan == 10 {
			ties = []int{bands, 2 * scans, ties[1]}
		}
	case nasda.Is(root, "1b"):
		for band := first; band < first+bands; band++ {
			d.arrays = append(d.arrays, items(fmt.Sprintf("l1b_b%d_data", band), ushort, lines, pixels)...)
		}
	default:
		d.addParameters(suite, lines, pixels)
	}
	if nasda.Is(root, "1") {
		d.attrs = append(d.attrs, items("Saturated Pixels, Non-Saturated Pixels", long, bands)...)
	}
	if calibration := []string{"SOL", "LAM", "ELE"}; !slices.Contains(calibration, root.Attrs.Text("Data Type")) {
		d.attrs = append(d.attrs, cornerAttrs...)
		d.arrays = slices.Concat(d.arrays, items("pxl, det", short, 0), items("lat, lon", single, ties...))
	}
}

func (d *description) addParameters(suite string, lines, pixels int) {
	names := suite
	flags := 6
	switch suite {
	case "OC1":
		names = "nLw_412, nLw_443, nLw_490, nLw_520, nLw_565, La_670, La_765, La_865"
		flags = 16
		d.arrays = append(d.arrays, items("eps_68, tau_865", octet, lines, pixels)...)
	case "OC2":
		names = "CZCS_pigment, chlor_a, K_490, l2_flags"
		flags = 16
	case "VI", "SST":
	default:
		d.err = errUnknownSubType
		return
	}
	d.arrays = append(d.arrays, items(names, ushort, lines, pixels)...)
	d.attrs = append(d.attrs, items("Flag Percentages", single, flags)...)
}

func lengthOf(root *dataset.Group, array string) int {
	if v := root.Find(array); v != nil {
		return v.Len()
	}
	return 0
}
