package validate

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestZeroedBytesAreFound(t *testing.T) {
	for _, c := range []struct {
		name       string
		part, size float64 // where the zeros begin, and their bytes
	}{
		{oc1, 0.3, 200e3}, {oc1, 0.5, 4096}, {oc2, 0.1, 200e3}, {oc2, 0.3, 20e3}, {vi, 0.3, 50e3},
		{l1a, 0.4, 20e3}, {l1b, 0.4, 20e3}, {sstBins + ".x00", 0.3, 4096},
	} {
		dir := t.TempDir()
		must(0, os.CopyFS(dir, os.DirFS(filepath.Dir(sample(t, c.name)))))
		path := filepath.Join(dir, filepath.Base(c.name))
		data := must(os.ReadFile(path))
		clear(data[int(c.part*float64(len(data))):][:int(c.size)])
		must(0, os.WriteFile(path, data, 0o666))
		report := validateFile(t, strings.TrimSuffix(path, ".x00"))
		if r := report.named("zero-runs"); r.Status != Failed || report.Severity() != SeverityError || r.Remedy == "" {
			t.Errorf("%v: got %+v, and the failures %q", c, r, report.failed())
		}
	}
}

func TestZerosUnderAMaskAreNoFault(t *testing.T) {
	const cloud = 1 << 9
	overcast := altered(t, oc2, each("chlor_a", func(float64) float64 { return 0 }),
		each("l2_flags", func(float64) float64 { return cloud }))
	if r := must(Product(t.Context(), overcast, usual)).named("zero-runs"); r.Status != Passed {
		t.Errorf("got %+v", r)
	}
}

func TestSeverityTellsAnExtractFromDamage(t *testing.T) {
	cut := filepath.Join(t.TempDir(), "cut")
	must(0, os.WriteFile(cut, must(os.ReadFile(sample(t, oc2)))[:100000], 0o666))
	for path, want := range map[string]Severity{
		sample(t, oc2):     "",
		sample(t, extract): SeverityInfo,
		sample(t, "octs/level2/wrong-percentages/L2OC2G"): SeverityWarning,
		cut: SeverityError,
	} {
		if r := validateFile(t, path); r.Severity() != want || r.Valid() != (want == "") {
			t.Errorf("%s: the severity is %q, want %q", path, r.Severity(), want)
		}
	}
	for _, c := range checks {
		if c.severity.Rank() == 0 || c.cause == "" || c.remedy == "" {
			t.Errorf("%s lacks a severity, a cause or a remedy", c.name)
		}
	}
}

func TestManifestsAsPeopleSaveThem(t *testing.T) {
	sum := sha256.Sum256(nil)
	plain := fmt.Sprintf("%x  a b/海.hdf\n", sum)
	for name, text := range map[string]string{
		"plain":     plain,
		"binary":    fmt.Sprintf("# sums\n\n%X *a b/海.hdf", sum),
		"Notepad":   "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"),
		"UTF-16":    must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)),
		"BSD":       fmt.Sprintf("SHA256 (a b/海.hdf) = %x\n", sum),
		"OpenSSL":   fmt.Sprintf("SHA2-256(a b/海.hdf)= %x\n", sum),
		"one blank": fmt.Sprintf("%x a b/海.hdf\r", sum),
	} {
		if got, err := ParseManifest([]byte(text)); !slices.Equal(got, []Checksum{{"a b/海.hdf", sum}}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
	for text, want := range map[string]string{"": "no SHA-256", plain + plain[32:]: "line 2"} {
		if _, err := ParseManifest([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzManifest(f *testing.F) {
	f.Add("new\nline \\n \xff", []byte(strings.Repeat("ab", 32)+"  x\n"))
	f.Add(" *x\r", []byte(`\SHA256 (a\nb) = `+strings.Repeat("0", 64)))
	f.Fuzz(func(t *testing.T, name string, text []byte) {
		_, _ = ParseManifest(text) // which must not panic
		if name == "" || strings.Contains(name, "\x00") {
			return
		}
		want := []Checksum{{name, sha256.Sum256(text)}}
		var written bytes.Buffer
		must(0, WriteManifest(&written, want))
		if got, err := ParseManifest(written.Bytes()); !slices.Equal(got, want) {
			t.Errorf("%q came back as %v, %v", name, got, err)
		}
	})
}
