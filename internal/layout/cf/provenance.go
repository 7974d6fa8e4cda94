package cf

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// history returns the lines that the source had, and one for this run: its command,
// and after a # the steps that it took. The line has neither paths nor a time of day,
// so that equal inputs give equal bytes.
func (b *builder) history() string {
	info := &b.info
	earlier, steps := info.SplitHistory()
	if info.Source != nil && info.Format == product.FormatNetCDF && info.Layout != product.LayoutCF && len(earlier) == 0 {
		earlier = historyOf(info.Source.Attrs)
	}
	command := b.opts.Command
	steps = slices.Clone(steps)
	for i, step := range steps {
		if name, rest, ok := strings.Cut(step, ": "); ok && strings.HasPrefix(name, "octsconv ") {
			command, steps[i] = cmp.Or(command, name), rest
		}
	}
	if info.Format != "" {
		command = cmp.Or(command, "octsconv convert")
		steps = append(steps, "read from "+string(b.readFrom))
	}
	line := cmp.Or(command, "octsconv")
	if len(steps) > 0 {
		line += " # " + strings.Join(steps, "; ")
	}
	return strings.Join(append(slices.Clip(earlier), line), "\n")
}

func historyOf(attrs dataset.Attrs) []string {
	return strings.FieldsFunc(attrs.Text("history"), func(r rune) bool { return r == '\n' })
}

// mostNamedInputs keeps a header readable.
const mostNamedInputs = 100

// inputAttrs names the files that a composite or a series was made from, below the
// folder that holds them all. Of many it gives the digest of that list, sorted and with a newline after each.
func inputAttrs(paths []string) dataset.Attrs {
	if len(paths) == 0 {
		return nil
	}
	names := make([]string, len(paths))
	for i, path := range paths {
		if abs, err := filepath.Abs(path); err == nil {
			path = abs
		}
		names[i] = filepath.ToSlash(path)
	}
	slices.Sort(names)
	names = slices.Compact(names)
	given := slices.Clone(names)
	names = slices.DeleteFunc(names, func(name string) bool { // the files of a store
		for folder := name; strings.LastIndexByte(folder, '/') > 0; {
			folder = folder[:strings.LastIndexByte(folder, '/')]
			if _, found := slices.BinarySearch(given, folder); found {
				return true
			}
		}
		return false
	})
	folder := names[0][:strings.LastIndexByte(names[0], '/')+1]
	for !strings.HasPrefix(names[len(names)-1], folder) {
		folder = folder[:strings.LastIndexByte(folder[:len(folder)-1], '/')+1]
	}
	for i, name := range names {
		names[i] = name[len(folder):]
	}
	attrs := dataset.Attrs{dataset.NumberAttr("input_file_count", int32(len(names)))}
	if len(names) <= mostNamedInputs {
		return append(attrs, texts("input_files", strings.Join(names, ", "))...)
	}
	digest := sha256.Sum256([]byte(strings.Join(names, "\n") + "\n"))
	return append(attrs, texts("input_files_sha256", fmt.Sprintf("%x", digest))...)
}
