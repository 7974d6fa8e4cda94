package batch

import (
	"io"

	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/text/textfile"
)

// readList returns the paths in a file of names, or in a catalogue.
func (f *finder) readList(path string, onDisk bool) ([]string, error) {
	load := f.load
	if onDisk && f.tree.Holder(f.ctx, path) == "" {
		load = textfile.Load // which takes a pipe too
	}
	data, err := load(path)
	if err != nil {
		return nil, err
	}
	return textfile.ParseList(path, data, f.exists)
}

func (f *finder) load(path string) ([]byte, error) {
	stream, err := f.tree.Stream(f.ctx, path)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	data, err := io.ReadAll(io.LimitReader(stream, limits.LoadedBytes+1))
	if len(data) > limits.LoadedBytes {
		return nil, &limits.Error{What: "the text of " + path, Limit: limits.LoadedBytes, Unit: "bytes"}
	}
	return data, err
}
