package binplan

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/product"
)

// series is the inputs that belong in the same products.
type series struct {
	kind
	inputs []*input // in the order of adding
	params []product.Parameter
	// deciding are the files that narrowed params, on which every output then depends.
	deciding []string
	// climatology is the one period that the series makes, in a run that makes climatologies.
	climatology binning.Period
}

// divideIntoSeries sorts the inputs into series, and leaves out those that do not
// belong. It looks at all of them in every shard, so that the shards agree.
func (r *run) divideIntoSeries(ctx context.Context, inputs []*input) (all []*series) {
	slices.SortFunc(inputs, compareInputs)
	byName := map[string]*series{}
	for _, in := range inputs {
		name := strings.ToLower(in.kind.fileName(binning.Period{})) // so that no two share a file
		if byName[name] == nil {
			byName[name] = &series{kind: in.kind}
		}
		byName[name].inputs = append(byName[name].inputs, in)
	}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		s := byName[name]
		s.inputs = joinParts(r.resolveTwins(ctx, s.inputs))
		for _, reject := range []func([]*input){r.rejectUnrelated, r.rejectOverlaps, rejectUnlessAlike} {
			reject(s.inputs)
			s.inputs = remaining(s.inputs)
		}
		r.chooseParams(s)
		s.inputs = remaining(s.inputs)
		if len(s.inputs) > 0 {
			warnOfMissingShards(s.inputs)
			s.inputs = r.shareOf(s.inputs)
			all = append(all, s)
		}
	}
	return all
}

// joinParts hands each part of a scene that borrows its flags to the part that has them.
func joinParts(inputs []*input) []*input {
	type key struct {
		scene product.SceneKey
		suite string
	}
	lenders := map[key]*input{}
	for _, in := range inputs {
		if in.isSwath && !in.borrowsFlags() {
			lenders[key{in.scene, in.suite}] = in
		}
	}
	return slices.DeleteFunc(inputs, func(in *input) bool {
		lender := lenders[key{in.scene, in.flagsSuite}]
		sameSuite := func(part *input) bool { return part.suite == in.suite }
		if !in.borrowsFlags() || lender == nil || slices.ContainsFunc(lender.parts, sameSuite) {
			return false
		}
		lender.parts = slices.Insert(lender.parts, 0, in)
		return true
	})
}

// rejectUnlessAlike refuses all the inputs if their grids or kinds of sums
// differ, since nothing says which of them is the odd one.
func rejectUnlessAlike(inputs []*input) {
	alike := func(a, b *input) bool { return a.rows == b.rows && a.sums == b.sums }
	odd := slices.IndexFunc(inputs, func(in *input) bool { return !alike(in, inputs[0]) })
	if odd < 0 {
		return
	}
	for _, in := range inputs {
		other := inputs[0]
		if alike(in, other) {
			other = inputs[odd]
		}
		if in.rows != other.rows {
			in.reject(fmt.Errorf(
				"its grid of %d rows cannot be added to the %d rows of %s; choose one with option Rows",
				in.rows, other.rows, other.file.Path))
		} else {
			in.reject(fmt.Errorf(
				"its %v sums cannot be added to the %v sums of %s; choose one with option Sums",
				in.sums, other.sums, other.file.Path))
		}
	}
}

// shareOf returns this shard's inputs. They are dealt out afresh for each day,
// so that adding days to an archive moves no input to another shard.
func (r *run) shareOf(inputs []*input) (share []*input) {
	dealt := map[time.Time]int{}
	for _, in := range inputs {
		first := in.days[0]
		ordinal := (first.Start.Unix() - time.Time{}.Unix()) / (first.End.Unix() - first.Start.Unix())
		if r.Shard.Has(int(ordinal) + dealt[first.Start]) {
			share = append(share, in)
		}
		dealt[first.Start]++
	}
	return share
}

// shardAttribute marks a product as one shard's part of its period.
const shardAttribute = "shard"

// warnOfMissingShards notices a shard that has no file at all among the inputs.
func warnOfMissingShards(inputs []*input) {
	seen := map[int]map[int]bool{} // by N and K
	for _, in := range inputs {
		if seen[in.shard.N] == nil {
			seen[in.shard.N] = map[int]bool{}
		}
		seen[in.shard.N][in.shard.K] = true
	}
	for _, in := range inputs {
		if present := len(seen[in.shard.N]); present > 0 && present < in.shard.N {
			in.record.Warn(fmt.Sprintf("it is shard %v, and only %d of the %d shards are among the inputs",
				in.shard, present, in.shard.N))
			delete(seen, in.shard.N)
		}
	}
}
