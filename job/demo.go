package job

import (
	"context"

	"github.com/octsconv/octsconv/internal/run/demo"
)

// WriteDemoArchive writes eight days of synthetic OCTS Level-2 scenes of the seas
// around Japan into a directory, and returns their paths. It keeps those that are finished.
func WriteDemoArchive(ctx context.Context, dir string) ([]string, error) {
	return demo.WriteArchive(ctx, dir)
}
