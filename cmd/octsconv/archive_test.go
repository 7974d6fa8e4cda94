//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job/report"
)

// program is the path of the built command.
type program string

// process is the program at work.
type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func (p program) start(t *testing.T, args ...string) *process {
	t.Helper()
	child := &process{Cmd: exec.CommandContext(t.Context(), string(p), args...)}
	child.Stdout, child.Stderr = &child.stdout, &child.stderr
	if err := child.Start(); err != nil {
		t.Fatal(err)
	}
	return child
}

// records waits for a process that was given --json, and must succeed.
func (child *process) records(t *testing.T) []report.Record {
	t.Helper()
	if err := child.Wait(); err != nil {
		t.Fatalf("%q: %v\n%s", child.Args, err, &child.stderr)
	}
	return jsonLines[report.Record](t, child.stdout.String())
}

func (p program) run(t *testing.T, args ...string) []report.Record {
	t.Helper()
	return p.start(t, append(slices.Clip(args), "--json")...).records(t)
}

// freezeMidway returns a stopped process that has finished some outputs, but
// at most that many, and is writing another.
func (p program) freezeMidway(t *testing.T, out string, mostFinished int, args ...string) *process {
	t.Helper()
	for range 50 { // on a busy machine it may get too far between two looks
		if err := os.RemoveAll(out); err != nil {
			t.Fatal(err)
		}
		child := p.start(t, args...)
		for child.freeze() {
			finished, partial := outputsIn(t, out)
			if len(finished) > mostFinished {
				break
			}
			if len(finished) > 0 && len(partial) > 0 {
				return child
			}
			_ = child.Process.Signal(syscall.SIGCONT)
			time.Sleep(100 * time.Microsecond)
		}
		_ = child.Process.Kill()
		_ = child.Wait()
	}
	t.Fatalf("%q was never seen writing an output", args)
	return nil
}

// freeze stops the process, and reports whether it was still running.
func (child *process) freeze() bool {
	var status syscall.WaitStatus
	if child.Process.Signal(syscall.SIGSTOP) != nil {
		return false
	}
	_, err := syscall.Wait4(child.Process.Pid, &status, syscall.WUNTRACED, nil)
	return err == nil && !status.Exited()
}

func outputsIn(t *testing.T, dir string) (finished, partial []string) {
	t.Helper()
	for _, name := range filesUnder(t, dir) {
		if strings.HasPrefix(name, ".") {
			partial = append(partial, name)
		} else {
			finished = append(finished, name)
		}
	}
	return finished, partial
}

func TestArchiveRuns(t *testing.T) {
	testenv.Slow(t)
	p := program(testenv.Program(t))
	t.Setenv("SOURCE_DATE_EPOCH", "0")
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	archive := t.TempDir()
	for day := 1; day <= 40; day++ {
		seaPatch{aprilAt(day, 11), 0, 0, 10, 100, 200}.put(t, archive)
	}
	for _, command := range [][]string{{"convert", archive}, {"bin", archive, "--period", "day,month"}} {
		unbroken := t.TempDir()
		p.run(t, append(command, "-o", unbroken)...)
		t.Run(command[0]+" killed", func(t *testing.T) { p.testStopped(t, syscall.SIGKILL, command, unbroken) })
		t.Run(command[0]+" interrupted", func(t *testing.T) { p.testStopped(t, syscall.SIGINT, command, unbroken) })
		t.Run(command[0]+" terminated", func(t *testing.T) { p.testStopped(t, syscall.SIGTERM, command, unbroken) })
	}
	t.Run("run again", p.testRunAgain)
	t.Run("convert in shards", func(t *testing.T) { p.testShards(t, "convert") })
	t.Run("map in shards", func(t *testing.T) { p.testShards(t, "map") })
	t.Run("bin in shards", p.testBinnedShards)
}

