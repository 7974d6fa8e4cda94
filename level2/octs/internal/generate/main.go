// Generate writes the tables of the atmospheric correction to the file that it is given.
package main

import (
	"bytes"
	"log"
	"os"

	"github.com/octsconv/octsconv/level2/octs/internal/compute"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: generate FILE")
	}
	var packed bytes.Buffer
	if err := compute.All(func(step string) { log.Print(step) }).Encode(&packed); err != nil {
		log.Fatal(err)
	}
	if err := os.WriteFile(os.Args[1], packed.Bytes(), 0o644); err != nil {
		log.Fatal(err)
	}
}
