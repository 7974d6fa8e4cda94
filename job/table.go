package job

import (
	"cmp"
	"fmt"
	"io"

	"github.com/octsconv/octsconv/internal/container/table"
	"github.com/octsconv/octsconv/job/report"
)

// TableOutput says where a table, and a plot of it, go. The zero TableOutput writes neither.
type TableOutput struct {
	// Path is the table's file, whose extension gives its format: .csv or .parquet,
	// or for [Runner.Extract] also .sb, which is SeaBASS.
	Path string
	// Writer, unless nil, gets the table as CSV if there is no Path.
	Writer io.Writer
	// Plot is the file of a figure, or empty.
	Plot string
	// Overwrite replaces a table or a plot that is there.
	Overwrite bool
	// Attributes are what only the user knows, such as a licence. They become the metadata of a Parquet file.
	Attributes map[string]string
}

// checkTableAttributes refuses attributes that a table cannot take, and warns if it has no place for any.
func checkTableAttributes(path string, attributes map[string]string, emit func(report.Event)) error {
	if err := table.CheckAttributes(attributes); err != nil {
		return report.UsageError{Err: fmt.Errorf("option Attributes: %w", err)}
	}
	if len(attributes) > 0 && table.FormatOf(path) != table.Parquet {
		emit(report.Warning{
			Subject: cmp.Or(path, "the table"),
			Text:    "option Attributes is not used, as only a .parquet file has a place for them",
		})
	}
	return nil
}
