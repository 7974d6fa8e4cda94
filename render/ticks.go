package render

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// roundStep returns the least of 1, 2 and 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, digit := range []float64{1, 2, 5} {
		if digit*power >= x*(1-1e-9) {
			return digit * power
		}
	}
	return 10 * power
}

// multiples returns the multiples of step from low to high.
func multiples(step, low, high float64) []float64 {
	first := math.Ceil(low/step - 1e-6)
	var values []float64
	for i := 0.0; i <= min(high/step+1e-6-first, 1000); i++ {
		values = append(values, (first+i)*step+0)
	}
	return values
}

// tick is a mark on a scale. A minor one has no label.
type tick struct {
	value float64
	label string
}

// linearTicks returns up to about n ticks, whose labels have equally many decimals.
func linearTicks(low, high float64, n int) []tick {
	step := roundStep((high - low) / float64(n))
	var ticks []tick
	for _, value := range multiples(step, low, high) {
		label := strconv.FormatFloat(value, 'f', max(0, -int(math.Floor(math.Log10(step)+1e-9))), 64)
		if len(label) > 8 {
			label = number(value)
		}
		ticks = append(ticks, tick{value, strings.Replace(label, "-", "−", 1)})
	}
	return ticks
}

// logTicks returns a tick at each digit of each decade, and labels as many as there is room for.
func logTicks(low, high float64) []tick {
	decades := math.Log10(high) - math.Log10(low)
	if decades < 1.5 && math.Abs(low*high-1) < 1e-6 {
		return ratioTicks(high)
	}
	if decades < 1 {
		return linearTicks(low, high, 5)
	}
	every := int(decades/8) + 1
	var ticks []tick
	for power := int(math.Floor(math.Log10(low))); power <= int(math.Ceil(math.Log10(high))); power++ {
		for digit := 1; digit <= 9 && (digit == 1 || every == 1); digit++ {
			t := tick{value: float64(digit) * math.Pow10(power)}
			if digit == 1 && power%every == 0 || decades <= 3.5 && (digit == 2 || digit == 5) {
				t.label = number(t.value)
			}
			if t.value >= low*(1-1e-6) && t.value <= high*(1+1e-6) {
				ticks = append(ticks, t)
			}
		}
	}
	return ticks
}

// number typesets x, with a power of ten if it is very large or small.
func number(x float64) string {
	digits, power, scientific := strings.Cut(strconv.FormatFloat(x, 'g', 6, 64), "e")
	if !scientific {
		return strings.Replace(digits, "-", "−", 1)
	}
	exponent, _ := strconv.Atoi(power)
	return strings.TrimPrefix(digits+"×10", "1×") + superscript(strconv.Itoa(exponent))
}

// ratioTicks returns ticks that are symmetric about 1, from 1/factor to factor.
func ratioTicks(factor float64) []tick {
	ticks := []tick{{1, "1"}}
	for _, f := range []float64{1.02, 1.05, 1.1, 1.25, 1.5, 2, 3, 5} {
		if f <= factor*(1+1e-6) && math.Log(f) > math.Log(factor)/5 {
			ticks = slices.Concat([]tick{{1 / f, strconv.FormatFloat(1/f, 'g', 2, 64)}}, ticks, []tick{{f, number(f)}})
		}
	}
	return ticks
}

// Rounded typesets a statistic to three digits, for a plot's notes.
func Rounded(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64) // which reads what it wrote
	return number(rounded)
}

// timeTicks returns up to about eight ticks between two Unix times, at whole years, months, days, hours or minutes.
func timeTicks(low, high float64) []tick {
	const (
		most  = 8
		day   = 24 * 60 * 60
		month = 30.44 * day
	)
	atLeast := func(x float64, steps ...float64) float64 {
		i, _ := slices.BinarySearch(steps, x)
		return steps[min(i, len(steps)-1)]
	}
	var ticks []tick
	step := (high - low) / most
	if step <= 14*day {
		step = atLeast(step, 60, 300, 900, 3600, 3*3600, 6*3600, 12*3600, day, 2*day, 4*day, 7*day, 14*day)
		layout := "2 Jan 2006"
		if step < day {
			layout = "2 Jan 15:04"
		}
		for _, seconds := range multiples(step, low, high) {
			ticks = append(ticks, tick{seconds, time.Unix(int64(seconds), 0).UTC().Format(layout)})
		}
		return ticks
	}
	months, layout := atLeast(step/month, 1, 2, 3, 6), "Jan 2006"
	if step > 6*month {
		months, layout = 12*max(1, roundStep(step/month/12)), "2006"
	}
	const epoch = 12 * 1970
	for _, n := range multiples(months, epoch+low/month-12, epoch+high/month+12) {
		t := time.Date(0, time.Month(n+1), 1, 0, 0, 0, 0, time.UTC)
		if seconds := float64(t.Unix()); seconds >= low && seconds <= high {
			ticks = append(ticks, tick{seconds, t.Format(layout)})
		}
	}
	return ticks
}
