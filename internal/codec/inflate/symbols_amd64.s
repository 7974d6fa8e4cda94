//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define IN     SI
#define OUT    DI
#define BITS   R8
#define COUNT  R9 // only its low byte counts, so a whole entry can be subtracted
#define CODES  R10
#define INEND  R11
#define OUTEND R12
#define START  R13
#define ENTRY  AX
#define LENGTH BX
#define REST   DX // the bits after a match that is not yet known to be valid
#define LEFT   R15 // and their count

// REFILL makes at least 56 bits count, and all 64 right.
#define REFILL \
	SHLXQ COUNT, (IN), CX \
	ORQ   CX, BITS        \
	MOVL  COUNT, CX       \
	NOTL  CX              \
	ANDL  $56, CX         \
	SHRL  $3, CX          \
	ADDQ  CX, IN          \
	ORL   $56, COUNT

#define LOOK_UP \
	MOVL BITS, CX                      \
	ANDL $((1<<const_literalBits)-1), CX \
	MOVL codes_literals(CODES)(CX*4), ENTRY

#define LITERAL(at) \
	SHRXQ ENTRY, BITS, BITS \
	SUBL  ENTRY, COUNT      \
	SHRL  $16, ENTRY        \
	MOVB  ENTRY, at(OUT)    \
	LOOK_UP

// FOLLOW replaces a link in ENTRY with the entry that it leads to.
#define FOLLOW(table) \
	SHRXQ ENTRY, REST, REST \
	SUBL  ENTRY, LEFT       \
	MOVL  ENTRY, CX         \
	SHRL  $8, CX            \
	ANDL  $15, CX           \
	BZHIL CX, REST, CX      \
	SHRL  $16, ENTRY        \
	ADDL  ENTRY, CX         \
	MOVL  table(CODES)(CX*4), ENTRY

// VALUE decodes a length or a distance, whose entry has no flags.
#define VALUE(to) \
	BZHIQ ENTRY, REST, to   \
	SHRXQ ENTRY, REST, REST \
	SUBL  ENTRY, LEFT       \
	RORXL $8, ENTRY, CX     \
	SHRXQ CX, to, to        \
	SHRL  $16, ENTRY        \
	ADDQ  ENTRY, to

// func symbolsBMI2(d *decoder, c *codes)
TEXT ·symbolsBMI2(SB), NOSPLIT, $0-16
	MOVQ d+0(FP), AX
	MOVQ c+8(FP), CODES
	MOVQ decoder_src(AX), IN
	MOVQ (decoder_src+8)(AX), INEND
	LEAQ -const_inMargin(IN)(INEND*1), INEND
	ADDQ decoder_in(AX), IN
	MOVQ decoder_dst(AX), START
	MOVQ (decoder_dst+8)(AX), OUTEND
	LEAQ -const_outMargin(START)(OUTEND*1), OUTEND
	MOVQ decoder_out(AX), OUT
	ADDQ START, OUT
	MOVQ decoder_bits(AX), BITS
	MOVQ decoder_count(AX), COUNT
	REFILL
	LOOK_UP

	// ENTRY is that of the next symbol. It is looked up before the refill, so
	// that neither waits for the other: no turn uses more than 48 of the 64 bits.
	PCALIGN $32
turn:
	CMPQ IN, INEND
	JA   done
	CMPQ OUT, OUTEND
	JA   done
	REFILL
	TESTL $const_isLiteral, ENTRY
	JZ    match
	LITERAL(0)
	TESTL $const_isLiteral, ENTRY
	JZ    one
	LITERAL(1)
	TESTL $const_isLiteral, ENTRY
	JZ    two
	LITERAL(2)
	TESTL $const_isLiteral, ENTRY
	JZ    three
	LITERAL(3)
	ADDQ  $4, OUT
	JMP   turn

three:
	INCQ OUT

two:
	INCQ OUT

one:
	INCQ OUT
	REFILL

match:
	MOVQ  BITS, REST
	MOVL  COUNT, LEFT
	TESTL $(const_isLink|const_isEnd|const_isInvalid), ENTRY
	JNZ   rareLength

length:
	VALUE(LENGTH)
	MOVBLZX REST, CX
	MOVL    codes_distances(CODES)(CX*4), ENTRY
	TESTL   $(const_isLink|const_isInvalid), ENTRY
	JNZ     rareDistance

distance:
	VALUE(R14)
	MOVQ OUT, CX
	SUBQ START, CX
	CMPQ R14, CX
	JA   done
	ADDQ OUT, LENGTH // the end of the match
	CMPQ LENGTH, OUTEND
	JA   done
	MOVQ REST, BITS
	MOVL LEFT, COUNT
	LOOK_UP
	MOVQ OUT, DX
	SUBQ R14, DX
	CMPQ R14, $16
	JB   near

far:
	MOVOU (DX), X0
	MOVOU X0, (OUT)
	ADDQ  $16, DX
	ADDQ  $16, OUT
	CMPQ  OUT, LENGTH
	JB    far
	MOVQ  LENGTH, OUT
	JMP   turn

	// A match that overlaps itself is a pattern, which is spread over 16 bytes
	// and stored at multiples of its period.
