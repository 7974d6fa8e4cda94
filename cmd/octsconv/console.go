package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/octsconv/octsconv/job/report"
)

// console is all that the program prints. Names and messages may come from
// files, so nothing reaches the terminal with its control characters.
// It is for one goroutine at a time.
type console struct {
	stdout, stderr io.Writer
	json           bool // results are wanted as JSON
	quiet          bool // only results, warnings and errors are wanted
	closing        bool // a run's closing line is wanted even if quiet

	start   time.Time       // of the command
	steps   int             // of the current stage
	skipped []report.Record // not yet named
	started bool            // the command line was understood
	lost    error           // why results could not be printed
	bar     *progressbar.ProgressBar
}

// printable returns one line, with escapes for whatever a terminal would act on.
func printable(text string) string {
	var b strings.Builder
	for i, r := range text {
		switch _, size := utf8.DecodeRuneInString(text[i:]); {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, `\x%02x`, text[i])
		case unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

// print prints a line of results.
func (c *console) print(line string) { c.emit([]byte(printable(line) + "\n")) }

// narrate prints a line of the account of a run, unless it is to be quiet.
func (c *console) narrate(line string) {
	if !c.quiet {
		c.print(line)
	}
}

// conclude prints the line that sums up a run.
func (c *console) conclude(line string) {
	if !c.quiet || c.closing {
		c.print(line)
	}
}

// inform prints a line that is neither a result nor a warning, unless it is to be quiet.
func (c *console) inform(line string) {
	if !c.quiet {
		c.note(line)
	}
}

func (c *console) emit(text []byte) {
	c.clearProgress()
	_, err := c.stdout.Write(text)
	c.lost = cmp.Or(c.lost, err)
}

// printJSON prints a result as one line.
func printJSON[T any](c *console, result T) {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	c.lost = cmp.Or(c.lost, encoder.Encode(result))
	var safe []byte
	for _, r := range text.String() {
		if r >= unicode.MaxASCII && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			safe = fmt.Appendf(safe, `\u%04x`, r)
		} else {
			safe = utf8.AppendRune(safe, r)
		}
	}
	c.emit(safe)
}

// note prints a line that is no result.
func (c *console) note(line string) {
	c.clearProgress()
	fmt.Fprintln(c.stderr, printable(line))
}

// complain prints an error. Several that were joined make one line.
func (c *console) complain(message string) {
	c.note("octsconv: " + strings.ReplaceAll(message, "\n", "; "))
}

// fail reports that an input failed.
func (c *console) fail(path, message string) {
	c.complain(path + ": " + withFlags(message))
}

func (c *console) warn(path string, warnings ...string) {
	for _, text := range warnings {
		c.complain(when(path != "", path+": ") + "warning: " + withFlags(text))
	}
}

// beginProgress starts a bar over that many files, if standard error is a terminal.
func (c *console) beginProgress(what string, files int) {
	c.endProgress()
	if f, ok := c.stderr.(*os.File); !ok || c.quiet || files < 2 || !term.IsTerminal(int(f.Fd())) {
		return
	}
	c.bar = progressbar.NewOptions(files,
		progressbar.OptionSetWriter(c.stderr), progressbar.OptionSetDescription(what), progressbar.OptionSetWidth(24),
		progressbar.OptionShowCount(), progressbar.OptionShowIts(), progressbar.OptionSetItsString("files"),
		progressbar.OptionSetPredictTime(true), progressbar.OptionClearOnFinish())
}

// advance counts one file as done. A bar that cannot be drawn is no failure.
func (c *console) advance() {
	if c.bar != nil {
		_ = c.bar.Add(1)
	}
}

func (c *console) clearProgress() {
	if c.bar != nil {
		_ = c.bar.Clear()
	}
}

func (c *console) endProgress() {
	c.clearProgress()
	c.bar = nil
}

// plural returns the count with its noun.
func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

func since(start time.Time) string { return fmt.Sprintf("%.1f s", time.Since(start).Seconds()) }
