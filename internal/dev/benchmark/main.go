// Benchmark times octsconv beside the programs that do the same jobs, checks
// that their results agree, and prints the tables of docs/performance.md.
//
// Run it from the top of the checkout:
//
//	go run ./internal/dev/benchmark -work /var/tmp/octsconv-benchmark
//
// It fails if a program fails or two results differ.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
)

// bench is one run of the benchmark.
type bench struct {
	work     string // holds the inputs, which are kept, and a scratch folder
	tools    string // holds make_products.py and baseline.py
	python   string
	octsconv string
	runs     int
}

// steps are the parts that the benchmark runs as processes of their own, so that their memory is told apart.
var steps = map[string]func(ctx context.Context, args []string) error{"floor": floorStep, "mission": missionStep}

func main() {
	log.SetFlags(0)
	if len(os.Args) > 1 && steps[os.Args[1]] != nil {
		if err := steps[os.Args[1]](context.Background(), os.Args[2:]); err != nil {
			log.Fatal(os.Args[1], ": ", err)
		}
		return
	}
	var b bench
	flag.StringVar(&b.work, "work", "", "the `folder` for inputs and outputs, about 20 GiB; its inputs are reused")
	flag.StringVar(&b.tools, "tools", "../shared/tools", "the `folder` of make_products.py and baseline.py")
	flag.StringVar(&b.python, "python", "/usr/bin/python3", "the `interpreter` that has pyhdf, netCDF4, scipy and pyproj")
	flag.StringVar(&b.octsconv, "octsconv", "", "the `program` to time (default: built from the checkout)")
	flag.IntVar(&b.runs, "runs", 3, "how often to time each program")
	var names []string
	for _, j := range jobs {
		names = append(names, j.name)
	}
	only := flag.String("only", "", "run only the jobs whose names match this `regexp`: "+strings.Join(names, ", "))
	flag.Parse()
	chosen, err := regexp.Compile(*only)
	if err != nil || b.work == "" || b.runs < 1 || flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err = b.run(ctx, chosen, os.Stdout)
	stop()
	if err != nil {
		log.Fatal("benchmark: ", err)
	}
}

// run does the chosen jobs, and prints the tables of those that succeed.
func (b *bench) run(ctx context.Context, chosen *regexp.Regexp, w io.Writer) error {
	if err := b.prepare(ctx); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch(""))
	var (
		all      = report{runs: b.runs}
		failures []error
	)
	for _, j := range jobs {
		if !chosen.MatchString(j.name) || ctx.Err() != nil {
			continue
		}
		log.Printf("== %s", j.name)
		if err := j.run(b, ctx, &all); errors.Is(err, errCannotRun) {
			all.omit(fmt.Sprintf("%s: %v", j.name, err))
		} else if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", j.name, err))
		}
	}
	if len(failures) == 0 && len(all.contests)+len(all.growths)+len(all.omitted) == 0 {
		return fmt.Errorf("no job matches %q", chosen)
	}
	_, err := io.WriteString(w, all.markdown(describeMachine()))
	return errors.Join(append(failures, err, ctx.Err())...)
}

// prepare empties the scratch folder, and builds octsconv as it is released.
func (b *bench) prepare(ctx context.Context) (err error) {
	b.work, err = filepath.Abs(b.work)
	if err != nil {
		return err
	}
	if _, err := os.Stat(b.tool("make_products.py")); err != nil {
		return fmt.Errorf("%w; run from the top of the checkout, or give -tools", err)
	}
	if err := errors.Join(os.RemoveAll(b.scratch("")), os.MkdirAll(b.scratch(""), 0o777)); err != nil ||
		b.octsconv != "" {
		return err
	}
	b.octsconv = b.scratch("octsconv.exe")
	build := exec.CommandContext(ctx, "go", "build", "-o", b.octsconv, "./cmd/octsconv")
	build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
	if err := build.Run(); err != nil {
		return fmt.Errorf("building octsconv: %w", err)
	}
	return nil
}

func (b *bench) tool(name string) string { return filepath.Join(b.tools, name) }

func (b *bench) scratch(name string) string { return filepath.Join(b.work, "benchmark-scratch", name) }
