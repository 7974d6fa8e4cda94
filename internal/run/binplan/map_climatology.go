package binplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/product"
)

// firstIsMap reports whether the first input that is bins or a map is a map.
func firstIsMap(ctx context.Context, run *batch.Run) bool {
	for _, file := range run.Files {
		f, err := run.OpenHeaders(ctx, file)
		if err != nil {
			continue // it is reported when it is opened again
		}
		level := f.Products[0].About().Level
		_ = f.Close()
		if level == product.Level3Binned || level == product.Level3Mapped {
			return level == product.Level3Mapped
		}
	}
	return false
}

// mapOutput is a file of climatological maps: of one time of year, or of several as a series.
type mapOutput struct {
	name  string
	steps []*series
}

// averageMaps makes the climatologies of maps.
func (r *run) averageMaps(ctx context.Context) error {
	inputs, err := r.survey(ctx)
	if err != nil {
		return err
	}
	if err := r.checkParams(inputs); err != nil {
		r.reportInputs(false)
		return err
	}
	all := r.divideMaps(inputs)
	if err := r.checkOneFile(all); err != nil {
		return err
	}
	var outputs []mapOutput
	work := 0
	for _, s := range r.divideByTimeOfYear(all) {
		work += len(s.inputs)
		if !r.OneFile || outputs == nil {
			outputs = append(outputs, mapOutput{name: s.mapName(s.climatology)})
		}
		last := &outputs[len(outputs)-1]
		last.steps = append(last.steps, s)
	}
	r.Emit(report.Stage{Name: "averaging", Steps: work})
	for _, out := range outputs {
		r.makeMapOutput(ctx, out)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	r.reportInputs(true)
	return r.explainNoOutput(false)
}

func (r *run) lookAtMap(m *product.Map, in *input) error {
	start, end := m.Span()
	if start.IsZero() {
		return errors.New("it does not say which days it stands for")
	}
	in.start, in.end = start, end
	if m.Period.Start.IsZero() && end.Sub(start) <= 24*time.Hour {
		start = start.Add(end.Sub(start) / 2) // a scene across midnight has one date
		end = start
	}
	first := binning.PeriodOf(binning.Day, start, 0)
	last := binning.PeriodOf(binning.Day, end.Add(-time.Second), 0)
	days := binning.Period{Kind: m.Period.Kind, Start: first.Start, End: first.End}
	days.Climatology = m.Period.Climatology
	if last.End.After(days.End) {
		days.End = last.End
	}
	in.days = []binning.Period{days}
	in.setParams(m.Parameters())
	in.size = [2]int{m.Grid.Rows, m.Grid.Cols}
	return r.checkPeriod(days)
}

// mapName returns the name of the series' map for a period.
func (s *series) mapName(period binning.Period) string {
	m := &product.Map{Info: s.info(product.Level3Mapped, period)}
	for _, p := range s.params {
		m.Fields = append(m.Fields, &product.Field{Parameter: p})
	}
	return product.FileName(m)
}

// divideMaps sorts maps into series, and leaves out those that do not belong. Maps
// of one parameter, as NASA's are, make a series for each.
func (r *run) divideMaps(inputs []*input) (all []*series) {
	slices.SortFunc(inputs, compareInputs)
	r.rejectUnrelated(inputs)
	byName := map[string]*series{}
	for _, in := range remaining(inputs) {
		own := &series{kind: in.kind, params: r.wanted(in.params)}
		name := strings.ToLower(own.mapName(binning.Period{}))
		byName[name] = cmp.Or(byName[name], own)
		byName[name].inputs = append(byName[name].inputs, in)
	}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		s := byName[name]
		rejectOverlappingMaps(s.inputs)
		s.inputs = remaining(s.inputs)
		r.chooseParams(s)
		s.inputs = remaining(s.inputs)
		if len(s.inputs) == 0 {
			continue
		}
		otherKind := func(in *input) bool { return in.days[0].Kind != s.inputs[0].days[0].Kind }
		if i := slices.IndexFunc(s.inputs, otherKind); i >= 0 {
			s.inputs[i].record.Warn(fmt.Sprintf("it stands for %s, and weighs as much as the map of %s",
				describe(s.inputs[i].days[0]), describe(s.inputs[0].days[0])))
		}
		all = append(all, s)
	}
	return all
}

