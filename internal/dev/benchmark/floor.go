package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/container/netcdf"
)

// measureFloor times what a job cannot avoid: reading and inflating its input,
// and deflating and writing its output, with no work between.
func (b *bench) measureFloor(ctx context.Context, o *ours) error {
	if o.inputs == nil {
		return nil
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	args := append([]string{"floor", o.output, b.scratch("floor.nc"), o.arrays}, o.inputs...)
	costs := make([]cost, b.runs)
	for i := range costs {
		settle()
		cmd := exec.CommandContext(ctx, self, args...)
		cmd.Stderr = os.Stderr
		said, err := cmd.Output()
		if err == nil {
			costs[i].wall, err = time.ParseDuration(string(said))
		}
		if err != nil {
			return err
		}
	}
	o.floor = median(costs, func(c cost) time.Duration { return c.wall })
	return nil
}

// floorStep takes an output, where to write it again, a pattern of arrays, and the inputs. It prints the time taken.
func floorStep(ctx context.Context, args []string) error {
	wanted, err := regexp.Compile(args[2])
	if err != nil {
		return err
	}
	output, err := convert.OpenContainer(ctx, args[0])
	if err != nil {
		return err
	}
	defer output.Close()
	root := output.Products[0].About().Source
	if err := load(root); err != nil {
		return err
	}
	again, err := os.Create(args[1])
	if err != nil {
		return err
	}
	defer os.Remove(again.Name())
	runtime.GC()
	start := time.Now()
	if err := readArrays(ctx, args[3:], wanted); err != nil {
		return err
	}
	err = errors.Join(netcdf.Write(ctx, again, root, netcdf.WriteOptions{}), again.Close())
	fmt.Print(time.Since(start))
	return err
}

// load puts every value of a dataset into memory.
func load(root *dataset.Group) error {
	loadEach := func(variables []*dataset.Variable) error {
		for i, v := range variables {
			values := dataset.MakeArray(v.Type, v.Len())
			if err := v.ReadSlab(values, v.Whole()); err != nil {
				return err
			}
			variables[i] = dataset.FromArray(v.Name, v.Dims, values)
			variables[i].Attrs = v.Attrs
		}
		return nil
	}
	for g := range root.All() {
		err := loadEach(g.Variables)
		for _, t := range g.Tables {
			err = errors.Join(err, loadEach(t.Columns))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// readArrays reads the variables, and the columns as TABLE/COLUMN, whose names match. It uses every core.
func readArrays(ctx context.Context, paths []string, wanted *regexp.Regexp) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, path := range paths {
		f, err := convert.OpenContainer(ctx, path)
		if err != nil {
			return errors.Join(err, group.Wait())
		}
		defer f.Close()
		read := func(prefix string, variables ...*dataset.Variable) {
			variables = slices.DeleteFunc(slices.Clone(variables), func(v *dataset.Variable) bool {
				return !wanted.MatchString(prefix + v.Name)
			})
			group.Go(func() error { return readTogether(variables) })
		}
		for g := range f.Products[0].About().Source.All() {
			for _, v := range g.Variables {
				read("", v)
			}
			for _, t := range g.Tables {
				read(t.Name+"/", t.Columns...)
			}
		}
	}
	return group.Wait()
}

// readTogether reads variables of one shape slab by slab, so that the columns of a table share its chunks.
func readTogether(variables []*dataset.Variable) error {
	const slabLen, widest = 1 << 16, 8
	if len(variables) == 0 {
		return nil
	}
	buffer := scratch.Get[byte](slabLen * widest)
	defer buffer.Release()
	for slab := range variables[0].Slabs(slabLen) {
		for _, v := range variables {
			if err := v.ReadSlab(dataset.ArrayOver(v.Type, buffer.Values[:slab.Len()*v.Type.Size()]), slab); err != nil {
				return err
			}
		}
	}
	return nil
}
