package validate

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/octsconv/octsconv/internal/text/textfile"
)

// Checksum is one line of a manifest.
type Checksum struct {
	Path   string
	SHA256 [sha256.Size]byte
}

var (
	escaper   = strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`)
	unescaper = strings.NewReplacer(`\\`, `\`, `\n`, "\n", `\r`, "\r")
)

// WriteManifest writes the sums in the form that "sha256sum -c" reads.
func WriteManifest(w io.Writer, sums []Checksum) error {
	out := bufio.NewWriter(w) // which keeps its first error for Flush
	for _, sum := range sums {
		name := escaper.Replace(sum.Path)
		if name != sum.Path {
			fmt.Fprint(out, `\`)
		}
		fmt.Fprintf(out, "%x  %s\n", sum.SHA256, name)
	}
	return out.Flush()
}

// A line that begins with a backslash has escapes in its name.
var (
	gnuLine = regexp.MustCompile(`(?s)^(\\?)([0-9a-fA-F]{64})[ \t][ *]?(.+)$`)
	bsdLine = regexp.MustCompile(`(?s)^(\\?)SHA2?-?256 ?\((.+)\) ?= ?([0-9a-fA-F]{64})\s*$`)
)

// ParseManifest reads the sums that sha256sum, shasum or openssl wrote, also after
// an editor has changed their encoding or line ends. It skips blank lines and those that begin with #.
func ParseManifest(data []byte) ([]Checksum, error) {
	text := strings.TrimPrefix(string(data), "\ufeff") // names that are not UTF-8 must stay as they are
	if bytes.Contains(data, []byte{0}) || !bytes.Contains(data, []byte{'\n'}) {
		decoded, err := textfile.Decode(data)
		if err != nil {
			return nil, err
		}
		text = decoded.Content
	}
	var sums []Checksum
	number := 0
	for line := range strings.Lines(text) {
		number++
		line = strings.TrimLeft(strings.TrimRight(line, "\r\n"), " \t\ufeff")
		if line == "" || line[0] == '#' || line == "\x1a" {
			continue
		}
		sum, ok := parseChecksum(line)
		if !ok {
			return nil, fmt.Errorf("line %d is not a SHA-256 sum and a name, as sha256sum writes them", number)
		}
		sums = append(sums, sum)
	}
	if len(sums) == 0 {
		return nil, errors.New("it holds no SHA-256 sum")
	}
	return sums, nil
}

func parseChecksum(line string) (Checksum, bool) {
	var escaped, digits, name string
	if m := gnuLine.FindStringSubmatch(line); m != nil {
		escaped, digits, name = m[1], m[2], m[3]
	} else if m := bsdLine.FindStringSubmatch(line); m != nil {
		escaped, name, digits = m[1], m[2], m[3]
	}
	if escaped != "" {
		name = unescaper.Replace(name)
	}
	sum := Checksum{Path: name}
	_, err := hex.Decode(sum.SHA256[:], []byte(digits))
	return sum, name != "" && err == nil
}
