package ceos

import (
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/product"
)

// What the HDF form has no place for is in one group. Its arrays that go with an
// image have the image's name after one of these prefixes.
const (
	ownGroup        = "CEOS"
	attrBands       = "band_numbers"
	attrAssumptions = "assumptions"
	attrWarnings    = "warnings"
	attrLosses      = "losses"

	qualityOf   = "quality_of_"
	slopeOf     = "slope_of_"
	interceptOf = "intercept_of_"
)

// builder lays out one volume. Of its Info it uses only the assumptions and warnings.
type builder struct {
	product.Info
	losses    []string // warnings that data are missing
	header    header
	bands     []*band // ascending
	root, own *dataset.Group
}

// Dataset returns all that the volume holds: what the HDF form has under the
// same names, and every other byte in the group "CEOS". Pixels are read on demand.
func (v *Volume) Dataset() (*dataset.Group, error) {
	b := &builder{header: v.sets[0].leader.header(), root: &dataset.Group{}, own: &dataset.Group{Name: ownGroup}}
	b.Warnings = slices.Clone(v.warnings)
	for _, s := range v.sets {
		if err := b.addImage(s); err != nil {
			return nil, fmt.Errorf("the image file %q: %w", s.image.Name, err)
		}
	}
	b.noteMissing(v)
	b.addFields(b.header.record, sceneFields)
	b.checkTimes()
	layouts := map[string]func() error{code1A: b.addLevel1A, code1B: b.addLevel1B, code2: b.addLevel2, code3M: b.addMap}
	if err := layouts[b.header.level()](); err != nil { // no image suits a leader of another level
		return nil, err
	}
	if segment := b.header.integer(5343, 5358); segment != 0 {
		b.addGroup("Sensor Tilt", scanLineData, list("tilt_seg", "tilts", "Tilt segment number", int16(segment)))
	}
	if err := b.keepFiles(v.Files()); err != nil {
		return nil, err
	}
	b.own.Attrs.Set(dataset.NumberAttr(attrBands, b.numbers()...))
	b.own.Attrs.SetText(attrAssumptions, strings.Join(b.Assumptions, "\n"))
	b.own.Attrs.SetText(attrWarnings, strings.Join(b.Warnings, "\n"))
	b.own.Attrs.SetText(attrLosses, strings.Join(b.losses, "\n"))
	b.root.Groups = append(b.root.Groups, b.own)
	return b.root, nil
}

func (b *builder) addImage(s set) error {
	bands, rest, err := placeLines(s)
	if err != nil {
		return err
	}
	b.bands = append(b.bands, bands...)
	if len(rest) > 0 {
		kept := s.image.join(fmt.Sprintf("unused_of_band_%d", bands[0].number), "Damaged and stray image records", rest)
		b.keep(kept)
		b.Warn(
			fmt.Sprintf(
				"%d bytes of the image file %q are no sound line; they are kept as %s",
				kept.Len(), s.image.Name, kept.Name,
			),
		)
	}
	return nil
}

func (b *builder) numbers() (numbers []int32) {
	for _, band := range b.bands {
		numbers = append(numbers, int32(band.number))
	}
	return numbers
}

func (b *builder) noteMissing(v *Volume) {
	numbers := b.numbers()
	missing := slices.DeleteFunc(b.header.bands(), func(n int) bool { return slices.Contains(numbers, int32(n)) })
	if len(missing) > 0 {
		b.losses = append(
			b.losses, fmt.Sprintf("the leader lists the bands %v, for which no image file was found", missing),
		)
	}
	var lacking []string
	for _, s := range v.sets {
		if s.trailer == nil {
			lacking = append(lacking, fmt.Sprintf("%q", s.image.Name))
		}
	}
	if lacking != nil {
		b.Warn(
			"no trailer file is known to go with " + tape.List(
				lacking,
			) + "; it would give a map's palette or Level 1's counts of saturated pixels, and no value depends on it",
		)
	}
}

