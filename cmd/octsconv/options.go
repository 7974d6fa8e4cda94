package main

import (
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/job/report"
)

// parsed is the value of a flag that a function reads, so that a fault in it is wrong usage.
type parsed[T any] struct {
	to    *T
	parse func(string) (T, error)
	kind  string
	given []string // each time that the flag was
}

func (p *parsed[T]) Set(text string) (err error) {
	p.given = append(p.given, text)
	*p.to, err = p.parse(text)
	return err
}

func (p *parsed[T]) String() string {
	if len(p.given) == 0 {
		return ""
	}
	return p.given[len(p.given)-1]
}

// GetSlice returns every value that was given, for an output's history.
func (p *parsed[T]) GetSlice() []string { return p.given }

func (p *parsed[T]) Type() string { return p.kind }

// addParsed adds a flag. kind stands for its value in the help; if it is words
// joined by |, the shell completes them.
func addParsed[T any](cmd *cobra.Command, to *T, name, kind string, parse func(string) (T, error), usage string) {
	cmd.Flags().Var(&parsed[T]{to: to, parse: parse, kind: kind}, name, usage)
	var choices []string
	if strings.Contains(kind, "|") {
		choices = strings.Split(kind, "|")
	}
	complete := cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, complete))
}

func lowerCase(text string) (string, error) { return strings.ToLower(text), nil }

func addParamFlag(cmd *cobra.Command, params *[]string, usage string) {
	addParsed(cmd, params, "param", "P,...", func(text string) ([]string, error) {
		names := strings.FieldsFunc(text, func(r rune) bool { return r == ',' })
		for i, name := range names {
			names[i] = strings.TrimSpace(name)
		}
		if len(names) == 0 {
			return nil, report.Usage("it names no parameter")
		}
		return append(*params, names...), nil
	}, usage)
}

// addQualityFlag adds --quality, which leaves the limit nil unless it is given.
func addQualityFlag(cmd *cobra.Command, limit **int) {
	addParsed(cmd, limit, "quality", "N", func(text string) (*int, error) {
		level, err := strconv.ParseUint(text, 10, 8)
		if err != nil {
			return nil, report.Usage("it is not a quality level: 0 is the best, and 4 the worst of NASA's")
		}
		return new(int(level)), nil
	}, "keep quality levels up to N, of values that have them, as SST does (0 is best; the default mask keeps up to 2)")
}

// addExprFlag adds a flag that takes an expression of flags.
func addExprFlag(cmd *cobra.Command, expr *flags.Expr, name, usage string) {
	addParsed(cmd, expr, name, "EXPR", flags.Parse, usage)
}
