package main

import (
	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/calc"
)

// addCalcFlags adds --calc and --units, which change each product as it is read.
func addCalcFlags(cmd *cobra.Command, opts *calc.Options) {
	addParsed(cmd, &opts.Formulas, "calc", "NAME=EXPR", appending(&opts.Formulas, calc.Parse),
		"add a parameter by formula, as in 'ratio=Rrs_443/Rrs_555' (repeatable)")
	addParsed(cmd, &opts.Units, "units", "PARAM=UNIT", appending(&opts.Units, calc.ParseConversion),
		"convert a parameter, as in SST=degC, or state the units of a formula's result (repeatable)")
}

// appending makes the parser of a repeatable flag from that of one value.
func appending[T any](list *[]T, parse func(string) (T, error)) func(string) ([]T, error) {
	return func(text string) ([]T, error) {
		value, err := parse(text)
		return append(*list, value), err
	}
}
