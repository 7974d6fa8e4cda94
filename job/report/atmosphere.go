package report

import "github.com/octsconv/octsconv/atmosphere"

// Atmosphere is the account of a run of the infrared model.
type Atmosphere struct {
	// Run has no results, since the model reads no product.
	Run[Record]
	// Path describes the air that was computed, and its water.
	Path     string
	Spectrum []atmosphere.Sample // if wavenumbers were asked for
	Bands    []Band              // if not
}

// Band is the effect of the air on a thermal band of OCTS.
type Band struct {
	Number int
	*atmosphere.Band
	// SurfaceK and BrightnessK go together: one was given, and the other follows.
	SurfaceK, BrightnessK float64
}
