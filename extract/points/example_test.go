package points_test

import (
	"fmt"
	"log"

	"github.com/octsconv/octsconv/extract/points"
)

func ExampleParse() {
	// Made-up stations, as a spreadsheet in Europe saves them. Read takes a path.
	const saved = `Station;Date;Time;Latitude;Longitude;Chl (mg/m3)
A1;21.04.1997;04:30;35°30'N;70°15'W;1,25
A2;22.04.1997;15:00;36°00'N;71°45'W;NA
`
	table, err := points.Parse([]byte(saved), points.Options{})
	if err != nil {
		log.Fatal(err)
	}
	chl, err := table.Measurements("chl")
	if err != nil {
		log.Fatal(err)
	}
	for i, p := range table.Points() {
		fmt.Println(table.Cells(i)[0], p.Lat, p.Lon, p.Time.Format("2 Jan 15:04"), chl.Values[i], chl.Units)
	}
	// Output:
	// A1 35.5 -70.25 21 Apr 04:30 1.25 mg/m3
	// A2 36 -71.75 22 Apr 15:00 NaN mg/m3
}
