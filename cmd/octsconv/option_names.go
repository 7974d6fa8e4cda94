package main

import (
	"regexp"
	"strings"

	"github.com/octsconv/octsconv/job/report"
)

// mention matches how the library's messages name an option: "option ZeroIsData".
var mention = regexp.MustCompile(`\boption ([A-Z][A-Za-z0-9]*)`)

// irregularFlags has the flags that are not their option's name in lower case with hyphens.
var irregularFlags = map[string]string{
	"Attributes": "attribute",
	"Bands":      "band",
	"Epsilons":   "epsilon",
	"Parameters": "param",
	"Params":     "param",
	"PointsFile": "points",
	"Projected":  "proj",
	"Swap":       "swap-lat-lon",
	"Workers":    "jobs",
	"Zone":       "time-zone",
}

var wordBreak = regexp.MustCompile(`([a-z0-9])([A-Z])`)

// flagOf returns the name of the flag that sets an option of the library.
func flagOf(option string) string {
	if flag, ok := irregularFlags[option]; ok {
		return flag
	}
	return strings.ToLower(wordBreak.ReplaceAllString(option, "$1-$2"))
}

// withFlags returns a message of the library with the flag in place of each option that it names.
func withFlags(message string) string {
	return mention.ReplaceAllStringFunc(message, func(found string) string {
		return "--" + flagOf(strings.TrimPrefix(found, "option "))
	})
}

func allWithFlags(messages []string) []string {
	var respelled []string
	for _, message := range messages {
		respelled = append(respelled, withFlags(message))
	}
	return respelled
}

// recordWithFlags returns the record as --json prints it.
func recordWithFlags(r report.Record) report.Record {
	r.Reason = withFlags(r.Reason)
	r.Error = withFlags(r.Error)
	r.Warnings = allWithFlags(r.Warnings)
	return r
}
