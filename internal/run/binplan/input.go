package binplan

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/product"
)

// input is what is remembered of a swath or a binned product while its file is closed.
type input struct {
	file    batch.Input
	index   int      // among the file's products
	sources []string // every file that it is read from
	record  *record

	kind       kind
	coverage   string
	start, end time.Time // of the observations
	// days are those that it may add to, ascending: each date of a swath, or the
	// one period of a binned product.
	days   []binning.Period
	params []product.Parameter // that can be binned
	// categorical are its other parameters: levels, codes and flags.
	categorical []product.Parameter
	size        [2]int // lines and pixels, or bins and 0
	rows        int
	sums        binning.Sums

	whole        bool // no part of the original was left out
	converted    bool
	sameAsFormer bool // the first release binned it as we do

	isSwath bool
	scene   product.SceneKey
	// flagsSuite differs from suite for a part of a scene whose flags are in another part.
	suite, flagsSuite string
	// parts are other products of the same scene, whose parameters are binned with its own.
	parts []*input
	// otherTimeOfDay is the other input that a scene of both day and night makes.
	otherTimeOfDay *input

	shard batch.Shard // that made a binned product

	rejected bool
	read     bool // its values were, in this run
	gave     bool // some observation, when it was read
}

// kind is what the inputs of one series have in common.
type kind struct {
	platform, sensor string
	family           string // as in the product's name, so that of the night differs from that of the day
	night            bool
}

func kindOf(source *product.Info) kind {
	info := product.Info{Level: product.Level3Binned, Suite: source.Family(), TimeOfDay: source.TimeOfDay}
	return kind{
		platform: source.Platform,
		sensor:   source.Sensor,
		family:   info.SuiteByTimeOfDay(),
		night:    source.TimeOfDay == product.Nighttime,
	}
}

func (k kind) String() string {
	return strings.Join(strings.Fields(k.platform+" "+k.sensor+" "+k.family), " ")
}

// optionAgainst names the option that chooses between two kinds.
func (k kind) optionAgainst(other kind) string {
	switch {
	case !strings.EqualFold(k.platform+k.sensor, other.platform+other.sensor):
		return "option Sensor"
	case k.night != other.night:
		return "option TimeOfDay"
	}
	return "option Params"
}

// info describes the kind's product of a level and period, as far as its name needs.
func (k kind) info(level product.Level, period binning.Period) product.Info {
	return product.Info{Platform: k.platform, Sensor: k.sensor, Suite: k.family, Level: level, Period: period}
}

// fileName returns the name of the kind's bins for a period.
func (k kind) fileName(period binning.Period) string {
	return product.FileName(&product.Bins{Info: k.info(product.Level3Binned, period)})
}

// span returns the days from the input's first to its last.
func (in *input) span() binning.Period {
	return binning.Period{Start: in.days[0].Start, End: in.days[len(in.days)-1].End}
}

// compareInputs is the order in which inputs are added. Names come last, so
// that renaming files changes no bit of a result.
func compareInputs(a, b *input) int {
	return cmp.Or(
		a.days[0].Start.Compare(b.days[0].Start),
		a.start.Compare(b.start),
		a.end.Compare(b.end),
		cmp.Compare(a.coverage, b.coverage),
		slices.Compare(a.size[:], b.size[:]),
		cmp.Compare(a.shard.K, b.shard.K),
		cmp.Compare(a.file.Path, b.file.Path),
		cmp.Compare(a.index, b.index))
}

func (in *input) borrowsFlags() bool { return in.flagsSuite != in.suite }

// withParts returns the input's parts, theirs, and then the input.
func (in *input) withParts() (all []*input) {
	for _, part := range in.parts {
		all = append(all, part.withParts()...)
	}
	return append(all, in)
}

// parameters lists what the input and its parts hold.
func (in *input) parameters() (params []product.Parameter) {
	if len(in.parts) == 0 {
		return in.params
	}
	for _, part := range in.withParts() {
		params = append(params, missingFrom(params, part.params)...)
	}
	return params
}

func (in *input) reject(err error) {
	for _, part := range in.withParts() {
		part.rejected = true
		part.record.reject(err)
	}
}

func remaining(inputs []*input) []*input {
	return slices.DeleteFunc(inputs, func(in *input) bool { return in.rejected })
}

var errChanged = errors.New("the file changed while it was being binned")

// reopen opens an input again, without yet checking its positions. The caller closes the file.
func reopen[P product.Product](ctx context.Context, r *run, in *input) (p P, f *convert.File, err error) {
	f, err = r.OpenHeaders(ctx, in.file)
	if err != nil {
		return p, nil, err
	}
	if in.index < len(f.Products) {
		if p, ok := f.Products[in.index].(P); ok {
			return p, f, nil
		}
	}
	return p, nil, errors.Join(errChanged, f.Close())
}
