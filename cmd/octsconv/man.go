package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/octsconv/octsconv/job"
)

func manCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "man DIR",
		Short:   "Write the manual pages",
		Long:    "Man writes a manual page for octsconv, and one for each of its commands, into DIR.",
		Example: "  octsconv man ~/.local/share/man/man1",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			date, err := job.Now()
			if err != nil {
				return err
			}
			if err := os.MkdirAll(args[0], 0o777); err != nil {
				return err
			}
			for _, each := range append(documented(cmd.Root()), cmd.Root()) {
				if err := os.WriteFile(
					filepath.Join(args[0], manName(each)+".1"), []byte(manPage(each, date)), 0o666,
				); err != nil {
					return err
				}
			}
			return nil
		},
	}
}

// documented returns the commands under root that have a page of their own.
func documented(root *cobra.Command) []*cobra.Command {
	var listed []*cobra.Command
	for _, cmd := range root.Commands() {
		if cmd.IsAvailableCommand() {
			listed = append(listed, cmd)
		}
	}
	return listed
}

func manName(cmd *cobra.Command) string { return strings.ReplaceAll(cmd.CommandPath(), " ", "-") }

// manPage sets a command's help in roff. Cobra's generator would read the help
// as Markdown, and leaves out the values that flags take.
func manPage(cmd *cobra.Command, date time.Time) string {
	var page strings.Builder
	section := func(title, text string) {
		if text != "" {
			fmt.Fprintf(&page, ".SH %s\n%s\n", title, strings.TrimSpace(text))
		}
	}
	fmt.Fprintf(&page, ".TH %s 1 %s %q\n",
		strings.ToUpper(manName(cmd)), date.Format(time.DateOnly), "octsconv "+job.Version())
	section("NAME", roff(manName(cmd)+" - "+cmd.Short))
	section("SYNOPSIS", roff(cmd.UseLine()))
	section("DESCRIPTION", strings.ReplaceAll(roff(cmd.Long), "\n\n", "\n.PP\n"))
	var commands, options strings.Builder
	for _, sub := range documented(cmd) {
		fmt.Fprintf(&commands, ".TP\n.B %s\n%s\n", sub.Name(), roff(sub.Short))
	}
	section("COMMANDS", commands.String())
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		value, usage := pflag.UnquoteUsage(f)
		names := when(f.Shorthand != "", "-"+f.Shorthand+", ") + "--" + f.Name
		fmt.Fprintf(&options, ".TP\n\\fB%s\\fP \\fI%s\\fP\n%s\n", roff(names), roff(value), roff(usage))
	})
	section("OPTIONS", options.String())
	section("EXAMPLES", when(cmd.Example != "", ".nf\n"+roff(cmd.Example)+"\n.fi"))
	section(
		`"SEE ALSO"`,
		when(cmd.HasParent(), ".BR octsconv (1)")+when(!cmd.HasParent(), roff("octsconv-COMMAND(1) for each command")),
	)
	return page.String()
}

var roff = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "\n.", "\n\\&.").Replace
