package main

import (
	"context"
	_ "embed"
	"fmt"
	"os/exec"
	"slices"
	"time"
)

// contest is one job, done by octsconv in one or more ways and by its peers.
type contest struct {
	title string
	ours  []*ours
	peers []*entrant
}

// ours is a run of octsconv.
type ours struct {
	entrant
	check string // the function of agree.py that compares its output with a peer's
	// inputs, unless nil, are the files whose arrays it must read, and has its floor measured.
	inputs []string
	arrays string // a pattern for the names of those arrays
	floor  time.Duration
}

// growth is one job at two sizes, the second ten times the first.
type growth struct {
	title        string
	small, large entrant
}

func installed(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

// hold times the contest's programs, and adds it to the report if their results agree.
func (b *bench) hold(ctx context.Context, c contest, r *report) error {
	c.peers = slices.DeleteFunc(c.peers, func(p *entrant) bool {
		if installed(p.command[0]) {
			return false
		}
		r.omit(p.command[0] + ": not installed")
		return true
	})
	entrants := c.entrants()
	if err := race(ctx, 1, entrants[:len(c.ours)]...); err != nil { // brings the inputs into the cache, for the peers too
		return err
	}
	if err := race(ctx, b.runs, entrants...); err != nil {
		return err
	}
	for _, o := range c.ours {
		for _, p := range c.peers {
			if err := b.agree(ctx, o.check, o.output, p.output); err != nil {
				return fmt.Errorf("%s and %s do not agree: %w", o.label, p.label, err)
			}
		}
		if err := b.measureFloor(ctx, o); err != nil {
			return fmt.Errorf("the floor of %s: %w", o.label, err)
		}
	}
	r.contests = append(r.contests, c)
	return nil
}

// grow times both sizes, and adds them to the report if the large one's output passes the check.
func (b *bench) grow(ctx context.Context, g growth, r *report, check string, against ...string) error {
	if err := race(ctx, b.runs, &g.small, &g.large); err != nil {
		return err
	}
	if err := b.agree(ctx, check, g.large.output, against...); err != nil {
		return fmt.Errorf("the output of %s is wrong: %w", g.large.label, err)
	}
	r.growths = append(r.growths, g)
	return nil
}

//go:embed agree.py
var agreeScript string

// agree compares results as the reference libraries read them.
func (b *bench) agree(ctx context.Context, check, output string, against ...string) error {
	_, err := execute(ctx, append([]string{b.python, "-c", agreeScript, check, output}, against...)...)
	return err
}

// entrants lists octsconv's runs, and then the peers.
func (c contest) entrants() (all []*entrant) {
	for _, o := range c.ours {
		all = append(all, &o.entrant)
	}
	return append(all, c.peers...)
}
