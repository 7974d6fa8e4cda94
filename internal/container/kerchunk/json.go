package kerchunk

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
)

// putJSON stores a document of Zarr's, which references hold as a text.
func putJSON[T zarray | map[string]int | map[string]json.RawMessage](
	refs map[string]json.RawMessage, key string, document T,
) error {
	text, err := json.Marshal(document)
	if err != nil {
		return err
	}
	refs[key], err = json.Marshal(string(text))
	return err
}

func attrsOf(attrs dataset.Attrs) map[string]json.RawMessage {
	all := make(map[string]json.RawMessage, len(attrs))
	for _, a := range attrs {
		all[a.Name] = valueOf(a.Value)
	}
	return all
}

// valueOf returns a text, a number, or a list of numbers. Those that JSON lacks are spelled as Zarr does.
func valueOf(a dataset.Array) json.RawMessage {
	if a.Type() == dataset.Char {
		text, _ := json.Marshal(a.Text()) // a text cannot fail
		return text
	}
	items := make([]string, a.Len())
	for i, x := range dataset.Values[float64](a) {
		switch {
		case a.Type().IsInteger():
			items[i] = strconv.FormatInt(dataset.Values[int64](a.Slice(i, i+1))[0], 10)
		case math.IsNaN(x):
			items[i] = `"NaN"`
		case math.IsInf(x, 1):
			items[i] = `"Infinity"`
		case math.IsInf(x, -1):
			items[i] = `"-Infinity"`
		default:
			items[i] = strconv.FormatFloat(x, 'g', -1, 64)
			if !strings.ContainsAny(items[i], ".e") { // xarray would keep integers that are scaled by an integer
				items[i] += ".0"
			}
		}
	}
	if len(items) == 1 {
		return json.RawMessage(items[0])
	}
	return json.RawMessage("[" + strings.Join(items, ",") + "]")
}
