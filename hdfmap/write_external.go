package hdfmap

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
)

// externalOut is a file that holds the records of tables.
type externalOut struct {
	name   string
	header []byte
	parts  []*externalPart
}

type externalPart struct {
	piece
	storedName string
	offset     int64
}

func (p *plan) addExternal(e *dataset.External, records piece) error {
	const maxPath = 1023 // the reference library's buffer
	name := ExternalBase(e.Name)
	if name == "" || name == "." || name == ".." || e.Offset < 0 {
		return fmt.Errorf("%q at byte %d is no place for its records", e.Name, e.Offset)
	}
	if err := checkName("external file's name", e.Name, maxPath); err != nil {
		return err
	}
	// Names that differ only in case would be one file on some systems.
	i := slices.IndexFunc(p.externals, func(f *externalOut) bool { return strings.EqualFold(f.name, name) })
	if i < 0 {
		i = len(p.externals)
		p.externals = append(p.externals, &externalOut{name: name})
	}
	f := p.externals[i]
	switch {
	case len(f.header) == 0:
		f.header = e.Header
	case len(e.Header) > 0 && !bytes.Equal(e.Header, f.header):
		return fmt.Errorf("another table gives external file %q a different header", name)
	}
	f.parts = append(f.parts, &externalPart{records, e.Name, e.Offset})
	return nil
}

// placeExternals settles the offsets in the external files. Those that tables
// state are kept if nothing overlaps; otherwise the tables follow one another.
func (p *plan) placeExternals() error {
	for _, f := range p.externals {
		if !f.offsetsFit() {
			end := int64(len(f.header))
			for _, part := range f.parts {
				part.offset, end = end, end+part.size
			}
		}
		for _, part := range f.parts {
			if part.offset > maxFileSize-part.size {
				return tooLarge(fmt.Sprintf("external file %q", f.name), part.offset+part.size)
			}
			header := encoder{}.uint16(specialExternal).int32(int(part.size), int(part.offset), len(part.storedName))
			p.put(id{part.id.tag | specialBit, part.id.ref}, append(header, part.storedName...))
		}
	}
	return nil
}

func (f *externalOut) offsetsFit() bool {
	end := int64(len(f.header))
	byOffset := func(a, b *externalPart) int { return cmp.Compare(a.offset, b.offset) }
	for _, part := range slices.SortedStableFunc(slices.Values(f.parts), byOffset) {
		if part.offset < end {
			return false
		}
		end = part.offset + part.size
	}
	return true
}

func (f *externalOut) write(ctx context.Context, create func(name string) (io.WriterAt, error)) error {
	parts := slices.DeleteFunc(slices.Clone(f.parts), func(part *externalPart) bool { return part.values == nil })
	if len(parts) == 0 {
		return nil
	}
	w, err := create(f.name)
	if err != nil {
		return err
	}
	if _, err := w.WriteAt(f.header, 0); err != nil {
		return err
	}
	for _, part := range parts {
		if err := part.values(ctx, io.NewOffsetWriter(w, part.offset)); err != nil {
			return err
		}
	}
	return nil
}
