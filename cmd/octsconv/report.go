package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/octsconv/octsconv/internal/run/batch"
)

// reporter prints what becomes of each input of a command that writes files.
type reporter struct {
	*console
	doing  string
	start  time.Time
	counts map[batch.Status]int
}

func newReporter(c *console, doing string) *reporter {
	return &reporter{c, doing, time.Now(), map[batch.Status]int{}}
}

func (r *reporter) Begin(records int) { r.beginProgress(r.doing, records) }

func (r *reporter) Done(record batch.Record) {
	defer r.advance()
	if record.Status == batch.Elsewhere {
		return
	}
	r.counts[record.Status]++
	r.tell(record)
	switch {
	case r.json:
		printJSON(r.console, record)
	case record.Status == batch.Written:
		r.print(record.Input + " -> " + strings.Join(record.Outputs, ", "))
	case record.Status == batch.UpToDate:
		r.print(record.Input + " -> " + strings.Join(record.Outputs, ", ") + " (up to date)")
	}
}

// tell prints an input's error, or else its warnings.
func (c *console) tell(record batch.Record) {
	if record.Status == batch.Failed {
		c.fail(record.Input, record.Error)
		return
	}
	c.warn(record.Input, record.Warnings...)
}

// summarise closes the account of a run over several inputs, and passes its error on.
func (r *reporter) summarise(err error) error {
	r.endProgress()
	var parts []string
	total := 0
	for _, status := range []batch.Status{batch.Written, batch.UpToDate, batch.Skipped, batch.Failed} {
		if n := r.counts[status]; n > 0 {
			parts, total = append(parts, fmt.Sprintf("%d %s", n, strings.ReplaceAll(string(status), "-", " "))), total+n
		}
	}
	if total > 1 && !r.json {
		r.print(fmt.Sprintf("%s in %s: %s", plural(total, "file"), since(r.start), strings.Join(parts, ", ")))
	}
	return err
}
