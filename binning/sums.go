package binning

// Sums says what a bin adds up. The zero value means that this is not known.
type Sums uint8

const (
	// Linear sums are of the values, and give arithmetic means.
	Linear Sums = iota + 1
	// Log sums are of the values' natural logarithms, and give geometric means.
	Log
)

// String returns "linear", "log" or "unknown".
func (s Sums) String() string {
	switch s {
	case Linear:
		return "linear"
	case Log:
		return "log"
	}
	return "unknown"
}

// ParseSums reads "linear" or "log".
func ParseSums(text string) (Sums, error) { return parseName("kind of sums", text, Linear, Log) }
