package main

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

const mebibyte = 1 << 20

// entrant is a command to be timed.
type entrant struct {
	label   string
	command []string
	output  string // the file or folder that it makes
	cost           // the medians, once it has been timed
}

// cost is what a command took.
type cost struct {
	wall, cpu time.Duration
	others    time.Duration // CPU time of all other processes meanwhile
	memory    int64         // the peak of resident bytes; 0 where the system does not tell
	size      int64         // of the output
}

// execute runs a command that must succeed.
//
// Linux counts the memory of this program in a child's peak, so nothing large is ever loaded here.
func execute(ctx context.Context, command ...string) (cost, error) {
	said, err := os.CreateTemp("", "benchmark")
	if err != nil {
		return cost{}, err
	}
	defer os.Remove(said.Name())
	defer said.Close()
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), "PYTHONDONTWRITEBYTECODE=1"), said, said
	busy, start := busyTime(), time.Now()
	if err := cmd.Run(); err != nil {
		return cost{}, fmt.Errorf("%s: %w\n%s", filepath.Base(command[0]), err, tail(said))
	}
	state := cmd.ProcessState
	c := cost{wall: time.Since(start), cpu: state.UserTime() + state.SystemTime(), memory: peakMemory(state)}
	c.others = max(busyTime()-busy-c.cpu, 0)
	return c, nil
}

func tail(f *os.File) []byte {
	text := make([]byte, 2000)
	info, err := f.Stat()
	if err != nil {
		return nil
	}
	n, _ := f.ReadAt(text, max(info.Size()-int64(len(text)), 0))
	return text[:n]
}

// once runs the entrant with no earlier output in its way.
func (e *entrant) once(ctx context.Context) (cost, error) {
	if err := os.RemoveAll(e.output); err != nil {
		return cost{}, err
	}
	settle()
	c, err := execute(ctx, e.command...)
	if err == nil {
		c.size, err = sizeOf(e.output)
	}
	if err != nil {
		return c, fmt.Errorf("%s: %w", e.label, err)
	}
	return c, nil
}

// race times the entrants in turns, so that a slow spell of the machine hits them alike.
func race(ctx context.Context, runs int, entrants ...*entrant) error {
	costs := make([][]cost, len(entrants))
	for range runs {
		for i, e := range entrants {
			c, err := e.once(ctx)
			if err != nil {
				return err
			}
			log.Printf("%7.2f s %5d MiB  %s", c.wall.Seconds(), c.memory/mebibyte, e.label)
			costs[i] = append(costs[i], c)
		}
	}
	for i, e := range entrants {
		e.cost = cost{
			wall:   median(costs[i], func(c cost) time.Duration { return c.wall }),
			cpu:    median(costs[i], func(c cost) time.Duration { return c.cpu }),
			others: median(costs[i], func(c cost) time.Duration { return c.others }),
			memory: median(costs[i], func(c cost) int64 { return c.memory }),
			size:   median(costs[i], func(c cost) int64 { return c.size }),
		}
	}
	return nil
}

// median takes the upper of the middle two of an even number.
func median[T cmp.Ordered](costs []cost, part func(cost) T) T {
	values := make([]T, len(costs))
	for i, c := range costs {
		values[i] = part(c)
	}
	slices.Sort(values)
	return values[len(values)/2]
}

func sizeOf(path string) (size int64, err error) {
	err = filepath.WalkDir(path, func(_ string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		info, err := d.Info()
		if err == nil {
			size += info.Size()
		}
		return err
	})
	return size, err
}
