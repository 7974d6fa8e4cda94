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

// cutInHistory follows the options "-d dimension,first,last,step" of the NCO
// commands in a history, which has the latest first. wasCut says whether there is any.
func cutInHistory(history, dimension string) (kept keptPixels, wasCut bool) {
	kept = keptPixels{step: 1, last: limits.Side}
	for _, command := range slices.Backward(strings.Split(history, "\n")) {
		words := strings.Fields(command)
		var cuts []string
		for _, word := range words {
			for _, option := range []string{"-d", "--dmn=", "--dimension=", ""} {
				if cut, ok := strings.CutPrefix(word, option+dimension+","); ok {
					cuts = append(cuts, cut)
				}
			}
		}
		if len(cuts) == 0 {
			continue
		}
		wasCut = true
		if len(cuts) > 1 {
			return keptPixels{}, true
		}
		kept = kept.then(cuts[0], slices.ContainsFunc(words, countsFromOne))
	}
	return kept, wasCut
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
