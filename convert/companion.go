package convert

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/product"
)

// companionIndex remembers the OC2 products of each place that was searched, so
// that an archive is read through once and not once for each file.
type companionIndex struct {
	mu     sync.Mutex
	places map[string]func() map[level2.SceneKey][]string
}

// findFlags gives an OC1 product the flags of its OC2.
func (o *Opener) findFlags(ctx context.Context, f *File) {
	s, ok := f.Products[0].(*product.Swath)
	if !ok || !level2.LacksFlags(s) {
		return
	}
	dir, name := filepath.Split(f.Path)
	usual := filepath.Join(dir, strings.NewReplacer("OC1", "OC2", "oc1", "oc2").Replace(name))
	if usual != filepath.Clean(f.Path) && o.borrow(ctx, f, s, usual) {
		return
	}
	beside := o.scenesAt(ctx, filepath.Clean(dir), func() []string { return filesIn(filepath.Clean(dir)) })
	if o.borrowFirst(ctx, f, s, beside[level2.KeyOf(s)]) {
		return
	}
	elsewhere := o.scenesAt(ctx, "", func() []string { return o.Companions })
	if !o.borrowFirst(ctx, f, s, elsewhere[level2.KeyOf(s)]) {
		s.Warn(
			"the scene has no flags: they are in the OC2 product of the same orbit and start time, " +
				"which is neither beside it nor among the inputs",
		)
	}
}

func (o *Opener) borrowFirst(ctx context.Context, f *File, oc1 *product.Swath, paths []string) bool {
	if len(paths) == 0 || !o.borrow(ctx, f, oc1, paths[0]) {
		return false
	}
	if len(paths) > 1 {
		oc1.Warn(fmt.Sprintf("%d OC2 products are of this scene; its flags are taken from %s", len(paths), paths[0]))
	}
	return true
}

func (o *Opener) borrow(ctx context.Context, f *File, oc1 *product.Swath, path string) bool {
	other, err := o.openAlone(ctx, path)
	if err != nil {
		return false
	}
	if oc2, ok := other.Products[0].(*product.Swath); !ok || level2.ShareFlags(oc1, oc2) != nil {
		_ = other.Close()
		return false
	}
	f.closers, f.Others = append(f.closers, other), slices.Concat(f.Others, []string{other.Path}, other.Others)
	return true
}

// scenesAt returns the OC2 products of each scene among a place's files.
func (o *Opener) scenesAt(ctx context.Context, place string, list func() []string) map[level2.SceneKey][]string {
	o.index.mu.Lock()
	if o.index.places == nil {
		o.index.places = map[string]func() map[level2.SceneKey][]string{}
	}
	scenes, known := o.index.places[place]
	if !known {
		scenes = sync.OnceValue(func() map[level2.SceneKey][]string { return o.findScenes(ctx, list()) })
		o.index.places[place] = scenes
	}
	o.index.mu.Unlock()
	return scenes()
}

func (o *Opener) findScenes(ctx context.Context, paths []string) map[level2.SceneKey][]string {
	found := map[level2.SceneKey][]string{}
	for _, path := range paths {
		if ctx.Err() != nil {
			break
		}
		f, err := o.openAlone(ctx, path)
		if err != nil {
			continue // it is reported if it is an input itself
		}
		if s, ok := f.Products[0].(*product.Swath); ok && s.Suite == "OC2" {
			found[level2.KeyOf(s)] = append(found[level2.KeyOf(s)], path)
		}
		_ = f.Close()
	}
	return found
}

func filesIn(dir string) []string {
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed has no companion
	var paths []string
	for _, e := range entries {
		if !e.IsDir() && !strings.HasPrefix(e.Name(), ".") {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths
}
