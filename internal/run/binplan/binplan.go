// Package binplan takes swaths and binned products to the bins of every period
// that is asked for, in one pass.
//
// It first looks at each input, without reading its values, and sorts them into
// series: one for each sensor, family of products and time of day. It then reads
// each series in order of time, adds scenes to their days and days to their
// periods, and writes a period as soon as nothing more can fall in it.
package binplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/internal/base/memory"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/product"
)

// run is the job at work.
type run struct {
	*batch.Run
	Options
	// where is the part of the selection that is applied here, and not on opening a file.
	where catalog.Selection
	// climatology puts the same period of every year into one product.
	climatology bool
	ofMaps      bool // and not of bins
	// deliver, unless nil, takes each product in place of writing it, and reports whether to go on.
	deliver func(*product.Bins) bool

	memory       *composite.Memory // for the totals
	workingBytes int64             // for the inputs in hand

	records    []record // one for each file
	outputs    int      // written or found finished
	sparseBins int      // left out under option MinObservations
	told       []string // the warnings of products so far
}

// Run bins the inputs, within about that many bytes of memory, or if 0 the default.
func Run(ctx context.Context, started *batch.Run, opts Options, bytes int64) error {
	return newRun(started, opts, bytes).run(ctx)
}

// Climatology is [Run] for the same period of every year, of the one kind in opts. It
// takes binned products or maps: whichever comes first among the inputs.
func Climatology(ctx context.Context, started *batch.Run, opts Options, bytes int64) error {
	ofMaps := firstIsMap(ctx, started)
	if ofMaps {
		bytes = cmp.Or(bytes, memory.Default()) // all of it, since each map is added to every cell
	}
	r := newRun(started, opts, bytes)
	r.climatology = true
	r.ofMaps = ofMaps
	if ofMaps {
		return r.averageMaps(ctx)
	}
	return r.run(ctx)
}

// ErrStopped is the end of a run of [Deliver] that wanted no more products.
var ErrStopped = errors.New("no more products are wanted")

// Deliver is [Run], but hands each product to deliver, in memory, and writes nothing.
func Deliver(ctx context.Context, started *batch.Run, opts Options, deliver func(*product.Bins) bool) error {
	r := newRun(started, opts, math.MaxInt64)
	r.memory = nil
	r.deliver = deliver
	return r.run(ctx)
}

func newRun(started *batch.Run, opts Options, bytes int64) *run {
	r := &run{Run: started, Options: opts, records: make([]record, len(started.Files))}
	r.divideMemory(bytes)
	r.where = catalog.Selection{Region: opts.Region, TimeOfDay: started.TakeTimeOfDay()}
	r.Where = catalog.Selection{Sensors: started.Where.Sensors}
	r.Periods = slices.Compact(slices.Sorted(slices.Values(r.Periods)))
	if len(r.Periods) == 0 {
		r.Periods = []binning.PeriodKind{binning.Day}
		if r.OneFile {
			r.Periods[0] = binning.All
		}
	}
	isKept := func(name string) bool { return strings.EqualFold(name, r.Keep.Param) }
	if len(r.Params) > 0 && !r.Keep.IsZero() && !slices.ContainsFunc(r.Params, isKept) {
		r.Params = append(slices.Clip(r.Params), r.Keep.Param)
	}
	return r
}

// divideMemory gives a third to the totals, and a third to the inputs in hand. The
// rest is for the program, the chunks being read and written, and garbage.
func (r *run) divideMemory(bytes int64) {
	// Unasked, totals take only so much for each core, so that a mission fits a small machine. The rest goes
	// to temporary files, which the system caches while it has memory to spare.
	const modestBytes = 288 << 20
	third := cmp.Or(bytes, memory.Default()) / 3
	totals := third
	if bytes == 0 {
		totals = min(third, modestBytes*int64(max(runtime.GOMAXPROCS(0), 2)))
	}
	r.memory = composite.NewMemory(totals).WithReserve(third - totals)
	r.workingBytes = third
}

func (r *run) run(ctx context.Context) error {
	inputs, err := r.survey(ctx)
	if err != nil {
		return err
	}
	if err := r.checkParams(inputs); err != nil {
		r.reportInputs(false)
		return err
	}
	all := r.divideIntoSeries(ctx, inputs)
	if err := cmp.Or(ctx.Err(), r.checkOneFile(all)); err != nil {
		return err
	}
	if r.climatology {
		all = r.divideByTimeOfYear(all)
		if r.OneFile && len(all) > 1 {
			return report.Usage("one file cannot hold the bins of several times of year; " + useDirectory)
		}
	}
	if err := r.makeProducts(ctx, all); err != nil {
		return err
	}
	r.reportInputs(true)
	return r.explainNoOutput(len(all) > 0)
}

func (r *run) makeProducts(ctx context.Context, all []*series) error {
	passes := make([]*pass, len(all))
	work := 0
	for i, s := range all {
		passes[i] = r.newPass(s)
		work += len(passes[i].needed)
	}
	r.Emit(report.Stage{Name: "binning", Steps: work})
	for _, p := range passes {
		if err := p.run(ctx); err != nil {
			return err
		}
	}
	return nil
}

const useDirectory = "give a directory as the output"

// checkOneFile refuses to put several products into one file.
func (r *run) checkOneFile(all []*series) error {
	switch {
	case !r.OneFile:
		return nil
	case len(r.Periods) > 1:
		return report.Usage("one file cannot hold several kinds of period; " + useDirectory)
	case len(all) <= 1:
		return nil
	}
	var names, options []string
	for _, s := range all {
		name := s.String()
		if r.ofMaps && len(s.params) == 1 {
			name += " " + s.params[0].Name
		}
		names = append(names, name)
		if option := all[0].optionAgainst(s.kind); s != all[0] && !slices.Contains(options, option) {
			options = append(options, option)
		}
	}
	return report.Usage(fmt.Sprintf("one file cannot hold the %d products %s; choose one with %s, or %s",
		len(all), strings.Join(names, ", "), strings.Join(options, " and "), useDirectory))
}

// explainNoOutput returns why nothing was made, unless something was or the
// failures say so. A shard may rightly have nothing to do.
func (r *run) explainNoOutput(hadInputs bool) error {
	var pixels report.Pixels
	var reasons []string
	for _, record := range r.records {
		if record.Status == report.Failed {
			return nil
		}
		if record.Pixels != nil {
			pixels.Add(*record.Pixels)
		}
		if errors.Is(record.Err, catalog.ErrOutside) && !slices.Contains(reasons, record.Reason) {
			reasons = append(reasons, record.Reason)
		}
	}
	const nothing = "nothing was written: "
	switch {
	case r.outputs > 0 || hadInputs && r.Shard.N > 1:
		return nil
	case r.sparseBins > 0:
		return fmt.Errorf(nothing+"no bin has the %d observations of option MinObservations", r.MinObservations)
	case hadInputs:
		return errors.New(nothing + whyEmpty(&pixels))
	case len(reasons) > 0:
		return fmt.Errorf(nothing+"%w within the selection: %s", report.ErrNoProducts, strings.Join(reasons, ", or "))
	}
	taken := "a Level-2 swath or a binned product"
	if r.climatology {
		taken = "a binned product or a map"
	}
	return errors.New(nothing + "no input is " + taken + " of the days and parameters asked for")
}
