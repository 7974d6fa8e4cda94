package czcs

import (
	"math"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// results are the images of a retrieval.
type results struct {
	subsurface                    [waterBands][]float32
	aerosol, pigment, attenuation []float32
	flags                         []uint16
}

// retrieval goes over a scene twice, since no pixel can be finished before the
// epsilons are known. The first pass leaves each subsurface radiance in two
// terms, subsurface - epsilon*aerosolTerm, so that the second reads nothing.
type retrieval struct {
	*input
	sky    *atmosphere
	search search
	results
	aerosolTerm [waterBands][]float32
}

// bytesPerPixel is what a retrieval holds.
const bytesPerPixel = 7*4 + 2

func newRetrieval(in *input, sky *atmosphere, s search) *retrieval {
	n := in.level1.Whole().Len()
	r := &retrieval{input: in, sky: sky, search: s}
	for band := range waterBands {
		r.subsurface[band], r.aerosolTerm[band] = make([]float32, n), make([]float32, n)
	}
	r.aerosol, r.flags = make([]float32, n), make([]uint16, n)
	// The second pass overwrites a pixel's aerosol terms once it has used them, which saves memory.
	r.pigment, r.attenuation = r.aerosolTerm[0], r.aerosolTerm[1]
	return r
}

// eachStrip works on the scene in parallel, in strips that fit a processor's cache.
func (r *retrieval) eachStrip(work func(product.Window) error) error {
	var g errgroup.Group
	g.SetLimit(runtime.GOMAXPROCS(0))
	for w := range r.level1.Whole().Strips(1 << 15) {
		g.Go(func() error { return work(w) })
	}
	return g.Wait()
}

func (r *retrieval) removeRayleigh(w product.Window) error {
	buffer := scratch.Get[float32](layers * w.Len())
	defer buffer.Release()
	s := strip{Window: w}
	first := w.Line * w.Pixels
	for layer := range s.layers {
		s.layers[layer] = buffer.Values[layer*w.Len():][:w.Len()]
	}
	flags := r.flags[first:][:w.Len()]
	if err := r.read(&s, flags); err != nil {
		return err
	}
	var o observation
	for i := range flags {
		if flags[i]&unusable != 0 {
			continue
		}
		flags[i] |= r.observe(&o, &s, i)
		if flags[i]&unusable != 0 {
			continue
		}
		r.aerosol[first+i] = float32(o.residual[b670])
		for band := range waterBands {
			factor := o.toSubsurface(band)
			r.subsurface[band][first+i] = float32(factor * o.residual[band])
			r.aerosolTerm[band][first+i] = float32(factor * o.aerosol[band])
		}
		if flags[i]&unclear == 0 {
			r.search.see(&o, Pixel{w.Line + i/w.Pixels, i % w.Pixels})
		}
	}
	return nil
}

// observe sets o from a pixel of the strip, and returns the flags that this shows.
func (r *retrieval) observe(o *observation, s *strip, i int) (flags uint16) {
	o.sunZenith, o.viewZenith = float64(s.layers[sunZenith][i]), float64(s.layers[viewZenith][i])
	o.relativeAzimuth = float64(s.layers[sunAzimuth][i] - s.layers[viewAzimuth][i])
	if o.sunZenith > lowSun {
		flags = lowSunBit
	}
	if o.sunZenith < 0 || o.sunZenith > maxZenith || o.viewZenith < 0 || o.viewZenith > maxZenith {
		return flags | missingBit
	}
	for band := range bands {
		o.total[band] = float64(s.layers[band][i])
	}
	r.sky.removeRayleigh(o)
	if aerosol := o.residual[b670]; aerosol < 0 {
		flags |= darkBit
	} else if aerosol > mostAerosol && !r.inCounts() {
		flags |= landCloudBit // Level 1B has no band 5 to test
	}
	return flags
}

// removeAerosol finishes a strip (equations 12 and 20 to 24).
func (r *retrieval) removeAerosol(w product.Window, e *Epsilons, tapeScaling bool) {
	noData := float32(math.NaN())
	for i := w.Line * w.Pixels; i < (w.Line+w.Lines)*w.Pixels; i++ {
		if r.flags[i]&unusable != 0 {
			r.subsurface[b443][i], r.subsurface[b520][i], r.subsurface[b550][i] = noData, noData, noData
			r.aerosol[i], r.pigment[i], r.attenuation[i] = noData, noData, noData
			continue
		}
		var lss [waterBands]float64
		for band := range lss {
			lss[band] = float64(r.subsurface[band][i]) - e[band]*float64(r.aerosolTerm[band][i])
			r.subsurface[band][i] = float32(lss[band])
			if lss[band] <= 0 {
				r.flags[i] |= negativeBit
			}
		}
		pigment, attenuation := waterOf(&lss)
		r.pigment[i], r.attenuation[i] = float32(pigment), float32(attenuation)
		if math.IsNaN(pigment) {
			r.flags[i] |= pigmentFailedBit
		} else if pigment > mostPigment {
			r.flags[i] |= pigmentHighBit
		}
		if tapeScaling {
			r.roundToTape(i)
		}
	}
}
