package main

import (
	"errors"
	"io/fs"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/job/report"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job"
)

// addOutputFlags adds the flags of a command that writes products in those formats.
func addOutputFlags(cmd *cobra.Command, r *request, formats []string) {
	f := cmd.Flags()
	f.SortFlags = false
	f.StringVarP(&r.out.Path, "output", "o", "", "`OUT`: a file, by its extension, or else a directory")
	cobra.CheckErr(cmd.MarkFlagRequired("output"))
	addParsed(
		cmd, &r.out.Format, "format", strings.Join(formats, "|"), lowerCase,
		"what to write (default: by OUT's extension, or netcdf)",
	)
	addAttributeFlag(cmd, &r.out.Attributes)
	f.BoolVar(&r.out.Overwrite, "overwrite", false, "replace files that are there, and redo finished ones")
	addParsed(cmd, &r.runner.Shard, "shard", "K/N", job.ParseShard, "do only part K of N of the work")
	addDryRunFlag(cmd, r)
	cmd.PersistentPreRunE = func(cmd *cobra.Command, args []string) error {
		r.out.Command = commandLine(cmd)
		return cmd.Root().PersistentPreRunE(cmd, args) // which this one hides
	}
}

func addDryRunFlag(cmd *cobra.Command, r *request) {
	cmd.Flags().BoolVar(&r.runner.DryRun, "dry-run", false, "say what would be written, and write nothing")
}

func addAttributeFlag(cmd *cobra.Command, attributes *map[string]string) {
	addParsed(cmd, attributes, "attribute", "NAME=VALUE", func(text string) (map[string]string, error) {
		all := map[string]string{}
		maps.Copy(all, *attributes)
		if path, isFile := strings.CutPrefix(text, "@"); isFile || !strings.Contains(text, "=") {
			listed, err := convert.ReadAttributes(path)
			if !isFile && errors.Is(err, fs.ErrNotExist) {
				return nil, report.Usage("it is neither NAME=VALUE nor a file")
			}
			maps.Copy(all, listed)
			return all, err
		}
		name, value, err := convert.ParseAttribute(text)
		all[name] = value
		return all, err
	}, "set a global attribute, or VARIABLE:NAME; @FILE has one on each line (may be repeated)")
}

// notInHistory are the flags that do not affect what an output holds, or whose effect it records elsewhere.
var notInHistory = strings.Fields("output overwrite shard dry-run jobs json quiet memory attribute")

// commandLine returns a command as an output's history records it: without its
// inputs or any other path, and with its flags in order of name.
func commandLine(cmd *cobra.Command) string {
	var flags []*pflag.Flag
	cmd.Flags().Visit(func(f *pflag.Flag) { flags = append(flags, f) })
	slices.SortFunc(flags, func(a, b *pflag.Flag) int { return strings.Compare(a.Name, b.Name) })
	words := []string{"octsconv", cmd.Name()}
	for _, f := range flags {
		if slices.Contains(notInHistory, f.Name) {
			continue
		}
		values := []string{f.Value.String()}
		if repeated, ok := f.Value.(interface{ GetSlice() []string }); ok {
			values = repeated.GetSlice()
		}
		for _, value := range values {
			if kind, _ := pflag.UnquoteUsage(f); strings.Contains(kind, "FILE") || kind == "INPUT" {
				value = filepath.Base(value)
			}
			if f.Name == "period" { // whose order changes no output
				value = strings.Join(slices.Sorted(strings.SplitSeq(value, ",")), ",")
			}
			switch {
			case value == f.NoOptDefVal:
				words = append(words, "--"+f.Name)
			case f.NoOptDefVal != "":
				words = append(words, "--"+f.Name+"="+shellQuoted(value))
			default:
				words = append(words, "--"+f.Name, shellQuoted(value))
			}
		}
	}
	return strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\w.,:=+/-]+$`)

func shellQuoted(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.NewReplacer("'", `'\''`, "\n", " ").Replace(word) + "'"
}
