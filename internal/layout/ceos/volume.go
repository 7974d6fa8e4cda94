package ceos

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/octsconv/octsconv/internal/base/damage"
)

// Volume is the files of one product.
type Volume struct {
	sets            []set // by band
	directory, null *File // or nil
	warnings        []string
}

// set is an image file with its leader, which may serve others too, and its trailer or nil.
type set struct{ leader, image, trailer *File }

// The failures to find a product for a file that need not trouble a user who gave other files too.
var (
	ErrNoData = errors.New(
		"it holds no data, and nothing shows which product it belongs to; give a leader or an image file",
	)
	ErrForeign = errors.New("it is in CEOS form, but is no part of an OCTS product, or is cut off before that shows")
)

// Assemble sorts files into volumes, and sets the Err of each that is left over.
func Assemble(files []*File) []*Volume {
	by := map[role][]*File{}
	for _, f := range files {
		by[f.role] = append(by[f.role], f)
	}
	volumes := gather(leadImages(by[leaderFile], by[imageFile]))
	attachTrailers(volumes, by[trailerFile])
	attachDirectories(volumes, by[directoryFile], by[nullFile])
	placed := map[*File]bool{}
	for _, v := range volumes {
		for _, f := range v.Files() {
			placed[f] = true
		}
	}
	for _, f := range files {
		if !placed[f] {
			f.Err = f.whyLeftOver(by[leaderFile])
		}
	}
	return volumes
}

func (f *File) whyLeftOver(leaders []*File) error {
	switch f.role {
	case "":
		if f.count[sceneHeader] > 0 && f.first[sceneHeader] == nil {
			return damage.Corruptf("the scene header of this CEOS leader file is short or garbled; fetch the file again")
		}
		return ErrForeign
	case leaderFile:
		return damage.Corruptf(
			"no image file beside this CEOS leader file is known to be its own (level %s, bands %v); "+
				"put the product's files in a folder of their own",
			f.header().level(), f.header().bands(),
		)
	case imageFile:
		if slices.ContainsFunc(leaders, func(leader *File) bool { return leads(leader, f) >= 0 }) {
			return damage.Unsupportedf(
				"neither contents nor names show which leader file is this CEOS image file's; " +
					"put each product in a folder of its own",
			)
		}
		return damage.Corruptf(
			"the leader file of this CEOS image file (%d lines of %d pixels, bands %v) is missing or damaged, "+
				"and without it the image has no date or place; put it in the same folder",
			f.format().lines, f.format().pixels, f.bands,
		)
	}
	return fmt.Errorf("a CEOS %s file: %w", f.role, ErrNoData)
}

// leadImages finds the leader of each image. One leader has at most one image of a band.
func leadImages(leaders, images []*File) (links []link) {
	byBand := map[int][]*File{}
	for _, f := range images {
		if len(f.bands) > 0 {
			byBand[f.bands[0]] = append(byBand[f.bands[0]], f)
		}
	}
	for _, band := range slices.Sorted(maps.Keys(byBand)) {
		links = append(links, match(leaders, byBand[band], leads)...)
	}
	return links
}

// leads weighs the evidence that a leader is an image's.
func leads(leader, image *File) int {
	h, format := leader.header(), image.format()
	if h.lines() != format.lines || h.pixels() != format.pixels || !format.suits(h.level()) {
		return -1
	}
	listed := h.bands()
	if slices.ContainsFunc(image.bands, func(band int) bool { return !slices.Contains(listed, band) }) {
		return -1
	}
	if h.level() != code3M && !slices.ContainsFunc(image.msec, h.during()) {
		return -1
	}
	return 2*weigh(slices.Equal(leader.bands, image.bands)) + weigh(follows(leader, image))
}

// trails weighs the evidence that a trailer is an image's.
func trails(leader, image, trailer *File) int {
	r, format, level := trailer.first[trailerRecord], image.format(), leader.header().level()
	counted := r.integer(37, 44) + r.integer(45, 52)
	if trailer.count[trailerRecord] > format.bands || palette(r) != nil && level != code3M ||
		counted > 0 && level != code1A && level != code1B {
		return -1
	}
	return 2*weigh(palette(r) != nil || counted == format.lines*format.pixels) +
		2*weigh(trailer.count[trailerRecord] == format.bands) + weigh(follows(image, trailer))
}

func follows(before, after *File) bool {
	return before.number() > 0 && after.number() == before.number()+1
}

