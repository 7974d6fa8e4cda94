package hdf5

// The constants of the HDF5 File Format Specification, version 3.0.

// Signature begins the superblock, at byte 0, 512, 1024, 2048... of a file.
const Signature = "\x89HDF\r\n\x1a\n"

// undefinedAddress is the address of nothing, and unlimitedSize the maximum of
// a dimension that has none, both in fields of 8 bytes.
const (
	undefinedAddress = ^uint64(0)
	unlimitedSize    = ^uint64(0)
)

// Signatures of the blocks of metadata.
const (
	sigObjectHeader     = "OHDR"
	sigContinuation     = "OCHK"
	sigBTree1           = "TREE"
	sigSymbolNode       = "SNOD"
	sigLocalHeap        = "HEAP"
	sigGlobalHeap       = "GCOL"
	sigFractalHeap      = "FRHP"
	sigFractalDirect    = "FHDB"
	sigFractalIndirect  = "FHIB"
	sigBTree2Header     = "BTHD"
	sigBTree2Internal   = "BTIN"
	sigBTree2Leaf       = "BTLF"
	sigFixedArrayHeader = "FAHD"
	sigFixedArrayData   = "FADB"
	sigExtArrayHeader   = "EAHD"
	sigExtArrayIndex    = "EAIB"
	sigExtArraySuper    = "EASB"
	sigExtArrayData     = "EADB"
)

// Types of object header messages.
const (
	msgNil            = 0x00
	msgDataspace      = 0x01
	msgLinkInfo       = 0x02
	msgDatatype       = 0x03
	msgFillValueOld   = 0x04
	msgFillValue      = 0x05
	msgLink           = 0x06
	msgExternalFiles  = 0x07
	msgLayout         = 0x08
	msgGroupInfo      = 0x0a
	msgFilterPipeline = 0x0b
	msgAttribute      = 0x0c
	msgContinuation   = 0x10
	msgSymbolTable    = 0x11
	msgAttributeInfo  = 0x15
	msgReferenceCount = 0x16
)

// Flags of an object header message.
const (
	msgFlagConstant  = 1 << 0
	msgFlagShared    = 1 << 1
	msgFlagDontShare = 1 << 2
)

// Flags of a version 2 object header.
const (
	headerSizeWidthMask    = 0x03 // log2 of the bytes that hold the first chunk's size
	headerAttrOrderTracked = 1 << 2
	headerAttrOrderIndexed = 1 << 3
	headerAttrPhaseChange  = 1 << 4
	headerTimes            = 1 << 5
)

// Flags of the link info and attribute info messages.
const (
	infoOrderTracked = 1 << 0
	infoOrderIndexed = 1 << 1
)

// Flags of a link message.
const (
	linkNameWidthMask = 0x03 // log2 of the bytes that hold the name's length
	linkHasOrder      = 1 << 2
	linkHasType       = 1 << 3
	linkHasCharset    = 1 << 4
)

// Classes of datatypes.
const (
	classFixedPoint = 0
	classFloat      = 1
	classTime       = 2
	classString     = 3
	classBitField   = 4
	classOpaque     = 5
	classCompound   = 6
	classReference  = 7
	classEnum       = 8
	classVarLen     = 9
	classArray      = 10
)

// Kinds of a version 2 dataspace.
const (
	spaceScalar = 0
	spaceSimple = 1
	spaceNull   = 2
)

// Classes of data layout.
const (
	layoutCompact    = 0
	layoutContiguous = 1
	layoutChunked    = 2
	layoutVirtual    = 3
)

// Identifiers of filters.
const (
	filterDeflate     = 1
	filterShuffle     = 2
	filterFletcher32  = 3
	filterSzip        = 4
	filterNBit        = 5
	filterScaleOffset = 6
)

// Types of version 1 B-tree nodes.
const (
	btree1Group = 0
	btree1Chunk = 1
)

// Types of version 2 B-tree records.
const (
	btree2HugeObject    = 1
	btree2LinkName      = 5
	btree2AttrName      = 8
	btree2AttrOrder     = 9
	btree2Chunk         = 10
	btree2FilteredChunk = 11
)

// Kinds of fractal heap objects, in bits 4 and 5 of an identifier's first byte.
const (
	heapIDManaged = 0
	heapIDHuge    = 1
	heapIDTiny    = 2
)
