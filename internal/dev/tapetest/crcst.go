package tapetest

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// word returns the first byte of a 32-bit word. Both count from 1.
func word(n int) int { return 4*n - 3 }

// CRCSTHeader returns a standard header file with the text of the guide's figure 4-2.
func CRCSTHeader() File {
	r := make(Record, 630)
	for i, line := range []string{
		" NIMBUS-7 NOPS SPEC NO T734031 SQ NO ZB2834031 CZCS SACC TO IPD  START 1982 190 165308 TO 1982 190 165438 " +
			"GEN 1984 338 191006",
		" PRODUCT CREATED BY IBM360 CZCS DPS VERSION 840510. CRT TAPE",
		" NIMBUS-7 NOPS SPEC NO T744041 SQ NO ZE2834013 CZCS IPD  TO 65   START 1982 190 165308 TO 1982 190 165438 " +
			"GEN 1984 296  82519",
		" NIMBUS-7 NOPS SPEC NO T744041 SQ NO ZE2834012 CZCS IPD  TO IPD  START 1982 190 165308 TO 1982 190 165438 " +
			"GEN 1982 336 181923",
		" CREATED BY MODCOMP IV CIPS VERSION 820921 USING ILT TP NUM 01931 INV NUM UE8904D.",
	} {
		r.PutText(126*i+1, 126*i+126, line)
	}
	return File{r, r}
}

const crcstStart = (16*3600 + 53*60 + 8) * 1000

// CRCSTData returns a data file: the leading documentation record, the scale
// factors, eight records for each scan, and the trailing documentation record.
func CRCSTData(scans int) File {
	file := File{crcstDocumentation(1, scans), crcstScales()}
	for scan := 1; scan <= scans; scan++ {
		for id := 4; id <= 11; id++ {
			file = append(file, crcstParameter(scan, id))
		}
	}
	file = append(file, crcstDocumentation(2, scans))
	for i, r := range file {
		r.Put16(1, (i%4095+1)<<4)
		r[2] |= 0x40 // the last file on the tape
	}
	file[len(file)-1][2] |= 0x80 // the last record of the file
	return file
}

func crcstDocumentation(id, scans int) Record {
	r := make(Record, 5328)
	r[2] = byte(id)
	r.Put32(word(3), 283403)
	r.Put16(word(5), 1982)
	r.Put16(word(5)+2, 190)
	r.Put32(word(6), crcstStart)
	r.Put16(word(8), 18724)
	r.Put16(word(8)+2, scans)
	r[word(14)] = 0xFC // all six channels
	copy(r[word(18)-1:], []byte{3, 2, 2, 0, 0, 4, 3, 0})
	r.Put32(word(41), 21)
	for i, text := range []string{"0.112500000E+01", "0.107500000E 01", "0.105000000E+01", "0.100000000E+01"} {
		r.PutText(word(42+4*i), word(42+4*i)+14, text)
	}
	for i, text := range []string{"0.186416000E+03", "0.185337000E+03", "0.184760000E+03", "0.151520000E+03"} {
		r.PutText(word(65+4*i), word(65+4*i)+14, text)
	}
	r[word(175)-1] = 2
	r.Put16(word(175)+2, -12000)
	r.Put16(word(226)+2, 77)
	r.Put32(word(240), 1<<24/32)
	for count := range 256 {
		r.Put16(word(252)+2*count, (count-16)*64) // -4 degrees, and a quarter for each count
	}
	if id == 2 {
		r[3] = 0xFF
		r.Put32(word(7), 125*(scans-1))
		r.Put16(word(9), 12000)
		r.Put16(word(9)+2, 35950)
		r.Put16(word(178), 2650)
	}
	return r
}

func crcstScales() Record {
	r := make(Record, 3024)
	r[2] = 3
	for i, x := range []float64{85, 0, 170, 0, 184.46, 303.52, 98.38, 136, 74.17, 136} {
		r.PutText(word(158)+15*i, word(158)+15*i+14, fmt.Sprintf(" %.8fE+03", x/1000))
	}
	return r
}

var crcstAnchors = strings.Fields(
	`1 16 31 46 61 76 91 106 121 136 151 166 181 196 216 236 256 276 296 316 341 366 391 416 441 466 496
	526 556 591 626 666 706 751 796 841 886 931 984 1037 1082 1127 1172 1217
	1262 1302 1342 1377 1412 1442 1472 1502 1527 1552 1577 1602
	1627 1652 1672 1692 1712 1732 1752 1772 1787 1802 1817 1832 1847 1862 1877 1892 1907 1922 1937 1952 1968`,
)

// CRCSTPlace returns the position of a pixel, from 1, in a scene south of the equator and across the prime meridian.
func CRCSTPlace(scan, pixel int) (lat, lon float64) {
	across := math.Tan((float64(pixel) - 984.5) * 0.04 * math.Pi / 180)
	return -30 + 0.007*float64(scan) + 1.5*across, -0.5 - 0.002*float64(scan) + 9*across
}

// CRCSTCount returns the count of a pixel, from 1, in the record with that ID. The first 100 pixels are land.
func CRCSTCount(scan, id, pixel int) byte {
	switch {
	case id == 11 && pixel <= 100:
		return 1
	case id == 11:
		return 0
	}
	return byte(pixel + 3*scan + 10*id)
}

func crcstParameter(scan, id int) Record {
	r := make(Record, 3024)
	r[2] = byte(id)
	r.Put16(word(3)+2, scan)
	for i, text := range crcstAnchors {
		pixel, _ := strconv.Atoi(text)
		lat, lon := CRCSTPlace(scan, pixel)
		r.Put32(word(4+i), int(math.Round(lat*(1<<22))))
		r.Put32(word(81+i), int(math.Round(math.Mod(lon+360, 360)*(1<<22))))
	}
	for i := range 1968 {
		r[word(158)-1+i] = CRCSTCount(scan, id, i+1)
	}
	r.Put16(word(650), 1982)
	r.Put16(word(650)+2, 190)
	r.Put32(word(651), crcstStart+125*(scan-1))
	return r
}
