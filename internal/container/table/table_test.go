package table

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

var columns = []Column{
	{Name: "station", Description: "its name"},
	{Name: "n", Type: Int64},
	{Name: "chl", Type: Float32, Units: "mg m^-3"},
	{Name: "km", Type: Float64, Units: "km", Decimals: 3},
	{Name: "=lat", Type: Float64},
	{Name: "at", Type: Timestamp},
}

func written(t *testing.T, format Format) []byte {
	t.Helper()
	var out bytes.Buffer
	w, err := New(&out, format, columns, map[string]string{"license": "CC-BY-4.0", ":id": "x"})
	if err != nil {
		t.Fatal(err)
	}
	at := time.Date(1997, 4, 10, 13, 30, 0, 1_600_000, time.FixedZone("", 9*3600))
	for _, row := range [][]Cell{
		{Text("=a,\"b\"\xff"), Int(-7), Float(0.1), Float(1.23456), Float(35.123456789), Time(at)},
		{Text(""), {}, Float(1e39), Float(math.NaN()), Float(math.Inf(1)), Time(time.Time{})},
	} {
		if err := w.Write(row); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestCSV(t *testing.T) {
	const want = "station,n,chl,km,'=lat,at\n" +
		"\"'=a,\"\"b\"\"\uFFFD\",-7,0.1,1.235,35.123456789,1997-04-10T04:30:00.002Z\n,,,,,\n"
	if got := string(written(t, CSV)); got != want {
		t.Errorf("got %q", got)
	}
}

func TestArrowReadsTypesUnitsAndNulls(t *testing.T) {
	data := written(t, Parquet)
	if !bytes.Equal(data, written(t, Parquet)) {
		t.Error("equal rows gave other bytes")
	}
	path := filepath.Join(t.TempDir(), "t.parquet")
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	testenv.CondaPython(t, "pyarrow", `
import json, sys, pyarrow.parquet as pq
t = pq.read_table(sys.argv[1])
assert t.column_names == ["station", "n", "chl", "km", "=lat", "at"], t.schema
types = ["string", "int64", "float", "double", "double", "timestamp[ms, tz=UTC]"]
assert [str(x) for x in t.schema.types] == types, t.schema
assert json.loads(t.schema.metadata[b"units"]) == {"chl": "mg m^-3", "km": "km"}
assert json.loads(t.schema.metadata[b"descriptions"]) == {"station": "its name"}
assert (t.schema.metadata[b"license"], t.schema.metadata[b"id"]) == (b"CC-BY-4.0", b"x")
a, b = (list(row.values()) for row in t.to_pylist())
assert a[:2] == ['=a,"b"\ufffd', -7] and abs(a[2] - 0.1) < 1e-8 and a[3:5] == [1.23456, 35.123456789], a
assert a[5].isoformat() == "1997-04-10T04:30:00.002000+00:00", a
assert b == [None] * 6, b
`, path)
}

func TestMisuseIsRefused(t *testing.T) {
	var out bytes.Buffer
	if _, err := New(&out, Parquet, []Column{{Name: "a"}, {Name: "a"}}, nil); err == nil {
		t.Error("two columns of one name were taken")
	}
	w, err := New(&out, CSV, columns[:1], nil)
	if err != nil {
		t.Fatal(err)
	}
	if w.Write([]Cell{Int(1)}) == nil || w.Write(nil) == nil {
		t.Error("a row that does not fit was taken")
	}
}
