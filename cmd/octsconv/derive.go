package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/level2/czcs"
)

func deriveCommand(c *console) *cobra.Command {
	var r request
	var opts job.DeriveOptions
	cmd := &cobra.Command{
		Use:   "derive INPUT... -o OUT",
		Short: "Derive pigment and water radiances from CZCS and Shuttle Level-1 scenes",
		Long: `Derive makes a Level-2 product, ready for bin and map, from each Level-1 scene.

From CZCS Level 1A or 1B it gives Lss_443, Lss_520, Lss_550, La_670, pigment and
K_490, by one of NASA's four production algorithms. The aerosol's epsilons come
from the scene's clear water, or from --epsilon; the output records them.

From a tape of the Shuttle's Ocean Color Experiment it gives chlor_a and the water
radiances Lw_486, Lw_518 (an index of depth) and Lw_553, for each orbit segment.`,
		Example: `  octsconv derive czcs/ -o level2/
  octsconv derive scene.L1A -o pigment.nc --epsilon 1,1,1
  octsconv derive scene.L1A -o pigment.nc --algorithm 1 --clear-water 480,1200
  octsconv derive oce.TAP -o level2/`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if o := opts.CZCS; o.Epsilons == nil && (o.Algorithm == czcs.Algorithm1) != (o.ClearWater != nil) {
				return report.Usage("--algorithm 1 and --clear-water LINE,PIXEL go together")
			}
			run, err := follow(c, r.runner, c.showRecord).Derive(cmd.Context(), r.in, r.out, opts)
			summarise(c, run, "written")
			return err
		},
	}
	addOutputFlags(cmd, &r, opts.Formats())
	addParsed(
		cmd, &opts.CZCS.Algorithm, "algorithm", "1|2|3|4", parseAlgorithm,
		"the CZCS calibration and search for clear water (default 4)",
	)
	addParsed(
		cmd, &opts.CZCS.Epsilons, "epsilon", "E443,E520,E550", parseEpsilons,
		"use these epsilons, and look for no clear water",
	)
	addParsed(
		cmd, &opts.CZCS.ClearWater, "clear-water", "LINE,PIXEL", parseClearWater,
		"the pixel of clear water for algorithm 1, counted from 0",
	)
	cmd.MarkFlagsMutuallyExclusive("epsilon", "clear-water")
	cmd.Flags().BoolVar(
		&opts.CZCS.TapeScaling, "tape-scaling", false, "round the CZCS results to the 8-bit counts of the CRCST tape",
	)
	addParamFlag(cmd, &opts.Params, "keep only these parameters")
	addExprFlag(cmd, &opts.Mask, "mask", "leave out the pixels whose flags match, as in 'SATURATED | NEGLW' or default")
	cmd.Flags().BoolVar(&r.out.Angles, "angles", false, "add the sun's and the sensor's zenith and azimuth angles")
	addReadFlags(cmd, c, &r)
	return cmd
}

func parseAlgorithm(text string) (czcs.Algorithm, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < int(czcs.Algorithm1) || n > int(czcs.Algorithm4) {
		return 0, errors.New("the algorithms are 1, 2, 3 and 4")
	}
	return czcs.Algorithm(n), nil
}

func parseEpsilons(text string) (*czcs.Epsilons, error) {
	var e czcs.Epsilons
	return &e, parseTuple(
		e[:],
		text,
		"numbers",
		func(part string) (float64, error) { return strconv.ParseFloat(part, 64) },
	)
}

func parseClearWater(text string) (*czcs.Pixel, error) {
	var at [2]uint64
	err := parseTuple(
		at[:],
		text,
		"whole numbers from 0",
		func(part string) (uint64, error) { return strconv.ParseUint(part, 10, 31) },
	)
	return &czcs.Pixel{Line: int(at[0]), Pixel: int(at[1])}, err
}

// parseTuple fills dst from a text with commas between its values.
func parseTuple[T float64 | uint64](dst []T, text, kind string, parse func(string) (T, error)) error {
	wrong := fmt.Errorf("it takes %d %s, with commas between them", len(dst), kind)
	parts := strings.Split(text, ",")
	if len(parts) != len(dst) {
		return wrong
	}
	for i, part := range parts {
		var err error
		dst[i], err = parse(strings.TrimSpace(part))
		if err != nil {
			return wrong
		}
	}
	return nil
}
