package job

import (
	"encoding/json"
	"fmt"

	"github.com/octsconv/octsconv/internal/base/release"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/write"
)

// request is everything but the input files that decides what an output holds.
// A field that does not, such as the number of workers, has the tag json:"-".
type request[O productOptions] struct {
	Job      string
	Software string
	Options  O
	Inputs   batch.Inputs
	Write    write.Choices
	OneFile  bool
	// Shard is set only for a job whose shards write parts of a product.
	Shard batch.Shard
}

// perOutput is met by options of which some only choose which outputs are made.
type perOutput[O productOptions] interface {
	// ofEachOutput returns the options that affect each output, and the shard if that does.
	ofEachOutput(s batch.Settings) (O, batch.Shard)
}

// resumeKey returns the canonical encoding of a request. An output is up to date
// if it was made under the same key from the same files.
func resumeKey[O productOptions](s batch.Settings, opts O) (string, error) {
	r := request[O]{
		Job:      opts.name(),
		Software: release.Software(),
		Options:  opts,
		Inputs:   s.Inputs,
		Write:    s.Write.Choices,
		OneFile:  s.OneFile,
	}
	if narrower, ok := productOptions(opts).(perOutput[O]); ok {
		r.Options, r.Shard = narrower.ofEachOutput(s)
	}
	key, err := json.Marshal(r)
	if err != nil {
		return "", fmt.Errorf("the options: %w", err)
	}
	return string(key), nil
}
