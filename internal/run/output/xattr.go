//go:build linux || darwin

package output

import "golang.org/x/sys/unix"

const attributeName = "user.octsconv"

func setAttribute(path string, value []byte) error {
	return unix.Setxattr(path, attributeName, value, 0)
}

func attribute(path string) ([]byte, error) {
	value := make([]byte, 4096)
	n, err := unix.Getxattr(path, attributeName, value)
	return value[:max(n, 0)], err
}