func (p program) testStopped(t *testing.T, signal syscall.Signal, command []string, unbroken string) {
	out, all := filepath.Join(t.TempDir(), "out"), len(filesUnder(t, unbroken))
	args := append(slices.Clip(command), "-o", out)
	child := p.freezeMidway(t, out, all/4, append(args, "--jobs", "1")...)
	_ = child.Process.Signal(signal)
	_ = child.Process.Signal(syscall.SIGCONT)
	_ = child.Wait()

	finished, partial := outputsIn(t, out)
	switch code := child.ProcessState.ExitCode(); {
	case len(finished) == all:
		t.Fatal("it ran to the end")
	case signal == syscall.SIGKILL:
		if len(partial) == 0 {
			t.Fatal("it left nothing to clear away")
		}
	case code != exitInterrupted || len(partial) > 0 || strings.Count(child.stderr.String(), "octsconv:") != 1:
		t.Fatalf("exit %d, leaving %q, and saying\n%s", code, partial, &child.stderr)
	}
	kept := map[string]os.FileInfo{}
	for _, name := range finished {
		kept[name], _ = os.Stat(filepath.Join(out, name))
	}
	p.run(t, args...)
	wantSameBytes(t, out, unbroken)
	for name, before := range kept {
		if after, err := os.Stat(filepath.Join(out, name)); err != nil || !os.SameFile(before, after) {
			t.Errorf("%s was finished, and is written again", name)
		}
	}
}

func (p program) testRunAgain(t *testing.T) {
	archive, scenes := patchArchive(t)
	out := t.TempDir()
	args := []string{"convert", archive, "-o", out}
	wantWritten := func(why string, want ...string) []report.Record {
		t.Helper()
		records := p.run(t, args...)
		written, kept := inputsWith(report.Written, records), inputsWith(report.UpToDate, records)
		if !slices.Equal(written, slices.Sorted(slices.Values(want))) || len(written)+len(kept) != len(scenes) {
			t.Fatalf("%s: wrote %q and kept %q, want %q written and the rest kept", why, written, kept, want)
		}
		return records
	}
	first := wantWritten("the first run", scenes...)
	wantWritten("no change")
	args = append(args, "--jobs", "3")
	wantWritten("an option that changes no output")

	if err := os.Chtimes(scenes[1], time.Time{}, time.Now().Add(-time.Hour)); err != nil {
		t.Fatal(err)
	}
	wantWritten("a changed input", scenes[1])
	if err := os.Remove(first[2].Outputs[0]); err != nil {
		t.Fatal(err)
	}
	wantWritten("a deleted output", first[2].Input)
	args = append(args, "--no-geolocation")
	wantWritten("another option", scenes...)
	fresh := t.TempDir()
	p.run(t, "convert", archive, "-o", fresh, "--no-geolocation")
	wantSameBytes(t, out, fresh)

	edited := putFile(t, first[0].Outputs[0], []byte("a user's own work"))
	if err := p.start(t, args...).Wait(); err == nil || string(contentsOf(t, edited)) != "a user's own work" {
		t.Errorf("an edited output was not refused and kept: %v", err)
	}
}

// inShards runs three shards at once, and returns the records of each.
func (p program) inShards(t *testing.T, args ...string) (records [][]report.Record) {
	t.Helper()
	var children []*process
	for _, shard := range []string{"1/3", "2/3", "3/3"} {
		children = append(children, p.start(t, append(slices.Clip(args), "--json", "--shard", shard)...))
	}
	for _, child := range children {
		records = append(records, child.records(t))
	}
	return records
}

func wantNoSharedOutput(t *testing.T, dir string, shards [][]report.Record) {
	t.Helper()
	var written []string
	for k, records := range shards {
		var own []string
		for _, r := range records {
			for _, path := range r.Outputs {
				own = append(own, filepath.Base(path))
			}
		}
		if len(own) == 0 {
			t.Errorf("shard %d wrote nothing", k+1)
		}
		written = append(written, slices.Compact(slices.Sorted(slices.Values(own)))...)
	}
	slices.Sort(written)
	if diff := cmp.Diff(filesUnder(t, dir), written); diff != "" {
		t.Errorf("the files (-) and what the shards wrote (+):\n%s", diff)
	}
}

func (p program) testShards(t *testing.T, command string) {
	archive, _ := patchArchive(t)
	copySamples(t, archive, "L2OC2G", "L2OC2G=copy1", "L2OC2G=copy2") // all three want one name
	whole, parts := t.TempDir(), t.TempDir()
	p.run(t, command, archive, "-o", whole)
	wantNoSharedOutput(t, parts, p.inShards(t, command, archive, "-o", parts))
	wantSameBytes(t, parts, whole)
}

func (p program) testBinnedShards(t *testing.T) {
	archive, _ := patchArchive(t)
	whole, parts, joined := t.TempDir(), t.TempDir(), t.TempDir()
	p.run(t, "bin", archive, "-o", whole, "--period", "month")
	wantNoSharedOutput(t, parts, p.inShards(t, "bin", archive, "-o", parts, "--period", "month"))
	p.run(t, "bin", parts, "-o", joined, "--period", "month")
	wantSameBins(t, joined, whole, 1e-14)
}
