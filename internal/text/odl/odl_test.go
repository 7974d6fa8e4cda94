package odl

import (
	"slices"
	"strings"
	"testing"
)

const sample = `/* a comment */
GROUP=GridStructure
	GROUP = GRID_1
		GridName="Two words"
		XDim=4
		Corner=(-1.5e3,
			2)
		Nested=(("a,b","c"),("d"))
		OBJECT                 = SHORTNAME
			VALUE                = "MOD11A1 "
		END_OBJECT
	END_GROUP=GRID_1
END_GROUP=GridStructure
END
anything` + "\x00"

func TestParse(t *testing.T) {
	root, err := Parse(sample)
	if err != nil {
		t.Fatal(err)
	}
	grid := root.Members("gridstructure")[0]
	if n, ok := grid.Int("xdim"); n != 4 || !ok || grid.Text("GridName") != "Two words" {
		t.Errorf("got %+v", grid)
	}
	if got := grid.Floats("Corner"); !slices.Equal(got, []float64{-1500, 2}) {
		t.Errorf("Corner is %v", got)
	}
	if got := grid.List("Nested"); !slices.Equal(got, []string{"a,b", "c", "d"}) {
		t.Errorf("Nested is %q", got)
	}
	if root.Value("ShortName") != "MOD11A1" || root.Value("absent") != "" || grid.Floats("GridName") != nil {
		t.Error("a lookup is wrong")
	}
}

func TestMalformedTextIsRefused(t *testing.T) {
	deep := strings.Repeat("GROUP=a ", 100) + strings.Repeat("END_GROUP ", 100)
	for _, text := range []string{"GROUP=a", "END_GROUP=a", "a=(1,2", `a="b`, "a b", "=1", "a=", deep} {
		if _, err := Parse(text); err == nil {
			t.Errorf("%.30q is accepted", text)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		if root, _ := Parse(text); root == nil {
			t.Fatal("there is no root")
		}
	})
}
