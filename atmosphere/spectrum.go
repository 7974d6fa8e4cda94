package atmosphere

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"
)

// Wavenumbers are the places of a spectrum: From, From+Step and so on, up to To.
type Wavenumbers struct {
	From, To, Step float64
	// Slit is the half base A of the triangular slit, which is also its width at
	// half height. The weight at a distance d is (A - |d|)/A^2. 0 stands for Step.
	Slit float64
}

func (w Wavenumbers) String() string { return fmt.Sprintf("%g to %g cm-1", w.From, w.To) }

func (w Wavenumbers) slit() float64 {
	if w.Slit == 0 {
		return w.Step
	}
	return w.Slit
}

// count forgives rounding in the division, so that To itself is reached.
func (w Wavenumbers) count() int { return int((w.To-w.From)/w.Step+1e-6) + 1 }

func (w Wavenumbers) at(i int) float64 { return w.From + float64(i)*w.Step }

// Validate reports what is wrong with the wavenumbers.
func (w Wavenumbers) Validate() error {
	const mostSamples, highest = 200_000, 30_000
	switch {
	case !(w.From <= w.To && w.To <= highest && w.Step > 0):
		return fmt.Errorf("the wavenumbers must rise, to at most %d cm-1, by a step above 0", highest)
	case (w.To-w.From)/w.Step > mostSamples:
		return fmt.Errorf("a spectrum has at most %d samples; take a longer step", mostSamples)
	case !(w.slit() >= 10*finestStep && w.slit() < w.From):
		return fmt.Errorf("the slit must be at least %g cm-1, and less than the first wavenumber", 10*finestStep)
	}
	return nil
}

// Sample is the result at one wavenumber. Each quantity is computed
// monochromatically, and then averaged over the slit.
//
// With t_i the transmittance of layer i along the path, and B Planck's function:
//
//	Transmittance = product of all t_i
//	SurfaceTerm   = emissivity B(surface) Transmittance
//	UpWeights[i]   = (1 - t_i) product of t_j above it;  UpEmission   = sum B(T_i) UpWeights[i]
//	DownWeights[i] = (1 - t_i) product of t_j below it;  DownEmission = sum B(T_i) DownWeights[i]
//
// The radiance above the air is SurfaceTerm + UpEmission.
type Sample struct {
	Wavenumber    float64
	Transmittance float64
	SurfaceTerm   float64
	UpEmission    float64
	DownEmission  float64
	UpWeights     []float64
	DownWeights   []float64
}

// blockLen is the number of monochromatic points that are held at once.
const blockLen = 1 << 15

