package convert

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/product"
)

// findFlags gives a part of a scene the flags that another part holds. It looks
// under that part's usual name, then through the folder, then among the Companions.
func (o *Opener) findFlags(ctx context.Context, f *File) {
	s, ok := f.Products[0].(*product.Swath)
	if !ok || s.MissingFlags() == nil {
		return
	}
	dir := filepath.Dir(f.Path)
	usual := filepath.Join(dir, s.FlagsFileName(filepath.Base(f.Path)))
	if usual != filepath.Clean(f.Path) && o.borrow(ctx, f, s, usual) {
		return
	}
	beside := o.lenders.get(dir, func() lenders { return o.findLenders(ctx, o.filesIn(ctx, dir)) })
	if o.borrowFirst(ctx, f, s, beside[s.Scene()]) {
		return
	}
	elsewhere := o.lenders.get("", func() lenders { return o.findLenders(ctx, o.Companions) })
	if !o.borrowFirst(ctx, f, s, elsewhere[s.Scene()]) {
		s.Warn("the scene has no flags: " + s.MissingFlags().Error())
	}
}

func (o *Opener) borrowFirst(ctx context.Context, f *File, s *product.Swath, paths []string) bool {
	if len(paths) == 0 || !o.borrow(ctx, f, s, paths[0]) {
		return false
	}
	if len(paths) > 1 {
		s.Warn(fmt.Sprintf("%d %s products are of this scene; its flags are taken from %s",
			len(paths), s.FlagsSuite(), paths[0]))
	}
	return true
}

func (o *Opener) borrow(ctx context.Context, f *File, s *product.Swath, path string) bool {
	other := &File{Path: path}
	if o.open(ctx, other) != nil {
		return false
	}
	lender, ok := other.Products[0].(*product.Swath)
	if !ok || level2.ShareFlags(s, lender) != nil {
		_ = other.Close()
		return false
	}
	f.adopt(other)
	f.Others = slices.Concat(f.Others, []string{other.Path}, other.Others)
	return true
}

// lenders lists the files that hold the flags of each scene.
type lenders map[product.SceneKey][]string

func (o *Opener) findLenders(ctx context.Context, paths []string) lenders {
	found := lenders{}
	for _, path := range paths {
		if ctx.Err() != nil {
			break
		}
		f := &File{Path: path}
		if o.open(ctx, f) != nil {
			continue // it is reported if it is an input itself
		}
		if s, ok := f.Products[0].(*product.Swath); ok && s.LendsFlags() {
			found[s.Scene()] = append(found[s.Scene()], path)
		}
		_ = f.Close()
	}
	return found
}
