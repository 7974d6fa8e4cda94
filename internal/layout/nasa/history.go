package nasa

import (
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/internal/base/limits"
)

// keptPixels are the pixels first, first+step and so on, up to last, of an uncut line.
// The zero keptPixels stands for a cut that cannot be followed.
type keptPixels struct {
	first, step int
	last        int // limits.Side if the cut runs to the end of the line
}

func (k keptPixels) at(pixel int) int { return k.first + pixel*k.step }

// fits reports whether the cut leaves that many pixels of a line whose last control point is at pixel width-1.
func (k keptPixels) fits(pixels, width int) bool {
	if k.step == 0 {
		return false
	}
	last := k.last
	if last == limits.Side {
		last = width - 1
	}
	return last >= k.first && (last-k.first)/k.step+1 == pixels
}

// edit is what one NCO command did to a dimension.
type edit struct {
	cuts     string // each "first,last,step" of an option -d, with spaces between
	fromOne  bool   // they count from 1
	reversed bool   // as by ncpdq -a -dimension
}

// editsInHistory returns the edits of a dimension, oldest first. A history has the latest first.
func editsInHistory(history, dimension string) []edit {
	var edits []edit
	for _, command := range slices.Backward(strings.Split(history, "\n")) {
		words := strings.Fields(command)
		var cuts []string
		reversed := false
		for _, word := range words {
			for _, option := range []string{"-d", "--dmn=", "--dimension=", ""} {
				if cut, ok := strings.CutPrefix(word, option+dimension+","); ok {
					cuts = append(cuts, cut)
				}
			}
			order := strings.FieldsFunc(strings.TrimPrefix(word, "-a"), func(r rune) bool { return r == ',' || r == '=' })
			reversed = reversed || slices.Contains(order, "-"+dimension)
		}
		if len(cuts) > 0 || reversed {
			edits = append(edits, edit{strings.Join(cuts, " "), slices.ContainsFunc(words, countsFromOne), reversed})
		}
	}
	return edits
}

// keptAfter returns the pixels that are left after some edits.
func keptAfter(edits []edit) keptPixels {
	kept := keptPixels{step: 1, last: limits.Side}
	for _, e := range edits {
		if e.reversed || strings.Contains(e.cuts, " ") {
			return keptPixels{}
		}
		kept = kept.then(e.cuts, e.fromOne)
	}
	return kept
}

// countsFromOne reports whether a word of a command has NCO's option -F, alone or among others as in -OF.
func countsFromOne(word string) bool {
	letters, isOption := strings.CutPrefix(word, "-")
	return word == "--fortran" || word == "--ftn" ||
		isOption && strings.Contains(letters, "F") && strings.Trim(letters, "34567ACFHMOchmx") == ""
}

// then returns what is left after a further cut, given as "first,last,step".
func (k keptPixels) then(cut string, fromOne bool) keptPixels {
	texts := strings.Split(cut, ",")
	if len(texts) == 1 {
		texts = append(texts, texts[0])
	}
	if len(texts) > 3 || k.step == 0 {
		return keptPixels{}
	}
	numbers := [3]int{0, -1, 1}
	for i, text := range texts {
		if text == "" {
			continue
		}
		n, err := strconv.Atoi(text)
		if fromOne && i < 2 {
			n--
		}
		if err != nil || n < 0 || n >= limits.Side/k.step {
			return keptPixels{}
		}
		numbers[i] = n
	}
	next := keptPixels{first: k.at(numbers[0]), step: k.step * numbers[2], last: k.last}
	if numbers[1] >= 0 {
		next.last = min(k.last, k.at(numbers[1]))
	}
	return next
}
