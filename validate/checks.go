package validate

// check records what it finds. If it returns an error, it has failed.
type check func(*subject, *finding) error

// advice is what a failure means, unless the check can tell better.
type advice struct {
	severity      Severity
	cause, remedy string
}

const fetchAgain = "fetch the file again, or restore it from a copy"

var (
	damagedFile = advice{SeverityError, "the file was damaged in storage or transfer", fetchAgain}
	damagedBins = advice{
		SeverityError, "the tables of bins were damaged, or written wrongly",
		"fetch the product again, or bin its scenes anew",
	}
	otherLayout = advice{
		SeverityWarning, "another version of the producer's software wrote the file, or it was edited",
		"check that nothing you need is missing",
	}
	staleHeader = advice{
		SeverityWarning, "the header was not brought up to date when the data were cut or reprocessed",
		"rely on the data, not on the header's figures",
	}
	otherThreshold = advice{
		SeverityWarning, "another threshold was used, or the flags and values are of different runs",
		"mask by the quantity itself, not by the flag",
	}
	otherParent = advice{
		SeverityInfo, "", "none is needed: the pixels are sound, and only the header describes the parent scene",
	}
)

var checks = []struct {
	name string
	run  check
	advice
}{
	{"opens", checkOpens, advice{SeverityError, "the file is damaged, or its parts do not fit together", fetchAgain}},
	{"attributes", checkAttributes, otherLayout},
	{"arrays", checkArrays, advice{SeverityError, "arrays were lost, or the file was edited", fetchAgain}},
	{"valid-ranges", checkRanges, advice{
		SeverityError, "the values were damaged, or written wrongly",
		"fetch the file again, or leave out the lines named",
	}},
	{"time-order", onSwath(checkTimeOrder), advice{
		SeverityWarning, "the clock jumped, or frames were lost or repeated",
		"do not use the lines named where their time matters",
	}},
	{"time-attributes", checkTimeAttributes, staleHeader},
	{"positions", onSwath(checkPositions), advice{
		SeverityWarning, "navigation failed for these lines",
		"every command leaves these lines out; to use them, get a reprocessed scene",
	}},
	{"corners", onSwath(checkCorners), advice{
		SeverityWarning, "the scene was cut or navigated again, or its tie points are damaged",
		"map the scene, and check it against the coast",
	}},
	{"saturated-pixels", onSwath(checkSaturation), staleHeader},
	{"flag-percentages", onSwath(checkPercentages), advice{
		SeverityWarning, "the flags were changed or damaged after their percentages were worked out",
		"use the recounted percentages; if a copy of the file differs, the flags are damaged",
	}},
	{"threshold-radiance", onSwath(lowRadiance.check), otherThreshold},
	{"threshold-tau", onSwath(thickAerosol.check), otherThreshold},
	{"threshold-eps", onSwath(highEpsilon.check), otherThreshold},
	{"threshold-solar-zenith", onSwath(checkSolarZenith), otherThreshold},
	{"threshold-sensor-zenith", onSwath(checkSensorZenith), otherThreshold},
	{"threshold-scan-angle", onSwath(checkScanAngle), otherThreshold},
	{"bin-tables", checkBinTables, damagedBins},
	{"bin-count", checkBinCount, staleHeader},
	{"bin-order", onBins(checkBinOrder), damagedBins},
	{"bin-index", onBins(checkBinIndex), advice{
		SeverityWarning, "the index was not rebuilt after the bins changed",
		"octsconv does not use the index; bin the product again for programs that do",
	}},
	{"bin-weights", onBins(checkBinWeights), damagedBins},
	{"bin-sums", onBins(checkBinSums), damagedBins},
	{"external-files", checkExternalFiles, advice{
		SeverityError, "the product was copied without all its external files, or one is damaged",
		"put the product's own .x00 and other external files beside it",
	}},
	{"map-grid", onMap(checkMapGrid), advice{
		SeverityError, "the attributes of the grid contradict each other", "check the map against the coast before use",
	}},
	{"map-extremes", onMap(checkMapExtremes), staleHeader},
	{"tape-records", checkRecords, advice{
		SeverityError, "the tape could not be read in full", "look for another image of the tape",
	}},
	{"zero-runs", checkZeroRuns, advice{
		SeverityError, "blocks of the file were zeroed by a failing disk, or by an unfinished download", fetchAgain,
	}},
	{"readable", checkReadable, damagedFile}, // last, as it reads only what no other check has
}

// Names lists the checks.
func Names() []string {
	names := make([]string, len(checks))
	for i, c := range checks {
		names[i] = c.name
	}
	return names
}
