package validate

import (
	"fmt"
	"math"
	"path/filepath"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/product"
)

// sumRounding allows for sums that were accumulated in float32.
const sumRounding = 1e-3

// checkBinWeights relies on each scene adding the root of its observations to
// the weight. That is greatest if the scenes have equal shares, and least if all
// but one have a single observation.
func checkBinWeights(s *subject, b *product.Bins, f *finding) error {
	narrow := b.NObs.Type.Size() <= 2
	var wrong offenders
	err := stream(s, func(start int, columns [][]float64) {
		for i, obs := range columns[0] {
			scenes, weight := columns[1][i], columns[2][i]
			if narrow && mayHaveOverflowed(scenes, weight) {
				continue
			}
			low, high := math.Sqrt(obs-scenes+1)+scenes-1, math.Sqrt(obs*scenes)
			if !(scenes >= 1 && obs >= scenes && weight >= low*(1-sumRounding) && weight <= high*(1+sumRounding)) {
				wrong.add(func() string {
					return fmt.Sprintf(
						"record %d has %g observations, %g scenes and the weight %.6g",
						start+i, obs, scenes, weight,
					)
				})
			}
		}
	}, b.NObs, b.NScenes, b.Weights)
	if err != nil {
		return err
	}
	s.covered(b.NObs, b.Origins[b.NObs])
	s.covered(b.NScenes, b.Origins[b.NScenes])
	wrong.report(f, "bins whose weight does not fit their observations and scenes")
	f.Detail = fmt.Sprintf("%d bins", b.Len())
	f.figure("wrong", float64(wrong.count))
	return nil
}

// mayHaveOverflowed reports whether a credible weight stands for so many
// observations, at least weight²/scenes, that 16 bits may not have held them.
func mayHaveOverflowed(scenes, weight float64) bool {
	const heaviestScene = 256
	return weight*weight > scenes*math.MaxInt16/2 && weight <= scenes*heaviestScene
}

// checkBinSums relies on the variance, which is never negative and is 0 for one observation.
func checkBinSums(s *subject, b *product.Bins, f *finding) error {
	if len(b.Fields) == 0 {
		f.skip("no parameter's sums can be read")
		return nil
	}
	edited, _ := cf.EditedMeans(b, b.Len()) // what cannot be read fails below
	for _, text := range edited {
		f.fail(text)
	}
	variables := []*dataset.Variable{b.NObs, b.Weights}
	for _, field := range b.Fields {
		variables = append(variables, field.Sum, field.SumSquared)
	}
	wrong := make([]offenders, len(b.Fields))
	err := stream(s, func(start int, columns [][]float32) {
		obs, weights := columns[0], columns[1]
		for n := range b.Fields {
			sums, squares := columns[2+2*n], columns[3+2*n]
			for i, weight := range weights {
				if !sumsFit(float64(sums[i]), float64(squares[i]), float64(weight), obs[i] == 1) {
					wrong[n].add(func() string {
						return fmt.Sprintf(
							"record %d has the sum %.6g, the sum of squares %.6g and the weight %.6g",
							start+i, sums[i], squares[i], weight,
						)
					})
				}
			}
		}
	}, variables...)
	if err != nil {
		return err
	}
	for n, field := range b.Fields {
		name := field.Name
		t := s.source().FindTable(name)
		if wrong[n].count > 0 && t != nil && t.External != nil && t.External.Path != "" {
			name += " in " + filepath.Base(t.External.Path)
			f.Cause = foreignFile
		}
		wrong[n].report(f, name+": bins whose sums do not fit their weight")
	}
	f.Detail = fmt.Sprintf("%d parameters in %d bins", len(b.Fields), b.Len())
	f.figure("parameters", float64(len(b.Fields)))
	return nil
}

func sumsFit(sum, squares, weight float64, single bool) bool {
	const underflow = 1e-30
	excess := squares*weight - sum*sum
	allowance := sumRounding*sum*sum + underflow
	return ieee.IsFinite(excess) && excess >= -allowance && (!single || weight > 1+sumRounding || excess <= allowance)
}
