package scene

import (
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/text/odl"
)

// MetadataText returns the ODL that an HDF-EOS file keeps in the attributes
// NAME.0, NAME.1 and so on, or in NAME alone, in any letter case.
func MetadataText(attrs dataset.Attrs, name string) string {
	pieces := map[string]string{}
	for _, a := range attrs {
		if suffix, ok := strings.CutPrefix(strings.ToLower(a.Name), strings.ToLower(name)); ok {
			pieces[suffix], _, _ = strings.Cut(a.Value.Text(), "\x00")
		}
	}
	var text strings.Builder
	for i := 0; pieces["."+strconv.Itoa(i)] != ""; i++ {
		text.WriteString(pieces["."+strconv.Itoa(i)])
	}
	if text.Len() == 0 {
		return pieces[""]
	}
	return text.String()
}

// Inventory returns as much as can be parsed of an HDF-EOS file's CoreMetadata.
// Programs that cut a file keep that of its parent as OldCoreMetadata.
func Inventory(attrs dataset.Attrs) *odl.Node {
	names := []string{"CoreMetadata", "OldCoreMetadata"}
	i := slices.IndexFunc(names, func(name string) bool { return MetadataText(attrs, name) != "" })
	inventory, _ := odl.Parse(MetadataText(attrs, names[max(i, 0)])) // what comes before a fault is sound
	return inventory
}