// rejectOverlappingMaps keeps the longer of two maps that cover the same time.
func rejectOverlappingMaps(inputs []*input) {
	byStartAndLength := func(a, b *input) int { return cmp.Or(a.start.Compare(b.start), b.end.Compare(a.end)) }
	var kept *input
	for _, in := range slices.SortedStableFunc(slices.Values(inputs), byStartAndLength) {
		if kept != nil && (kept.end.Sub(in.start) > slightOverlap || in.start.Equal(kept.start)) {
			in.reject(fmt.Errorf("it covers the same time as %s, so values would count twice; give only one of them",
				kept.file.Path))
			continue
		}
		kept = in
	}
}

func (r *run) makeMapOutput(ctx context.Context, out mapOutput) {
	members := func() (t target) {
		for _, s := range out.steps {
			t.members = append(t.members, remaining(slices.Clone(s.inputs))...)
		}
		return t
	}
	plan := func() *output.Plan {
		var sources []string
		for _, in := range members().members {
			sources = append(sources, in.sources...)
		}
		return r.Plan(out.name, slices.Concat(sources, out.steps[0].deciding))
	}
	planned := plan()
	result := report.Output{Paths: planned.Finished(), Status: report.UpToDate}
	var err error
	switch {
	case result.Paths != nil:
	case r.DryRun:
		result = report.Output{Paths: []string{planned.Path}, Status: report.Planned}
		err = planned.Check()
	default:
		result, err = r.writeMaps(ctx, out.steps, plan)
	}
	if t := members(); err != nil {
		t.failMembers(err)
	} else {
		r.announce(&t, result)
	}
}

// writeMaps averages each step and writes them. plan is called once the inputs that fail are known.
func (r *run) writeMaps(ctx context.Context, steps []*series, plan func() *output.Plan) (report.Output, error) {
	out := report.Output{Status: report.Written}
	warn := func(text string) {
		if !slices.Contains(out.Warnings, text) {
			out.Warnings = append(out.Warnings, text)
		}
	}
	var products []product.Product
	for _, s := range steps {
		total := r.memory.NewMapTotal()
		defer total.Close()
		for !r.addMaps(ctx, total, s) && ctx.Err() == nil {
			total.Close() // to begin again without the map that failed
		}
		m, err := total.Product()
		if err != nil {
			continue // every input has failed, and says why
		}
		m.Period = s.climatology
		m.History = append(slices.Clip(m.History), "octsconv climatology: "+describe(m.Period))
		for i := 0; i < len(m.Fields); i += 2 {
			m.Fields[i].Attrs.SetText("cell_methods", "time: mean within years time: mean over years")
			m.Fields[i].Attrs.SetText("comment", "Plain mean of all the maps that have a value in the cell")
			m.Fields[i].Attrs.SetText("ancillary_variables", m.Fields[i+1].Name)
		}
		if total.IsBlank() {
			warn("no input has a value in any cell for " + describe(m.Period))
		}
		for _, text := range m.Warnings {
			warn(text)
		}
		products = append(products, m)
	}
	if err := ctx.Err(); err != nil {
		return out, err
	}
	opts := r.Write
	opts.Warn = warn
	var err error
	out.Paths, err = write.Products(ctx, plan(), products, opts)
	return out, err
}

// addMaps adds a series' maps, and reports whether it got to the end. It stops at one that fails.
func (r *run) addMaps(ctx context.Context, total *composite.MapTotal, s *series) bool {
	var open *convert.File // stays open for further steps of the same file
	var openFor *record
	closeFile := func() {
		if open != nil {
			_ = open.Close()
		}
	}
	defer closeFile()
	for _, in := range remaining(slices.Clone(s.inputs)) {
		err := ctx.Err()
		if err == nil && in.record != openFor {
			closeFile()
			open, err = r.Open(ctx, in.file)
			openFor = in.record
		}
		if err == nil {
			err = r.addMap(ctx, total, open, in, product.Names(s.params))
		}
		if !in.read {
			in.read = true
			r.Emit(report.Step{})
		}
		if err != nil {
			in.reject(err)
			return false
		}
	}
	return true
}

func (r *run) addMap(
	ctx context.Context, total *composite.MapTotal, f *convert.File, in *input, params []string,
) error {
	if in.index >= len(f.Products) {
		return errChanged
	}
	p, err := product.Screen{Mask: r.Mask, Quality: r.Quality}.OrDefault().Narrow(f.Products[in.index], params)
	if err == nil && r.Region != nil {
		p, err = r.Region.Cut(ctx, p)
	}
	if err != nil {
		return err
	}
	m, ok := p.(*product.Map)
	if !ok {
		return errChanged
	}
	return total.Add(m)
}
