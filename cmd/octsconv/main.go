// Octsconv converts, bins, maps and validates early satellite ocean-colour products.
// Run "octsconv help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

// The exit codes.
const (
	exitDone        = 0
	exitFailed      = 1 // an input failed, or a check did not hold
	exitUsage       = 2
	exitInterrupted = 130
)

func main() {
	heedAddressLimit()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // so that a second signal ends the program at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run carries out a command line and returns the exit code.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	c := &console{stdout: stdout, stderr: stderr}
	root := newRoot(c)
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	c.endProgress()
	c.tellSkipped()
	_, isUsage := errors.AsType[report.UsageError](err)
	switch {
	case ctx.Err() != nil:
		c.complain("interrupted; finished outputs are kept, and the same command goes on from there")
		return exitInterrupted
	case isUsage || err != nil && !c.started:
		c.complain(fmt.Sprintf("%s (see \"%s --help\")", withFlags(err.Error()), cmd.CommandPath()))
		return exitUsage
	case err != nil && !isInputsError(err):
		c.complain(withFlags(err.Error()))
		return exitFailed
	case c.lost != nil:
		c.complain("writing the results: " + c.lost.Error())
		return exitFailed
	case err != nil:
		return exitFailed
	}
	return exitDone
}

// isInputsError reports whether a run went to its end, and its only failures are
// those of inputs, each of which has been told already.
func isInputsError(err error) bool {
	_, ok := errors.AsType[*report.InputsError](err)
	return ok
}

// unknownCommand rejects a first argument that names no command, and suggests the nearest.
func unknownCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	text := fmt.Sprintf("unknown command %q", args[0])
	if near := root.SuggestionsFor(args[0]); len(near) > 0 {
		text += "; did you mean " + strings.Join(near, " or ") + "?"
	}
	return report.Usage(text)
}

// commandGroup is the commands that the help lists under one heading.
type commandGroup struct {
	title    string
	commands []*cobra.Command
}

func commandGroups(c *console) []commandGroup {
	return []commandGroup{
		{"Inspect an archive:", []*cobra.Command{
			infoCommand(c),
			flagsCommand(c),
			validateCommand(c),
			catalogCommand(c),
		}},
		{"Make products:", []*cobra.Command{
			convertCommand(c),
			deriveCommand(c),
			binCommand(c),
			mapCommand(c),
			climatologyCommand(c),
		}},
		{"Analyse:", []*cobra.Command{
			extractCommand(c),
			seriesCommand(c),
			compareCommand(c),
			currentsCommand(c),
			atmosphereCommand(c),
		}},
		{"Learn about octsconv:", []*cobra.Command{
			demoCommand(c),
			versionCommand(c),
			manCommand(),
		}},
	}
}

// addCommands adds every command to the root. Cobra's own go into the last group.
func addCommands(root *cobra.Command, c *console) {
	for _, group := range commandGroups(c) {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		root.SetHelpCommandGroupID(group.title)
		root.SetCompletionCommandGroupID(group.title)
		for _, cmd := range group.commands {
			cmd.GroupID = group.title
			root.AddCommand(cmd)
		}
	}
}

func init() { cobra.EnableCommandSorting = false }

func newRoot(c *console) *cobra.Command {
	root := &cobra.Command{
		Use:   "octsconv",
		Short: "Convert, bin, map and validate early satellite ocean-colour products",
		Long: `octsconv makes the early satellite ocean-colour record usable again: ADEOS OCTS,
NASA's SeaWiFS, CZCS and MODIS layouts, and the CZCS and Shuttle tapes.

An INPUT is a file, a directory (searched in depth) or @list, a file of names.
Inputs are recognised by content, also inside gzip, bzip2 and compress.
An OUT with a known extension is one file; any other is a directory.

Exit status: 0 done; 1 an input failed or a check did not hold; 2 wrong usage.`,
		Version:                    job.Version(),
		Args:                       unknownCommand,
		SuggestionsMinimumDistance: 2,
		// A mistyped command is the fault to name, not the flags that follow it.
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		SilenceErrors:      true,
		SilenceUsage:       true,
		// Whatever fails before this is wrong usage.
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
			c.started = err == nil
			c.start = time.Now()
			return err
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.SetOut(c.stderr)
			return errors.Join(cmd.Help(), report.Usage("no command was given"))
		},
	}
	root.SetOut(c.stdout)
	root.SetErr(c.stderr)
	root.SetVersionTemplate("octsconv " + job.Version() + "\n")
	addCommands(root, c)
	return root
}

func versionCommand(c *console) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run:   func(*cobra.Command, []string) { c.print("octsconv " + job.Version()) },
	}
}
