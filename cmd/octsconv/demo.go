package main

import (
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

func demoCommand(c *console) *cobra.Command {
	return &cobra.Command{
		Use:   "demo DIR",
		Short: "Make a synthetic archive, and convert, bin, map and validate it",
		Long: `Demo writes eight days of OCTS Level-2 scenes of the seas around Japan into
DIR/archive. Then it converts, bins, maps and validates them, and prints each
command as you would type it. It needs no network, and about 150 MB of disk.

The data are made up, and every file and picture says so. Running it again keeps
what is finished. It replaces no file of yours.`,
		Example: "  octsconv demo demo",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return runDemo(cmd.Context(), c, args[0]) },
	}
}

const (
	demoPicture = "chlorophyll.png"
	demoReport  = "report.html"
)

// demoSteps lists the commands. in gives the path of a name in the demo's directory.
func demoSteps(in func(string) string) [][]string {
	const region = "122,26,156,47"
	return [][]string{
		{"convert", in("archive/"), "-o", in("netcdf/")},
		{"bin", in("archive/"), "--period", "day,week,month", "-o", in("bins/")},
		{"map", in("bins/"), "--param", "chlor_a", "--bounds", region, "-o", in("maps/")},
		{
			"map", in("bins/ADEOS_OCTS.19970401_19970430.L3b.MO.OC.nc"), "--param", "chlor_a", "--bounds", region,
			"--proj", "mercator", "--range", "0.05,5", "--width", "1300", "-o", in(demoPicture),
		},
		{"validate", in("archive/"), "--report", in(demoReport)},
	}
}

func runDemo(ctx context.Context, c *console, dir string) error {
	if dir == "" {
		return report.Usage("the directory's name is empty")
	}
	in := func(name string) string {
		path := filepath.Join(dir, name) + when(strings.HasSuffix(name, "/"), string(filepath.Separator))
		// The commands would take these for a flag and a list.
		return when(path[0] == '-' || path[0] == '@', "."+string(filepath.Separator)) + path
	}
	start := time.Now()
	scenes, err := job.WriteDemoArchive(ctx, in("archive"))
	if err != nil {
		return err
	}
	c.print(
		fmt.Sprintf(
			"%s holds %s: SYNTHETIC data, not observations", in("archive/"), plural(len(scenes), "OCTS Level-2 scene"),
		),
	)
	for _, args := range demoSteps(in) {
		c.print("$ octsconv " + asTyped(args))
		step := &console{stdout: c.stdout, stderr: c.stderr, closing: true}
		root := newRoot(step)
		root.SetArgs(append(args, "--quiet"))
		err := root.ExecuteContext(ctx)
		step.endProgress()
		if isInputsError(err) {
			return fmt.Errorf("the demo stops, since %s failed", args[0])
		}
		if err != nil {
			return err
		}
	}
	c.print(fmt.Sprintf("Done in %s. Look at %s and %s", since(start), in(demoPicture), in(demoReport)))
	return nil
}

var needsNoQuotes = regexp.MustCompile(`^[\pL\pN_@%+=:,./-]+$`)

// asTyped returns the arguments as a POSIX shell takes them.
func asTyped(args []string) string {
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = arg
		if !needsNoQuotes.MatchString(filepath.ToSlash(arg)) {
			words[i] = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}
