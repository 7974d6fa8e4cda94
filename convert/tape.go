package convert

import (
	"io"
	"path/filepath"

	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/product"
)

func readTape(read func(io.ReaderAt, int64, tape.Place) ([]*product.Swath, error)) func(*File, contents) error {
	return func(f *File, in contents) error {
		beside, name := f.beside(in)
		swaths, err := read(in, in.size, tape.Place{FS: beside, Name: name})
		if err != nil {
			return err
		}
		for _, s := range swaths {
			f.Products = append(f.Products, s)
			if header := s.Source.Attrs.Text(tape.HeaderFileAttr); header != "" {
				f.addOther(filepath.Join(filepath.Dir(f.Path), header))
			}
		}
		return nil
	}
}
