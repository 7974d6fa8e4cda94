package scratch

import (
	"errors"
	"os"
)

// File is a temporary file, which is gone once it is closed.
type File struct {
	*os.File
	named bool
}

// NewFile creates a file in the system's folder for temporary files.
func NewFile() (*File, error) {
	file, err := os.CreateTemp("", "octsconv-")
	if err != nil {
		return nil, err
	}
	// Where an open file can lose its name, nothing is left even by a kill.
	err = os.Remove(file.Name())
	return &File{File: file, named: err != nil}, nil
}

// Close closes the file and removes it.
func (f *File) Close() error {
	err := f.File.Close()
	if f.named {
		return errors.Join(err, os.Remove(f.Name()))
	}
	return err
}