near:
	MOVOU   (DX), X0
	LEAQ    ·patterns(SB), DX
	SHLL    $5, R14
	MOVOU   pattern_spread(DX)(R14*1), X1
	PSHUFB  X1, X0
	MOVQ    pattern_step(DX)(R14*1), DX

spread:
	MOVOU X0, (OUT)
	ADDQ  DX, OUT
	CMPQ  OUT, LENGTH
	JB    spread
	MOVQ  LENGTH, OUT
	JMP   turn

rareLength:
	TESTL $const_isLink, ENTRY
	JZ    done
	FOLLOW(codes_literals)
	TESTL $(const_isEnd|const_isInvalid), ENTRY
	JNZ   done
	TESTL $const_isLiteral, ENTRY
	JZ    length
	MOVQ  REST, BITS
	MOVL  LEFT, COUNT
	LITERAL(0)
	INCQ  OUT
	JMP   turn

rareDistance:
	TESTL $const_isLink, ENTRY
	JZ    done
	FOLLOW(codes_distances)
	TESTL $const_isInvalid, ENTRY
	JZ    distance

done:
	MOVQ    d+0(FP), AX
	SUBQ    decoder_src(AX), IN
	MOVQ    IN, decoder_in(AX)
	SUBQ    START, OUT
	MOVQ    OUT, decoder_out(AX)
	MOVQ    BITS, decoder_bits(AX)
	MOVBLZX COUNT, COUNT
	MOVQ    COUNT, decoder_count(AX)
	RET

#define LAST R13 // the latest byte of output

// BUNDLE decodes one bundle. It leaves a run of over 16 bytes to the code at long.
#define BUNDLE(long, back) \
	MOVL         BITS, CX                        \
	ANDL         $((1<<const_literalBits)-1), CX \
	MOVQ         (CODES)(CX*8), ENTRY            \
	SHRXQ        ENTRY, BITS, BITS               \
	SUBL         ENTRY, COUNT                    \
	VMOVD        LAST, X0                        \
	VPBROADCASTB X0, X0                          \
	VMOVDQU      X0, (OUT)                       \
	MOVBLZX      AH, BX                          \
	CMPL         BX, $16                         \
	JA           long                            \
back:                                            \
	ADDQ         BX, OUT                         \
	RORXQ        $32, ENTRY, DX                  \
	MOVL         DX, (OUT)                       \
	RORXL        $16, ENTRY, CX                  \
	MOVBLZX      CX, CX                          \
	ADDQ         CX, OUT                         \
	SHLL         $3, CX                          \
	SHLQ         $8, DX                          \
	ORQ          LAST, DX                        \
	SHRXQ        CX, DX, DX                      \
	MOVBLZX      DX, LAST

#define LONG_RUN(long, more, back) \
long:                       \
	MOVL    $16, CX         \
more:                       \
	VMOVDQU X0, (OUT)(CX*1) \
	ADDL    $16, CX         \
	CMPL    CX, BX          \
	JB      more            \
	JMP     back

// func bundlesAVX2(d *decoder)
TEXT ·bundlesAVX2(SB), NOSPLIT, $0-8
	MOVQ    d+0(FP), R15
	LEAQ    decoder_bundles(R15), CODES
	MOVQ    decoder_src(R15), IN
	MOVQ    (decoder_src+8)(R15), INEND
	LEAQ    -const_inMargin(IN)(INEND*1), INEND
	ADDQ    decoder_in(R15), IN
	MOVQ    decoder_dst(R15), OUT
	MOVQ    (decoder_dst+8)(R15), OUTEND
	LEAQ    -const_bundleMargin(OUT)(OUTEND*1), OUTEND
	ADDQ    decoder_out(R15), OUT
	MOVQ    decoder_bits(R15), BITS
	MOVQ    decoder_count(R15), COUNT
	MOVBLZX -1(OUT), LAST

	PCALIGN $32
turn:
	CMPQ IN, INEND
	JA   done
	CMPQ OUT, OUTEND
	JA   done
	REFILL
	BUNDLE(long0, back0)
	BUNDLE(long1, back1)
	BUNDLE(long2, back2)
	BUNDLE(long3, back3)
	BUNDLE(long4, back4)
	TESTQ ENTRY, ENTRY
	JNZ   turn

done:
	SUBQ    decoder_src(R15), IN
	MOVQ    IN, decoder_in(R15)
	SUBQ    decoder_dst(R15), OUT
	MOVQ    OUT, decoder_out(R15)
	MOVQ    BITS, decoder_bits(R15)
	MOVBLZX COUNT, COUNT
	MOVQ    COUNT, decoder_count(R15)
	RET

	LONG_RUN(long0, more0, back0)
	LONG_RUN(long1, more1, back1)
	LONG_RUN(long2, more2, back2)
	LONG_RUN(long3, more3, back3)
	LONG_RUN(long4, more4, back4)
