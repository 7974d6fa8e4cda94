package flags

// forerunners are the flags, beyond NASA's, of the CZCS and Ocean Color
// Experiment tapes and of what is derived from them.
var forerunners = glossary{
	{"LANDCLOUD", excluded, "land or cloud"},
	{"MISSING", excluded, "a scan, a band or an angle is missing"},
	{"BADREC", excluded, "from a damaged tape record"},
	{"DROPOUT", excluded, "the scanner gave no sample"},
	{"SATURATED", excluded, "a band is saturated"},
	{"CLIPPED", binned, "pigment or attenuation at an end of the tape's scale"},
	{"SAT1", binned, "band 1 is saturated"},
	{"SAT2", binned, "band 2 is saturated"},
	{"SAT3", binned, "band 3 is saturated"},
	{"SAT4", binned, "band 4 is saturated"},
	{"SAT5", binned, "band 5 is saturated"},
	{"SAT6", binned, "band 6 is saturated"},
	{"SAT7", binned, "band 7 is saturated"},
	{"SAT8", binned, "band 8 is saturated"},
}