// Spectrum returns the model's spectrum. It uses every core, and the result does not depend on their number.
func (m *Model) Spectrum(ctx context.Context, w Wavenumbers) ([]Sample, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	if err := w.Validate(); err != nil {
		return nil, err
	}
	step := m.step(w)
	first := w.From - w.slit()
	points := int((w.at(w.count()-1)+w.slit()-first)/step) + 1
	blocks := make([]slitSums, (points+blockLen-1)/blockLen)
	var group errgroup.Group
	group.SetLimit(min(runtime.GOMAXPROCS(0), 16))
	for i := range blocks {
		group.Go(func() error {
			b := block{model: m, first: first + float64(i*blockLen)*step, step: step}
			b.points = min(blockLen, points-i*blockLen)
			blocks[i] = b.throughSlits(w, ctx.Err)
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return m.samples(w, blocks), nil
}

// The rows of a block's quantities. The up weights and then the down weights follow them.
const (
	unitRow = iota // all ones, so that its sum is that of the slit's weights
	transmittanceRow
	surfaceRow
	upRow
	downRow
	weightRows
)

// slitSums holds a block's share of consecutive samples: for each, the weighted sum of every row.
type slitSums struct {
	firstSample int
	sums        [][]float64
}

func (m *Model) samples(w Wavenumbers, blocks []slitSums) []Sample {
	layers := len(m.Layers)
	totals := make([][]float64, w.count())
	for _, b := range blocks {
		for i, sums := range b.sums {
			if total := totals[b.firstSample+i]; total == nil {
				totals[b.firstSample+i] = sums
			} else {
				floats.Add(total, sums)
			}
		}
	}
	samples := make([]Sample, len(totals))
	for i, total := range totals {
		weight := total[unitRow]
		for row := range total {
			total[row] /= weight
		}
		samples[i] = Sample{
			Wavenumber:    w.at(i),
			Transmittance: total[transmittanceRow],
			SurfaceTerm:   total[surfaceRow],
			UpEmission:    total[upRow],
			DownEmission:  total[downRow],
			UpWeights:     total[weightRows : weightRows+layers : weightRows+layers],
			DownWeights:   total[weightRows+layers:],
		}
	}
	return samples
}

// block is a stretch of the monochromatic grid.
type block struct {
	model       *Model
	first, step float64
	points      int
}

func (b *block) wavenumber(point int) float64 { return b.first + float64(point)*b.step }

// throughSlits returns the block's share of each sample whose slit it meets. It
// gives up once interrupted returns an error.
func (b *block) throughSlits(w Wavenumbers, interrupted func() error) slitSums {
	slit := w.slit()
	first := max(0, int(math.Ceil((b.first-slit-w.From)/w.Step)))
	last := min(w.count()-1, int(math.Floor((b.wavenumber(b.points-1)+slit-w.From)/w.Step)))
	result := slitSums{firstSample: first}
	if first > last || interrupted() != nil {
		return result
	}
	rows := b.transfer(b.transmittances())
	weights := make([]float64, b.points)
	for sample := first; sample <= last && interrupted() == nil; sample++ {
		centre := w.at(sample)
		from := min(b.points, max(0, int((centre-slit-b.first)/b.step)))
		to := max(from, min(b.points, int((centre+slit-b.first)/b.step)+1))
		for point := from; point < to; point++ {
			weights[point] = max(0, slit-math.Abs(b.wavenumber(point)-centre))
		}
		sums := make([]float64, len(rows))
		for i, row := range rows {
			sums[i] = floats.Dot(weights[from:to], row[from:to])
		}
		result.sums = append(result.sums, sums)
	}
	return result
}

// transmittances returns that of each layer along the path, at each point.
func (b *block) transmittances() [][]float64 {
	m := b.model
	continuum := make([]float64, b.points)
	for point := range continuum {
		continuum[point] = m.continuum().spectral(b.wavenumber(point))
	}
	lines := m.Lines.between(b.first-m.Rules.cutoff(), b.wavenumber(b.points)+m.Rules.cutoff())
	sum := newLineSum(b.first, b.step, blockLen)
	all := make([][]float64, len(m.Layers))
	for i := range m.Layers {
		layer := &m.Layers[i]
		broadener := newBroadener(m.Rules, layer)
		for j := range lines {
			if layer.Amounts[lines[j].gas] > 0 {
				s := broadener.shapeOf(&lines[j])
				sum.add(&s)
			}
		}
		all[i] = make([]float64, b.points)
		sum.take(all[i])
		water := m.continuum().ofLayer(layer)
		airMass := layer.airMass(m.Zenith, &m.Layers[0])
		for point, depth := range all[i] {
			all[i][point] = math.Exp(-airMass * (max(depth, 0) + water*continuum[point]))
		}
	}
	return all
}

// transfer returns the rows of quantities that [Sample] defines. It overwrites
// the layers' transmittances with the down weights.
func (b *block) transfer(layers [][]float64) [][]float64 {
	m := b.model
	rows := make([][]float64, weightRows+len(layers))
	for i := range rows {
		rows[i] = make([]float64, b.points)
	}
	for point := range b.points {
		v := b.wavenumber(point)
		above := 1.0
		for i := len(layers) - 1; i >= 0; i-- {
			rows[weightRows+i][point] = (1 - layers[i][point]) * above
			above *= layers[i][point]
		}
		below := 1.0
		for i, layer := range layers {
			t := layer[point]
			layer[point] = (1 - t) * below
			below *= t
			source := Planck(v, m.Layers[i].Temperature)
			rows[upRow][point] += source * rows[weightRows+i][point]
			rows[downRow][point] += source * layer[point]
		}
		rows[unitRow][point] = 1
		rows[transmittanceRow][point] = above
		rows[surfaceRow][point] = m.emissivity() * Planck(v, m.Surface) * above
	}
	return slices.Concat(rows, layers)
}
