package flags_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/flags"
)

func parse(t testing.TB, text string) flags.Expr {
	t.Helper()
	e, err := flags.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func bind(t testing.TB, text string) flags.Matcher {
	t.Helper()
	m, err := parse(t, text).Bind(flags.NASDAOceanColour())
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// checkMatcher compares every way of matching with the truth.
func checkMatcher(t *testing.T, text string, m flags.Matcher, truth func(uint32) bool) {
	t.Helper()
	words, count := randomWords[uint32](201), 0
	each := make([]bool, len(words))
	m.MatchEach(each, words)
	mask, anyOf := m.AnyOf()
	for i, w := range words {
		want := truth(w)
		if m.Match(w) != want || each[i] != want || anyOf && (w&mask != 0) != want {
			t.Fatalf("%s on %#x: Match %v, MatchEach %v, AnyOf %#x, want %v", text, w, m.Match(w), each[i], mask, want)
		}
		if want {
			count++
		}
	}
	if got := m.Count(words); got != count {
		t.Fatalf("%s: Count is %d, want %d", text, got, count)
	}
}

func randomExpression(r *rand.Rand, depth int) (string, func(uint32) bool) {
	if depth == 0 || r.IntN(5) == 0 {
		set := flags.NASDAOceanColour()
		words := append(slices.Clip(set.Flags), flags.Flag{Name: "Default", Mask: set.Default}, flags.Flag{Name: "NONE"})
		f := words[r.IntN(len(words))]
		return f.Name, func(w uint32) bool { return w&f.Mask != 0 }
	}
	a, isA := randomExpression(r, depth-1)
	b, isB := randomExpression(r, depth-1)
	switch r.IntN(4) {
	case 0:
		return "!" + a, func(w uint32) bool { return !isA(w) }
	case 1:
		return "(" + a + "|" + b + ")", func(w uint32) bool { return isA(w) || isB(w) }
	case 2:
		return "( " + a + " , " + strings.ToLower(b) + " )", func(w uint32) bool { return isA(w) || isB(w) }
	}
	return "(" + a + "&" + b + ")", func(w uint32) bool { return isA(w) && isB(w) }
}

func TestRandomExpressions(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		text, truth := randomExpression(r, 5)
		for _, text := range []string{text, parse(t, text).String()} {
			checkMatcher(t, text, bind(t, text), truth)
		}
	}
}

func TestPrecedence(t *testing.T) {
	const text = "EPSILON1, !LAND1 & NEARCLOUD1 | SUNGLINT1"
	checkMatcher(t, text, bind(t, text), func(w uint32) bool { return w&1 != 0 || w&6 == 4 || w&8 != 0 })
}

func TestAnyOfReducesToOneMask(t *testing.T) {
	for text, want := range map[string]uint32{
		"none": 0, "default": 0x77bf, "default,aerosol1": 0xf7bf, "(land1|(epsilon1,none))": 3, "!(!land1 & !epsilon1)": 3,
	} {
		if got, ok := bind(t, text).AnyOf(); got != want || !ok {
			t.Errorf("%s: got %#x, %v, want %#x", text, got, ok, want)
		}
	}
}

func TestStringAndNamesFlags(t *testing.T) {
	for _, test := range []struct {
		text, want string
		names      bool
	}{
		{" a,b\t|c ", "A | B | C", true},
		{"a|(b&!c)", "A | B & !C", true},
		{"!(a,b)&((c|DEFAULT))", "!(A | B) & (C | default)", true},
		{"!(Default, None)", "!(default | none)", false},
	} {
		if e := parse(t, test.text); e.String() != test.want || e.NamesFlags() != test.names || e.IsZero() {
			t.Errorf("%q: got %q, naming flags %v", test.text, e, e.NamesFlags())
		}
	}
	var zero flags.Expr
	m, err := zero.Bind(flags.NASDASST())
	if err != nil || m.Match(0xffff) || !zero.IsZero() || zero.NamesFlags() || zero.String() != "none" {
		t.Errorf("the zero Expr is not none: %q, %v", zero, err)
	}
}

var malformed = map[string]string{
	"":               `position 1: expected a flag name, "!" or "(", found the end`,
	"LAND1,":         `position 7: expected a flag name, "!" or "(", found the end`,
	"A || B":         `position 4: expected a flag name, "!" or "(", found "|"`,
	"()":             `position 2: expected a flag name, "!" or "(", found ")"`,
	"LAND1  CLDICE1": `position 8: expected "|", "&", "," or the end, found "CLDICE1"`,
	"A)":             `position 2: expected "|", "&", "," or the end, found ")"`,
	"(A & B":         `position 7: expected "|", "&", "," or ")", found the end`,
	"\u00a0Aé":       `position 3: expected "|", "&", "," or the end, found "é"`,
	"\xff":           `position 1: expected a flag name, "!" or "(", found "\xff"`,

	strings.Repeat("!(", 50): "position 65: nested more than 64 deep",
}

func TestSyntaxErrors(t *testing.T) {
	for text, want := range malformed {
		_, err := flags.Parse(text)
		if _, ok := errors.AsType[*flags.SyntaxError](err); !ok || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	// Neither the deepest nesting nor a long list is an error.
	bind(t, strings.Repeat("!(", 32)+"land1"+strings.Repeat(")", 32)+strings.Repeat(",land1", 10_000))
}

func TestUnknownName(t *testing.T) {
	for want, set := range map[string]flags.Set{
		`unknown flag "LAMD": the product has LAND, SPARE, "a\nb"`: flags.NASA([]string{"LAND", "SPARE", "SPARE", "a\nb"}),
		`unknown flag "LAMD": the product has no flags`:            {},
	} {
		_, err := parse(t, "default & !lamd").Bind(set)
		if _, ok := errors.AsType[*flags.UnknownNameError](err); !ok || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`l2bin | !(a+1)/2 >= max("b c", 5) & LAND`)
	for text := range malformed {
		f.Add(text)
	}
	f.Add("CLDICE1 | (LAND1 & !COASTZ1)")
	f.Add("!(default,none)&!!land1")
	f.Fuzz(func(t *testing.T, text string) {
		e, err := flags.Parse(text)
		if err != nil {
			if fault, ok := errors.AsType[*flags.SyntaxError](err); !ok || fault.Offset < 0 || fault.Offset > len(text) {
				t.Fatalf("%#v", err)
			}
			return
		}
		if again := parse(t, e.String()).String(); again != e.String() {
			t.Fatalf("%q reads back as %q", e, again)
		}
		if _, err := e.BindSelector(flags.Set{}); (err != nil) != e.NamesFlags() {
			t.Fatalf("%q: NamesFlags is %v, but Bind gives %v", e, e.NamesFlags(), err)
		}
		if m, err := e.Bind(flags.NASDAOceanColour()); err == nil {
			checkMatcher(t, text, m, bind(t, e.String()).Match)
		}
	})
}
