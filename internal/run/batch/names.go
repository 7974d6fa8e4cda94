package batch

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/product"
)

// Name returns the name for a product's output: from its contents, or from its
// file's name if its layout is not known.
func Name(f *convert.File, p product.Product) string {
	if name := product.FileName(p); name != "" {
		return name
	}
	name := filepath.Base(f.Path)
	if f.Wrapper != "" && filepath.Ext(name) != "" && len(filepath.Ext(name)) <= len(".bz2") &&
		write.FormatOf(name) == "" {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	if write.FormatOf(name) != "" {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return cmp.Or(strings.TrimLeft(name, "."), "unnamed")
}

// names hands out output names in the order of the inputs, however these overtake each other.
type names struct {
	turns []chan struct{} // turns[i] is closed when input i may claim
	uses  map[string]int
	tasks int
}

func newNames(inputs int) *names {
	n := &names{turns: make([]chan struct{}, inputs+1), uses: map[string]int{}}
	for i := range n.turns {
		n.turns[i] = make(chan struct{})
	}
	close(n.turns[0])
	return n
}

// claim makes the names of an input's tasks unique, also where letter case does
// not count, and returns the index of the first among all tasks.
func (n *names) claim(input int, tasks []Task) (first int) {
	<-n.turns[input]
	defer close(n.turns[input+1])
	for i, task := range tasks {
		wanted := strings.ToLower(task.Name)
		for n.uses[strings.ToLower(tasks[i].Name)] > 0 {
			n.uses[wanted]++
			tasks[i].Name = fmt.Sprintf("%s.%d", task.Name, n.uses[wanted])
		}
		n.uses[strings.ToLower(tasks[i].Name)] = 1
	}
	first = n.tasks
	n.tasks += len(tasks)
	return first
}
