package netcdf

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// MaxNameLen is the most bytes that a name may have. The C library's own limit
// is one more, but it reads such names back wrongly.
const MaxNameLen = 255

// outNonCoordPrefix begins the HDF5 name of a variable that had to leave its
// own to a dimension.
const outNonCoordPrefix = "_nc4_non_coord_"

// ValidName reports whether name can name a group, dimension, variable, type,
// member or attribute. It must be UTF-8 in normal form C of at most
// [MaxNameLen] bytes; begin with a letter, a digit, an underscore or a character
// beyond ASCII; hold no slash or ASCII control character; not end in a space;
// and not begin with "_nc4_non_coord_", which the C library would strip.
func ValidName(name string) bool { return checkOutName(name) == nil }

func checkOutName(name string) error {
	first, _ := utf8.DecodeRuneInString(name)
	switch {
	case name == "":
		return errors.New("a netCDF name cannot be empty")
	case len(name) > MaxNameLen:
		return fmt.Errorf("a netCDF name cannot be longer than %d bytes", MaxNameLen)
	case !utf8.ValidString(name) || !norm.NFC.IsNormalString(name):
		return errors.New("a netCDF name must be UTF-8 in normal form C")
	case first < utf8.RuneSelf && first != '_' && !unicode.IsLetter(first) && !unicode.IsDigit(first):
		return fmt.Errorf("a netCDF name cannot begin with %q", first)
	case strings.ContainsFunc(name, func(r rune) bool { return r == '/' || r < ' ' || r == unicode.MaxASCII }):
		return errors.New("a netCDF name cannot hold a slash or a control character")
	case strings.HasSuffix(name, " "):
		return errors.New("a netCDF name cannot end in a space")
	case strings.HasPrefix(name, outNonCoordPrefix):
		return fmt.Errorf("a netCDF name cannot begin with %q", outNonCoordPrefix)
	}
	return nil
}

// ReservedAttr reports whether HDF5's dimension scales or the netCDF library
// keep attributes of that name for themselves.
func ReservedAttr(name string) bool {
	switch name {
	case "CLASS", "NAME", "DIMENSION_LIST", "DIMENSION_LABELS", "REFERENCE_LIST",
		"_NCProperties", "_Netcdf4Dimid", "_Netcdf4Coordinates", "_nc3_strict",
		"_Format", "_IsNetcdf4", "_SuperblockVersion", "_Codecs", "_ARRAY_DIMENSIONS":
		return true
	}
	return strings.HasPrefix(name, "_nczarr_") || strings.HasPrefix(name, "_NCZARR_")
}

// outNames maps the names that are taken in one scope to the kind of their owner.
type outNames map[string]string

// take reserves a name, which must be valid and free.
func (names outNames) take(kind, name string) error {
	if err := checkOutName(name); err != nil {
		return fmt.Errorf("%s %q: %w", kind, name, err)
	}
	if owner, taken := names[name]; taken {
		return fmt.Errorf("%s %q: another %s has that name", kind, name, owner)
	}
	names[name] = kind
	return nil
}

func checkOutAttrs(attrs dataset.Attrs) error {
	names := outNames{}
	for _, a := range attrs {
		if err := names.take("attribute", a.Name); err != nil {
			return err
		}
		switch {
		case ReservedAttr(a.Name):
			return fmt.Errorf("attribute %q: netCDF reserves that name", a.Name)
		case !a.Value.Type().Valid():
			return fmt.Errorf("attribute %q has no type", a.Name)
		case len(a.Value.Bytes()) > limits.LoadedBytes:
			return &limits.Error{What: fmt.Sprintf("attribute %q", a.Name), Limit: limits.LoadedBytes, Unit: "bytes"}
		}
	}
	return nil
}
