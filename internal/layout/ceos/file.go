package ceos

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc64"
	"io"
	"slices"
	"sync"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/tape"
)

// role is what a file is to its volume.
type role string

const (
	directoryFile role = "volume directory"
	leaderFile    role = "leader"
	imageFile     role = "image"
	trailerFile   role = "trailer"
	nullFile      role = "null volume"
)

// File is one file of a volume.
type File struct {
	Name string
	// Err is why [Assemble] found no volume for the file.
	Err error

	role     role // empty if the file is none of OCTS's
	position int  // among the files of a tape, from 1; 0 for a file on its own
	// first has the first whole record of each kind but the image's.
	first map[kind]record
	// What else a file is matched by.
	count    map[kind]int
	bands    []int // of its image or radiometric records, ascending
	msec     []int // of its first image records
	pointers []record
	digest   uint64 // of what a product takes from it

	tape    *tape.Image
	records []entry
}

// entry is a record's place and its first bytes.
type entry struct {
	tape.Record
	start record
}

const (
	// DetectLen is how much of a file [Detect] needs.
	DetectLen = 4 + introLen
	// PeekLen is how much of a file [Peek] can use. It is more than any leader has.
	PeekLen = 160 << 10

	maxFiles   = 4096 // on one tape
	maxRecords = 256  // in a file that is no image
)

// Detect reports whether a file that begins with head is in CEOS form, plain or in a tape image.
func Detect(head []byte) bool { return beginsFile(head) || beginsTape(head) }

func beginsFile(r record) bool { return identify(r) > 0 && r.kind().beginsFile() && r.word(1) == 1 }

func beginsTape(head []byte) bool {
	const badBit = 1 << 31
	if len(head) < DetectLen || !beginsFile(head[4:]) {
		return false
	}
	n := uint32(identify(head[4:]))
	return binary.LittleEndian.Uint32(head)&^badBit == n || binary.BigEndian.Uint32(head)&^badBit == n
}

// anyLength lists every length, since that of an image record follows from the image's width.
var anyLength = sync.OnceValue(func() (lengths []int) {
	for n := maxRecordLen; n >= minRecordLen; n-- {
		lengths = append(lengths, n)
	}
	return lengths
})

// Scan returns the files in r: one, or all those of a tape. They read from r.
func Scan(name string, r io.ReaderAt, size int64) ([]*File, error) {
	return scan(name, r, size, true)
}

