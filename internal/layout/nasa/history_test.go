package nasa

import "testing"

func TestCutInHistory(t *testing.T) {
	for _, c := range []struct {
		history             string
		first, step, pixels int // of a line of 100; no pixels if the cut cannot be followed
	}{
		{"Mon: ncks -d pixels,10,19 a b\nl2gen", 10, 1, 10},
		{"ncks -O -dpixels,,,4 a b", 0, 4, 25},
		{"ncks -OF --dmn=pixels,11,20,3 -d lines,5 a b", 10, 3, 4},
		{"ncks -d pixels,2,,2 b c\nncatted x\nncks -d pixels,10,30,2 a b", 14, 4, 5},
		{"ncks -d pixels,7 a b", 7, 1, 1},
		{"ncpdq -a lines,-pixels a b", 0, 0, 0},
		{"ncpdq -a-pixels a b", 0, 0, 0},
		{"ncks -d pixels,-5, a b", 0, 0, 0},
		{"ncks -d pixels,1.0,5.0 a b", 0, 0, 0},
		{"ncks -d pixels,0,3 -d pixels,8,9 a b", 0, 0, 0},
		{"ncks -d pixels,0,9,5,2 a b", 0, 0, 0},
	} {
		kept := keptAfter(editsInHistory(c.history, "pixels"))
		if kept.first != c.first || kept.step != c.step ||
			kept.fits(c.pixels, 100) != (c.pixels > 0) || kept.fits(c.pixels+1, 100) {
			t.Errorf("%q gives %+v", c.history, kept)
		}
	}
	if editsInHistory("ncks -d lines,1,5 -d more_pixels,1,2 a b", "pixels") != nil {
		t.Error("a cut of other dimensions is taken for one of the pixels")
	}
}

func FuzzCutInHistory(f *testing.F) {
	f.Add("ncks -F -d p,2,,2 b c\nncks -dp,10,30,2 a b", 5)
	f.Fuzz(func(t *testing.T, history string, pixels int) {
		kept := keptAfter(editsInHistory(history, "p"))
		if kept.fits(pixels, 1354) && (kept.first < 0 || kept.step < 1 || kept.at(pixels-1) > kept.last) {
			t.Errorf("%+v fits %d pixels", kept, pixels)
		}
	})
}
