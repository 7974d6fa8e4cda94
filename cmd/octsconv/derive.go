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
	"github.com/octsconv/octsconv/level2/inwater"
	"github.com/octsconv/octsconv/level2/octs"
)

func deriveCommand(c *console) *cobra.Command {
	var r request
	var opts job.DeriveOptions
	cmd := &cobra.Command{
		Use:   "derive INPUT... -o OUT",
		Short: "Derive chlorophyll, water reflectances and SST",
		Long: `Derive makes products that are ready for bin and map. The input decides which:

  Rrs or nLw of OCTS, CZCS,   chlor_a (OCI), chl_ocx, Kd_490 and poc; for a swath,
  SeaWiFS, MODIS or VIIRS     bins or a map
  OCTS Level 1B, visible      Rrs_412 to Rrs_667, aot_862, angstrom, flags, and the
                              four above (experimental)
  OCTS Level 1B, thermal      SST and brightness temperatures (experimental)
  CZCS Level 1A or 1B         Lss_443, Lss_520, Lss_550, La_670, pigment and K_490
  The Shuttle's OCE tape      chlor_a, Lw_486, Lw_518 (an index of depth) and Lw_553

The output records every option and default. With --format hdf4, OCTS becomes
NASDA's Level 2.`,
		Example: `  octsconv derive L2OC1G -o chlorophyll.nc
  octsconv derive modis/ -o chlorophyll/ --coefficients r2018
  octsconv derive L1BVNL -o level2/ --ozone 320 --pressure 1018 --wind 7
  octsconv derive scene.L1A -o pigment.nc --epsilon 1,1,1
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
	addParsed(cmd, &opts.Coefficients, "coefficients", "r2022|r2018|nasda", inwater.ParseCoefficients,
		"the in-water algorithms: NASA's of 2022 or 2018, or NASDA's for OCTS (default r2022)")
	addOCTSFlags(cmd, &opts.OCTS)
	addCZCSFlags(cmd, &opts.CZCS)
	addParamFlag(cmd, &opts.Params, "keep only these parameters")
	addExprFlag(cmd, &opts.Mask, "mask", "leave out the pixels whose flags match, as in 'SATURATED | NEGLW' or default")
	cmd.Flags().BoolVar(&r.out.Angles, "angles", false, "add the sun's and the sensor's zenith and azimuth angles")
	addReadFlags(cmd, c, &r)
	return cmd
}

func addOCTSFlags(cmd *cobra.Command, o *octs.Options) {
	addParsed(cmd, &o.Ozone, "ozone", "DU", parseAmount,
		fmt.Sprint("the ozone over an OCTS scene (default ", octs.DefaultOzone, ")"))
	addParsed(cmd, &o.Pressure, "pressure", "HPA", parseAmount,
		fmt.Sprint("the pressure at sea level (default ", octs.DefaultPressure, ")"))
	addParsed(cmd, &o.Wind, "wind", "M/S", parseAmount, fmt.Sprint("the wind's speed (default ", octs.DefaultWind, ")"))
	addParsed(cmd, &o.Gains, "gains", "nasa|none|G1,..", parseGains,
		"factors for OCTS's bands 1 to 8 (default nasa for NASA's layout, none for NASDA's)")
	addParsed(cmd, &o.Gases, "gases", "all|none", parseGases,
		"correct OCTS for ozone and oxygen, or not, for simulations (default all)")
}

func addCZCSFlags(cmd *cobra.Command, o *czcs.Options) {
	addParsed(cmd, &o.Algorithm, "algorithm", "1|2|3|4", parseAlgorithm,
		"the CZCS calibration and search for clear water (default 4)")
	addParsed(cmd, &o.Epsilons, "epsilon", "E443,E520,E550", parseEpsilons,
		"use these CZCS epsilons, and look for no clear water")
	addParsed(cmd, &o.ClearWater, "clear-water", "LINE,PIXEL", parseClearWater,
		"the pixel of clear water for algorithm 1, counted from 0")
	cmd.MarkFlagsMutuallyExclusive("epsilon", "clear-water")
	cmd.Flags().BoolVar(&o.TapeScaling, "tape-scaling", false,
		"round the CZCS results to the 8-bit counts of the CRCST tape")
}

func parseReal(text string) (float64, error) { return strconv.ParseFloat(text, 64) }

func parseAmount(text string) (*float64, error) {
	x, err := parseReal(strings.TrimSpace(text))
	if err != nil {
		return nil, errors.New("it takes a number")
	}
	return &x, nil
}

func parseGases(text string) (octs.Gases, error) { return octs.Gases(strings.ToLower(text)), nil }

func parseGains(text string) ([]float64, error) {
	gains := octs.UnitGains()
	switch strings.ToLower(text) {
	case "nasa":
		return octs.NASAGains(), nil
	case "none":
		return gains, nil
	}
	if err := parseTuple(gains, text, "numbers", parseReal); err != nil {
		return nil, fmt.Errorf("%w, or nasa or none", err)
	}
	return gains, nil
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
	return &e, parseTuple(e[:], text, "numbers", parseReal)
}

func parseClearWater(text string) (*czcs.Pixel, error) {
	var at [2]uint64
	err := parseTuple(at[:], text, "whole numbers from 0", func(part string) (uint64, error) {
		return strconv.ParseUint(part, 10, 31)
	})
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
