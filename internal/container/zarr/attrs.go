package zarr

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
)

const attrFill = "_FillValue"

// encodeAttrs returns attributes as a JSON object in their order, followed by a group's notes.
func encodeAttrs(attrs dataset.Attrs, more *notes) (json.RawMessage, error) {
	var members []string
	for _, a := range attrs {
		if a.Name == attrNotes {
			return nil, fmt.Errorf("the attribute name %s is reserved", attrNotes)
		}
		members = append(members, quote(a.Name)+":"+encodeValue(a))
	}
	if more != nil {
		encoded, err := json.Marshal(more)
		if err != nil {
			return nil, err
		}
		members = append(members, quote(attrNotes)+":"+string(encoded))
	}
	return json.RawMessage("{" + strings.Join(members, ",") + "}"), nil
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // which cannot fail for a string
	return string(quoted)
}

func encodeValue(a dataset.Attr) string {
	switch t := a.Value.Type(); {
	case a.Name == attrFill && t == dataset.Char:
		return quote(base64.StdEncoding.EncodeToString(a.Value.Bytes()))
	case t == dataset.Char:
		return quote(string(a.Value.Bytes()))
	case a.Name == attrFill && t.IsFloat() && a.Value.Len() == 1:
		bits := math.Float64bits(dataset.Values[float64](a.Value)[0])
		return quote(base64.StdEncoding.EncodeToString(binary.LittleEndian.AppendUint64(nil, bits)))
	case a.Value.Len() == 1:
		return encodeNumber(a.Value)
	}
	numbers := make([]string, a.Value.Len())
	for i := range numbers {
		numbers[i] = encodeNumber(a.Value.Slice(i, i+1))
	}
	return "[" + strings.Join(numbers, ",") + "]"
}

// encodeNumber spells one number exactly. A float has a point or an exponent, so that Python reads it as one.
func encodeNumber(a dataset.Array) string {
	if a.Type() == dataset.Uint64 {
		return strconv.FormatUint(dataset.Values[uint64](a)[0], 10)
	}
	if a.Type().IsInteger() {
		return strconv.FormatInt(dataset.Values[int64](a)[0], 10)
	}
	text := strconv.FormatFloat(dataset.Values[float64](a)[0], 'g', -1, 64)
	if special, ok := map[string]string{"NaN": "NaN", "+Inf": "Infinity", "-Inf": "-Infinity"}[text]; ok {
		return quote(special)
	}
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}

// decodeNumber sets the one element of dst.
func decodeNumber(dst dataset.Array, raw json.RawMessage) error {
	text := strings.Trim(string(raw), `"`)
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
		dataset.Copy(dst, dataset.ArrayOf(whole))
		return nil
	}
	if whole, err := strconv.ParseUint(text, 10, 64); err == nil {
		dataset.Copy(dst, dataset.ArrayOf(whole))
		return nil
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || dst.Type().IsInteger() && x != math.Trunc(x) {
		return fmt.Errorf("%.40s is not a number of %v", raw, dst.Type())
	}
	dataset.Copy(dst, dataset.ArrayOf(x))
	return nil
}

// decodeNotes returns the notes among a group's attributes, or nil.
func decodeNotes(raw json.RawMessage) (*notes, error) {
	var marked struct {
		Notes *notes `json:"_nc_octsconv"`
	}
	if len(raw) == 0 {
		return nil, nil
	}
	err := json.Unmarshal(raw, &marked)
	return marked.Notes, err
}

// decodeAttrs is the inverse of encodeAttrs. own is the type of the array that has them, or 0.
func decodeAttrs(raw json.RawMessage, types attrTypes, own dataset.Type) (dataset.Attrs, error) {
	if len(raw) == 0 || string(raw) == "null" {
		return nil, nil
	}
	d := json.NewDecoder(bytes.NewReader(raw))
	if opening, err := d.Token(); err != nil || opening != json.Delim('{') {
		return nil, errors.New("they are not an object")
	}
	var attrs dataset.Attrs
	seen := map[string]bool{attrNotes: true}
	for d.More() {
		var value json.RawMessage
		key, err := d.Token()
		if err := errors.Join(err, d.Decode(&value)); err != nil {
			return nil, err
		}
		name, _ := key.(string)
		switch {
		case seen[name]:
		case name == attrFill && own != 0:
			attrs = append(attrs, dataset.Attr{Name: name, Value: decodeFill(value, own)})
		default:
			attrs = append(attrs, dataset.Attr{Name: name, Value: decodeValue(value, types[name])})
		}
		seen[name] = true
	}
	return attrs, nil
}

func decodeFill(raw json.RawMessage, own dataset.Type) dataset.Array {
	var packed []byte // which JSON holds in base64
	if raw[0] == '"' && json.Unmarshal(raw, &packed) == nil {
		if own == dataset.Char {
			return dataset.TextOf(string(packed))
		}
		if own.IsFloat() && len(packed) == 8 {
			return dataset.ArrayOf(math.Float64frombits(binary.LittleEndian.Uint64(packed))).As(own)
		}
	}
	return decodeValue(raw, own)
}

// decodeValue returns numbers of the stated type, or else int64 or float64. Anything that is not numbers is text.
func decodeValue(raw json.RawMessage, stated dataset.Type) dataset.Array {
	items := []json.RawMessage{raw}
	if raw[0] == '[' && json.Unmarshal(raw, &items) != nil {
		return dataset.TextOf(string(raw))
	}
	types := []dataset.Type{dataset.Int64, dataset.Float64}
	if bytes.ContainsAny(raw, ".eE") {
		types = types[1:]
	}
	if stated != 0 && stated != dataset.Char {
		types = slices.Insert(types, 0, stated)
	} else if bytes.Contains(nonFinite.ReplaceAll(raw, nil), []byte(`"`)) {
		types = nil
	}
	for _, t := range types {
		numbers := dataset.MakeArray(t, len(items))
		var err error
		for i := 0; i < len(items) && err == nil; i++ {
			err = decodeNumber(numbers.Slice(i, i+1), items[i])
		}
		if err == nil {
			return numbers
		}
	}
	lines := make([]string, len(items))
	for i, item := range items {
		if json.Unmarshal(item, &lines[i]) != nil {
			return dataset.TextOf(string(raw))
		}
	}
	return dataset.TextOf(strings.Join(lines, "\n"))
}

var (
	nonFinite = regexp.MustCompile(`"(NaN|-?Infinity)"`)
	// bareNonFinite finds what Python writes for such numbers, and JSON does not allow; and strings, to pass over them.
	bareNonFinite = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|-?Infinity`)
)

func quoteNonFinite(text []byte) []byte {
	return bareNonFinite.ReplaceAllFunc(text, func(token []byte) []byte {
		if token[0] == '"' {
			return token
		}
		return fmt.Appendf(nil, `"%s"`, token)
	})
}
