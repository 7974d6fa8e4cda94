//go:build !linux && !darwin

package output

import "errors"

func setAttribute(string, []byte) error { return errors.ErrUnsupported }

func attribute(string) ([]byte, error) { return nil, errors.ErrUnsupported }
