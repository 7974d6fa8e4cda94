package hdfmap

import (
	"fmt"

	"github.com/octsconv/octsconv/dataset"
)

// addPalette adds a table of colours, unless another image has it already.
func (f *rasterFinder) addPalette(name string, dataID, layoutID id) (*object, error) {
	if twin := f.known(dataID); twin != nil {
		f.alias(twin, dataID)
		return twin, nil
	}
	v, err := f.newPalette(name, dataID, layoutID)
	if err != nil {
		return nil, fmt.Errorf("palette %q: %w", name, err)
	}
	return f.addVariable(v, dataID), nil
}

func (f *rasterFinder) newPalette(name string, dataID, layoutID id) (*dataset.Variable, error) {
	data, err := f.open(dataID, chunkLayers)
	if err != nil {
		return nil, err
	}
	layout := imageLayout{components: 3, nt: ntUint8}
	if f.has(layoutID) {
		layout, err = f.readLayout(layoutID)
		if err != nil {
			return nil, err
		}
	}
	// The element's length counts the entries, since layouts often misstate them.
	components := max(layout.components, 1)
	dims := []dataset.Dim{{Len: int(data.size) / (components * layout.nt.size())}, {Len: components}}
	v, err := newArray(name, layout.nt, dims, data, 0)
	if err != nil {
		return nil, err
	}
	v.Hints = dataset.Hints{hintKind: kindPalette}
	return v, nil
}

// addLonePalettes adds the palettes that belong to no image.
func (f *rasterFinder) addLonePalettes() error {
	n := 0
	for _, t := range []tag{tagLUT, tagIP8} {
		for _, ref := range f.refs[t] {
			key, name := id{t, ref}, fmt.Sprintf("Palette #%d", n)
			if f.elements[key].length == 0 {
				continue
			}
			if f.known(key) == nil {
				n++
			}
			if _, err := f.addPalette(name, key, id{}); err != nil {
				return err
			}
		}
	}
	return nil
}
