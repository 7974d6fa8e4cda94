package table

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/octsconv/octsconv/internal/base/release"
)

// rowGroupCells bounds the cells of a row group, which is held in memory until it is written.
const rowGroupCells = 4 << 20

// The keys of the file's metadata. The last two hold a JSON object from column names to text.
const (
	softwareKey     = "software"
	unitsKey        = "units"
	descriptionsKey = "descriptions"
)

type parquetEncoder struct {
	out     *parquet.GenericWriter[any] // whose schema is known only at run time
	columns []Column
	rows    [1]parquet.Row
}

// CheckAttributes refuses the names under which a Parquet file, or a reader of it, keeps its own metadata.
func CheckAttributes(attributes map[string]string) error {
	for _, name := range []string{softwareKey, unitsKey, descriptionsKey, "ARROW:schema", "pandas", "geo"} {
		if attributes[name] != "" || attributes[":"+name] != "" {
			return fmt.Errorf("the attribute %s says how the file is to be read, and cannot be set", name)
		}
	}
	return nil
}

func newParquet(w io.Writer, columns []Column, attributes map[string]string) *parquetEncoder {
	group := orderedGroup{Group: parquet.Group{}, position: map[string]int{}}
	for i, c := range columns {
		group.Group[validText(c.Name)] = parquet.Optional(nodeOf(c.Type))
		group.position[validText(c.Name)] = i
	}
	out := parquet.NewGenericWriter[any](w,
		parquet.NewSchema("table", group),
		parquet.Compression(&parquet.Zstd),
		parquet.MaxRowsPerRowGroup(int64(max(1, rowGroupCells/max(1, len(columns))))),
		parquet.KeyValueMetadata(softwareKey, release.Software()),
		parquet.KeyValueMetadata(unitsKey, byColumn(columns, func(c Column) string { return c.Units })),
		parquet.KeyValueMetadata(descriptionsKey, byColumn(columns, func(c Column) string { return c.Description })),
	)
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		out.SetKeyValueMetadata(validText(strings.TrimPrefix(name, ":")), validText(attributes[name]))
	}
	return &parquetEncoder{out: out, columns: columns}
}

// orderedGroup keeps the order of the columns, where parquet.Group sorts them by name.
type orderedGroup struct {
	parquet.Group
	position map[string]int
}

func (g orderedGroup) Fields() []parquet.Field {
	fields := g.Group.Fields()
	slices.SortFunc(fields, func(a, b parquet.Field) int { return g.position[a.Name()] - g.position[b.Name()] })
	return fields
}

func nodeOf(t Type) parquet.Node {
	switch t {
	case Int64:
		return parquet.Int(64)
	case Float32:
		return parquet.Leaf(parquet.FloatType)
	case Float64:
		return parquet.Leaf(parquet.DoubleType)
	case Timestamp:
		return parquet.Timestamp(parquet.Millisecond)
	}
	return parquet.Encoded(parquet.String(), &parquet.RLEDictionary)
}

// byColumn returns a JSON object of what pick says of each column, where it says anything.
func byColumn(columns []Column, pick func(Column) string) string {
	object := map[string]string{}
	for _, c := range columns {
		if text := pick(c); text != "" {
			object[c.Name] = text
		}
	}
	encoded, _ := json.Marshal(object) // a map of strings always encodes
	return string(encoded)
}

// validText mends text for Parquet, whose readers refuse a file with invalid UTF-8.
func validText(text string) string { return strings.ToValidUTF8(text, "\uFFFD") }

func (e *parquetEncoder) write(row []Cell) error {
	values := e.rows[0][:0]
	for i := range row {
		value := valueOf(&row[i], e.columns[i].Type)
		definition := 1
		if value.IsNull() {
			definition = 0
		}
		values = append(values, value.Level(0, definition, i))
	}
	e.rows[0] = values
	_, err := e.out.WriteRows(e.rows[:])
	return err
}

func valueOf(cell *Cell, t Type) parquet.Value {
	switch {
	case !cell.present || t == Float32 && math.Abs(cell.number) > math.MaxFloat32:
		return parquet.NullValue()
	case t == String:
		return parquet.ByteArrayValue([]byte(validText(cell.text)))
	case t == Float32:
		return parquet.FloatValue(float32(cell.number))
	case t == Float64:
		return parquet.DoubleValue(cell.number)
	}
	return parquet.Int64Value(cell.integer)
}

func (e *parquetEncoder) close() error { return e.out.Close() }
