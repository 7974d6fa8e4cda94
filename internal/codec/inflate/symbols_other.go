//go:build !amd64 || purego

package inflate

func (d *decoder) fastSymbols(c *codes) { d.portableSymbols(c) }

func (d *decoder) fastBundles() { d.portableBundles() }
