package main

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func toDOS(data []byte) []byte  { return bytes.ReplaceAll(data, []byte("\n"), []byte("\r\n")) }
func toUnix(data []byte) []byte { return bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")) }

func TestTextModeTransferIsCalledThat(t *testing.T) {
	scans := tapetest.CRCSTData(2)
	copy(scans[9][1000:], "\r\n")
	all := append(specimens(t),
		oneFile("plain tape", tapetest.Plain(tapetest.CRCSTHeader(), scans)),
		oneFile("framed tape", tapetest.TAP(tapetest.CRCSTHeader(), scans)))
	for _, s := range all {
		for name, data := range s.files {
			for _, changed := range [][]byte{toDOS(data), toUnix(data)} {
				if len(changed) == len(data) {
					continue
				}
				t.Run(fmt.Sprint(s.name, " ", name, " ", len(changed)-len(data)), func(t *testing.T) {
					dir := t.TempDir()
					path := s.put(t, dir)
					putFile(t, filepath.Join(dir, name), changed)
					if got := command(t, "info", path); !strings.Contains(got.stderr, "in text mode") {
						t.Errorf("exit %d: %s", got.code, got.stderr)
					}
				})
			}
		}
	}
}

// An external file is bare numbers, so that a shift gives wrong values and no other sign.
func TestBadExternalFileGivesNoValues(t *testing.T) {
	sound := contentsOf(t, testenv.Sample("L3BOCD.x02"))
	withPair := bytes.Clone(sound)
	copy(withPair[600:], "\r\n")
	for complaint, data := range map[string][]byte{
		"changed by a transfer in text mode":       toDOS(sound),
		"a transfer in text mode may be the cause": toUnix(withPair),
		"HTML page": []byte("<html><body>" + strings.Repeat("Not found. ", 200)),
	} {
		dir := copySamples(t, t.TempDir(), "L3BOCD", "L3BOCD.x03")
		putFile(t, filepath.Join(dir, "L3BOCD.x02"), data)
		got := expect(t, exitDone, complaint, "info", filepath.Join(dir, "L3BOCD"), "--sums", "linear")
		if strings.Contains(got.stdout, "chlor_a") || !strings.Contains(got.stdout, "K_490") {
			t.Errorf("%s: want only K_490:\n%s", complaint, got.stdout)
		}
		expect(t, exitFailed, "", "validate", filepath.Join(dir, "L3BOCD"))
	}
	dir := copySamples(t, t.TempDir(), "L3BOCD", "L3BOCD.x03")
	putFile(t, filepath.Join(dir, "L3BOCD.x02"), append(sound, "12345678"...))
	expect(t, exitDone, "records end at 1624", "info", filepath.Join(dir, "L3BOCD"))
}

func TestWebPageIsCalledThat(t *testing.T) {
	for _, page := range []string{
		"\ufeff\r\n<!DOCTYPE html><title>Log in</title>", "<h1>404 Not Found</h1>",
		`<?xml version="1.0"?><Error><Code>NoSuchKey</Code></Error>`, string(gzipped(t, []byte("<HTML>"))),
	} {
		dir := t.TempDir()
		path := putFile(t, filepath.Join(dir, "L2OC2G.gz"), []byte(page))
		for _, use := range everyUse {
			if got := survive(t, use, path, page); got.code != exitFailed ||
				!strings.Contains(got.stdout+got.stderr, "HTML page") {
				t.Errorf("%s of %q: %+v", use, page, got)
			}
		}
		expect(t, exitFailed, "HTML page", "info", dir)
	}
}

func TestTapeCutWithinItsHeaderIsNamed(t *testing.T) {
	path := putFile(t, filepath.Join(t.TempDir(), "reel"), tapetest.TAP(tapetest.CRCSTHeader()))
	expect(t, exitFailed, path+": CZCS CRCST tape: this is the tape's header file", "info", path)
}
