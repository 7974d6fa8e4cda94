package compute

// component is one kind of particle at one humidity. The figures are those of
// Shettle and Fenn (1979), Models for the Aerosols of the Lower Atmosphere, AFGL-TR-79-0214.
type component struct {
	modeRadius float64 // um
	sigma      float64 // of log10 of the radius
	// The refractive index at each of indexWavelengths.
	refraction, absorption [len(indexWavelengths)]float64
}

var indexWavelengths = [...]float64{400, 488, 514.5, 550, 632.8, 694.3, 860, 1060} // nm

// fine is the small rural component, by relative humidity.
var fine = map[int]component{
	50: {
		0.02748, 0.35,
		[...]float64{1.52, 1.52, 1.52, 1.52, 1.52, 1.52, 1.51, 1.51},
		[...]float64{0.0056, 0.0056, 0.0056, 0.00626, 0.00626, 0.00692, 0.0102, 0.0136},
	},
	70: {
		0.02846, 0.35,
		[...]float64{1.502, 1.501, 1.501, 1.501, 1.501, 1.501, 1.492, 1.492},
		[...]float64{0.00504, 0.00504, 0.00504, 0.00563, 0.00563, 0.00623, 0.00922, 0.0122},
	},
	90: {
		0.03884, 0.35,
		[...]float64{1.403, 1.401, 1.4, 1.399, 1.399, 1.398, 1.393, 1.391},
		[...]float64{0.00198, 0.00198, 0.00198, 0.00222, 0.00222, 0.00245, 0.00363, 0.00481},
	},
	99: {
		0.05215, 0.35,
		[...]float64{1.366, 1.362, 1.361, 1.36, 1.359, 1.359, 1.356, 1.353},
		[...]float64{0.00082, 0.00082, 0.00082, 0.00092, 0.00092, 0.00101, 0.0015, 0.00199},
	},
}

// seaSalt is the oceanic component, by relative humidity.
var seaSalt = map[int]component{
	50: {
		0.1711, 0.4,
		[...]float64{1.471, 1.47, 1.47, 1.47, 1.461, 1.461, 1.453, 1.444},
		[...]float64{0, 0, 0, 0, 0, 0, 0, 0.00016},
	},
	70: {
		0.2041, 0.4,
		[...]float64{1.417, 1.415, 1.414, 1.413, 1.408, 1.408, 1.402, 1.395},
		[...]float64{0, 0, 0, 0, 0, 0, 0, 0.0001},
	},
	90: {
		0.3803, 0.4,
		[...]float64{1.351, 1.347, 1.346, 1.345, 1.344, 1.343, 1.34, 1.337},
		[...]float64{0, 0, 0, 0, 0, 0, 0, 2e-05},
	},
	99: {
		0.7505, 0.4,
		[...]float64{1.341, 1.337, 1.336, 1.335, 1.334, 1.333, 1.33, 1.327},
		[...]float64{0, 0, 0, 0, 0, 0, 0, 1e-05},
	},
}
