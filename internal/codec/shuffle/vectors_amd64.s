//go:build !purego

#include "textflag.h"

// Each half of the registers holds 16 elements of 2^k bytes, so a byte's
// position has 4 bits for its element above k for its plane. Interleaving the
// first registers with the last turns those bits left by one: 4 such rounds
// make planes of elements, and k rounds make elements of planes.

#define INTERLEAVE(a, b, low, high) \
	VPUNPCKLBW b, a, low; \
	VPUNPCKHBW b, a, high

// THERE is a round from Y0 and up to Y8 and up, and BACK is one the other way.
#define THERE2 INTERLEAVE(Y0, Y1, Y8, Y9)
#define BACK2 INTERLEAVE(Y8, Y9, Y0, Y1)
#define THERE4 INTERLEAVE(Y0, Y2, Y8, Y9); INTERLEAVE(Y1, Y3, Y10, Y11)
#define BACK4 INTERLEAVE(Y8, Y10, Y0, Y1); INTERLEAVE(Y9, Y11, Y2, Y3)
#define THERE8 INTERLEAVE(Y0, Y4, Y8, Y9); INTERLEAVE(Y1, Y5, Y10, Y11); INTERLEAVE(Y2, Y6, Y12, Y13); INTERLEAVE(Y3, Y7, Y14, Y15)
#define BACK8 INTERLEAVE(Y8, Y12, Y0, Y1); INTERLEAVE(Y9, Y13, Y2, Y3); INTERLEAVE(Y10, Y14, Y4, Y5); INTERLEAVE(Y11, Y15, Y6, Y7)

// LOAD and STORE move the i-th 16 bytes of both halves of 32 elements at SI.
#define LOAD(i, size, x, y) \
	VMOVDQU     (16*i)(SI), x; \
	VINSERTI128 $1, (16*(i+size))(SI), y, y

#define STORE(i, size, x, y) \
	VMOVDQU      x, (16*i)(SI); \
	VEXTRACTI128 $1, y, (16*(i+size))(SI)

// Planes 0 to 3 lie at multiples of AX from DI, and planes 4 to 7 from DX. BX is 3*AX.
#define STRIDES \
	LEAQ (AX)(AX*2), BX; \
	LEAQ (DI)(AX*4), DX

// NEXT moves on by 32 elements, and compares the count that is left with 0.
#define NEXT(size) \
	ADDQ $(32*size), SI; \
	ADDQ $32, DI;        \
	ADDQ $32, DX;        \
	SUBQ $32, CX

// func split2(elements, planes *byte, n, count int)
TEXT ·split2(SB), NOSPLIT, $0-32
	MOVQ elements+0(FP), SI
	MOVQ planes+8(FP), DI
	MOVQ n+16(FP), AX
	MOVQ count+24(FP), CX
	STRIDES

loop:
	LOAD(0, 2, X0, Y0)
	LOAD(1, 2, X1, Y1)
	THERE2
	BACK2
	THERE2
	BACK2
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, (DI)(AX*1)
	NEXT(2)
	JG loop
	VZEROUPPER
	RET

// func split4(elements, planes *byte, n, count int)
TEXT ·split4(SB), NOSPLIT, $0-32
	MOVQ elements+0(FP), SI
	MOVQ planes+8(FP), DI
	MOVQ n+16(FP), AX
	MOVQ count+24(FP), CX
	STRIDES

loop:
	LOAD(0, 4, X0, Y0)
	LOAD(1, 4, X1, Y1)
	LOAD(2, 4, X2, Y2)
	LOAD(3, 4, X3, Y3)
	THERE4
	BACK4
	THERE4
	BACK4
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, (DI)(AX*1)
	VMOVDQU Y2, (DI)(AX*2)
	VMOVDQU Y3, (DI)(BX*1)
	NEXT(4)
	JG loop
	VZEROUPPER
	RET

// func split8(elements, planes *byte, n, count int)
TEXT ·split8(SB), NOSPLIT, $0-32
	MOVQ elements+0(FP), SI
	MOVQ planes+8(FP), DI
	MOVQ n+16(FP), AX
	MOVQ count+24(FP), CX
	STRIDES

loop:
	LOAD(0, 8, X0, Y0)
	LOAD(1, 8, X1, Y1)
	LOAD(2, 8, X2, Y2)
	LOAD(3, 8, X3, Y3)
	LOAD(4, 8, X4, Y4)
	LOAD(5, 8, X5, Y5)
	LOAD(6, 8, X6, Y6)
	LOAD(7, 8, X7, Y7)
	THERE8
	BACK8
	THERE8
	BACK8
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, (DI)(AX*1)
	VMOVDQU Y2, (DI)(AX*2)
	VMOVDQU Y3, (DI)(BX*1)
	VMOVDQU Y4, (DX)
	VMOVDQU Y5, (DX)(AX*1)
	VMOVDQU Y6, (DX)(AX*2)
	VMOVDQU Y7, (DX)(BX*1)
	NEXT(8)
	JG loop
	VZEROUPPER
	RET

// func join2(elements, planes *byte, n, count int)
TEXT ·join2(SB), NOSPLIT, $0-32
	MOVQ elements+0(FP), SI
	MOVQ planes+8(FP), DI
	MOVQ n+16(FP), AX
	MOVQ count+24(FP), CX
	STRIDES

loop:
	VMOVDQU (DI), Y0
	VMOVDQU (DI)(AX*1), Y1
	THERE2
	STORE(0, 2, X8, Y8)
	STORE(1, 2, X9, Y9)
	NEXT(2)
	JG loop
	VZEROUPPER
	RET

// func join4(elements, planes *byte, n, count int)
TEXT ·join4(SB), NOSPLIT, $0-32
	MOVQ elements+0(FP), SI
	MOVQ planes+8(FP), DI
	MOVQ n+16(FP), AX
	MOVQ count+24(FP), CX
	STRIDES

loop:
	VMOVDQU (DI), Y0
	VMOVDQU (DI)(AX*1), Y1
	VMOVDQU (DI)(AX*2), Y2
	VMOVDQU (DI)(BX*1), Y3
	THERE4
	BACK4
	STORE(0, 4, X0, Y0)
	STORE(1, 4, X1, Y1)
	STORE(2, 4, X2, Y2)
	STORE(3, 4, X3, Y3)
	NEXT(4)
	JG loop
	VZEROUPPER
	RET

// func join8(elements, planes *byte, n, count int)
TEXT ·join8(SB), NOSPLIT, $0-32
	MOVQ elements+0(FP), SI
	MOVQ planes+8(FP), DI
	MOVQ n+16(FP), AX
	MOVQ count+24(FP), CX
	STRIDES

loop:
	VMOVDQU (DI), Y0
	VMOVDQU (DI)(AX*1), Y1
	VMOVDQU (DI)(AX*2), Y2
	VMOVDQU (DI)(BX*1), Y3
	VMOVDQU (DX), Y4
	VMOVDQU (DX)(AX*1), Y5
	VMOVDQU (DX)(AX*2), Y6
	VMOVDQU (DX)(BX*1), Y7
	THERE8
	BACK8
	THERE8
	STORE(0, 8, X8, Y8)
	STORE(1, 8, X9, Y9)
	STORE(2, 8, X10, Y10)
	STORE(3, 8, X11, Y11)
	STORE(4, 8, X12, Y12)
	STORE(5, 8, X13, Y13)
	STORE(6, 8, X14, Y14)
	STORE(7, 8, X15, Y15)
	NEXT(8)
	JG loop
	VZEROUPPER
	RET
