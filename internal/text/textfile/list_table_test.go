package textfile

import (
	"slices"
	"strings"
	"testing"
)

func TestATableIsAList(t *testing.T) {
	want := []string{"a,b #1.hdf", "-x.nc", "#y"}
	for _, text := range []string{
		"file,sensor\n\"a,b #1.hdf\",OCTS\n'-x.nc,\n,\n#y,\n",
		"\ufeffsensor;File;\r\nOCTS;a,b #1.hdf;\r\n;-x.nc;\r\n;#y\r\n",
		"# clear scenes\n\"\"\t\"file\"\tusable\n1\ta,b #1.hdf\t0,5\n2\t-x.nc\t1\n3\t#y\t1",
	} {
		if got, err := ParseList("list", []byte(text), func(string) bool { return false }); !slices.Equal(got, want) {
			t.Errorf("%q gives %q, %v", text, got, err)
		}
	}
	if got, _ := ParseList("list", []byte("file\nother\n"), func(string) bool { return true }); len(got) != 2 {
		t.Errorf("a list whose first name is \"file\" gives %q", got)
	}
}

func FuzzList(f *testing.F) {
	f.Add([]byte("file,sensor\n\"a,b\",OCTS\n"))
	f.Add([]byte("\"a\" # b\r\n'c';;\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		names, err := ParseList("list", data, func(path string) bool { return strings.Contains(path, "a") })
		if err == nil && len(names) == 0 {
			t.Error("a list without a name is no error")
		}
	})
}
