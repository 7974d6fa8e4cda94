package main

import (
	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/product"
)

// addLayoutFlags adds the flags that override how files of other producers are read.
func addLayoutFlags(cmd *cobra.Command, read *product.Options) {
	addParsed(cmd, &read.Scaling, "scaling", "hdf4|cf|divide|none", product.ParseScaling,
		"the rule for scale_factor and add_offset in HDF4 of other missions (default: told from the file)")
}
