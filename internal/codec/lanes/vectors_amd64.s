//go:build !purego

#include "textflag.h"

// func swap16AVX2(b *byte, n int)
TEXT ·swap16AVX2(SB), NOSPLIT, $0-16
	MOVQ b+0(FP), SI
	MOVQ n+8(FP), CX

loop:
	VMOVDQU (SI), Y0
	VPSLLW  $8, Y0, Y1
	VPSRLW  $8, Y0, Y0
	VPOR    Y0, Y1, Y0
	VMOVDQU Y0, (SI)
	ADDQ    $32, SI
	SUBQ    $32, CX
	JNZ     loop
	VZEROUPPER
	RET

// func andAVX2(b *byte, n int, mask uint64)
TEXT ·andAVX2(SB), NOSPLIT, $0-24
	MOVQ         b+0(FP), SI
	MOVQ         n+8(FP), CX
	VPBROADCASTQ mask+16(FP), Y1

loop:
	VPAND   (SI), Y1, Y0
	VMOVDQU Y0, (SI)
	ADDQ    $32, SI
	SUBQ    $32, CX
	JNZ     loop
	VZEROUPPER
	RET

// func extractAVX2(dst *uint8, src *uint16, n int, keep, shift uint64)
TEXT ·extractAVX2(SB), NOSPLIT, $0-40
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	VMOVQ        keep+24(FP), X2
	VPBROADCASTW X2, Y2
	VMOVQ        shift+32(FP), X3

loop:
	VPAND     (SI), Y2, Y0
	VPAND     32(SI), Y2, Y1
	VPSRLW    X3, Y0, Y0
	VPSRLW    X3, Y1, Y1
	VPACKUSWB Y1, Y0, Y0
	VPERMQ    $0xD8, Y0, Y0 // packing works within each half of the register
	VMOVDQU   Y0, (DI)
	ADDQ      $64, SI
	ADDQ      $32, DI
	SUBQ      $32, CX
	JNZ       loop
	VZEROUPPER
	RET

// func replaceNaNAVX2(values *float32, n int, fill float32)
TEXT ·replaceNaNAVX2(SB), NOSPLIT, $0-20
	MOVQ         values+0(FP), SI
	MOVQ         n+8(FP), CX
	VBROADCASTSS fill+16(FP), Y2

loop:
	VMOVUPS   (SI), Y0
	VCMPPS    $3, Y0, Y0, Y1 // unordered
	VBLENDVPS Y1, Y2, Y0, Y0
	VMOVUPS   Y0, (SI)
	ADDQ      $32, SI
	SUBQ      $8, CX
	JNZ       loop
	VZEROUPPER
	RET

// func exceedsAVX2(values *float32, n int, limit float32) bool
TEXT ·exceedsAVX2(SB), NOSPLIT, $0-25
	MOVQ         values+0(FP), SI
	MOVQ         n+8(FP), CX
	VBROADCASTSS limit+16(FP), Y2
	VPCMPEQD     Y3, Y3, Y3
	VPSRLD       $1, Y3, Y3       // all but the sign
	VPXOR        Y1, Y1, Y1

loop:
	VANDPS (SI), Y3, Y0
	VCMPPS $30, Y2, Y0, Y0 // greater, and ordered
	VORPS  Y0, Y1, Y1
	ADDQ   $32, SI
	SUBQ   $8, CX
	JNZ    loop
	VPTEST Y1, Y1
	SETNE  ret+24(FP)
	VZEROUPPER
	RET
