package deflate

import "hash/adler32"

// Adler32 returns the checksum that ends a zlib stream of data.
func Adler32(data []byte) uint32 { return adler32.Checksum(data) }
