// Package opticstest reads the reference results of the ocean-colour algorithms.
package opticstest

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// Row is a line of a table, by the names of the columns.
type Row map[string]string

// Number returns a cell as a number, or NaN if it holds none.
func (r Row) Number(column string) float64 {
	x, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// Cos returns the cosine of a cell that is in degrees.
func (r Row) Cos(column string) float64 { return math.Cos(r.Number(column) * math.Pi / 180) }

// Read returns the rows of a table in the shared folder data/optics.
func Read(t testing.TB, name string) []Row {
	t.Helper()
	f, err := os.Open(testenv.Shared(t, "data/optics/"+name))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	lines, err := csv.NewReader(f).ReadAll()
	if err != nil || len(lines) < 2 {
		t.Fatalf("%s has %d lines: %v", name, len(lines), err)
	}
	rows := make([]Row, len(lines)-1)
	for i, cells := range lines[1:] {
		rows[i] = Row{}
		for column, cell := range cells {
			rows[i][lines[0][column]] = cell
		}
	}
	return rows
}

// Group returns the rows that agree in the columns, in the order in which they first appear.
func Group(rows []Row, columns ...string) [][]Row {
	var groups [][]Row
	index := map[string]int{}
	for _, row := range rows {
		var key string
		for _, column := range columns {
			key += row[column] + ","
		}
		if _, seen := index[key]; !seen {
			index[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], row)
	}
	return groups
}
