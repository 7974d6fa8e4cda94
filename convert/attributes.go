package convert

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/text/textfile"
)

// ParseAttribute reads NAME=VALUE for [WriteOptions].Attributes. Spaces around
// either, and one pair of quotes around the value, are dropped.
func ParseAttribute(text string) (name, value string, err error) {
	name, value, ok := strings.Cut(text, "=")
	if !ok {
		return "", "", fmt.Errorf("%.60q is not NAME=VALUE", text)
	}
	name = strings.TrimPrefix(strings.TrimSpace(name), ":")
	value = strings.TrimSpace(value)
	if parts := quoted.FindStringSubmatch(value); parts != nil {
		value = strings.NewReplacer(`\"`, `"`, `\n`, "\n", `\\`, `\`).Replace(parts[1]) + parts[2] + parts[3]
	}
	return name, value, cf.CheckAttribute(name, value)
}

// quoted matches a value in quotes, which may end as a line of ncdump's does.
var quoted = regexp.MustCompile(`^(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|“([^”]*)”)(?: *;)?$`)

// ReadAttributes reads a text file that has NAME=VALUE on each line, as [ParseAttribute]
// reads it. Blank lines and lines that begin with # are skipped. A name may stand only once.
func ReadAttributes(path string) (map[string]string, error) {
	data, err := textfile.Load(path)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	attributes := map[string]string{}
	for i, line := range strings.Split(text.Content, "\n") {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		name, value, err := ParseAttribute(line)
		if err == nil && attributes[name] != "" && attributes[name] != value {
			err = fmt.Errorf("the attribute %s has two values", name)
		}
		if err != nil {
			return nil, fmt.Errorf("%s, line %d: %w", path, i+1, err)
		}
		attributes[name] = value
	}
	if len(attributes) == 0 {
		return nil, fmt.Errorf("%s holds no attribute", path)
	}
	return attributes, nil
}
