//go:build !purego

#include "textflag.h"

DATA ramp<>+0(SB)/8, $0.0
DATA ramp<>+8(SB)/8, $1.0
DATA ramp<>+16(SB)/8, $2.0
DATA ramp<>+24(SB)/8, $3.0
DATA ramp<>+32(SB)/8, $4.0
GLOBL ramp<>(SB), RODATA|NOPTR, $40

// STORE evaluates the polynomial in Y0 to Y3 at four pixels less the origin in Y4.
#define STORE(pixels, to) \
	VSUBPD     Y4, pixels, Y7; \
	VMULPD     Y3, Y7, Y8;     \
	VADDPD     Y2, Y8, Y8;     \
	VMULPD     Y7, Y8, Y8;     \
	VADDPD     Y1, Y8, Y8;     \
	VMULPD     Y7, Y8, Y8;     \
	VADDPD     Y0, Y8, Y8;     \
	VCVTPD2PSY Y8, X8;         \
	VMOVUPS    X8, to

// func tabulateAVX(dst []float32, p *polynomial, first, origin float64)
TEXT ·tabulateAVX(SB), NOSPLIT, $0-48
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         p+24(FP), AX
	VBROADCASTSD 0(AX), Y0
	VBROADCASTSD 8(AX), Y1
	VBROADCASTSD 16(AX), Y2
	VBROADCASTSD 24(AX), Y3
	VBROADCASTSD origin+40(FP), Y4
	VBROADCASTSD first+32(FP), Y5
	VADDPD       ramp<>(SB), Y5, Y5
	VBROADCASTSD ramp<>+32(SB), Y6

	// The last four come first. They may overlap the loop's, with equal values.
	SUBQ        $4, CX
	VCVTSI2SDQ  CX, X6, X9
	VMOVDDUP    X9, X9
	VINSERTF128 $1, X9, Y9, Y9
	VADDPD      Y5, Y9, Y9
	STORE(Y9, (DI)(CX*4))
	TESTQ       CX, CX
	JEQ         done

loop:
	STORE(Y5, (DI))
	VADDPD Y6, Y5, Y5
	ADDQ   $16, DI
	SUBQ   $4, CX
	JGT    loop

done:
	VZEROUPPER
	RET
