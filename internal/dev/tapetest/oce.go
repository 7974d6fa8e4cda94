package tapetest

// OCESegment is what an orbit segment documentation record says, and when its scans begin.
type OCESegment struct {
	Description, Places, Times string
	Lines                      int
	Hour, Minute, Second       int
}

// The headers of real segments, as the catalogue lists them.
var (
	Orbit24 = OCESegment{"ORBIT 24,HDG 087DEG,SOL ZEN ANG 56DEG,ALT 142NM,YELLOW SEA-SOUTH KOREA-JAPAN",
		"  31  51 122  09  37  58 164  52", "318 01  33  318 01  42  ", 2213, 1, 33, 0}
	Orbit29 = OCESegment{"ORBIT 29,HDG 073DEG,SOL ZEN ANG 58DEG,ALT 142NM,N.AFRICA ACR MED TO GREECE",
		"  30  55 005  26  36  52 026  56", "318 09  00  381 09  04  ", 1173, 9, 0, 0}
	Orbit30 = OCESegment{"ORBIT 30,HDG 077DEG,SOLAR ZENITH ANGLE 57DEG,ALT 142NM,ATL OVER N.AFRICA TO SCLY",
		"  32  19-013 -47  37  56 013  25", "318 10  28  318 10  36  ", 1918, 10, 28, 15}
	Orbit32A = OCESegment{"OSTA-1 SEGMENT18 ,ORBIT32,SZA69-60,GULF OF MEXICO TO SPAIN NOV14,198100000194",
		"  21  00 -82 -12  35  18 -00 -30", "318 13  24  318 ****42  ", 4500, 13, 23, 32}
	Orbit32B = OCESegment{"ORBIT 32,HDG 101DEG,SOL ZEN ANG 58DEG,ATL 143NM,ATLANTIC SOU EAST TO GIBRALTAR",
		"  37  49-016 -04  35  19 000 -33", "318 13  38  318 13  42  ", 793, 13, 39, 0}
)

// OCEDocumentation returns the first file of a tape, with the constants of the real ones.
func OCEDocumentation(segments ...OCESegment) File {
	r := make(Record, 636)
	r.PutText(1, 60, "OCE NOV12-NOV14,1981 STS-2 SYNTHETIC")
	r.Put32(61, 8)
	for channel := 1; channel <= 8; channel++ {
		r.Put32(61+4*channel, channel)
	}
	r.Put32(105, 1)
	r.Put32(129, len(segments))
	for i, s := range segments {
		r.Put32(133+48*i, i+2)
		r.PutText(137+48*i, 156+48*i, s.Description[:8])
		r.PutText(157+48*i, 180+48*i, s.Times)
	}
	calibration := make(Record, 220)
	perCount := []int{0x40125657, 0x3FCDE7EA, 0x3F92AD81, 0x3F72A5A4, 0x3F590C0A, 0x3F491298, 0x3F3F52FC, 0x3F28EB46}
	perVolt := []int{0x4172989F, 0x41506E97, 0x413948C6, 0x412CC8B4, 0x4122C8B3, 0x411C8B43, 0x4118BC6A, 0x40FFBE75}
	for i := range 8 {
		calibration.Put32(69+12*i, perCount[i])
		calibration.Put32(181+4*i, perVolt[i])
	}
	return File{r, calibration}
}

// OCECount returns a count, all three from 1. At the first sample of the first
// scan the radiances are those of the memorandum's table 2, to the nearest count.
func OCECount(scan, channel, sample int) int {
	return []int{172, 172, 175, 167, 145, 155, 140, 116}[channel-1] + (sample-1+scan-1)%16
}

// Data returns a data file with the first scans of the segment, each of 224 samples.
func (s OCESegment) Data(scans int) File {
	header := make(Record, 172)
	header.PutText(1, 80, s.Description)
	header.PutText(81, 112, s.Places)
	header.PutText(113, 136, s.Times)
	header.PutText(137, 156, "SYNTHETIC")
	header.PutText(157, 164, "08/30/79")
	for i, n := range []int{s.Lines, 26, 270, 225} {
		header.Put16(165+2*i, n)
	}
	file := File{header}
	for scan := 1; scan <= scans; scan++ {
		seconds := s.Hour*3600 + s.Minute*60 + s.Second + (scan-1)/4
		r := make(Record, 5428)
		r.Put16(1, 1)
		r.PutText(3, 8, "NV1981")
		r.Put32(9, 0x1300<<16|318)
		r.Put16(13, seconds/3600)
		r.Put16(15, seconds/60%60)
		r.Put16(17, seconds%60)
		r.Put32(21, 318*86400+seconds)
		r.Put16(27, 224)
		for i, first := range []int{29, 569, 1109, 1649, 2189, 2729, 3269, 3809} {
			for sample := 1; sample <= 224; sample++ {
				r.Put16(first+2*(sample-1), OCECount(scan, i+1, sample))
			}
		}
		file = append(file, r)
	}
	return file
}
