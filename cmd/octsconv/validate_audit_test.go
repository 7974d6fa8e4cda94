package main

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func TestManifestFindsChangedMissingAndNewFiles(t *testing.T) {
	t.Chdir(copySamples(t, t.TempDir(), "L2STG=a/L2STG", "L2OC2G=a/L2OC2G", "L3MOCCR=a/L3MOCCR"))
	putFile(t, "a/notes", []byte("to do"))
	putFile(t, "a/order.tar", tarred(t, fstest.MapFS{"L2STG": {Data: contentsOf(t, "a/L2STG")}}))
	succeed(t, "validate", "a", "--write-manifest", "a/SUMS")
	expect(t, exitFailed, "--overwrite", "validate", "a", "--write-manifest", "a/SUMS")
	succeed(t, "validate", "a", "--manifest", "a/SUMS")

	// The copy is compared, although the manifest names the original, which is sound.
	if err := errors.Join(os.CopyFS("copy", os.DirFS("a")), os.Remove("copy/L2OC2G")); err != nil {
		t.Fatal(err)
	}
	putFile(t, "copy/notes", []byte("done"))
	putFile(t, "copy/L2STG", append(contentsOf(t, "a/L2STG"), 0))
	putFile(t, "copy/later", contentsOf(t, "a/L2STG"))
	got := expect(t, exitFailed, "later: warning: it is new", "validate", "copy", "--manifest", "copy/SUMS", "--json")
	var failed []string
	for _, v := range jsonLines[verdict](t, got.stdout) {
		if last := v.Checks[len(v.Checks)-1]; !v.Valid && last.Name == "fixity" && last.Status == "failed" {
			failed = append(failed, filepath.Base(v.File))
		}
	}
	if !slices.Equal(failed, []string{"L2STG", "notes", "L2OC2G"}) {
		t.Errorf("%q fail", failed)
	}
}

func TestSha256sumReadsTheManifest(t *testing.T) {
	t.Chdir(copySamples(t, t.TempDir(), "L3BOCD", "L3BOCD.x02", "L3BOCD.x03", `L2STG=back\slash and space`))
	succeed(t, "validate", "L3BOCD", `back\slash and space`, "--write-manifest", "sums")
	if got := testenv.Run(t, "sha256sum", "--strict", "-c", "sums"); strings.Count(got, ": OK\n") != 4 {
		t.Error(got)
	}
}

func TestReportListsWhatAKeeperMustKnow(t *testing.T) {
	t.Chdir(copySamples(t, t.TempDir(), "L2STG=a/L2STG", "L2STG=a/<b>twin", "L2OC1G=a/L2OC1G", "L3BOCD=a/L3BOCD"))
	putFile(t, "a/notes.txt", []byte("to do"))
	for range 2 {
		expect(t, exitFailed, "", "validate", "a", "--report", "a/report.html")
	}
	page := string(contentsOf(t, "a/report.html"))
	for _, text := range []string{
		"errors in 1 of 4 products", "the same bytes as " + filepath.Join("a", "&lt;b&gt;twin"), "missing companion",
		"L3BOCD.x02&#34; is missing", "Skipped files (1)", "notes.txt", "SYNTHETIC",
	} {
		if !strings.Contains(page, text) {
			t.Errorf("the report lacks %q", text)
		}
	}
	expect(t, exitUsage, ".html", "validate", "a", "--report", "report.pdf")
}