// image returns a band's pixels under a name, and keeps the rest of its records.
func (b *builder) image(band *band, name string) *dataset.Variable {
	end := prefixLen + band.pixels*band.pixelLen
	prefix := band.columns("prefix_of_"+name, dataset.Uint8, 0, dataset.Dim{Name: "prefix_byte", Len: prefixLen})
	suffix := band.columns(
		"suffix_of_"+name, dataset.Uint8, end,
		dataset.Dim{Name: fmt.Sprint("suffix_byte_", band.recordLen-end), Len: band.recordLen - end},
	)
	b.keep(
		tape.Described(prefix, "The bytes of each record before its pixels", ""),
		tape.Described(suffix, "The bytes of each record after its pixels", ""),
	)
	if damage := band.damage(); damage != "" {
		records := make([]tape.Record, len(band.rows))
		for i, row := range band.rows {
			records[i] = row.Record
		}
		quality := tape.Quality([]dataset.Dim{band.lineDim()}, records)
		quality.Name = qualityOf + name
		b.keep(quality)
		b.losses = append(b.losses, fmt.Sprintf("%s has no data where %s", name, damage))
	}
	return band.counts(name)
}

// keepFiles keeps every record that is not of an image's lines.
func (b *builder) keepFiles(files []*File) error {
	seen := map[role]int{}
	for _, f := range files {
		seen[f.role]++
		records := f.records
		name := fmt.Sprintf("%s_%d", strings.ReplaceAll(string(f.role), " ", "_"), seen[f.role])
		if f.role == imageFile {
			records, name = records[:1], "descriptor_of_"+name
		}
		if len(records) > maxRecords {
			return &limits.Error{What: fmt.Sprintf("the %s file %q", f.role, f.Name), Limit: maxRecords, Unit: "records"}
		}
		for _, e := range records {
			if e.Fault != tape.Sound {
				b.Warn(fmt.Sprintf("in the %s file %q, %s", f.role, f.Name, e.Problem()))
			}
		}
		for _, text := range f.tape.Warnings {
			b.Warn(text)
		}
		b.keep(f.join(name, "The records as they are in the "+string(f.role)+" file", records))
	}
	return nil
}

// join returns the bytes of records, one after the other.
func (f *File) join(name, longName string, records []entry) *dataset.Variable {
	ends, total := make([]int, len(records)), 0
	for i, e := range records {
		total += e.Len
		ends[i] = total
	}
	v := dataset.Compute(
		name,
		[]dataset.Dim{{Name: name + "_byte", Len: total}},
		func(dst []uint8, s dataset.Slab) error {
			at := s.Start[0]
			for i, _ := slices.BinarySearch(ends, at); len(dst) > 0; i++ {
				n := min(len(dst), ends[i]-at)
				if _, err := f.tape.Read(dst[:n], records[i].Record, at-(ends[i]-records[i].Len)); err != nil {
					return err
				}
				dst, at = dst[n:], at+n
			}
			return nil
		},
	)
	return tape.Described(v, longName, "")
}

func (b *builder) keep(variables ...*dataset.Variable) {
	b.own.Variables = append(b.own.Variables, variables...)
}

func (b *builder) addGroup(name, class string, variables ...*dataset.Variable) {
	b.root.Groups = append(b.root.Groups, &dataset.Group{Name: name, Class: class, Variables: variables})
}

// list returns a variable of one dimension.
func list[T dataset.Number](name, dim, longName string, values ...T) *dataset.Variable {
	return tape.Described(dataset.New(name, []dataset.Dim{{Name: dim, Len: len(values)}}, values), longName, "")
}

// find returns the first whole record of a kind that passes the test, or nil. A nil file has none.
func (f *File) find(k kind, wanted func(start record) bool) (record, error) {
	if f == nil {
		return nil, nil
	}
	for _, e := range f.records {
		if e.start.kind() == k && e.whole() && wanted(e.start) {
			return f.read(e)
		}
	}
	return nil, nil
}

// trailerRecord returns the band's record in its trailer, or nil.
func (b *band) trailerRecord() (record, error) {
	return b.trailer.find(
		trailerRecord,
		func(start record) bool { return b.bands == 1 || start.integer(13, 16) == b.index+1 },
	)
}
