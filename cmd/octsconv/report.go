package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

// follow returns the runner with its events sent to the console: progress,
// errors and warnings here, and each input's result to show, which may be nil.
func follow[R report.Result](c *console, runner job.Runner, show func(R)) job.Runner {
	runner.Progress = func(event report.Event) {
		switch event := event.(type) {
		case report.Stage:
			c.steps = event.Steps
			c.beginProgress(event.Name, event.Steps)
		case report.Step:
			c.advance()
		case report.Warning:
			c.warn(withFlags(event.Subject), event.Text)
		case report.Output:
			c.tellOutput(event)
		case R:
			c.tell(event)
			if show != nil {
				show(event)
			}
		}
	}
	return runner
}

// tell prints an input's error, or else its warnings, and notes it if it is skipped.
func (c *console) tell(result report.Result) {
	record := result.Account()
	verdict, isVerdict := result.(report.Validation)
	// A verdict lists its failed checks itself.
	listsFaults := isVerdict && len(verdict.Checks) > 0
	switch {
	case record.Status == report.Skipped:
		c.skipped = append(c.skipped, record)
	case record.Status == report.Failed && !listsFaults:
		c.fail(record.Input, record.Error)
		return
	}
	c.warn(record.Input, record.Warnings...)
}

// tellSkipped names the files that were passed over: one line for each reason.
func (c *console) tellSkipped() {
	const mostNames = 10
	var reasons []string
	files := map[string][]string{}
	for _, record := range c.skipped {
		if files[record.Reason] == nil {
			reasons = append(reasons, record.Reason)
		}
		files[record.Reason] = append(files[record.Reason], record.Input)
	}
	c.skipped = nil
	for _, reason := range reasons {
		names := files[reason]
		list := strings.Join(names[:min(len(names), mostNames)], ", ")
		if len(names) > mostNames {
			list += fmt.Sprintf(" and %d more", len(names)-mostNames)
		}
		c.inform(fmt.Sprintf("octsconv: skipped %s: %s", list, withFlags(reason)))
	}
}

// isOfUnknownFormat reports whether an input was skipped for being of no known format.
func isOfUnknownFormat(record report.Record) bool {
	return errors.Is(record.Err, convert.ErrUnknownFormat)
}

// tellOutput prints a product that was made from many inputs.
func (c *console) tellOutput(out report.Output) {
	path := out.Paths[0]
	c.warn(path, out.Warnings...)
	switch {
	case c.json:
	case out.Status == report.UpToDate:
		c.narrate(path + " is up to date")
	case out.Status == report.Planned:
		c.narrate("would write " + path)
	case out.Bins > 0:
		c.narrate(
			fmt.Sprintf("wrote %s: %s, %s", path, plural(out.Bins, "bin"), plural(int(out.Observations), "observation")),
		)
	default:
		c.narrate("wrote " + path)
	}
}

// showRecord prints what became of an input of a command that writes files.
func (c *console) showRecord(record report.Record) {
	line := record.Input + " -> " + strings.Join(record.Outputs, ", ")
	switch {
	case c.json:
		printJSON(c, recordWithFlags(record))
	case record.Status == report.Written:
		c.narrate(line)
	case record.Status == report.UpToDate:
		c.narrate(line + " (up to date)")
	case record.Status == report.Planned:
		c.narrate(line + " (not written: dry run)")
	}
}

// summarise closes the account of a run over several inputs. done is the word for those that went into an output.
func summarise[R report.Result](c *console, run report.Run[R], done string) {
	c.endProgress()
	if len(run.Results) < 2 || c.json {
		return
	}
	var parts []string
	for _, status := range []report.Status{
		report.Written, report.Read, report.Planned, report.UpToDate, report.Skipped, report.Failed,
	} {
		word := strings.ReplaceAll(string(status), "-", " ")
		if status == report.Written {
			word = done
		}
		if n := run.Count(status); n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, word))
		}
	}
	c.conclude(fmt.Sprintf("%s in %s: %s", plural(len(run.Results), "file"), since(c.start), strings.Join(parts, ", ")))
}
