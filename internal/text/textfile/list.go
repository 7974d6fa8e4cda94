package textfile

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/octsconv/octsconv/internal/base/limits"
)

// maxNames bounds a list, since a run keeps a record of each input.
const maxNames = 1 << 20

// ReadList returns the file names in a list, one to a line, ready to open. It
// skips blank lines and lines that begin with #, and drops the spaces and quotes
// around a name and a comment after it. A list without a name is an error.
//
// Relative names start from the working directory, as on the command line. Only
// if none of them exists there, and one exists beside the list, do they all start
// from the list's directory: one list never mixes the two.
//
// A name that exists as it is written is always kept, whatever is in it. Otherwise
// the backslashes of a list made on Windows are read as separators, if that finds a file.
func ReadList(path string) ([]string, error) {
	data, err := Load(path)
	if err != nil {
		return nil, err
	}
	return ParseList(path, data, func(name string) bool {
		_, err := os.Lstat(name)
		return err == nil
	})
}

// ParseList is [ReadList] for the bytes of the list at path, among files of which
// exists tells. A table gives the names in its column "file".
func ParseList(path string, data []byte, exists func(path string) bool) ([]string, error) {
	if bytes.HasSuffix(data, []byte{0}) && wideEncoding(data) == nil {
		data = bytes.ReplaceAll(data, []byte{0}, []byte{'\n'}) // as find -print0 writes
	}
	text, err := Decode(data)
	if err != nil {
		return nil, fmt.Errorf("the list %s: %w", path, err)
	}
	entries, isTable, err := tableEntries(text.Content)
	if err != nil {
		return nil, fmt.Errorf("the list %s: %w", path, err)
	}
	if !isTable {
		entries = lineEntries(text.Content)
	}
	if len(entries) > maxNames {
		return nil, &limits.Error{What: "the list " + path, Limit: maxNames, Unit: "names"}
	}
	if len(entries) == 0 {
		return nil, fmt.Errorf("the list %s names no file", path)
	}
	anyIn := func(dir string) bool {
		return slices.ContainsFunc(entries, func(e entry) bool {
			_, found := e.find(dir, exists)
			return found && !filepath.IsAbs(e.name)
		})
	}
	dir := ""
	if beside := filepath.Dir(path); !anyIn("") && anyIn(beside) {
		dir = beside
	}
	names := make([]string, len(entries))
	for i, e := range entries {
		names[i], _ = e.find(dir, exists)
	}
	return names, nil
}

func lineEntries(text string) []entry {
	var entries []entry
	for line := range strings.Lines(text) {
		line = trim(line)
		if line != "" && line[0] != '#' && bareName(line) != "" {
			entries = append(entries, entry{line, bareName(line)})
		}
		if len(entries) > maxNames {
			break
		}
	}
	return entries
}

// entry is a line of a list, and the name that it appears to hold.
type entry struct{ line, name string }

// find returns the path of the entry from dir, and whether anything is there.
func (e entry) find(dir string, exists func(string) bool) (string, bool) {
	from := func(name string) string {
		if dir == "" || filepath.IsAbs(name) {
			return name
		}
		return filepath.Join(dir, name)
	}
	for _, name := range slices.Compact([]string{e.line, e.name, strings.ReplaceAll(e.name, `\`, "/")}) {
		if exists(from(name)) {
			return from(name), true
		}
	}
	return from(e.name), false
}

// bareName strips a line of its quotes and comment, and of the separators that a
// spreadsheet writes for empty columns.
func bareName(line string) string {
	for _, quotes := range [][2]string{{`"`, `"`}, {"'", "'"}, {"“", "”"}, {"‘", "’"}} {
		if rest, ok := strings.CutPrefix(line, quotes[0]); ok {
			if name, after, ok := strings.Cut(rest, quotes[1]); ok && uncommented(after) == "" {
				return name
			}
		}
	}
	return uncommented(line)
}

func uncommented(s string) string {
	s, _, _ = strings.Cut(s, " #")
	s, _, _ = strings.Cut(s, "\t#")
	return trim(strings.TrimRight(s, ",; \t"))
}

func trim(s string) string {
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
}
