package convert

import (
	"io"
	"path/filepath"
	"slices"

	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/product"
)

func readTape(read func(r io.ReaderAt, size int64, path string) ([]*product.Swath, error)) func(*File, contents) error {
	return func(f *File, in contents) error {
		swaths, err := read(in, in.size, f.Path)
		if err != nil {
			return err
		}
		for _, s := range swaths {
			f.Products = append(f.Products, s)
			name := s.Source.Attrs.Text(tape.HeaderFileAttr)
			if path := filepath.Join(filepath.Dir(f.Path), name); name != "" && !slices.Contains(f.Others, path) {
				f.Others = append(f.Others, path)
			}
		}
		return nil
	}
}
