package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/atmosphere"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

func atmosphereCommand(c *console) *cobra.Command {
	var r request
	var opts job.AtmosphereOptions
	var cell atmosphere.Cell
	var slit float64
	cmd := &cobra.Command{
		Use:   "atmosphere [--model NAME | --sounding FILE | --cell GAS=AMOUNT] [-o OUT]",
		Short: "Compute what the air does to the sea's infrared radiance",
		Long: `Atmosphere computes transmittance and emission line by line, as NASA's program CP
did. For the thermal bands of OCTS it gives the brightness temperature of a sea,
or the sea behind a brightness. With --wavenumbers it gives a spectrum.

It needs a line list from https://hitran.org. Without one, only the water continuum
absorbs. Radiances are in W/(cm2 sr cm-1). The table goes to standard output unless
there is -o.`,
		Example: `  octsconv atmosphere --model tropical --lines hitran.par --zenith 40 --surface 301
  octsconv atmosphere --sounding sonde.txt --lines hitran.par --band 11 --brightness 288.4
  octsconv atmosphere --cell CO2=6.3atm-cm --lines hitran.par --wavenumbers 580,780,1 -o co2.png`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := needsFlag(cmd, "cell", "pressure", "temperature", "length"); err != nil {
				return err
			}
			if err := needsFlag(cmd, "wavenumbers", "slit"); err != nil {
				return err
			}
			if cmd.Flags().Changed("cell") {
				opts.Cell = &cell
			}
			if opts.Wavenumbers != nil {
				opts.Wavenumbers.Slit = slit
			}
			opts.Table = c.stdout
			// Standard output may hold the table.
			c.stdout = c.stderr
			result, err := follow[report.Record](c, r.runner, nil).Atmosphere(cmd.Context(), opts)
			if err == nil {
				c.inform(result.Path)
			}
			return err
		},
	}
	f := cmd.Flags()
	f.SortFlags = false
	addPathFlags(cmd, &opts, &cell)
	f.StringVar(&opts.Lines, "lines", "", "a HITRAN `FILE` of 160-character records")
	addParsed(cmd, &opts.Rules, "rules", "hitran|report", lowerCaseOf[atmosphere.Rules],
		"the equations for a line (default: hitran)")
	addParsed(cmd, &opts.Continuum, "continuum", "roberts|report|none", lowerCaseOf[atmosphere.Continuum],
		"the water continuum (default: roberts, or the report's under its rules)")
	addParsed(cmd, &opts.Wavenumbers, "wavenumbers", "FROM,TO,STEP", parseWavenumbers, "give a spectrum, in cm-1")
	addPositive(cmd, &slit, "slit", "A", "the half base of the triangular slit, in cm-1 (default: STEP)")
	addPositive(cmd, &opts.IntegrationStep, "integration-step", "STEP",
		"the spacing of the line-by-line grid, in cm-1 (default: by the narrowest lines)")
	addParsed(cmd, &opts.Bands, "band", "N,...", parseBands, "give means over these bands of OCTS (default: 9,10,11,12)")
	addPositive(cmd, &opts.Surface, "surface", "K", "the sea's temperature (default: the lowest air's)")
	addParsed(cmd, &opts.Brightness, "brightness", "K,...", parseNumbers,
		"find the sea behind this brightness temperature")
	addPositive(cmd, &opts.Emissivity, "emissivity", "E", "the sea's emissivity (default: 1)")
	f.StringVarP(&opts.Out, "output", "o", "", "`OUT`: a table (.csv, .parquet) or a plot (.png, .svg, .pdf)")
	f.StringVar(&opts.Plot, "plot", "", "also draw the spectrum in this `FILE`")
	f.BoolVar(&opts.Overwrite, "overwrite", false, "replace a table or plot that is there")
	addAttributeFlag(cmd, &opts.Attributes)
	addDryRunFlag(cmd, &r)
	f.BoolVarP(&c.quiet, "quiet", "q", false, "print only results, warnings and errors")
	return cmd
}

// addPathFlags adds the flags that describe the air or the cell.
func addPathFlags(cmd *cobra.Command, opts *job.AtmosphereOptions, cell *atmosphere.Cell) {
	f := cmd.Flags()
	f.StringVar(&opts.Model, "model", "",
		"the `NAME` of an AFGL atmosphere: "+strings.Join(atmosphere.StandardNames(), ", ")+" (the default)")
	f.StringVar(&opts.Sounding, "sounding", "", "a radiosonde's `FILE`, as Wyoming's text or CSV; --model completes it")
	f.IntVar(&opts.Layers, "layers", 0, "cut the air into `N` layers of equal mass (default: 10)")
	f.Float64Var(&opts.Zenith, "zenith", 0, "the path's zenith angle at the surface, in `DEG`")
	addParsed(cmd, &cell.Amounts, "cell", "GAS=AMOUNT,...", func(text string) (atmosphere.PerGas, error) {
		amounts := cell.Amounts
		for part := range strings.SplitSeq(text, ",") {
			gas, amount, err := atmosphere.ParseAmount(part)
			if err != nil {
				return amounts, err
			}
			amounts[gas] += amount
		}
		return amounts, nil
	}, "a laboratory cell; an amount is molecules/cm2, or ends in atm-cm or g/cm2")
	addPositive(cmd, &cell.Pressure, "pressure", "HPA", "the cell's pressure (default: 1013.25)")
	addPositive(cmd, &cell.Temperature, "temperature", "K", "the cell's temperature (default: 296)")
	addPositive(cmd, &cell.Length, "length", "CM", "the cell's length, which lets a gas broaden its own lines")
}

// needsFlag refuses the dependent flags without the one that they qualify.
func needsFlag(cmd *cobra.Command, needed string, dependents ...string) error {
	for _, name := range dependents {
		if cmd.Flags().Changed(name) && !cmd.Flags().Changed(needed) {
			return report.Usage(fmt.Sprintf("--%s needs --%s", name, needed))
		}
	}
	return nil
}

// addPositive adds a flag for an option whose zero stands for its default, and so cannot be asked for.
func addPositive(cmd *cobra.Command, to *float64, name, kind, usage string) {
	addParsed(cmd, to, name, kind, func(text string) (float64, error) {
		numbers, err := parseNumbers(text)
		if err != nil || len(numbers) != 1 || numbers[0] <= 0 {
			return 0, report.Usage("it takes one number above 0")
		}
		return numbers[0], nil
	}, usage)
}

func lowerCaseOf[T ~string](text string) (T, error) { return T(strings.ToLower(text)), nil }

func parseWavenumbers(text string) (*atmosphere.Wavenumbers, error) {
	n, err := parseNamedNumbers(text, "from", "to", "step")
	if err != nil {
		return nil, err
	}
	return &atmosphere.Wavenumbers{From: n[0], To: n[1], Step: n[2]}, nil
}

func parseBands(text string) ([]int, error) {
	var bands []int
	for word := range strings.SplitSeq(text, ",") {
		band, err := strconv.Atoi(strings.TrimSpace(word))
		if err != nil {
			return nil, fmt.Errorf("%q is no band's number", word)
		}
		bands = append(bands, band)
	}
	return bands, nil
}
