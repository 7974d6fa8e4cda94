package main

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// onTerminal runs a command with a pseudo-terminal as its standard error, and returns what that showed.
func onTerminal(t *testing.T, args ...string) string {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skip("needs pseudo-terminals: ", err)
	}
	defer screen.Close()
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	if err == nil {
		err = unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0)
	}
	if err != nil {
		t.Fatal(err)
	}
	terminal, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Fatal(err)
	}
	exit := make(chan int, 1)
	go func() {
		defer terminal.Close()
		exit <- run(t.Context(), args, io.Discard, terminal)
	}()
	shown, _ := io.ReadAll(screen) // closing the terminal ends it with an error
	if code := <-exit; code != exitDone {
		t.Fatalf("exit %d\n%s", code, shown)
	}
	return string(shown)
}

func TestProgressShowsRateAndTimeLeftOnATerminalOnly(t *testing.T) {
	archive, _ := patchArchive(t)
	for command, doing := range map[string]string{"convert": "converting", "bin": "binning", "map": "mapping"} {
		shown := onTerminal(t, command, archive, "-o", t.TempDir())
		bar := regexp.MustCompile(doing + ` +\d+% .* \( *[1-9]\d*/\d+, \d+ files/\w+\) \[\w+:\w+\]`)
		if !bar.MatchString(shown) {
			t.Errorf("%s showed no count, rate and time left in %q", command, shown)
		}
		if frames := strings.Split(strings.TrimRight(shown, "\r"), "\r"); strings.TrimSpace(frames[len(frames)-1]) != "" {
			t.Errorf("%s left its bar on the screen: %q", command, shown)
		}
		if piped := succeed(t, command, archive, "-o", t.TempDir()); strings.ContainsAny(piped.stderr, "\r%") {
			t.Errorf("%s drew on a standard error that is no terminal: %q", command, piped.stderr)
		}
	}
}
