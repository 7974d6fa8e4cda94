// Package output writes files so that each appears whole or not at all, never
// replaces what it should not, and is recognised by a later run that would make it again.
package output

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Set is an output on its way to disk: a main file, and any files beside it.
// Until [Set.Commit] they have temporary names. These are the same in every
// run, so that the next one clears away what a killed one left.
type Set struct {
	plan  *Plan
	files []*File
}

// File is one file of a [Set]. It can also be read.
type File struct {
	*os.File
	final string
}

const partialSuffix = ".partial"

func partialName(path string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+partialSuffix)
}

// Create starts the output, and makes its folder if need be.
func (p *Plan) Create() (*Set, error) {
	if err := os.MkdirAll(filepath.Dir(p.Path), 0o777); err != nil {
		return nil, fmt.Errorf("making the output's folder: %w", err)
	}
	s := &Set{plan: p}
	_, err := s.add(p.Path)
	return s, err
}

// Path returns where the main file will be.
func (s *Set) Path() string { return s.plan.Path }

// Main returns the main file.
func (s *Set) Main() *File { return s.files[0] }

// Beside returns the file of that name beside the main one, and adds it if it is new.
func (s *Set) Beside(name string) (*File, error) {
	if !filepath.IsLocal(name) || strings.ContainsAny(name, `/\:`) || name[0] == '.' ||
		strings.ContainsFunc(name, func(r rune) bool { return r < ' ' }) {
		return nil, fmt.Errorf("%q cannot name a file beside the output", name)
	}
	if strings.EqualFold(name, filepath.Base(s.plan.Path)) {
		return nil, fmt.Errorf("%q is the name of one of the product's external files; give the output another", name)
	}
	path := filepath.Join(filepath.Dir(s.plan.Path), name)
	for _, f := range s.files {
		if f.final == path {
			return f, nil
		}
	}
	if s.plan.isAnothers(name) {
		return nil, fmt.Errorf(
			"%s: %w, and may be part of another product; write this one to another folder, or give a directory as the output",
			path, fs.ErrExist,
		)
	}
	return s.add(path)
}

func (s *Set) add(path string) (*File, error) {
	if err := s.plan.mayReplace(path); err != nil {
		return nil, err
	}
	_ = os.Remove(partialName(path)) // if it matters, creating it fails
	f, err := os.OpenFile(partialName(path), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, Explain(path, err)
	}
	s.files = append(s.files, &File{f, path})
	return s.files[len(s.files)-1], nil
}

// Explain words a failure of the system to write an output without its temporary name.
func Explain(path string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok && strings.Contains(failure.Path, partialSuffix) {
		return fmt.Errorf("writing %s: %w", path, failure.Err)
	}
	return err
}

// Paths lists where the files will be, the main one first.
func (s *Set) Paths() []string {
	paths := make([]string, len(s.files))
	for i, f := range s.files {
		paths[i] = f.final
	}
	return paths
}

// Commit gives the files their names. The main one comes last, after an earlier
// one is gone, so that a product of several files never looks complete when it is not.
func (s *Set) Commit() error {
	for _, f := range s.files {
		if err := s.finish(f); err != nil {
			return Explain(f.final, err)
		}
	}
	if len(s.files) > 1 {
		if err := os.Remove(s.plan.Path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	for len(s.files) > 0 {
		f := s.files[len(s.files)-1]
		if err := os.Rename(f.Name(), f.final); err != nil {
			return err
		}
		s.files = s.files[:len(s.files)-1]
	}
	return nil
}

func (s *Set) finish(f *File) error {
	if s.plan.Durable {
		if err := f.Sync(); err != nil {
			return err
		}
	}
	written, err := f.Stat()
	if err != nil {
		return err
	}
	if err := f.Close(); err != nil {
		return err
	}
	named, err := os.Stat(f.Name())
	if err != nil || !os.SameFile(written, named) {
		s.files = nil // they are the other's now
		return fmt.Errorf("another run is writing %s too", f.final)
	}
	var others []string
	if f == s.Main() {
		for _, other := range s.files[1:] {
			others = append(others, filepath.Base(other.final))
		}
	}
	s.plan.stamp(named, others).save(f.Name(), f.final)
	return nil
}

// Discard removes whatever has not been committed.
func (s *Set) Discard() {
	for _, f := range s.files {
		_ = f.Close()
		_ = os.Remove(f.Name())
	}
	s.files = nil
}
