package hdf5

import (
	"context"
	"fmt"
	"io"
	"sync"

	"github.com/octsconv/octsconv/dataset"
)

// ObjectSpec describes an object to write: a [*GroupSpec], a [*DatasetSpec] or
// a [*CompoundSpec]. Each must be the target of exactly one link.
type ObjectSpec interface {
	// header returns the messages and attributes of the object's header.
	header(m *metaWriter) ([]outMessage, []outAttr)
}

// LinkSpec names an object in a group.
type LinkSpec struct {
	Name   string
	Object ObjectSpec
}

// GroupSpec describes a group. Links and attributes keep their order.
type GroupSpec struct {
	Links []LinkSpec
	Attrs dataset.Attrs
}

// CompoundSpec describes a named compound type.
type CompoundSpec struct {
	Size    int
	Members []MemberSpec // by ascending offset
}

// MemberSpec describes a member of a compound type.
type MemberSpec struct {
	Name   string
	Offset int
	Type   dataset.Type
	Shape  []int // of an array; empty for a single value
}

// DatasetSpec describes a dataset.
type DatasetSpec struct {
	Type     dataset.Type  // unless it is compound
	Compound *CompoundSpec // or nil
	Dims     []dataset.Dim // whose names do not matter
	Attrs    dataset.Attrs

	// Values holds one variable with the dataset's shape, or one for each member
	// of a compound type, with the member's shape after that. Without any the
	// dataset takes no room.
	Values []*dataset.Variable
	// Fill is the element that stands where nothing was written. If it is empty
	// the dataset is marked as never filled.
	Fill []byte

	// ScaleName, unless empty, makes the dataset a dimension scale of that name.
	ScaleName string
	// Scales is empty, or holds the scale to attach to each dimension.
	Scales []*DatasetSpec
}

// WriteOptions tune [Write], and never change what it writes.
type WriteOptions struct {
	// Workers is the number of goroutines that read and compress values, each in
	// about 4 MiB. 0 means GOMAXPROCS, but no more than 8.
	Workers int
	// Progress, unless nil, is told after each chunk how many bytes of values are
	// done, before compression. It is called by one goroutine at a time.
	Progress func(done, total int64)
}

// Working memory outlives a file, as making it anew costs more than writing a small one.
var (
	outMetadataPool = sync.Pool{New: func() any { return new(outBuffer) }}
	outEncoderPool  = sync.Pool{New: func() any { return new(pieceEncoder) }}
	outJobPool      = sync.Pool{New: func() any { return new(valueJob) }}
)

// Write writes a file that HDF5 1.8 and later can read and change. The
// metadata lies at the start and is written last, so a file that was left
// unfinished has no signature. Values follow, shuffled and deflated in chunks
// unless they are few; w receives them from several goroutines at once.
//
// Values are written as they lie in memory, and declared little-endian.
func Write(ctx context.Context, w io.WriterAt, root *GroupSpec, opts WriteOptions) error {
	m, err := newMetaWriter(root)
	if err != nil {
		return err
	}
	memory := outMetadataPool.Get().(*outBuffer)
	m.out = *memory
	defer func() {
		*memory = m.out
		outMetadataPool.Put(memory)
	}()
	// Objects refer to each other in circles, but no size depends on an address:
	// a first pass finds where everything lies, and the second says so.
	if err := m.encode(0); err != nil {
		return err
	}
	end, err := writeValues(ctx, w, int64(len(m.out)), m.stores, opts)
	if err != nil {
		return err
	}
	if err := m.encode(uint64(end)); err != nil {
		return err
	}
	if _, err := w.WriteAt(m.out, 0); err != nil {
		return fmt.Errorf("writing metadata: %w", err)
	}
	return nil
}
