package hdfmap

import "fmt"

// signature begins every HDF4 file.
const signature = "\x0e\x03\x13\x01"

// tag is the kind of an element.
type tag uint16

// The tags, named as in the specification without their prefix DFTAG_.
const (
	tagNull    tag = 1
	tagRLE     tag = 11
	tagIMC     tag = 12
	tagJPEG    tag = 13
	tagGrey    tag = 14 // GREYJPEG
	tagJPEG5   tag = 15
	tagGrey5   tag = 16 // GREYJPEG5
	tagLinked  tag = 20
	tagVersion tag = 30
	tagPacked  tag = 40 // COMPRESSED
	tagFID     tag = 100
	tagFD      tag = 101
	tagDIL     tag = 104
	tagDIA     tag = 105
	tagNT      tag = 106
	tagFree    tag = 108
	tagID8     tag = 200
	tagIP8     tag = 201
	tagRI8     tag = 202
	tagCI8     tag = 203
	tagII8     tag = 204
	tagID      tag = 300
	tagLUT     tag = 301
	tagRI      tag = 302
	tagCI      tag = 303
	tagRIG     tag = 306
	tagLD      tag = 307
	tagSDG     tag = 700
	tagSDD     tag = 701
	tagSD      tag = 702
	tagSDS     tag = 703
	tagSDL     tag = 704
	tagSDU     tag = 705
	tagSDF     tag = 706
	tagSDM     tag = 707
	tagSDC     tag = 708
	tagNDG     tag = 720
	tagCAL     tag = 731
	tagFV      tag = 732
	tagVH      tag = 1962
	tagVS      tag = 1963
	tagVG      tag = 1965

	// specialBit marks an element that holds a description of where its bytes are.
	specialBit tag = 0x4000
	// userBit marks a private tag, in which specialBit has no meaning.
	userBit tag = 0x8000
)

// id names an element within a file. The zero id names none.
type id struct {
	tag tag
	ref uint16
}

func (i id) String() string { return fmt.Sprintf("element %d/%d", i.tag, i.ref) }

// The kinds of special element.
const (
	specialLinked     = 1
	specialExternal   = 2
	specialCompressed = 3
	specialChunked    = 5
)

// The coders of a compressed element.
const (
	coderNone    = 0
	coderRLE     = 1
	coderNBit    = 2
	coderHuffman = 3
	coderDeflate = 4
	coderSzip    = 5
	coderJPEG    = 7
	coderIMCOMP  = 12
)

// The classes and names under which the reference library keeps its own books.
const (
	classFile       = "CDF0.0"
	classVariable   = "Var0.0"
	classDim        = "Dim0.0"
	classUnlimited  = "UDim0.0"
	classDimValues  = "DimVal0.0" // a record for each position
	classDimLength  = "DimVal0.1" // one record with the length
	classAttr       = "Attr0.0"
	classValues     = "Data0.0" // where version 3.2 kept the values of an SDS
	classPlainMark  = "SDSVar"
	classScaleMark  = "CoordVar"
	classRasters    = "RIG0.0"
	classRaster     = "RI0.0"
	classRasterAttr = "RIATTR0.0C"
	nameRasterAttr  = "RIATTR0.0N"
	classChunkTable = "_HDF_CHK_TBL_" // a version number follows
	fieldAttr       = "VALUES"
	attrFill        = "_FillValue"
	attrRasterFill  = "FillValue"
	unnamedDim      = "fakeDim" // a number follows
)

// The versions of Vdata and Vgroup headers.
const (
	versionOldTypes = 2 // and earlier: fields have type codes of their own
	versionPlain    = 3
	versionAttrs    = 4
	flagAttrs       = 1
	wholeVdata      = -1 // the field index of an attribute of the Vdata itself
)

// Sizes within a block of descriptors.
const (
	blockHeaderSize = 6
	descriptorSize  = 12
)

// externalHeaderSize is the most that [dataset.External] holds of a file's start.
const externalHeaderSize = 512
