package tape

import (
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/dataset"
)

// List joins the first few items of a list that may be thousands long.
func List(items []string) string {
	const shown = 5
	if len(items) <= shown {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s, and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
}

// QualityName names the variable that [Quality] makes.
const QualityName = "record_quality"

// Quality returns the faults of records as a variable that explains itself.
func Quality(dims []dataset.Dim, records []Record) *dataset.Variable {
	faults := make([]uint8, len(records))
	for i, rec := range records {
		faults[i] = uint8(rec.Fault)
	}
	v := dataset.New(QualityName, dims, faults)
	v.Attrs = dataset.Attrs{
		dataset.TextAttr("long_name", "State of the record in the tape image"),
		dataset.NumberAttr("flag_values", uint8(Sound), uint8(Marked), uint8(Short), uint8(Garbled), uint8(Absent)),
		dataset.TextAttr("flag_meanings", faultNames),
	}
	return v
}

// Bytes returns a record as it stands on the tape, as a variable.
func Bytes(name string, record []byte) *dataset.Variable {
	return Described(
		dataset.New(name, []dataset.Dim{{Name: name + "_byte", Len: len(record)}}, record),
		"The record as it is on the tape", "",
	)
}

// Described gives a variable its long name and its units, if it has any.
func Described(v *dataset.Variable, longName, units string) *dataset.Variable {
	v.Attrs.SetText("long_name", longName)
	v.Attrs.SetText("units", units)
	return v
}
