package flags_test

import (
	"fmt"
	"log"

	"github.com/octsconv/octsconv/flags"
)

func ExampleParse() {
	expr, err := flags.Parse("cldice1, (land1 & !coastz1)")
	if err != nil {
		log.Fatal(err)
	}
	matcher, err := expr.Bind(flags.NASDAOceanColour())
	if err != nil {
		log.Fatal(err)
	}
	const cloud, coast, land = 0x0200, 0x0040, 0x0002
	masked := make([]bool, 4)
	matcher.MatchEach(masked, []uint32{0, cloud, land, land | coast})
	fmt.Println(expr)
	fmt.Println(masked)
	// Output:
	// CLDICE1 | LAND1 & !COASTZ1
	// [false true true false]
}

func ExampleCounter() {
	set := flags.NASA([]string{"ATMFAIL", "LAND"})
	counter := flags.NewCounter(set)
	counter.Add([]uint32{0b10, 0b11, 0b10, 0})
	for i, percent := range counter.Percentages() {
		fmt.Printf("%s (%s): %g%%\n", set.Flags[i].Name, set.Flags[i].Meaning, percent)
	}
	// Output:
	// ATMFAIL (atmospheric correction failed): 25%
	// LAND (land): 75%
}
