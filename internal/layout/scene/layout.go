package scene

import (
	"errors"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// Layout reads one layout, and returns [product.ErrOtherLayout] for any other.
type Layout[P product.Product] func(*dataset.Group, product.Options) (P, error)

// FirstLayout returns what the first layout that knows the dataset makes of it.
func FirstLayout[P product.Product](root *dataset.Group, opts product.Options, layouts ...Layout[P]) (P, error) {
	var none P
	for _, read := range layouts {
		p, err := read(root, opts)
		if err == nil {
			return p, nil
		}
		if !errors.Is(err, product.ErrOtherLayout) {
			return none, err
		}
	}
	return none, product.ErrOtherLayout
}
