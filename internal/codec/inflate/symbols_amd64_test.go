//go:build !purego

package inflate

func init() {
	loops["portable"] = func(dst, src []byte) error {
		defer func(was bool) { useAssembly = was }(useAssembly)
		useAssembly = false
		return Zlib(dst, src)
	}
}
