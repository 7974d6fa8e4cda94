//go:build !purego

#include "textflag.h"

// A shift of 0 picks a pixel's count for a lane, and one of 32 its weight.
DATA fromLanes<>+0(SB)/4, $0x20002000 // count, weight, count, weight
GLOBL fromLanes<>(SB), RODATA, $4
DATA toLanes<>+0(SB)/4, $0x20000020 // weight, count, count, weight
GLOBL toLanes<>(SB), RODATA, $4

// func addPairsAVX2(table []sums, from, to *pixel)
TEXT ·addPairsAVX2(SB), NOSPLIT, $0-40
	MOVQ table_base+0(FP), DI
	MOVQ table_len+8(FP), CX
	MOVQ from+24(FP), SI
	MOVQ to+32(FP), DX
	VPMOVZXBQ fromLanes<>(SB), Y6
	VPMOVZXBQ toLanes<>(SB), Y7
	VPXOR Y4, Y4, Y4 // a, b, ab, n
	VPXOR X5, X5, X5 // aa, bb
	XORQ AX, AX

pair:
	VPBROADCASTQ (SI)(AX*8), Y0
	VPBROADCASTQ (DX)(AX*8), Y1
	VPSRLVQ Y6, Y0, Y0
	VPSRLVQ Y7, Y1, Y1
	VPMULDQ Y0, Y1, Y0
	VPMULDQ X0, X0, X1
	VPADDQ Y0, Y4, Y4
	VPADDQ X1, X5, X5
	VPADDQ (DI), Y4, Y0
	VPADDQ 32(DI), X5, X1
	VMOVDQU Y0, (DI)
	VMOVDQU X1, 32(DI)
	ADDQ $48, DI
	INCQ AX
	CMPQ AX, CX
	JLT pair
	VZEROUPPER
	RET
