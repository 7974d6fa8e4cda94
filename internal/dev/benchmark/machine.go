package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"
)

func describeMachine() string {
	text := fmt.Sprintf(
		"%d cores of %s", runtime.NumCPU(), cmp.Or(procValue("cpuinfo", "model name"), "an unknown processor"),
	)
	if total := memoryInfo("MemTotal"); total > 0 {
		text += fmt.Sprintf(", %.0f GiB of memory", float64(total)/(1<<30))
	}
	return fmt.Sprintf("%s, %s/%s, %s", text, runtime.GOOS, runtime.GOARCH, runtime.Version())
}

// memoryInfo returns a figure of Linux's memory in bytes, or 0 on other systems.
func memoryInfo(key string) int64 {
	kibibytes, _ := strconv.ParseInt(strings.TrimSuffix(procValue("meminfo", key), " kB"), 10, 64)
	return kibibytes << 10
}

// busyTime returns how long Linux's cores have run programs, or 0 on other systems.
func busyTime() time.Duration {
	const tick = 10 * time.Millisecond
	var user, nice, system time.Duration
	text, _ := os.ReadFile("/proc/stat")
	_, _ = fmt.Sscanf(string(text), "cpu %d %d %d", &user, &nice, &system)
	return (user + nice + system) * tick
}

func procValue(file, key string) string {
	text, _ := os.ReadFile("/proc/" + file)
	for line := range strings.Lines(string(text)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
