package render

import (
	"math"
	"strconv"
	"strings"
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
		return digits
	}
	exponent, _ := strconv.Atoi(power)
	return strings.TrimPrefix(digits+"×10", "1×") + superscript(strconv.Itoa(exponent))
}
