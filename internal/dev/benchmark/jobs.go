package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
)

var jobs = []struct {
	name string
	run  func(*bench, context.Context, *report) error
}{
	{"convert", (*bench).convert},
	{"bin", (*bench).bin},
	{"composite", (*bench).composite},
	{"map", (*bench).mapDay},
	{"tenfold-scans", (*bench).tenfoldScans},
	{"tenfold-days", (*bench).tenfoldDays},
	{"tenfold-files", (*bench).tenfoldFiles},
}

// The bounds on memory that docs/performance.md gives.
const (
	convertMemory    = 100 * mebibyte
	geolocatedMemory = 150 * mebibyte
	binMemory        = 400 * mebibyte
)

const (
	sceneScans = 500
	twinParams = "chlor_a,Kd_490"
	// twinMask is NASA's default for binning, which l2bin takes from its data files.
	twinMask = "ATMFAIL,LAND,HILT,HISATZEN,STRAYLIGHT,CLDICE,COCCOLITH,LOWLW,CHLFAIL,CHLWARN," +
		"NAVWARN,ABSAER,MAXAERITER,ATMWARN,HISOLZEN,NAVFAIL,FILTER"
)

// own returns a run of octsconv that writes to the scratch file or folder of that name.
func (b *bench) own(label, output string, args ...string) entrant {
	output = b.scratch(output)
	return entrant{
		label:   label,
		output:  output,
		command: slices.Concat([]string{b.octsconv}, args, []string{"-o", output}),
	}
}

func rival(label, output string, command ...string) *peer {
	return &peer{entrant{label: label, output: output, command: command}, true}
}

func forScale(label, output string, command ...string) *peer {
	return &peer{entrant{label: label, output: output, command: command}, false}
}

func (b *bench) binTwins(d day, output string) []string {
	return append([]string{b.octsconv, "bin", "--param", twinParams, "-o", output}, d.twins...)
}

func (b *bench) l2bin(d day, output string) ([]string, error) {
	list, err := b.list("twins.txt", d.twins)
	return []string{
		"l2bin",
		"ifile=" + list,
		"ofile=" + output,
		"resolution=9",
		"prodtype=regional",
		"l3bprod=" + twinParams,
		"flaguse=" + twinMask,
	}, err
}

func (b *bench) convert(ctx context.Context, r *report) error {
	scene, err := b.scene(ctx, sceneScans)
	if err != nil {
		return err
	}
	byPython, byGDAL, copied := b.scratch("scene-python.nc"), b.scratch("scene-gdal.nc"), b.scratch("scene.hdf")
	return b.hold(ctx, contest{
		title: "Convert a Level-1B scene",
		ours: []*ours{
			{
				entrant: b.own("`convert --no-geolocation`", "scene-bare.nc", "convert", scene, "--no-geolocation"),
				check:   "scene", minSpeedup: 6, maxSize: 1.05, maxMemory: convertMemory,
			},
			{
				entrant:    b.own("`convert`", "scene.nc", "convert", scene),
				check:      "scene",
				minSpeedup: 3,
				maxMemory:  geolocatedMemory,
			},
		},
		peers: []*peer{
			rival("`baseline.py convert`", byPython, b.python, b.tool("baseline.py"), "convert", scene, byPython),
			// It complains of the arrays of characters, which it cannot compress, and goes on.
			rival("`gdalmdimtranslate`", byGDAL, "gdalmdimtranslate", "-q", "-of", "netCDF", "-co", "FORMAT=NC4",
				"-co", "ARRAY:COMPRESS=DEFLATE", "-co", "ARRAY:ZLEVEL=1", scene, byGDAL),
			forScale("`cp`", copied, "cp", scene, copied),
		},
	}, r)
}

func (b *bench) bin(ctx context.Context, r *report) error {
	days, err := b.days(ctx, 1)
	if err != nil {
		return err
	}
	d, ofTwins, byPython, byNASA := days[0], b.scratch("day-twins.nc"), b.scratch(
		"day-python.nc",
	), b.scratch("day-l2bin.nc")
	l2bin, err := b.l2bin(d, byNASA)
	if err != nil {
		return err
	}
	return b.hold(ctx, contest{
		title: "Bin a day",
		ours: []*ours{
			{
				entrant: entrant{label: "`bin`, NASA's layout", output: ofTwins, command: b.binTwins(d, ofTwins)},
				check:   "bins", minSpeedup: 6, maxMemory: binMemory,
			},
			{
				entrant: b.own("`bin`, NASDA's layout", "day-nasda.nc", "bin", d.nasda, "--param", "chlor_a,K_490"),
				check:   "nearby_bins", minSpeedup: 6, maxMemory: binMemory,
			},
		},
		peers: []*peer{
			rival(
				"`baseline.py bin`",
				byPython,
				append([]string{b.python, b.tool("baseline.py"), "bin", byPython}, d.twins...)...),
			forScale("`l2bin`", byNASA, l2bin...),
		},
	}, r)
}