func weigh(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// gather puts the images of one scene and suite into one volume. A second image
// of a band belongs to a copy, which is a volume of its own if it has a leader of its own.
func gather(links []link) (volumes []*Volume) {
	slices.SortStableFunc(
		links,
		func(a, b link) int { return cmp.Or(a.after.position-b.after.position, b.evidence-a.evidence) },
	)
	copies, owner := map[string][]*Volume{}, map[*File]*Volume{}
	for _, l := range links {
		key, v := productKey(l.before, l.after), owner[l.before]
		hasRoom := func(v *Volume) bool {
			return !slices.ContainsFunc(v.sets, func(s set) bool {
				return s.image.bands[0] == l.after.bands[0] || len(s.image.bands) > 1 || len(l.after.bands) > 1
			})
		}
		switch i := slices.IndexFunc(copies[key], hasRoom); {
		case v != nil && !hasRoom(v):
			continue
		case v != nil:
		case i >= 0:
			v = copies[key][i]
		default:
			v = &Volume{}
			volumes = append(volumes, v)
			copies[key] = append(copies[key], v)
		}
		v.sets = append(v.sets, set{leader: l.before, image: l.after})
		owner[l.before] = v
		v.noteGuess(l)
	}
	for _, v := range volumes {
		slices.SortFunc(v.sets, func(a, b set) int { return a.image.bands[0] - b.image.bands[0] })
	}
	return volumes
}

// productKey is equal for the images of one product, whether they share a leader or each has its own.
func productKey(leader, image *File) string {
	h := leader.header()
	key := fmt.Sprint(
		h.level(), h.lines(), h.pixels(), h.text(21, 148), h.text(2108, 2129), h.text(3786, 4085),
		leader.first[mapProjection].text(13, 188),
	)
	switch band := image.bands[0]; {
	case len(h.bands()) > 1:
		return fmt.Sprint(key, h.bands())
	case h.level() == code3M:
		return key
	case image.format().bits == sharedCountBits && h.level() == code2:
		return fmt.Sprint(key, band)
	default:
		return fmt.Sprint(key, band >= firstThermalBand, band >= firstColourBand+len(colour1))
	}
}

func (v *Volume) noteGuess(l link) {
	if l.byName {
		v.warnings = append(
			v.warnings,
			fmt.Sprintf(
				"the %s file %q and the %s file %q are paired by their names, as other files in the folder fit as well",
				l.before.role, l.before.Name, l.after.role, l.after.Name,
			),
		)
	}
}

func attachTrailers(volumes []*Volume, trailers []*File) {
	var images []*File
	sets, owner := map[*File]*set{}, map[*File]*Volume{}
	for _, v := range volumes {
		for i, s := range v.sets {
			images = append(images, s.image)
			sets[s.image] = &v.sets[i]
			owner[s.image] = v
		}
	}
	evidence := func(image, trailer *File) int { return trails(sets[image].leader, image, trailer) }
	for _, l := range match(images, trailers, evidence) {
		sets[l.before].trailer = l.after
		owner[l.before].noteGuess(l)
	}
}

// attachDirectories finds the files that open and close each volume. No product depends on them.
func attachDirectories(volumes []*Volume, directories, nulls []*File) {
	var firsts, lasts []*File
	owner := map[*File]*Volume{}
	for _, v := range volumes {
		first, last := v.sets[0].leader, v.sets[len(v.sets)-1].image
		firsts = append(firsts, first)
		lasts = append(lasts, last)
		owner[first], owner[last] = v, v
	}
	evidence := func(directory, leader *File) int { return owner[leader].listedIn(directory) }
	for _, l := range match(directories, firsts, evidence) {
		owner[l.after].directory = l.before
	}
	for _, l := range match(lasts, nulls, func(_, _ *File) int { return 0 }) {
		owner[l.before].null = l.after
	}
}

// listedIn weighs the evidence of a directory's file pointers: their number,
// and the name and size that they give for the first image.
func (v *Volume) listedIn(directory *File) int {
	image := v.sets[0].image
	name, format := image.first[fileDescriptor].text(49, 64), image.format()
	hasSize := func(p record) bool { return p.integer(101, 108) == format.lines*format.bands+1 }
	return weigh(len(directory.pointers) == len(v.members())) +
		weigh(slices.ContainsFunc(directory.pointers, func(p record) bool { return p.text(21, 36) == name })) +
		weigh(slices.ContainsFunc(directory.pointers, hasSize))
}

// members lists the images, then the leaders, then the trailers.
func (v *Volume) members() []*File {
	var images, leaders, trailers []*File
	for _, s := range v.sets {
		images = append(images, s.image)
		if !slices.Contains(leaders, s.leader) {
			leaders = append(leaders, s.leader)
		}
		if s.trailer != nil {
			trailers = append(trailers, s.trailer)
		}
	}
	return slices.Concat(images, leaders, trailers)
}

// Files lists the volume's files, the first image first.
func (v *Volume) Files() []*File {
	return slices.DeleteFunc(append(v.members(), v.directory, v.null), func(f *File) bool { return f == nil })
}

// Load returns the volume with each of its files, which came from [Peek], replaced by what scan finds.
func (v *Volume) Load(scan func(name string) ([]*File, error)) (*Volume, error) {
	whole := map[*File]*File{}
	for _, f := range v.Files() {
		found, err := scan(f.Name)
		if err == nil && (len(found) != 1 || found[0].role != f.role) {
			err = damage.Corruptf("it holds more than one file of a volume, or has changed")
		}
		if err != nil {
			return nil, fmt.Errorf("the %s file %q: %w", f.role, f.Name, err)
		}
		whole[f] = found[0]
	}
	loaded := &Volume{directory: whole[v.directory], null: whole[v.null], warnings: v.warnings}
	for _, s := range v.sets {
		loaded.sets = append(loaded.sets, set{whole[s.leader], whole[s.image], whole[s.trailer]})
	}
	return loaded, nil
}
