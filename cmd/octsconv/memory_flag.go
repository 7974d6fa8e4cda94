package main

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job/report"
)

// addMemoryFlag adds --memory to a command whose RunE is set. The job bounds what
// it holds, and the garbage collector is told to keep the rest within the limit.
func addMemoryFlag(cmd *cobra.Command, r *request) {
	addParsed(cmd, &r.runner.Memory, "memory", "SIZE", parseMemory,
		"keep within this much memory, as in 500M or 2G, by using TMPDIR (default: 3/4 of what is available)")
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		defer r.runner.TuneProcess()()
		return run(cmd, args)
	}
}

const leastMemory = 64 << 20

// parseMemory reads a size in powers of 1024, as Slurm does, with or without B or iB.
func parseMemory(text string) (int64, error) {
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	unit := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text[len(digits):]), "B"), "I")
	scale := map[string]float64{"": 1, "K": 1 << 10, "M": 1 << 20, "G": 1 << 30, "T": 1 << 40}[unit]
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if bytes := number * scale; err == nil && bytes >= leastMemory && bytes < 1<<62 {
		return int64(bytes), nil
	}
	return 0, report.Usage("it is no size of at least 64M, such as 500M or 2G")
}
