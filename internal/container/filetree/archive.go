package filetree

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/unpack"
)

// The limits on an archive. Those on members hold for it and all the archives in it together.
const (
	mostNested  = 3 // archives within each other
	mostMembers = 500_000
	longestName = 1024 // bytes
)

var errNoArchive = errors.New("neither a folder nor an archive")

// archive is a tar or zip file that has been listed.
type archive struct {
	path      string
	modTime   time.Time
	outermost *archive
	depth     int // 1 for the outermost

	// These are kept in the outermost archive.
	size           int64
	members, bytes atomic.Int64
}

// member is what an archive says of one file.
type member struct {
	name string
	mode fs.FileMode
	size int64
	open func() (io.ReadCloser, error)
}

// Kind returns "tar" or "zip" for an archive that begins with head, of which it
// needs 512 bytes, and "" for any other file.
func Kind(head []byte) string {
	switch {
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return "zip"
	case isTarHeader(head):
		return "tar"
	}
	return ""
}

// Peek returns a reader of a stream without its wrapper, if it has one.
func Peek(stream io.Reader) (*bufio.Reader, unpack.Format, error) {
	r := bufio.NewReader(stream)
	head, _ := r.Peek(tarBlock) // a short file is no failure here
	wrapper, wrapped := unpack.Detect(head)
	if !wrapped || Kind(head) != "" { // a tar begins with a name, which may be any bytes
		return r, "", nil
	}
	unpacked, err := unpack.NewReader(r, wrapper)
	if err != nil {
		return nil, wrapper, err
	}
	return bufio.NewReader(unpacked), wrapper, nil
}

func (n *node) sniff() (kind string, wrapper unpack.Format) {
	stream, err := n.stream()
	if err != nil {
		return "", "" // opening it as a file will tell why
	}
	defer stream.Close()
	r, wrapper, err := Peek(stream)
	if err != nil {
		return "", ""
	}
	head, _ := r.Peek(tarBlock)
	return Kind(head), wrapper
}

// IsArchive reports whether a file is a tar or zip archive, compressed or not.
func (t *Tree) IsArchive(ctx context.Context, path string) bool {
	n, err := t.find(ctx, path)
	if err != nil {
		return false
	}
	kind, _ := n.sniff()
	return kind != ""
}

// mount returns the top folder of the archive in a file. With an error it still
// returns the members that are sound, if there are any.
func (t *Tree) mount(ctx context.Context, path string, file *node) (*node, error) {
	return t.archives.get(ctx, path, func() (*node, error) {
		kind, wrapper := file.sniff()
		if kind == "" {
			return nil, errNoArchive
		}
		a := &archive{path: path, modTime: file.info.ModTime(), depth: 1, size: file.info.Size()}
		a.outermost = a
		if outer := file.archive; outer != nil {
			a.outermost = outer.outermost
			a.depth = outer.depth + 1
		}
		if a.depth > mostNested {
			return nil, &limits.Error{What: "the nesting", Limit: mostNested, Unit: "archives within each other"}
		}
		data, cut, err := t.openArchive(ctx, file, wrapper)
		if err != nil {
			return nil, err
		}
		defer data.Park()
		list := a.listTar
		if kind == "zip" {
			list = a.listZip
		}
		members, err := list(ctx, data)
		if err == nil {
			err = cut
		}
		if errors.Is(err, limits.ErrLimit) || ctx.Err() != nil {
			return nil, errors.Join(ctx.Err(), err)
		}
		top, buildErr := a.build(members)
		if buildErr != nil {
			return nil, buildErr
		}
		return top, err
	})
}

// openArchive unpacks a compressed archive whole, so that each member can then be
// read at once. If the stream was cut short, it returns what there is, and that error as cut.
func (t *Tree) openArchive(ctx context.Context, n *node, wrapper unpack.Format) (data *File, cut, err error) {
	if wrapper == "" {
		data, err = t.open(ctx, n)
		return data, nil, err
	}
	var firstCut atomic.Pointer[error]
	data, err = t.newFile(ctx, func(ctx context.Context) (contents, error) {
		packed, err := n.stream()
		if err != nil {
			return contents{}, err
		}
		defer packed.Close()
		stream, err := unpack.NewArchiveReader(packed, n.info.Size(), wrapper)
		if err != nil {
			return contents{}, err
		}
		salvaged := &untilCut{Reader: stream}
		firstCut.CompareAndSwap(nil, &salvaged.cut)
		return spool(ctx, salvaged, all)
	})
	if err != nil {
		return nil, nil, err
	}
	return data, *firstCut.Load(), nil
}

// untilCut ends quietly where a stream is truncated.
type untilCut struct {
	io.Reader
	cut error
}

func (u *untilCut) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	if errors.Is(err, damage.ErrTruncated) {
		u.cut = err
		return n, io.EOF
	}
	return n, err
}

// admit counts a member against the limits.
func (a *archive) admit(m member) error {
	whole := a.outermost
	limit := limits.Expanded(whole.size)
	switch {
	case len(m.name) > longestName:
		return &limits.Error{What: "the name of a member", Limit: longestName, Unit: "bytes"}
	case m.size < 0 || m.size > limit || whole.bytes.Add(m.size) > limit:
		what := fmt.Sprintf("the content of an archive of %d bytes", whole.size)
		return &limits.Error{What: what, Limit: limit, Unit: "bytes"}
	}
	return a.count()
}

func (a *archive) count() error {
	if a.outermost.members.Add(1) > mostMembers {
		return &limits.Error{What: "the archive", Limit: mostMembers, Unit: "files and folders"}
	}
	return nil
}

// build sorts the members into folders. Of two with one name the later keeps it,
// as it would if they were unpacked, and the earlier is numbered: scene~1.nc.
func (a *archive) build(members []member) (*node, error) {
	top := a.newNode(member{mode: fs.ModeDir})
	repeats := map[string]int{}
	for _, m := range slices.Backward(members) {
		// Rooting the name before cleaning it drops any .. that would lead out.
		name := path.Clean("/" + strings.NewReplacer(`\`, "/", "\x00", "_").Replace(m.name))[1:]
		if name == "" {
			name = "unnamed"
		}
		parts := strings.Split(name, "/")
		if len(parts) > limits.Depth {
			return nil, &limits.Error{What: "the name of a member", Limit: limits.Depth, Unit: "folders"}
		}
		dir := top
		for _, part := range parts[:len(parts)-1] {
			for dir.children[part] != nil && !dir.children[part].info.IsDir() {
				part += "~"
			}
			if dir.children[part] == nil {
				if err := a.count(); err != nil {
					return nil, err
				}
				dir.children[part] = a.newNode(member{name: part, mode: fs.ModeDir})
			}
			dir = dir.children[part]
		}
		base := parts[len(parts)-1]
		m.name = base
		for dir.children[m.name] != nil {
			repeats[name]++
			stem, _, _ := strings.Cut(base, ".")
			m.name = fmt.Sprintf("%s~%d%s", stem, repeats[name], base[len(stem):])
		}
		dir.children[m.name] = a.newNode(m)
	}
	return top, nil
}

func (a *archive) newNode(m member) *node {
	n := &node{archive: a, open: m.open}
	n.info = &fileInfo{m.name, m.size, m.mode, a.modTime, ID{member: n}}
	if m.mode.IsDir() {
		n.children = map[string]*node{}
	}
	return n
}
