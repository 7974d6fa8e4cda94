package geotiff

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
)

// tileSize is the width and height of a tile.
const tileSize = 256

// level is the full image or one of its overviews.
type level struct {
	cols, rows int
	tiles      []extent // by band, then row, then column
}

func tilesFor(cells int) int { return (cells + tileSize - 1) / tileSize }

func (l *level) tile(band, row, col int) *extent {
	return &l.tiles[(band*tilesFor(l.rows)+row)*tilesFor(l.cols)+col]
}

// layout is everything in a file but the contents of its tiles.
type layout struct {
	bands   int
	samples *samples
	levels  []level // each half the size of the last, down to one tile
	about   []entry // the full image's georeferencing and metadata
}

func newLayout(cols, rows, bands int, about []entry) *layout {
	l := &layout{bands: bands, samples: float32Samples, about: about}
	for ; ; cols, rows = (cols+1)/2, (rows+1)/2 {
		l.levels = append(l.levels, level{cols, rows, make([]extent, bands*tilesFor(rows)*tilesFor(cols))})
		if max(cols, rows) <= tileSize {
			return l
		}
	}
}

// structure is the note after the header by which GDAL knows a COG. It promises
// that a tile has its length before it and its last four bytes again after it.
// The final space is room for an editor to change NO to YES.
const structure = "LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n" +
	"BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n "

const leaderBytes, trailerBytes = 4, 4

// smallestVariant returns classic TIFF if its offsets can span the file.
func (l *layout) smallestVariant() variant {
	if head, tileBytes := l.headAt(classic, 0); int64(len(head))+tileBytes > math.MaxUint32 {
		return bigTIFF
	}
	return classic
}

// headAt returns what precedes the tiles if they begin at start, and where they
// end. Its length does not depend on start.
func (l *layout) headAt(v variant, start int64) (head []byte, end int64) {
	directories := make([][]entry, len(l.levels))
	end = start
	for i, level := range slices.Backward(l.levels) {
		offsets, sizes := make([]int64, len(level.tiles)), make([]uint32, len(level.tiles))
		for t, tile := range level.tiles {
			offsets[t], sizes[t] = end+leaderBytes, uint32(tile.size)
			end += int64(leaderBytes + tile.size + trailerBytes)
		}
		directories[i] = append(l.describe(i), v.offsets(tagTileOffsets, offsets), longs(tagTileByteCounts, sizes...))
	}
	note := padEven(fmt.Appendf(nil, "GDAL_STRUCTURAL_METADATA_SIZE=%06d bytes\n%s", len(structure), structure))
	head = v.signature()
	head = append(v.appendOffset(head, int64(len(head)+int(v)+len(note))), note...)
	return v.appendDirectories(head, directories), end
}

// describe returns the directory of a level, but for the places of its tiles.
func (l *layout) describe(i int) []entry {
	each := func(tag, value uint16) entry { return shorts(tag, slices.Repeat([]uint16{value}, l.bands)...) }
	entries := []entry{
		longs(tagImageWidth, uint32(l.levels[i].cols)), longs(tagImageLength, uint32(l.levels[i].rows)),
		shorts(tagTileWidth, tileSize), shorts(tagTileLength, tileSize),
		shorts(tagSamplesPerPixel, uint16(l.bands)), shorts(tagCompression, compressionDeflate),
		each(tagBitsPerSample, uint16(8*l.samples.bytes)), each(tagSampleFormat, l.samples.format),
		ascii(tagGDALNoData, l.samples.noData),
	}
	photometric, extra := uint16(photometricMinIsBlack), l.bands-1
	if l.samples == colourSamples {
		photometric, extra = photometricRGB, 0
	}
	// Bands apart compress better, and can be read alone.
	planar := uint16(planarSeparate)
	if l.bands == 1 {
		planar = planarContiguous
	}
	entries = append(entries, shorts(tagPhotometricInterpretation, photometric), shorts(tagPlanarConfiguration, planar))
	if extra > 0 {
		entries = append(entries, shorts(tagExtraSamples, make([]uint16, extra)...))
	}
	if i == 0 {
		return append(entries, l.about...)
	}
	return append(entries, longs(tagNewSubfileType, subfileReducedImage))
}

// write writes the file, taking its tiles from the spool.
func (l *layout) write(ctx context.Context, w io.Writer, v variant, tiles *spool) error {
	head, _ := l.headAt(v, 0)
	head, _ = l.headAt(v, int64(len(head)))
	out := bufio.NewWriterSize(w, 256<<10)
	if _, err := out.Write(head); err != nil {
		return err
	}
	var frame []byte
	for _, level := range slices.Backward(l.levels) {
		for _, tile := range level.tiles {
			err := context.Cause(ctx)
			if err != nil {
				return err
			}
			frame, err = tiles.appendTo(le.AppendUint32(frame[:0], uint32(tile.size)), tile)
			if err != nil {
				return err
			}
			frame = append(frame, frame[len(frame)-trailerBytes:]...)
			if _, err := out.Write(frame); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}
