package hdf5

import "testing"

// The values are those that lookup3's author gives.
func TestChecksum(t *testing.T) {
	for text, want := range map[string]uint32{"": 0xdeadbeef, "Four score and seven years ago": 0x17770551} {
		if got := checksum([]byte(text)); got != want {
			t.Errorf("checksum(%q) = %#x, want %#x", text, got, want)
		}
	}
}
