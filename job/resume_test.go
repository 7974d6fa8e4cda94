package job

import (
	"crypto/sha256"
	"encoding"
	"encoding/hex"
	"encoding/json"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/calc"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
	"github.com/octsconv/octsconv/render"
	"github.com/octsconv/octsconv/resample"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// withoutEffect lists the fields that are rightly left out of a key, with the reason.
var withoutEffect = map[string]string{
	"Inputs.Paths":                "each output records its own sources",
	"Inputs.FS":                   "each output records its own sources",
	"Write.Overwrite":             "it only says whether to write",
	"Write.Command":               "it only spells the other options, for the history",
	"Write.Warn":                  "it only listens",
	"Options.With.Paths":          "each output records its own sources",
	"Options.With.FS":             "each output records its own sources",
	"Options.CompareOptions.Plot": "the plot is a file of its own",
}

// samples has a value for each type that hides its fields.
var samples = map[reflect.Type]reflect.Value{
	reflect.TypeFor[time.Time]():      reflect.ValueOf(time.Unix(1, 0)),
	reflect.TypeFor[flags.Expr]():     reflect.ValueOf(flags.Default()),
	reflect.TypeFor[calc.Formula]():   reflect.ValueOf(must(calc.Parse("x=1"))),
	reflect.TypeFor[*region.Region](): reflect.ValueOf(must(region.Box(product.Bounds{North: 1, East: 1}))),
}

// changeEach sets each field below v in turn to another value, and calls changed with its path.
func changeEach(t *testing.T, v reflect.Value, path string, changed func(path string)) {
	if withoutEffect[path] != "" {
		return
	}
	if !v.CanSet() {
		t.Errorf("%s is not exported, so no key has it; give its type a MarshalText and a sample", path)
		return
	}
	defer v.SetZero()
	within := func(element reflect.Value) {
		changed(path)
		changeEach(t, element, path+"[]", changed)
	}
	if sample, ok := samples[v.Type()]; ok {
		v.Set(sample)
		changed(path)
		return
	}
	_, spellsItself := reflect.TypeAssert[encoding.TextMarshaler](v)
	switch kind := v.Kind(); {
	case kind == reflect.Struct && spellsItself:
		t.Errorf("%s needs a sample", path)
	case kind == reflect.Struct:
		for field, value := range v.Fields() {
			changeEach(t, value, path+"."+field.Name, changed)
		}
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		within(v.Elem())
	case kind == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		within(v.Index(0))
	case kind == reflect.Array:
		changeEach(t, v.Index(0), path+"[]", changed)
	case kind == reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(reflect.Zero(v.Type().Key()), reflect.Zero(v.Type().Elem()))
		changed(path)
	default:
		text := map[reflect.Kind]string{reflect.Bool: "true", reflect.String: `"x"`}[kind]
		if text == "" {
			text = "1"
		}
		if err := json.Unmarshal([]byte(text), v.Addr().Interface()); err != nil {
			t.Errorf("%s cannot be part of a key: %v", path, err)
		}
		changed(path)
	}
}

func checkKeys[O productOptions](t *testing.T) {
	var opts O
	t.Run(opts.name(), func(t *testing.T) {
		s := batch.Settings{OneFile: true}
		seen := map[string]string{must(resumeKey(s, opts)): "the defaults"}
		changed := func(path string) {
			key := must(resumeKey(s, opts))
			if other, ok := seen[key]; ok {
				t.Errorf("%s is left out of the key: changing it gives that of %s", path, other)
			}
			seen[key] = path
		}
		changeEach(t, reflect.ValueOf(&opts).Elem(), "Options", changed)
		changeEach(t, reflect.ValueOf(&s.Inputs).Elem(), "Inputs", changed)
		changeEach(t, reflect.ValueOf(&s.Write.Choices).Elem(), "Write", changed)
	})
}

func TestEveryOptionChangesTheResumeKey(t *testing.T) {
	checkKeys[ConvertOptions](t)
	checkKeys[BinOptions](t)
	checkKeys[ClimatologyOptions](t)
	checkKeys[MapOptions](t)
	checkKeys[DeriveOptions](t)
	checkKeys[CurrentsOptions](t)
	checkKeys[comparison](t)
}

// formerDigests returns what the first release would have stamped on the output of a request.
func formerDigests[O productOptions](t *testing.T, in Inputs, out Output, opts O) (digests []string) {
	t.Helper()
	s, err := writingSettings(Runner{}, in, out, opts, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, key := range s.FormerKeys {
		sum := sha256.Sum256([]byte(key))
		digests = append(digests, hex.EncodeToString(sum[:8]))
	}
	return digests
}

// The digests are from the stamps that the first release left on its outputs.
func TestTheFirstReleasesKeysAreRecognised(t *testing.T) {
	box := must(region.Box(product.Bounds{West: 170, South: -80, East: -170, North: 80}))
	april := time.Date(1997, 4, 1, 0, 0, 0, 0, time.UTC)
	figure := convert.WriteOptions{Figure: render.Options{Range: product.Range{Min: 0.1, Max: 2}}}
	for want, got := range map[string][]string{
		"2f5e70862c17e46c": formerDigests(t, Inputs{}, Output{"a", convert.WriteOptions{Angles: true}},
			ConvertOptions{Params: []string{"chlor_a"}, Mask: flags.Default()}),
		"29afc7e2ee1befe1": formerDigests(t, Inputs{}, Output{Path: "b"},
			BinOptions{WeekStart: time.Monday, Region: box, From: april}),
		"fa8bdf24f4495176": formerDigests(t, Inputs{}, Output{Path: "c.nc"},
			BinOptions{WeekStart: time.Monday, Periods: []binning.PeriodKind{binning.Month}}),
		"84481978981e59b0": formerDigests(t, Inputs{}, Output{"d.png", figure}, MapOptions{
			Options:   resample.Options{Method: resample.AreaMean},
			Grid:      resample.GridSpec{Kind: mapproj.Mercator},
			Projected: true,
		}),
	} {
		if !slices.Contains(got, want) {
			t.Errorf("%s is not among %q", want, got)
		}
	}
	newOption := Inputs{Where: Selection{Sensors: []string{"OCTS"}}}
	if got := formerDigests(t, newOption, Output{Path: "a"}, ConvertOptions{}); got != nil {
		t.Errorf("a request that the first release could not make has its keys %q", got)
	}
}
