//go:build !purego

#include "go_asm.h"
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

// func hasZeroAVX2(values *float32, n int) bool
TEXT ·hasZeroAVX2(SB), NOSPLIT, $0-17
	MOVQ  values+0(FP), SI
	MOVQ  n+8(FP), CX
	VPXOR Y1, Y1, Y1
	VPXOR Y2, Y2, Y2

loop:
	VCMPPS $0, (SI), Y2, Y0   // equal
	VCMPPS $0, 32(SI), Y2, Y3
	VORPS  Y0, Y3, Y0
	VORPS  Y0, Y1, Y1
	ADDQ   $64, SI
	SUBQ   $16, CX
	JNZ    loop
	VPTEST Y1, Y1
	SETNE  ret+16(FP)
	VZEROUPPER
	RET

// func screenAVX2(dst, src *float32, n int, limits *[4]float32)
TEXT ·screenAVX2(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVQ         limits+24(FP), AX
	VBROADCASTSS 0(AX), Y4
	VBROADCASTSS 4(AX), Y5
	VBROADCASTSS 8(AX), Y6
	VBROADCASTSS 12(AX), Y7

loop:
	VMOVUPS   (SI), Y0
	VCMPPS    $0, Y4, Y0, Y1  // equal
	VCMPPS    $17, Y5, Y0, Y2 // less, and ordered
	VCMPPS    $30, Y6, Y0, Y3 // greater, and ordered
	VORPS     Y2, Y1, Y1
	VORPS     Y3, Y1, Y1
	VBLENDVPS Y1, Y7, Y0, Y0
	VMOVUPS   Y0, (DI)
	ADDQ      $32, SI
	ADDQ      $32, DI
	SUBQ      $8, CX
	JNZ       loop
	VZEROUPPER
	RET

// CLEAR sets each lane of to where the word at that offset has no bit of the mask.
#define CLEAR(offset, to) \
	VPAND    offset(SI), Y4, to \
	VPCMPEQD Y5, to, to

// func hasBitsAVX2(dst *bool, words *uint32, n int, mask uint32, negated bool)
TEXT ·hasBitsAVX2(SB), NOSPLIT, $0-29
	MOVQ         dst+0(FP), DI
	MOVQ         words+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVL         mask+24(FP), AX
	VMOVD        AX, X4
	VPBROADCASTD X4, Y4
	VPXOR        Y5, Y5, Y5
	MOVBLZX      negated+28(FP), AX
	XORL         $1, AX
	VMOVD        AX, X6
	VPBROADCASTB X6, Y6                  // the result for a word that has a bit
	MOVQ         $0x0703060205010400, AX
	VMOVQ        AX, X7
	VPMOVZXBD    X7, Y7                  // undoes packing, which works within each half of the register

loop:
	CLEAR(0, Y0)
	CLEAR(32, Y1)
	CLEAR(64, Y2)
	CLEAR(96, Y3)
	VPACKSSDW Y1, Y0, Y0
	VPACKSSDW Y3, Y2, Y2
	VPACKSSWB Y2, Y0, Y0
	VPERMD    Y0, Y7, Y0
	VPABSB    Y0, Y0
	VPXOR     Y6, Y0, Y0
	VMOVDQU   Y0, (DI)
	ADDQ      $128, SI
	ADDQ      $32, DI
	SUBQ      $32, CX
	JNZ       loop
	VZEROUPPER
	RET

// SCALE stores the values of the four counts in x.
#define SCALE(x, to) \
	VCVTDQ2PD  x, Y2            \
	VCMPPD     $0, Y10, Y2, Y3  \
	VCMPPD     $17, Y11, Y2, Y4 \
	VCMPPD     $30, Y12, Y2, Y5 \
	VORPD      Y4, Y3, Y3       \
	VORPD      Y5, Y3, Y3       \
	VMULPD     Y8, Y2, Y2       \
	VADDPD     Y9, Y2, Y2       \
	VBLENDVPD  Y3, Y13, Y2, Y2  \
	VCVTPD2PSY Y2, X2           \
	VMOVUPS    X2, to

// func scaleAVX2(dst *float32, words unsafe.Pointer, n int, s *Scaling, offset uint32, nan float64)
TEXT ·scaleAVX2(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DI
	MOVQ         words+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVQ         s+24(FP), AX
	VBROADCASTSD Scaling_Slope(AX), Y8
	VBROADCASTSD Scaling_Intercept(AX), Y9
	VBROADCASTSD Scaling_Fill(AX), Y10
	VBROADCASTSD Scaling_Low(AX), Y11
	VBROADCASTSD Scaling_High(AX), Y12
	VBROADCASTSD nan+40(FP), Y13
	VPBROADCASTW Scaling_Keep(AX), Y6
	MOVL         offset+32(FP), AX
	VMOVD        AX, X7
	VPBROADCASTD X7, Y7

loop:
	VPMOVZXWD    (SI), Y0
	VPAND        Y6, Y0, Y0
	VPXOR        Y7, Y0, Y0
	VPSUBD       Y7, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	SCALE(X0, (DI))
	SCALE(X1, 16(DI))
	ADDQ         $16, SI
	ADDQ         $32, DI
	SUBQ         $8, CX
	JNZ          loop
	VZEROUPPER
	RET
