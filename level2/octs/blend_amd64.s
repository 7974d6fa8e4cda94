//go:build !purego

#include "textflag.h"

// TERMS sets sum to the terms of the node at BX, weighted by those at that offset from AX.
#define TERMS(offset, sum) \
	VBROADCASTSS (offset+0)(AX), sum \
	VBROADCASTSS (offset+4)(AX), Y4  \
	VBROADCASTSS (offset+8)(AX), Y5  \
	VMULPS       0(BX), sum, sum     \
	VMULPS       32(BX), Y4, Y4      \
	VMULPS       64(BX), Y5, Y5      \
	VADDPS       Y4, sum, sum        \
	VADDPS       Y5, sum, sum

// func blendAVX(dst *lanes, weights *stencil, a, b, c, d *node)
TEXT ·blendAVX(SB), NOSPLIT, $0-48
	MOVQ    weights+8(FP), AX
	MOVQ    a+16(FP), BX
	TERMS(0, Y0)
	MOVQ    b+24(FP), BX
	TERMS(12, Y1)
	MOVQ    c+32(FP), BX
	TERMS(24, Y2)
	MOVQ    d+40(FP), BX
	TERMS(36, Y3)
	VADDPS  Y1, Y0, Y0
	VADDPS  Y3, Y2, Y2
	VADDPS  Y2, Y0, Y0
	MOVQ    dst+0(FP), AX
	VMOVUPS Y0, (AX)
	VZEROUPPER
	RET
