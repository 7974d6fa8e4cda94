package write

import (
	"context"
	"errors"
	"path/filepath"

	"github.com/octsconv/octsconv/internal/container/geotiff"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/product"
)

func writeGeoTIFF(ctx context.Context, out *output.Set, products []product.Product, opts Options) error {
	m, ok := products[0].(*product.Map)
	if !ok {
		return errors.New(`only a map can be written as GeoTIFF: "octsconv map" makes one of swaths and bins`)
	}
	return geotiff.Write(ctx, out.Main(), m, geotiff.Options{Workers: opts.Workers, TempDir: filepath.Dir(out.Path())})
}
