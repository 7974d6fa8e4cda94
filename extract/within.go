package extract

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// ParseWithin reads a time limit such as 3h, 90min, 1h30m or 1.5d.
func ParseWithin(text string) (time.Duration, error) {
	abbreviate := strings.NewReplacer(
		" ", "",
		"days", "d", "day", "d",
		"hours", "h", "hour", "h",
		"minutes", "m", "min", "m",
	)
	short := abbreviate.Replace(strings.ToLower(text))
	limit, err := time.ParseDuration(short)
	if number, ok := strings.CutSuffix(short, "d"); ok {
		var days float64
		days, err = strconv.ParseFloat(number, 64)
		if days > 0 && days < 1e5 {
			limit = time.Duration(days * float64(24*time.Hour))
		}
	}
	if err != nil || limit <= 0 {
		return 0, fmt.Errorf("%q is not a length of time above zero, such as 3h, 90m or 2d", text)
	}
	return limit, nil
}
