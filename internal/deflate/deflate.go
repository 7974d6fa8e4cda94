// Package deflate writes zlib streams of numerical data.
package deflate

import (
	"bytes"

	"github.com/klauspost/compress/zlib"
)

// Encoder holds the working memory of a compressor. The zero value is ready;
// one goroutine may use it at a time.
type Encoder struct{ w *zlib.Writer }

// Append appends src to dst as one zlib stream. src consists of that many
// planes of equal length, as package shuffle makes them; other data has 1.
func (e *Encoder) Append(dst, src []byte, planes int) []byte {
	out := bytes.NewBuffer(dst)
	if e.w == nil {
		e.w, _ = zlib.NewWriterLevel(out, 1)
	}
	e.w.Reset(out)
	size := len(src) / max(planes, 1)
	for ; planes > 1 && size >= 1024; planes-- {
		_, _ = e.w.Write(src[:size])
		_ = e.w.Flush()
		src = src[size:]
	}
	_, _ = e.w.Write(src)
	_ = e.w.Close()
	return out.Bytes()
}
