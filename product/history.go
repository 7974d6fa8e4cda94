package product

import (
	"slices"
	"strings"
)

// A line of history that a file holds is a command, then this, then the steps that it took.
const stepsMark = " # "

// SplitHistory returns the lines of History that were read from files, and the steps taken since.
func (i *Info) SplitHistory() (inherited, steps []string) {
	n := 0
	for n < len(i.History) && slices.ContainsFunc(i.Inherited, func(line string) bool {
		return line == i.History[n] || strings.HasPrefix(line, i.History[n]+stepsMark)
	}) {
		n++
	}
	return i.History[:n], i.History[n:]
}

// CommonHistory returns the history of what is made from two products: the lines that
// both have, and the command alone where one command took different steps for each.
func CommonHistory(a, b []string) []string {
	var common []string
	for _, line := range a {
		command, _, _ := strings.Cut(line, stepsMark)
		hasCommand := func(other string) bool { return other == command || strings.HasPrefix(other, command+stepsMark) }
		if slices.Contains(b, line) {
			common = append(common, line)
		} else if slices.ContainsFunc(b, hasCommand) {
			common = append(common, command)
		}
	}
	return common
}
