package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// errCannotRun marks a job that this machine is not equipped for, which is no failure.
var errCannotRun = errors.New("not run")

// input returns the folder of that name, which fill fills unless an earlier run has.
func (b *bench) input(name string, fill func(dir string) error) (string, error) {
	dir := filepath.Join(b.work, "inputs", name)
	if _, err := os.Stat(dir); err == nil {
		return dir, nil
	}
	log.Printf("making %s", dir)
	partial := dir + ".partial"
	if err := errors.Join(os.RemoveAll(partial), os.MkdirAll(partial, 0o777)); err != nil {
		return "", err
	}
	if err := fill(partial); err != nil {
		return "", errors.Join(err, os.RemoveAll(partial))
	}
	return dir, os.Rename(partial, dir)
}

func (b *bench) makeProducts(ctx context.Context, args ...string) error {
	_, err := execute(ctx, append([]string{b.python, b.tool("make_products.py")}, args...)...)
	return err
}

// scene returns a Level-1B LAC scene of that many scans.
func (b *bench) scene(ctx context.Context, scans int) (string, error) {
	dir, err := b.input(fmt.Sprint("lac-", scans), func(dir string) error {
		const memoryPerScan = 5 * mebibyte // the generator holds the geometry of every pixel
		if needed, free := int64(scans)*memoryPerScan, memoryInfo("MemAvailable"); free > 0 && free < needed {
			return fmt.Errorf(
				"%w, as making its input takes %d MiB of memory and %d are free",
				errCannotRun, needed/mebibyte, free/mebibyte,
			)
		}
		return b.makeProducts(ctx, "lac", dir, "--scans", strconv.Itoa(scans))
	})
	return filepath.Join(dir, "L1BVNL"), err
}

// day is a day's Level-2 scenes.
type day struct {
	date  string
	nasda string   // their folder
	twins []string // the same scenes in NASA's layout
}

// days returns the first n days.
func (b *bench) days(ctx context.Context, n int) ([]day, error) {
	days := make([]day, n)
	for i := range days {
		date := time.Date(1997, time.April, 10+i, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		dir, err := b.input(
			date,
			func(dir string) error { return b.makeProducts(ctx, "orbits", dir, "--nasa", "--start", date) },
		)
		if err != nil {
			return nil, err
		}
		days[i] = day{date: date, nasda: filepath.Join(dir, "nasda")}
		twins, err := os.ReadDir(filepath.Join(dir, "nasa"))
		if err != nil {
			return nil, err
		}
		for _, twin := range twins {
			days[i].twins = append(days[i].twins, filepath.Join(dir, "nasa", twin.Name()))
		}
	}
	return days, nil
}

// binnedDays returns a binned file for each of the first n days as octsconv
// makes it, and as l2bin does if that is installed.
func (b *bench) binnedDays(ctx context.Context, n int) (ours, nasas []string, err error) {
	days, err := b.days(ctx, n)
	if err != nil {
		return nil, nil, err
	}
	for _, d := range days {
		own := b.scratch(d.date + ".nc") // not kept, as it depends on the program under test
		if _, err := execute(ctx, b.binTwins(d, own)...); err != nil {
			return nil, nil, err
		}
		ours = append(ours, own)
		if !installed("l2bin") {
			continue
		}
		dir, err := b.input("l2bin-"+d.date, func(dir string) error {
			command, err := b.l2bin(d, filepath.Join(dir, "bins.nc"))
			if err == nil {
				_, err = execute(ctx, command...)
			}
			return err
		})
		if err != nil {
			return nil, nil, err
		}
		nasas = append(nasas, filepath.Join(dir, "bins.nc"))
	}
	return ours, nasas, nil
}

const redateScript = `
import datetime, shutil, sys, netCDF4
for n in range(int(sys.argv[3])):
    with netCDF4.Dataset(shutil.copy(sys.argv[1], f"{sys.argv[2]}/{n}.nc"), "r+") as f:
        for name in "time_coverage_start", "time_coverage_end":
            text = f.getncattr(name)
            f.setncattr(name, str(datetime.date.fromisoformat(text[:10]) + datetime.timedelta(n)) + text[10:])`

// redated returns n copies of a day of l2bin's, each a day later than the last.
func (b *bench) redated(ctx context.Context, path string, n int) ([]string, error) {
	dir, err := b.input("l2bin-redated", func(dir string) error {
		_, err := execute(ctx, b.python, "-c", redateScript, path, dir, strconv.Itoa(n))
		return err
	})
	var paths []string
	for i := range n {
		paths = append(paths, filepath.Join(dir, fmt.Sprint(i, ".nc")))
	}
	return paths, err
}

// smallFiles returns a folder with n copies of a small Level-2 scene. Links would count as one file.
func (b *bench) smallFiles(n int) (string, error) {
	return b.input(fmt.Sprint("files-", n), func(dir string) error {
		sample, err := os.ReadFile(filepath.Join("testdata", "synthetic", "L2OC2G"))
		for i := 0; i < n && err == nil; i++ {
			err = os.WriteFile(filepath.Join(dir, fmt.Sprintf("%05d.hdf", i)), sample, 0o666)
		}
		return err
	})
}

// list writes the names to a file, as NASA's programs want them.
func (b *bench) list(name string, paths []string) (string, error) {
	return b.scratch(name), os.WriteFile(b.scratch(name), []byte(strings.Join(paths, "\n")+"\n"), 0o666)
}
