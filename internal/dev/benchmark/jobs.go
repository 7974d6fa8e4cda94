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
	{"extract", (*bench).extract},
	{"tenfold-scans", (*bench).tenfoldScans},
	{"tenfold-files", (*bench).tenfoldFiles},
	{"mission", (*bench).mission},
}

const (
	sceneScans = 500
	// The arrays that a composite and a map of chlorophyll need, in our layout and NASA's.
	binArrays  = `^(bin_num|nobs|nscenes|weights|time_rec|flags_set|.*_sum|.*_sum_squared)$|/`
	mapArrays  = `^(bin_num|weights|chlor_a_sum|BinList/(bin_num|weights)|chlor_a/sum)$`
	twinParams = "chlor_a,Kd_490"
	// twinMask is the one compiled into l2bin, which baseline.py has too.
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

func peer(label, output string, command ...string) *entrant {
	return &entrant{label: label, output: output, command: command}
}

func (b *bench) binTwins(d day, output string) []string {
	return append([]string{b.octsconv, "bin", "--mask", "l2bin", "--param", twinParams, "-o", output}, d.twins...)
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
	byPython, byGDAL := b.scratch("scene-python.nc"), b.scratch("scene-gdal.nc")
	entry := func(label, output string, more ...string) *ours {
		own := b.own(label, output, append([]string{"convert", scene}, more...)...)
		return &ours{entrant: own, check: "scene", inputs: []string{scene}}
	}
	return b.hold(ctx, contest{
		title: "Convert a Level-1B scene",
		ours: []*ours{
			entry("`convert`", "scene.nc"),
			entry("`convert --no-geolocation`", "scene-bare.nc", "--no-geolocation"),
		},
		peers: []*entrant{
			peer("`baseline.py`", byPython, b.python, b.tool("baseline.py"), "convert", scene, byPython),
			// It complains of the arrays of characters, which it cannot compress, and goes on.
			peer("`gdalmdimtranslate`", byGDAL, "gdalmdimtranslate", "-q", "-of", "netCDF", "-co", "FORMAT=NC4",
				"-co", "ARRAY:COMPRESS=DEFLATE", "-co", "ARRAY:ZLEVEL=1", scene, byGDAL),
		},
	}, r)
}

func (b *bench) bin(ctx context.Context, r *report) error {
	days, err := b.days(ctx, 1)
	if err != nil {
		return err
	}
	d := days[0]
	byPython, byNASA := b.scratch("day-python.nc"), b.scratch("day-l2bin.nc")
	l2bin, err := b.l2bin(d, byNASA)
	if err != nil {
		return err
	}
	ofTwins := func(label, name string, more ...string) *ours {
		own := entrant{label: label, output: b.scratch(name), command: append(b.binTwins(d, b.scratch(name)), more...)}
		return &ours{entrant: own, check: "bins", inputs: d.twins}
	}
	ofNASDA := b.own("`bin`, NASDA's layout", "day-nasda.nc", "bin", d.nasda, "--param", "chlor_a,K_490")
	return b.hold(ctx, contest{
		title: "Bin a day",
		ours: []*ours{
			ofTwins("`bin`", "day-twins.nc"),
			ofTwins("`bin --format nasa`", "day-twins-nasa.nc", "--format", "nasa"),
			{entrant: ofNASDA, check: "nearby_bins"},
		},
		peers: []*entrant{
			peer("`l2bin`", byNASA, l2bin...),
			peer("`baseline.py`", byPython, append([]string{b.python, b.tool("baseline.py"), "bin", byPython}, d.twins...)...),
		},
	}, r)
}

// composite adds up days that overlap little, as real ones do, and days that share every bin.
func (b *bench) composite(ctx context.Context, r *report) error {
	const days = 8
	own, nasas, err := b.binnedDays(ctx, days)
	if err != nil {
		return err
	}
	entry := func(label, output string, days []string) *ours {
		own := b.own(label, output, append([]string{"bin"}, days...)...)
		return &ours{entrant: own, check: "bins", inputs: days, arrays: binArrays}
	}
	distinct := contest{title: "Composite 8 days", ours: []*ours{entry("`bin`, its own days", "8day-own.nc", own)}}
	if nasas == nil {
		r.omit("l3bin: its input needs l2bin")
		return b.hold(ctx, distinct, r)
	}
	copies, err := b.redated(ctx, nasas[0], days)
	if err != nil {
		return err
	}
	holdBesideL3bin := func(c contest, days []string) error {
		list, err := b.list("days.txt", days)
		if err != nil {
			return err
		}
		byNASA := b.scratch("8day-l3bin.nc")
		c.ours = append(c.ours, entry("`bin`, the days of `l2bin`", "8day-nasas.nc", days))
		c.peers = append(c.peers, peer("`l3bin`", byNASA, "l3bin", "ifile="+list, "ofile="+byNASA))
		return b.hold(ctx, c, r)
	}
	if err := holdBesideL3bin(distinct, nasas); err != nil {
		return err
	}
	return holdBesideL3bin(contest{title: "Composite 8 copies of a day"}, copies)
}

func (b *bench) mapDay(ctx context.Context, r *report) error {
	own, nasas, err := b.binnedDays(ctx, 1)
	if err != nil {
		return err
	}
	entry := func(label, output, day string) *ours {
		own := b.own(label, output, "map", day, "--param", "chlor_a")
		return &ours{entrant: own, check: "grid", inputs: []string{day}, arrays: mapArrays}
	}
	c := contest{title: "Map a day", ours: []*ours{entry("`map`, its own day", "map-own.nc", own[0])}}
	if nasas == nil {
		r.omit("l3mapgen: its input needs l2bin")
		return b.hold(ctx, c, r)
	}
	byNASA := b.scratch("map-l3mapgen.nc")
	c.ours = append(c.ours, entry("`map`, the day of `l2bin`", "map-nasas.nc", nasas[0]))
	c.peers = append(c.peers, peer("`l3mapgen`", byNASA, "l3mapgen", "ifile="+nasas[0], "ofile="+byNASA,
		"product=chlor_a", "projection=smi", "resolution=9km", "interp=nearest"))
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
		title: "`convert` a Level-1B scene",
		small: b.own(fmt.Sprint(sceneScans, " scans"), "short.nc", "convert", small),
		large: b.own(fmt.Sprint(10*sceneScans, " scans"), "long.nc", "convert", large),
	}, r, "scene", large)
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
		title: "`convert` small Level-2 scenes",
		small: b.own(fmt.Sprint(files, " files"), "few", "convert", few),
		large: b.own(fmt.Sprint(10*files, " files"), "many", "convert", many),
	}, r, "copies", strconv.Itoa(10*files))
}
