package write

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
)

// numbered matches the extension of the agencies' external files.
var numbered = regexp.MustCompile(`^\.x\d+$`)

// nameExternals returns the tree with its external files beside the main one:
// under their own names, or named after it.
func nameExternals(root *dataset.Group, main string, afterMain bool) *dataset.Group {
	given, taken := map[string]string{}, map[string]bool{}
	return withExternalNames(root, func(stored string) string {
		name := hdfmap.ExternalBase(stored)
		if !afterMain {
			return name
		}
		key := strings.ToLower(name)
		if given[key] == "" {
			extension := filepath.Ext(key)
			for n := 0; !numbered.MatchString(extension) || taken[extension]; n++ {
				extension = fmt.Sprintf(".x%02d", n)
			}
			given[key], taken[extension] = main+extension, true
		}
		return given[key]
	})
}

func withExternalNames(g *dataset.Group, rename func(string) string) *dataset.Group {
	c := *g
	c.Tables = slices.Clone(g.Tables)
	c.Groups = slices.Clone(g.Groups)
	for i, t := range c.Tables {
		if t.External != nil {
			table, external := *t, *t.External
			external.Name = rename(external.Name)
			table.External, c.Tables[i] = &external, &table
		}
	}
	for i, child := range c.Groups {
		c.Groups[i] = withExternalNames(child, rename)
	}
	return &c
}

// externalFile is a file that tables have their records in.
type externalFile struct {
	name    string
	written bool     // some table has records to put there
	absent  []string // the tables that have none
}

func externalFiles(root *dataset.Group) []*externalFile {
	var files []*externalFile
	named := map[string]*externalFile{}
	for g := range root.All() {
		for _, t := range g.Tables {
			if t.External == nil {
				continue
			}
			key := strings.ToLower(t.External.Name)
			if named[key] == nil {
				named[key] = &externalFile{name: t.External.Name}
				files = append(files, named[key])
			}
			if f := named[key]; t.External.Err != nil {
				f.absent = append(f.absent, t.Name)
			} else {
				f.written = true
			}
		}
	}
	return files
}

// checkExternals warns of the records that cannot be written, and refuses a
// folder in which a reader would take another file for one of the product's.
func checkExternals(root *dataset.Group, mainPath string, opts *Options) error {
	for _, f := range externalFiles(root) {
		path := filepath.Join(filepath.Dir(mainPath), f.name)
		rivals := []string{path}
		if extension := filepath.Ext(f.name); extension != "" {
			rivals = append(rivals, mainPath+extension)
			stem := strings.TrimSuffix(mainPath, filepath.Ext(mainPath))
			if !strings.EqualFold(f.name, filepath.Base(mainPath)+extension) {
				rivals = append(rivals, stem+extension)
			}
		}
		for _, rival := range rivals {
			replaced := f.written && strings.EqualFold(filepath.Base(rival), f.name)
			if info, err := os.Stat(rival); err == nil && !info.IsDir() && !replaced {
				return fmt.Errorf(
					"%s is there, and would be read as a part of the output; remove it, or choose another output",
					rival,
				)
			}
		}
		switch tables := strings.Join(f.absent, ", "); {
		case !f.written:
			opts.warn(fmt.Sprintf("%s is not written: the source lacked the records of %s", f.name, tables))
		case tables != "":
			opts.warn(fmt.Sprintf("%s is cut short: the source lacked the records of %s", f.name, tables))
		}
	}
	return nil
}
