package batch

import (
	"bufio"
	"bytes"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/job/report"
)

// DocumentPlan returns the plan for a file about all the inputs, such as a catalogue.
// It replaces unasked only what an earlier run wrote under the same key for one of
// the same arguments; with an empty key, nothing.
func (r *Run) DocumentPlan(path, key string, overwrite bool) *output.Plan {
	return &output.Plan{
		Path:      path,
		Key:       key,
		Inputs:    r.Paths,
		Stat:      func(string) (fs.FileInfo, error) { return nil, fs.ErrNotExist }, // it is always made again
		IsInput:   r.Reads,
		Overwrite: overwrite,
		Named:     true,
	}
}

// WriteDocument writes the file of a plan, unless the run is dry, and announces it.
func (r *Run) WriteDocument(plan *output.Plan, write func(io.Writer) error) error {
	status := report.Planned
	if !r.DryRun {
		status = report.Written
		if err := Save(plan, plan.Path, write); err != nil {
			return err
		}
	}
	r.Emit(report.Output{Paths: []string{plan.Path}, Status: status})
	return nil
}

// Save writes a file at path that appears whole or not at all, under the rules of a plan.
// It changes the plan's Path.
func Save(plan *output.Plan, path string, write func(io.Writer) error) error {
	plan.Path = path
	set, err := plan.Create()
	if set != nil {
		defer set.Discard()
	}
	if err != nil {
		return err
	}
	out := bufio.NewWriter(set.Main())
	err = write(out)
	if err == nil {
		err = out.Flush()
	}
	if err != nil {
		return output.Explain(path, err)
	}
	return set.Commit()
}

// isDocument returns the test for those of the Documents that are there. A file that
// is neither text nor Parquet may be a product, and stays an input, which is never replaced.
func (r *Run) isDocument() func(fs.FileInfo) bool {
	var documents []fs.FileInfo
	for _, path := range r.Documents {
		info, err := os.Stat(path)
		if err == nil && (info.IsDir() || info.Mode().IsRegular() && looksLikeDocument(path)) {
			documents = append(documents, info)
		}
	}
	return func(info fs.FileInfo) bool {
		return slices.ContainsFunc(documents, func(document fs.FileInfo) bool { return os.SameFile(document, info) })
	}
}

func looksLikeDocument(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head, _ := bufio.NewReader(file).Peek(1024) // it may be shorter
	for _, signature := range []string{"PAR1", "\xff\xfe", "\xfe\xff"} {
		if bytes.HasPrefix(head, []byte(signature)) {
			return true
		}
	}
	return !bytes.Contains(head, []byte{0})
}
