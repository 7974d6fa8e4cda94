package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/job"
)

// The mission repeats a few days, whose orbits differ. Their number divides a tenth of its own.
const missionDays, distinctDays = 240, 4

// mission bins every parameter of a tenth of OCTS's life, and of all of it, to every period.
func (b *bench) mission(ctx context.Context, r *report) error {
	days, err := b.days(ctx, distinctDays)
	if err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	var folders, twins []string
	for _, d := range days {
		folders, twins = append(folders, d.nasda), append(twins, d.twins...)
	}
	run := func(n int) entrant {
		out := b.scratch(fmt.Sprint("mission-", n))
		command := append([]string{self, "mission", strconv.Itoa(n), out}, folders...)
		return entrant{label: fmt.Sprint(n, " days"), output: out, command: command}
	}
	once := *b
	once.runs = 1
	g := growth{"`bin` to day, week, month and year; one run", run(missionDays / 10), run(missionDays)}
	repeats := strconv.Itoa(missionDays / distinctDays)
	return once.grow(ctx, g, r, "mission", append([]string{b.tools, repeats}, twins...)...)
}

// missionStep takes a number of days, the output, and the folders of the scenes of successive days.
func missionStep(ctx context.Context, args []string) error {
	days, err := strconv.Atoi(args[0])
	if err != nil {
		return err
	}
	var paths []string
	for _, folder := range args[2:] {
		found, err := filepath.Glob(filepath.Join(folder, "*", "L2OC2G"))
		if err != nil {
			return err
		}
		paths = append(paths, found...)
	}
	scenes, err := newMission(paths, len(args[2:]), days)
	if err != nil {
		return err
	}
	in := job.Inputs{Paths: scenes.paths(), FS: scenes}
	defer job.Runner{}.TuneProcess()()
	_, err = job.Runner{}.Bin(ctx, in, job.Output{Path: args[1]}, job.BinOptions{
		Periods:   []binning.PeriodKind{binning.Day, binning.Week, binning.Month, binning.Year},
		WeekStart: time.Monday,
	})
	return err
}

// missionFS shows the scenes of a few days again and again within their year, as the
// files DAY-SCENE, which are that many days late. Copies on disk would take 65 GiB.
type missionFS struct {
	scenes     []sceneDates
	span, days int // of the scenes, and of the mission
}

// sceneDates is where one of NASDA's scenes has its dates: as text, and as 16-bit days of the year.
type sceneDates struct {
	path          string
	texts, counts map[int64]time.Time
}

const textDate = "20060102"

func newMission(paths []string, span, days int) (*missionFS, error) {
	m := &missionFS{span: span, days: days}
	stamp := regexp.MustCompile(`^1997\d{4} \d\d:`)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		s := sceneDates{path, map[int64]time.Time{}, map[int64]time.Time{}}
		for at := 0; bytes.Contains(data[at:], []byte("1997")); at++ {
			at += bytes.Index(data[at:], []byte("1997"))
			if stamp.Match(data[at:]) {
				s.texts[int64(at)], err = time.Parse(textDate, string(data[at:at+len(textDate)]))
			}
			if err != nil {
				return nil, err
			}
		}
		for _, name := range []string{"Start Day", "End Day"} {
			// The HDF4 library puts an attribute's value just before its header, which has its name at this byte.
			const nameInHeader = 28
			at := bytes.Index(data, []byte(name)) - nameInHeader - 2
			if at < 0 {
				return nil, fmt.Errorf("%s has no %s", path, name)
			}
			s.counts[int64(at)] = time.Date(1997, 1, int(binary.BigEndian.Uint16(data[at:])), 0, 0, 0, 0, time.UTC)
		}
		m.scenes = append(m.scenes, s)
	}
	return m, nil
}

func (m *missionFS) paths() (all []string) {
	for day := 0; day < m.days; day += m.span {
		for scene := range m.scenes {
			all = append(all, fmt.Sprintf("%d-%d", day, scene))
		}
	}
	return all
}

func (m *missionFS) Open(name string) (fs.File, error) {
	var day, scene int
	_, err := fmt.Sscanf(name, "%d-%d", &day, &scene)
	if err != nil || name != fmt.Sprintf("%d-%d", day, scene) || scene >= len(m.scenes) {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	s := m.scenes[scene]
	file, err := os.Open(s.path)
	if err != nil {
		return nil, err
	}
	f := &redatedFile{file: file, patches: map[int64][]byte{}}
	for at, date := range s.texts {
		f.patches[at] = []byte(date.AddDate(0, 0, day).Format(textDate))
	}
	for at, date := range s.counts {
		f.patches[at] = binary.BigEndian.AppendUint16(nil, uint16(date.YearDay()+day))
	}
	f.Reader = io.NewSectionReader(f, 0, 1<<62)
	return f, nil
}

// redatedFile is a file with other bytes at some offsets.
type redatedFile struct {
	io.Reader
	file    *os.File
	patches map[int64][]byte
}

func (f *redatedFile) ReadAt(dst []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(dst, offset)
	for at, patch := range f.patches {
		if at < offset+int64(n) && at+int64(len(patch)) > offset {
			copy(dst[max(at-offset, 0):n], patch[max(offset-at, 0):])
		}
	}
	return n, err
}

// Stat hides the file's identity, by which its copies would be taken for one.
func (f *redatedFile) Stat() (fs.FileInfo, error) {
	info, err := f.file.Stat()
	return anonymous{info}, err
}

func (f *redatedFile) Close() error { return f.file.Close() }

type anonymous struct{ fs.FileInfo }

func (anonymous) Sys() any { return nil }
