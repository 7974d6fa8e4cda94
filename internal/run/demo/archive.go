// Package demo makes a synthetic archive: eight days of OCTS Level-2 scenes of
// the seas around Japan. The orbit is like that of ADEOS and the coasts are
// real; the water and the weather are made up.
package demo

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/product"
)

const (
	productName = "L2OC2G"
	recipe      = "demo scene"
)

// WriteArchive writes the scenes under dir, each in a folder named after its day
// and its number in that day, and returns their paths. It keeps the scenes of an
// earlier call, and refuses a dir that holds anything else.
func WriteArchive(ctx context.Context, dir string) ([]string, error) {
	all := passes()
	paths := make([]string, len(all))
	for i, p := range all {
		paths[i] = filepath.Join(dir, fmt.Sprintf("%s-%d", p.start.Format("20060102"), p.ofDay), productName)
	}
	if err := refuseOtherFiles(dir, paths); err != nil {
		return nil, err
	}
	world := sync.OnceValue(newWorld)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), 4))
	for i, p := range all {
		if !output.MadeBy(paths[i], []string{recipe}) {
			group.Go(func() error { return writeScene(ctx, paths[i], p, world) })
		}
	}
	return paths, group.Wait()
}

// refuseOtherFiles keeps made-up scenes from being mixed with a user's own.
func refuseOtherFiles(dir string, scenes []string) error {
	// The separator makes the walk follow a dir that is a link.
	err := filepath.WalkDir(dir+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(entry.Name(), ".") {
			return err
		}
		if !slices.Contains(scenes, path) || !output.MadeBy(path, []string{recipe}) {
			return fmt.Errorf("%s is not a file that the demo wrote there; choose another directory", path)
		}
		return nil
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func writeScene(ctx context.Context, path string, p pass, world func() *world) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	// A time of processing that is not the clock's makes every run write the same bytes.
	root, err := level2.BuildNASDA(world().observe(p), product.BuildOptions{Created: p.start.AddDate(0, 0, 1)})
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	out, err := (&output.Plan{Path: path, Key: recipe}).Create()
	if err != nil {
		return err
	}
	defer out.Discard()
	if err := hdfmap.Write(ctx, out.Main(), root, hdfmap.WriteOptions{Name: productName}); err != nil {
		return output.Explain(path, err)
	}
	return out.Commit()
}
