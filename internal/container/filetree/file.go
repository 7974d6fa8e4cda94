package filetree

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"slices"
	"sync"

	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/unpack"
)

// File is contents that can be read anywhere, from any number of goroutines.
// While it is parked it may give up its descriptor or its unpacked copy, and it
// gets them again when it is read.
type File struct {
	idle   *idleFiles
	reopen func(context.Context) (contents, error)
	park   sync.Once

	mu      sync.RWMutex // held for reading during a read
	current contents     // with a nil File while it is given up
	users   int          // that keep it from being given up
	closed  bool
}

// contents is an open file or a copy of one.
type contents struct {
	unpack.File
	size   int64
	isCopy bool
}

// section is a part of a file, with what to do on closing it.
type section struct {
	*io.SectionReader
	close func() error
}

func (s section) Close() error { return s.close() }

func (t *Tree) newFile(ctx context.Context, open func(context.Context) (contents, error)) (*File, error) {
	first, err := open(ctx)
	if err != nil {
		return nil, err
	}
	return &File{idle: &t.idle, reopen: open, current: first, users: 1}, nil
}

func (t *Tree) open(ctx context.Context, n *node) (*File, error) {
	return t.newFile(ctx, func(ctx context.Context) (contents, error) {
		stream, err := n.stream()
		if err != nil {
			return contents{}, err
		}
		if file, ok := stream.(unpack.File); ok {
			return contents{File: file, size: n.info.Size()}, nil
		}
		defer stream.Close()
		if n.info.Size() > limits.UnpackedBytes {
			return contents{}, &limits.Error{What: "a copy of the file", Limit: limits.UnpackedBytes, Unit: "bytes"}
		}
		// One byte more lets a zip's reader come to the end, where it checks the CRC.
		return spool(ctx, io.LimitReader(stream, n.info.Size()+1), all)
	})
}

// FromReader returns a file that reads from r. It does not close r.
func (t *Tree) FromReader(r io.ReaderAt, size int64) *File {
	whole := contents{File: section{io.NewSectionReader(r, 0, size), func() error { return nil }}, size: size}
	reopen := func(context.Context) (contents, error) { return whole, nil }
	return &File{idle: &t.idle, reopen: reopen, current: whole, users: 1}
}

// Unwrap returns the contents of a compressed file, which must stay open as long.
// Of long contents it keeps only the start, unless wanted, which is shown that, asks for the rest.
func (t *Tree) Unwrap(
	ctx context.Context, packed *File, format unpack.Format, wanted func(start []byte) bool,
) (*File, error) {
	return t.newFile(ctx, func(ctx context.Context) (contents, error) {
		source, err := packed.section(0, packed.Size())
		if err != nil {
			return contents{}, err
		}
		defer source.Close()
		stream, err := unpack.NewReader(source, format)
		if err != nil {
			return contents{}, err
		}
		return spool(ctx, stream, wanted)
	})
}

func all([]byte) bool { return true }

func spool(ctx context.Context, stream io.Reader, wanted func([]byte) bool) (contents, error) {
	file, size, err := unpack.Spool(Interruptible(ctx, stream), wanted)
	return contents{file, size, true}, err
}

// Interruptible returns a reader that fails once the context has ended.
func Interruptible(ctx context.Context, r io.Reader) io.Reader { return interruptible{ctx, r} }

type interruptible struct {
	ctx context.Context
	io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}

// Size returns the number of bytes in the file.
func (f *File) Size() int64 {
	f.mu.RLock()
	defer f.mu.RUnlock()
	return f.current.size
}

// ReadAt implements [io.ReaderAt].
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	f.mu.RLock()
	if file := f.current.File; file != nil {
		defer f.mu.RUnlock()
		return file.ReadAt(p, offset)
	}
	f.mu.RUnlock()
	if err := f.hold(); err != nil {
		return 0, err
	}
	defer f.release()
	return f.ReadAt(p, offset)
}

// section returns a part of the file, and keeps the file open until that is closed.
func (f *File) section(offset, size int64) (section, error) {
	if err := f.hold(); err != nil {
		return section{}, err
	}
	release := sync.OnceFunc(f.release)
	return section{io.NewSectionReader(f, offset, size), func() error {
		release()
		return nil
	}}, nil
}

func (f *File) hold() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed {
		return fs.ErrClosed
	}
	if f.current.File == nil {
		again, err := f.reopen(context.Background())
		if err != nil {
			return err
		}
		f.current = again
	}
	f.users++
	return nil
}

func (f *File) release() {
	f.mu.Lock()
	f.users--
	isIdle := f.users == 0 && f.current.File != nil
	share := f.current.share()
	f.mu.Unlock()
	if isIdle {
		f.idle.add(f, share)
	}
}

// Park lets the file give up what it holds.
func (f *File) Park() { f.park.Do(f.release) }

// Close closes the file for good.
func (f *File) Close() error {
	f.idle.remove(f)
	f.mu.Lock()
	file := f.current.File
	f.current.File = nil
	f.closed = true
	f.mu.Unlock()
	if file == nil {
		return nil
	}
	return file.Close()
}

var errBusy = errors.New("the file is being read")

// giveUp closes what the file holds, unless it has a user again. It does not wait
// for a read, which may be the very one that has made room scarce.
func (f *File) giveUp() error {
	if !f.mu.TryLock() {
		return errBusy
	}
	file := f.current.File
	if f.users > 0 || file == nil {
		f.mu.Unlock()
		return nil
	}
	f.current.File = nil
	f.mu.Unlock()
	return file.Close()
}

// What the idle files of a tree may hold together. Any one of these fills the room.
const (
	idleDescriptors = 16
	idleMemory      = 128 << 20
	idleDisk        = 8 << 30
)

// share returns the part of the room for idle files that the contents take.
func (c contents) share() float64 {
	switch {
	case !c.isCopy:
		return 1.0 / idleDescriptors
	case c.size <= unpack.InMemory:
		return max(1.0/idleDescriptors, float64(c.size)/idleMemory)
	}
	return min(1, max(1.0/idleDescriptors, float64(c.size)/idleDisk))
}

// idleFiles are those that are open without a user, the longest idle first.
type idleFiles struct {
	mu    sync.Mutex
	files []idleFile
}

type idleFile struct {
	*File
	share float64
}

func (q *idleFiles) remove(f *File) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.files = slices.DeleteFunc(q.files, func(other idleFile) bool { return other.File == f })
}

func (q *idleFiles) add(f *File, share float64) {
	q.remove(f)
	q.trim(1 - share)
	q.mu.Lock()
	defer q.mu.Unlock()
	q.files = append(q.files, idleFile{f, share})
}

// trim gives up the longest idle files until the rest take no more than that share of the room.
func (q *idleFiles) trim(room float64) {
	var busy []idleFile
	for {
		q.mu.Lock()
		taken := 0.0
		for _, f := range q.files {
			taken += f.share
		}
		if taken <= room {
			q.files = append(q.files, busy...)
			q.mu.Unlock()
			return
		}
		oldest := q.files[0]
		q.files = slices.Delete(q.files, 0, 1)
		q.mu.Unlock()
		// Any other failure is to close a file that was only read.
		if errors.Is(oldest.giveUp(), errBusy) {
			busy = append(busy, oldest)
		}
	}
}
