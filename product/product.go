package product

import (
	"errors"
)

// Product is a [*Swath], [*Bins], [*Map] or [*Container].
type Product interface {
	// About returns what every product says of itself.
	About() *Info
	// Parameters lists the quantities that the product holds.
	Parameters() []Parameter
}

// ErrOtherLayout is what a layout's reader returns for a dataset that is not of its layout.
var ErrOtherLayout = errors.New("not a product of this layout")

// Container is a file of no known layout. Its Source is all there is to it.
type Container struct {
	Info
}

// Parameters returns nothing: what a container's arrays mean is not known.
func (*Container) Parameters() []Parameter { return nil }
