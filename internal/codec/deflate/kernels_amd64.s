//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The bytes 64, 63, ... 1.
DATA weights<>+0(SB)/8, $0x393a3b3c3d3e3f40
DATA weights<>+8(SB)/8, $0x3132333435363738
DATA weights<>+16(SB)/8, $0x292a2b2c2d2e2f30
DATA weights<>+24(SB)/8, $0x2122232425262728
DATA weights<>+32(SB)/8, $0x191a1b1c1d1e1f20
DATA weights<>+40(SB)/8, $0x1112131415161718
DATA weights<>+48(SB)/8, $0x090a0b0c0d0e0f10
DATA weights<>+56(SB)/8, $0x0102030405060708
GLOBL weights<>(SB), RODATA|NOPTR, $64

// TOTAL adds the four quadwords of y, whose lower half is x, into r.
#define TOTAL(y, x, r) \
	VEXTRACTI128 $1, y, X4; \
	VPADDQ       X4, x, x;  \
	VPSRLDQ      $8, x, X4; \
	VPADDQ       X4, x, x;  \
	VMOVQ        x, r

// func adlerSumsAVX2(data []byte) (sum, weighted uint64)
TEXT ·adlerSumsAVX2(SB), NOSPLIT, $0-40
	MOVQ     data_base+0(FP), SI
	MOVQ     data_len+8(FP), CX
	VMOVDQU  weights<>+0(SB), Y8
	VMOVDQU  weights<>+32(SB), Y9
	VPCMPEQW Y10, Y10, Y10
	VPSRLW   $15, Y10, Y10        // words of 1
	VPXOR    Y11, Y11, Y11
	VPXOR    Y0, Y0, Y0           // the sum, in quadwords
	VPXOR    Y1, Y1, Y1           // the sum of the sums before each step, in quadwords
	VPXOR    Y2, Y2, Y2           // the weighted sums within steps, in doublewords

step:
	VMOVDQU    (SI), Y4
	VMOVDQU    32(SI), Y5
	VPADDQ     Y0, Y1, Y1
	VPSADBW    Y11, Y4, Y6
	VPSADBW    Y11, Y5, Y7
	VPADDQ     Y6, Y7, Y7
	VPADDQ     Y7, Y0, Y0
	VPMADDUBSW Y8, Y4, Y4
	VPMADDUBSW Y9, Y5, Y5
	VPMADDWD   Y10, Y4, Y4
	VPMADDWD   Y10, Y5, Y5
	VPADDD     Y4, Y5, Y5
	VPADDD     Y5, Y2, Y2
	ADDQ       $64, SI
	SUBQ       $64, CX
	JG         step

	VPSLLQ     $6, Y1, Y1
	VPUNPCKLDQ Y11, Y2, Y3
	VPUNPCKHDQ Y11, Y2, Y2
	VPADDQ     Y2, Y1, Y1
	VPADDQ     Y3, Y1, Y1
	TOTAL(Y0, X0, AX)
	TOTAL(Y1, X1, BX)
	MOVQ       AX, sum+24(FP)
	MOVQ       BX, weighted+32(FP)
	VZEROUPPER
	RET

// func markRepeatsAVX2(words []uint64, src []byte)
TEXT ·markRepeatsAVX2(SB), NOSPLIT, $0-48
	MOVQ words_base+0(FP), DI
	MOVQ words_len+8(FP), CX
	MOVQ src_base+24(FP), SI

word:
	VMOVDQU   1(SI), Y0
	VMOVDQU   33(SI), Y1
	VPCMPEQB  (SI), Y0, Y0
	VPCMPEQB  32(SI), Y1, Y1
	VPMOVMSKB Y0, AX
	VPMOVMSKB Y1, BX
	MOVL      AX, (DI)
	MOVL      BX, 4(DI)
	ADDQ      $64, SI
	ADDQ      $8, DI
	DECQ      CX
	JG        word
	VZEROUPPER
	RET

// ADD_CODE adds the code in r, which it destroys, to the pending bits in R8.
// Their count is the low byte of R9; what gathers above it is never looked at.
#define ADD_CODE(r) \
	MOVL  r, R13;       \
	SHRL  $8, R13;      \
	SHLXQ R9, R13, R13; \
	ORQ   R13, R8;      \
	ADDL  r, R9

// FLUSH moves the whole bytes among the pending bits to DI.
#define FLUSH \
	MOVQ  R8, (DI);    \
	MOVL  R9, R13;     \
	ANDL  $56, R13;    \
	SHRXQ R13, R8, R8; \
	SHRL  $3, R13;     \
	ADDQ  R13, DI;     \
	ANDL  $7, R9

// ADD_LITERAL adds the code of the byte at that address.
#define ADD_LITERAL(address) \
	MOVBLZX address, AX;                     \
	MOVL    runCoder_symbols(R10)(AX*4), AX; \
	ADD_CODE(AX)

// func writeWordsBMI2(c *runCoder, w *bitWriter, words []uint64, src []byte) int
TEXT ·writeWordsBMI2(SB), NOSPLIT, $0-72
	MOVQ   c+0(FP), R10
	MOVQ   w+8(FP), AX
	MOVQ   bitWriter_buf(AX), DI
	ADDQ   (bitWriter_buf+8)(AX), DI
	MOVQ   bitWriter_pending(AX), R8
	MOVQ   bitWriter_count(AX), R9
	MOVQ   words_base+16(FP), R11
	XORQ   R12, R12                  // the words done
	MOVQ   src_base+40(FP), SI       // the bytes of this word
	TZCNTQ (R11), DX                 // the position after the last literal, from SI

word:
	MOVQ   (R11)(R12*8), BX
	TZCNTQ BX, CX
	JC     next
	SUBQ   DX, CX
	CMPQ   CX, $const_maxRun
	JG     done
	CMPQ   BX, $-1
	JE     dense

literal:
	TZCNTQ BX, CX
	MOVQ   CX, AX
	SUBQ   DX, AX
	LEAQ   1(CX), DX
	MOVL   runCoder_runs(R10)(AX*4), AX
	ADD_CODE(AX)
	ADD_LITERAL((SI)(CX*1))
	FLUSH
	BLSRQ  BX, BX
	JNZ    literal

next:
	ADDQ $64, SI
	SUBQ $64, DX
	INCQ R12
	CMPQ R12, words_len+24(FP)
	JL   word

done:
	MOVQ w+8(FP), AX
	SUBQ bitWriter_buf(AX), DI
	MOVQ DI, (bitWriter_buf+8)(AX)
	MOVQ R8, bitWriter_pending(AX)
	MOVQ R9, bitWriter_count(AX)
	MOVQ R12, ret+64(FP)
	RET

dense: // a run, and then 64 literals, four at a time
	MOVL runCoder_runs(R10)(CX*4), AX
	ADD_CODE(AX)
	FLUSH
	XORL DX, DX

four:
	ADD_LITERAL(0(SI)(DX*1))
	ADD_LITERAL(1(SI)(DX*1))
	ADD_LITERAL(2(SI)(DX*1))
	ADD_LITERAL(3(SI)(DX*1))
	FLUSH
	ADDL $4, DX
	CMPL DX, $64
	JL   four
	JMP  next
