//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define CODES   R8
#define PENDING R9
#define COUNT   R10 // of the highest bits of PENDING, which are yet to be written

// JOIN puts the code of the byte at that address above those in BX, and adds its length to DX.
#define JOIN(address) \
	MOVBLZX address, AX       \
	MOVQ    (CODES)(AX*8), AX \
	SHRXQ   AX, BX, BX        \
	ORQ     AX, BX            \
	ADDL    AX, DX

// func writeGroupsBMI2(w *bitWriter, codes *[256]uint64, literals []byte)
TEXT ·writeGroupsBMI2(SB), NOSPLIT, $0-40
	MOVQ w+0(FP), R11
	MOVQ codes+8(FP), CODES
	MOVQ literals_base+16(FP), SI
	MOVQ literals_len+24(FP), CX
	MOVQ bitWriter_dst(R11), DI
	ADDQ (bitWriter_dst+8)(R11), DI
	XORL PENDING, PENDING
	XORL COUNT, COUNT
	JMP  test

group:
	MOVBLZX 3(SI)(CX*1), AX
	MOVQ    (CODES)(AX*8), BX
	MOVL    BX, DX
	JOIN(2(SI)(CX*1))
	JOIN(1(SI)(CX*1))
	JOIN(0(SI)(CX*1))
	SHRXQ   DX, PENDING, PENDING
	ORQ     BX, PENDING
	ADDL    COUNT, DX
	MOVL    DX, COUNT
	ANDL    $7, COUNT
	MOVL    DX, AX
	NEGL    AX
	SHRXQ   AX, PENDING, AX
	MOVQ    AX, (DI)
	SHRL    $3, DX // a code's low 32 bits hold nothing but its length
	ADDQ    DX, DI

test:
	SUBQ $const_groupLen, CX
	JGE  group

	SUBQ  bitWriter_dst(R11), DI
	MOVQ  DI, (bitWriter_dst+8)(R11)
	MOVB  COUNT, bitWriter_n(R11)
	NOTL  COUNT
	SHRQ  $1, PENDING // and then by 63 less the count, as a shift by 64 is none
	SHRXQ COUNT, PENDING, PENDING
	MOVQ  PENDING, bitWriter_pending(R11)
	RET
