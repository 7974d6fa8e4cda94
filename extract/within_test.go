package extract

import (
	"testing"
	"time"
)

func TestParseWithin(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"3h": 3 * time.Hour, "3 Hours": 3 * time.Hour, "90min": 90 * time.Minute,
		"1h30m": 90 * time.Minute, "1.5d": 36 * time.Hour, "2 days": 48 * time.Hour,
		"": 0, "3": 0, "0h": 0, "-1d": 0, "nand": 0, "1e9d": 0,
	} {
		if got, err := ParseWithin(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
}