func (b *bench) composite(ctx context.Context, r *report) error {
	own, nasas, err := b.binnedDays(ctx, 8)
	if err != nil {
		return err
	}
	entry := func(label, output string, days []string) *ours {
		return &ours{entrant: b.own(label, output, append([]string{"bin"}, days...)...), check: "bins", minSpeedup: 6}
	}
	c := contest{title: "Composite 8 days", ours: []*ours{entry("`bin`, its own days", "8day-own.nc", own)}}
	if nasas == nil {
		r.omit("l3bin: its input needs l2bin")
		return b.hold(ctx, c, r)
	}
	list, err := b.list("days.txt", nasas)
	if err != nil {
		return err
	}
	byNASA := b.scratch("8day-l3bin.nc")
	c.ours = append(c.ours, entry("`bin`, the days of `l2bin`", "8day-nasas.nc", nasas))
	c.peers = append(c.peers, rival("`l3bin`", byNASA, "l3bin", "ifile="+list, "ofile="+byNASA))
	return b.hold(ctx, c, r)
}

func (b *bench) mapDay(ctx context.Context, r *report) error {
	own, nasas, err := b.binnedDays(ctx, 1)
	if err != nil {
		return err
	}
	entry := func(label, output, day string) *ours {
		return &ours{entrant: b.own(label, output, "map", day, "--param", "chlor_a"), check: "grid", minSpeedup: 5}
	}
	c := contest{title: "Map a day", ours: []*ours{entry("`map`, its own day", "map-own.nc", own[0])}}
	if nasas == nil {
		r.omit("l3mapgen: its input needs l2bin")
		return b.hold(ctx, c, r)
	}
	byNASA := b.scratch("map-l3mapgen.nc")
	c.ours = append(c.ours, entry("`map`, the day of `l2bin`", "map-nasas.nc", nasas[0]))
	c.peers = append(c.peers, rival(
		"`l3mapgen`", byNASA, "l3mapgen", "ifile="+nasas[0], "ofile="+byNASA, "product=chlor_a",
		"projection=smi", "resolution=9km", "interp=nearest",
	))
	return b.hold(ctx, c, r)
}

func (b *bench) tenfoldScans(ctx context.Context, r *report) error {
	small, err := b.scene(ctx, sceneScans)
	if err != nil {
		return err
	}
	large, err := b.scene(ctx, 10*sceneScans)
	if err != nil {
		return err
	}
	return b.grow(ctx, growth{
		title:     "`convert` a Level-1B scene",
		small:     b.own(fmt.Sprint(sceneScans, " scans"), "short.nc", "convert", small),
		large:     b.own(fmt.Sprint(10*sceneScans, " scans"), "long.nc", "convert", large),
		maxMemory: geolocatedMemory,
	}, r, "scene", large)
}

func (b *bench) tenfoldDays(ctx context.Context, r *report) error {
	days, err := b.days(ctx, 10)
	if err != nil {
		return err
	}
	args := []string{"bin", "--param", "chlor_a,K_490", "--period", "day"}
	options, against := len(args), []string{b.tools}
	for _, d := range days {
		args, against = append(args, d.nasda), append(against, d.twins...)
	}
	return b.grow(ctx, growth{
		title:     "`bin --period day`, NASDA's layout",
		small:     b.own("1 day", "1-day", args[:options+1]...),
		large:     b.own("10 days", "10-days", args...),
		maxMemory: binMemory,
	}, r, "total", against...)
}

func (b *bench) tenfoldFiles(ctx context.Context, r *report) error {
	const files = 2000
	few, err := b.smallFiles(files)
	if err != nil {
		return err
	}
	many, err := b.smallFiles(10 * files)
	if err != nil {
		return err
	}
	return b.grow(ctx, growth{
		title:     "`convert` small Level-2 scenes",
		small:     b.own(fmt.Sprint(files, " files"), "few", "convert", few),
		large:     b.own(fmt.Sprint(10*files, " files"), "many", "convert", many),
		maxMemory: geolocatedMemory,
	}, r, "copies", strconv.Itoa(10*files))
}
