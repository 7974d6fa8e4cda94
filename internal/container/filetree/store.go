package filetree

import (
	"context"
	"path/filepath"
)

// IsStore reports whether a folder is a Zarr store, which is one input and not a folder of them.
func (t *Tree) IsStore(ctx context.Context, path string) bool {
	info, err := t.Stat(ctx, path)
	if err != nil || !info.IsDir() {
		return false
	}
	for _, name := range []string{"zarr.json", ".zgroup"} { // of versions 3 and 2
		if _, err := t.Stat(ctx, filepath.Join(path, name)); err == nil {
			return true
		}
	}
	return false
}
