package main

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// addLayoutFlags adds the flags that override how files of other producers are read.
func addLayoutFlags(cmd *cobra.Command, read *product.Options) {
	addParsed(cmd, &read.Scaling, "scaling", "hdf4|cf|divide|none", product.ParseScaling,
		"the rule for scale_factor and add_offset in HDF4 of other missions (default: told from the file)")
	cmd.Flags().BoolVar(&read.SkipUnsupported, "skip-unsupported", false,
		"leave out arrays whose compression cannot be decoded, and name them")
	addParsed(cmd, &read.ChlorophyllBias, "chlorophyll-bias", "B", parseBias,
		"chlorophyll in JAXA's flat maps is 10^(0.0005 count - B) (default 2)")
	addParsed(cmd, &read.ByteOrder, "byte-order", "big|little", product.ParseByteOrder,
		"the byte order of JAXA's flat maps (default: told from the data)")
}

func parseBias(text string) (*float64, error) {
	bias, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return nil, report.Usage("it is not a number")
	}
	return &bias, product.Options{ChlorophyllBias: &bias}.Validate()
}
