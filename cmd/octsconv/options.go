package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/write"
)

// parsed is the value of a flag that a function reads, so that a fault in it is wrong usage.
type parsed[T any] struct {
	to    *T
	parse func(string) (T, error)
	kind  string
	text  string
}

func (p *parsed[T]) Set(text string) (err error) {
	p.text = text
	*p.to, err = p.parse(text)
	return err
}

func (p *parsed[T]) String() string { return p.text }

func (p *parsed[T]) Type() string { return p.kind }

// addParsed adds a flag. kind stands for its value in the help; if it is words
// joined by |, the shell completes them.
func addParsed[T any](cmd *cobra.Command, to *T, name, kind string, parse func(string) (T, error), usage string) {
	cmd.Flags().Var(&parsed[T]{to: to, parse: parse, kind: kind}, name, usage)
	var choices []string
	if strings.Contains(kind, "|") {
		choices = strings.Split(kind, "|")
	}
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

func needsInputs(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return batch.Usage("no input was given")
	}
	return nil
}

// addReadFlags adds the flags of every command that reads products, but for --sums.
func addReadFlags(cmd *cobra.Command, c *console, s *batch.Settings) {
	cmd.Args = needsInputs
	f := cmd.Flags()
	f.SortFlags = false
	f.BoolVar(&s.Read.ZeroIsData, "zero-is-data", false, "read count 0 of a NASDA map as a value, not as no data")
	f.IntVar(&s.Read.PositionBand, "position-band", 0, "take a Level-1A LAC scene's positions from this `BAND` (default: its first)")
	f.IntVarP(&s.Jobs, "jobs", "j", 0, "work on `N` files at once (default: one for each core)")
	f.BoolVar(&c.json, "json", false, "print one JSON object for each file")
}

func addSumsFlag(cmd *cobra.Command, s *batch.Settings) {
	addParsed(cmd, &s.Read.Sums, "sums", "linear|log", binning.ParseSums, "what a binned product adds up, where it does not say (default: told from its data)")
}

// addOutputFlags adds the flags of a command that writes products in those formats.
func addOutputFlags(cmd *cobra.Command, s *batch.Settings, formats ...write.Format) {
	names := make([]string, len(formats))
	for i, format := range formats {
		names[i] = string(format)
	}
	check := func(format write.Format) error {
		for _, allowed := range formats {
			if format == allowed {
				return nil
			}
		}
		return batch.UsageError{Err: fmt.Errorf("%s writes %s, not %s", cmd.Name(), strings.Join(names, ", "), format)}
	}
	f := cmd.Flags()
	f.SortFlags = false
	f.StringVarP(&s.Out, "output", "o", "", "`OUT`: a file, by its extension, or else a directory")
	cobra.CheckErr(cmd.MarkFlagRequired("output"))
	addParsed(cmd, &s.Write.Format, "format", strings.Join(names, "|"), write.ParseFormat, "what to write (default: by OUT's extension, or netcdf)")
	f.BoolVar(&s.Overwrite, "overwrite", false, "replace files that are there, and redo finished ones")
	addParsed(cmd, &s.Shard, "shard", "K/N", batch.ParseShard, "do only part K of N of the work")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		switch byName := write.FormatOf(s.Out); {
		case s.Out == "":
			return batch.Usage("the output's name is empty")
		case s.Write.Format != "":
			return check(s.Write.Format)
		case byName != "":
			return check(byName)
		}
		return nil
	}
}

func addParamFlag(cmd *cobra.Command, params *[]string, usage string) {
	addParsed(cmd, params, "param", "P,...", func(text string) ([]string, error) {
		names := strings.FieldsFunc(text, func(r rune) bool { return r == ',' })
		for i, name := range names {
			names[i] = strings.TrimSpace(name)
		}
		if len(names) == 0 {
			return nil, batch.Usage("it names no parameter")
		}
		return append(*params, names...), nil
	}, usage)
}

// addExprFlag adds a flag that takes an expression of flags.
func addExprFlag(cmd *cobra.Command, expr *flags.Expr, name, usage string) {
	addParsed(cmd, expr, name, "EXPR", flags.Parse, usage)
}
