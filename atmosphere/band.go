package atmosphere

import (
	"context"
	"fmt"
)

// OCTSBand returns the wavenumbers of a thermal band of OCTS, 9 to 12. The response
// curves are not to be had, so a band is flat: the mean of samples 5 cm-1 apart.
func OCTSBand(number int) (Wavenumbers, error) {
	edges, ok := map[int][2]float64{9: {2580, 2815}, 10: {1140, 1210}, 11: {880, 970}, 12: {790, 875}}[number]
	if !ok {
		return Wavenumbers{}, fmt.Errorf("the thermal bands of OCTS are 9, 10, 11 and 12, not %d", number)
	}
	return Wavenumbers{From: edges[0], To: edges[1], Step: 5}, nil
}

// Band is the effect of the air on a flat band.
type Band struct {
	// The means over the band.
	Transmittance, UpEmission, DownEmission float64

	samples    []Sample
	emissivity float64
}

// Band returns the model's means over those wavenumbers.
func (m *Model) Band(ctx context.Context, w Wavenumbers) (*Band, error) {
	samples, err := m.Spectrum(ctx, w)
	if err != nil {
		return nil, err
	}
	b := &Band{samples: samples, emissivity: m.emissivity()}
	b.Transmittance = b.mean(func(s *Sample) float64 { return s.Transmittance })
	b.UpEmission = b.mean(func(s *Sample) float64 { return s.UpEmission })
	b.DownEmission = b.mean(func(s *Sample) float64 { return s.DownEmission })
	return b, nil
}

func (b *Band) mean(of func(*Sample) float64) float64 {
	sum := 0.0
	for i := range b.samples {
		sum += of(&b.samples[i])
	}
	return sum / float64(len(b.samples))
}

// Radiance returns the mean radiance above the air, over a surface of that temperature.
func (b *Band) Radiance(surface float64) float64 {
	fromSurface := b.mean(func(s *Sample) float64 { return Planck(s.Wavenumber, surface) * s.Transmittance })
	return b.emissivity*fromSurface + b.UpEmission
}

func (b *Band) blackBody(temperature float64) float64 {
	return b.mean(func(s *Sample) float64 { return Planck(s.Wavenumber, temperature) })
}

// Brightness returns the brightness temperature over a surface of that
// temperature: that of the black body with the same mean radiance.
func (b *Band) Brightness(surface float64) (float64, error) {
	brightness, ok := solve(b.blackBody, b.Radiance(surface))
	if !ok {
		return 0, fmt.Errorf("the brightness over a surface of %g K is not within %d to %d K", surface, coldest, hottest)
	}
	return brightness, nil
}

// Surface is the inverse of [Band.Brightness]. It fails if the air hides the
// surface, or if no surface gives that brightness.
func (b *Band) Surface(brightness float64) (float64, error) {
	const leastTransmittance = 0.01
	if b.Transmittance < leastTransmittance {
		return 0, fmt.Errorf("the air hides the surface: its transmittance is %.2g", b.Transmittance)
	}
	surface, ok := solve(b.Radiance, b.blackBody(brightness))
	if !ok {
		return 0, fmt.Errorf("no surface of %d to %d K gives a brightness of %g K through this air",
			coldest, hottest, brightness)
	}
	return surface, nil
}

// solve returns the temperature at which a rising function has that value, by bisection.
func solve(radiance func(temperature float64) float64, value float64) (float64, bool) {
	low, high := float64(coldest), float64(hottest)
	if !(radiance(low) <= value && value <= radiance(high)) {
		return 0, false
	}
	for high-low > 1e-9 {
		if middle := (low + high) / 2; radiance(middle) < value {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2, true
}