func scan(name string, r io.ReaderAt, size int64, whole bool) ([]*File, error) {
	format := tape.Format{Lengths: []int{leaderLen}, Identify: identify}
	head := make([]byte, DetectLen)
	if n, _ := r.ReadAt(head, 0); beginsTape(head[:n]) { // a failure to read recurs below
		format.Lengths = anyLength()
	}
	image, err := format.Scan(r, size)
	if errors.Is(err, tape.ErrOtherFormat) {
		const fault = "the CEOS tape image is cut off or garbled in its first records"
		return nil, damage.Corruptf("%s", damage.CountLineEnds(r, size).Explain(fault))
	}
	if err == nil && whole {
		err = format.CheckTransfer(image, size)
	}
	if err != nil {
		return nil, err
	}
	files, err := split(image)
	if err != nil {
		return nil, err
	}
	for i, f := range files {
		f.Name = name
		if len(files) > 1 {
			f.Name, f.position = fmt.Sprintf("file %d", i+1), i+1
		}
		if err := f.survey(); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// Peek returns enough of a file to assemble volumes, from its first [PeekLen]
// bytes. It returns nil for a tape of several files, and for a file of another kind.
func Peek(name string, head []byte) *File {
	files, err := scan(name, bytes.NewReader(head), int64(len(head)), false)
	if err != nil || len(files) != 1 {
		return nil
	}
	files[0].tape, files[0].records = nil, nil
	return files[0]
}

// split cuts records into files at tape marks and at descriptors.
func split(image *tape.Image) ([]*File, error) {
	var files []*File
	starts := make([]byte, prefixLen*len(image.Records))
	for i, rec := range image.Records {
		e := entry{rec, starts[i*prefixLen:][:prefixLen]}
		if _, err := image.Read(e.start, rec, 0); err != nil {
			return nil, err
		}
		if i == 0 || beginsFile(e.start) || rec.File != image.Records[i-1].File {
			if len(files) == maxFiles {
				return nil, &limits.Error{What: "the tape", Limit: maxFiles, Unit: "files"}
			}
			files = append(files, &File{tape: image})
		}
		f := files[len(files)-1]
		f.records = append(f.records, e)
	}
	return files, nil
}

// whole reports whether the record has the length that it claims.
func (e entry) whole() bool { return e.Fault <= tape.Marked && identify(e.start) == e.Len }

func (f *File) read(e entry) (record, error) {
	r := make(record, e.Len)
	_, err := f.tape.Read(r, e.Record, 0)
	return r, err
}

// survey works out what the file is, and what it can be matched by.
func (f *File) survey() error {
	f.first, f.count = map[kind]record{}, map[kind]int{}
	f.markOverlong()
	digest, bands := crc64.New(crc64.MakeTable(crc64.ECMA)), map[int]int{}
	for i, e := range f.records {
		k := e.start.kind()
		f.count[k]++
		if !e.whole() {
			continue
		}
		if k == imageRecord {
			bands[e.start.word(17)]++
			if len(f.msec) < maxRecords {
				f.msec = append(f.msec, e.start.word(21))
			}
			continue
		}
		if i >= maxRecords {
			continue
		}
		r, err := f.read(e)
		if err != nil {
			return err
		}
		switch k {
		case radiometric:
			bands[r.integer(13, 16)]++
		case filePointer:
			f.pointers = append(f.pointers, r)
		case sceneHeader, mapProjection, trailerRecord, volumeDescriptor:
			digest.Write(r)
		}
		if f.first[k] == nil && k != radiometric {
			f.first[k] = r
		}
	}
	f.role, f.digest = f.findRole(), digest.Sum64()
	f.bands = commonest(bands, len(bands))
	if f.role == imageFile {
		f.bands = commonest(bands, f.format().bands)
		f.digest = crc64.Checksum([]byte(f.Name), crc64.MakeTable(crc64.ECMA)) // no image stands for another
	}
	return nil
}

// markOverlong finds fault with a record of a plain file if what follows it is
// neither a record nor as long as some: stray bytes may have shifted its contents.
func (f *File) markOverlong() {
	if f.tape.Framing != tape.Plain {
		return
	}
	stray := 0
	for i, e := range slices.Backward(f.records) {
		if e.Fault == tape.Garbled {
			stray += e.Len
			continue
		}
		if e.Fault == tape.Sound && stray%e.Len != 0 && e.start.kind() == imageRecord {
			f.records[i].Fault = tape.Garbled
		}
		stray = 0
	}
}

func (f *File) findRole() role {
	switch {
	case f.count[imageRecord] > 0 && f.first[fileDescriptor] != nil:
		return imageFile
	case f.first[sceneHeader].text(325, 340) == "OCTS":
		return leaderFile
	case f.count[trailerRecord] > 0:
		return trailerFile
	case f.count[filePointer] > 0:
		return directoryFile
	case f.count[volumeDescriptor]+f.count[nullDescriptor] > 0:
		return nullFile
	}
	return ""
}

// number returns the file's number in its volume, or 0.
func (f *File) number() int { return f.first[fileDescriptor].integer(45, 48) }

// commonest returns the n keys with the highest counts, ascending.
func commonest(counts map[int]int, n int) []int {
	keys := make([]int, 0, len(counts))
	for key := range counts {
		keys = append(keys, key)
	}
	slices.Sort(keys)
	slices.SortStableFunc(keys, func(a, b int) int { return counts[b] - counts[a] })
	keys = keys[:max(0, min(n, len(keys)))]
	slices.Sort(keys)
	return keys
}
