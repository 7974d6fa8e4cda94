//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define QUAD(name, value) \
	DATA  name<>+0(SB)/8, value  \
	DATA  name<>+8(SB)/8, value  \
	DATA  name<>+16(SB)/8, value \
	DATA  name<>+24(SB)/8, value \
	GLOBL name<>(SB), RODATA|NOPTR, $32

QUAD(half, $0.5)
QUAD(quarterTurn, $90.0)
QUAD(halfTurn, $180.0)
QUAD(backHalfTurn, $-180.0)
QUAD(turn, $360.0)
QUAD(perHalfTurn, $0.005555555555555556)
QUAD(perTurn, $0.002777777777777778)

// Pairs of float32.
QUAD(magnitude, $0x7fffffff7fffffff)
QUAD(largest, $0x7f7fffff7f7fffff)
QUAD(mostLat, $0x42b4000042b40000) // 90
QUAD(mostLon, $0x43b4000043b40000) // 360

#define LESS          $0x11
#define LESS_EQUAL    $0x12
#define GREATER_EQUAL $0x1d
#define GREATER       $0x1e
#define DOWN          $9

#define SIEVE    DI
#define PIXEL    SI
#define STARTS   R8
#define USABLE   R9  // a bit for each lane
#define EAST     R10
#define FLOOR    Y15
#define EDGE     Y14
#define ROWS     Y13
#define LAST_ROW X12
#define ONES     X11

// QUOTIENT truncates x and divides it by a whole number, given its reciprocal.
// Adding a half keeps the rounded product clear of the next whole number.
#define QUOTIENT(x, reciprocal, to) \
	VROUNDPD    DOWN, x, x              \
	VADDPD      half<>(SB), x, x        \
	VMULPD      reciprocal<>(SB), x, x  \
	VCVTTPD2DQY x, to

// LOCATE replaces four latitudes with their bins, and says which are east of the edge.
#define LOCATE(lat, lon, east) \
	VCVTPS2PD    lat, Y4                            \
	VADDPD       quarterTurn<>(SB), Y4, Y4          \
	VMULPD       ROWS, Y4, Y4                       \
	QUOTIENT(Y4, perHalfTurn, X4)                   \
	VPMINSD      LAST_ROW, X4, X4                   \
	VPCMPEQD     Y5, Y5, Y5                         \
	VPXOR        Y6, Y6, Y6                         \
	VPGATHERDQ   Y5, (STARTS)(X4*4), Y6             \
	VEXTRACTI128 $1, Y6, X7                         \
	VSHUFPS      $0x88, X7, X6, lat                 \
	VSHUFPS      $0xdd, X7, X6, X6                  \
	VPSUBD       lat, X6, X6                        \
	VCVTPS2PD    lon, Y4                            \
	VCMPPD       GREATER, halfTurn<>(SB), Y4, Y5    \
	VCMPPD       LESS, backHalfTurn<>(SB), Y4, Y7   \
	VANDPD       turn<>(SB), Y5, Y5                 \
	VANDPD       turn<>(SB), Y7, Y7                 \
	VSUBPD       Y5, Y4, Y4                         \
	VADDPD       Y7, Y4, Y4                         \
	VCMPPD       GREATER_EQUAL, EDGE, Y4, Y5        \
	VMOVMSKPD    Y5, east                           \
	VADDPD       halfTurn<>(SB), Y4, Y4             \
	VCVTDQ2PD    X6, Y5                             \
	VMULPD       Y5, Y4, Y4                         \
	QUOTIENT(Y4, perTurn, X4)                       \
	VPSUBD       ONES, X6, X6                       \
	VPMINSD      X6, X4, X4                         \
	VPADDD       X4, lat, lat

// TALLY adds the usable lanes to a count.
#define TALLY(count) \
	POPCNTL USABLE, AX \
	ADDQ    AX, count(SIEVE)

// APPEND adds a set of lanes to a side: their pixels, from that in Y1, and their bins in Y0.
#define APPEND(set, side) \
	LEAQ      ·laneLists(SB), AX                \
	VPMOVZXBD (AX)(set*8), Y4                   \
	VPERMD    Y0, Y4, Y5                        \
	VPADDD    Y1, Y4, Y4                        \
	MOVQ      (side+hits_bins+8)(SIEVE), CX     \
	MOVQ      (side+hits_pixels)(SIEVE), AX     \
	VMOVDQU   Y4, (AX)(CX*4)                    \
	MOVQ      (side+hits_bins)(SIEVE), AX       \
	VMOVDQU   Y5, (AX)(CX*4)                    \
	POPCNTL   set, AX                           \
	ADDQ      AX, CX                            \
	MOVQ      CX, (side+hits_pixels+8)(SIEVE)   \
	MOVQ      CX, (side+hits_bins+8)(SIEVE)

// func siftAVX2(s *sieve, first, end int)
TEXT ·siftAVX2(SB), NOSPLIT, $0-24
	MOVQ         s+0(FP), SIEVE
	MOVQ         first+8(FP), PIXEL
	MOVQ         (sieve_block+Block_Masked)(SIEVE), R11
	MOVQ         (sieve_block+Block_Lat)(SIEVE), R12
	MOVQ         (sieve_block+Block_Lon)(SIEVE), R13
	MOVQ         sieve_starts(SIEVE), STARTS
	VBROADCASTSS sieve_floor(SIEVE), FLOOR
	VBROADCASTSD sieve_edge(SIEVE), EDGE
	VPCMPEQD     ONES, ONES, ONES
	VPSRLD       $31, ONES, ONES
	VPBROADCASTD (sieve_starts+8)(SIEVE), LAST_ROW
	VPSUBD       ONES, LAST_ROW, LAST_ROW
	VCVTDQ2PD    LAST_ROW, ROWS
	VPSUBD       ONES, LAST_ROW, LAST_ROW
	MOVQ         $0x0101010101010101, R15

group:
	CMPQ      R15, (R11)(PIXEL*1)
	JEQ       next
	VPMOVZXBD (R11)(PIXEL*1), Y8
	VPXOR     Y0, Y0, Y0
	VPCMPEQD  Y0, Y8, Y8          // the usable lanes
	VMOVMSKPS Y8, USABLE
	TALLY(sieve_unmasked)

	MOVQ  (sieve_block+Block_Values)(SIEVE), BX
	MOVQ  (sieve_block+Block_Values+8)(SIEVE), CX
	TESTQ CX, CX
	JEQ   positions

parameter:
	MOVQ    (BX), AX
	VMOVUPS (AX)(PIXEL*4), Y0
	VCMPPS  GREATER, FLOOR, Y0, Y1
	VCMPPS  LESS_EQUAL, largest<>(SB), Y0, Y0
	VANDPS  Y1, Y8, Y8
	VANDPS  Y0, Y8, Y8
	ADDQ    $24, BX
	DECQ    CX
	JNE     parameter
	VMOVMSKPS Y8, USABLE

positions:
	TALLY(sieve_inRange)
	VMOVUPS   (R12)(PIXEL*4), Y0
	VMOVUPS   (R13)(PIXEL*4), Y1
	VANDPS    magnitude<>(SB), Y0, Y2
	VANDPS    magnitude<>(SB), Y1, Y3
	VCMPPS    LESS_EQUAL, mostLat<>(SB), Y2, Y2
	VCMPPS    LESS_EQUAL, mostLon<>(SB), Y3, Y3
	VANDPS    Y2, Y8, Y8
	VANDPS    Y3, Y8, Y8
	VMOVMSKPS Y8, USABLE

	// The other lanes go to 0 N, 0 E, which is on the grid.
	VANDPS       Y8, Y0, Y0
	VANDPS       Y8, Y1, Y1
	VEXTRACTF128 $1, Y0, X2
	VEXTRACTF128 $1, Y1, X3
	LOCATE(X0, X1, EAST)
	LOCATE(X2, X3, DX)
	VINSERTI128  $1, X2, Y0, Y0
	SHLL         $4, DX
	ORL          DX, EAST
	ANDL         USABLE, EAST
	XORL         EAST, USABLE
	VMOVD        PIXEL, X1
	VPBROADCASTD X1, Y1
	APPEND(USABLE, sieve_west)
	APPEND(EAST, sieve_east)

next:
	ADDQ $8, PIXEL
	CMPQ PIXEL, end+16(FP)
	JLT  group
	VZEROUPPER
	RET

// func addValuesAVX(dst []moments, cellOf, pixels []uint32, values []float32)
TEXT ·addValuesAVX(SB), NOSPLIT, $0-96
	MOVQ   dst_base+0(FP), DI
	MOVQ   cellOf_base+24(FP), R8
	MOVQ   pixels_base+48(FP), R9
	MOVQ   pixels_len+56(FP), R10
	MOVQ   values_base+72(FP), SI
	MOVQ   $0x3ff0000000000000, AX
	VMOVQ  AX, X3                  // 1
	XORL   CX, CX
	JMP    test

pixel:
	MOVL         (R9)(CX*4), AX
	MOVL         (R8)(CX*4), BX
	VBROADCASTSS (SI)(AX*4), X0
	VCVTPS2PD    X0, X0
	VMOVSD       X3, X0, X1
	VMULPD       X1, X0, X0      // x and its square
	SHLQ         $4, BX
	VADDPD       (DI)(BX*1), X0, X0
	VMOVUPD      X0, (DI)(BX*1)
	INCQ         CX

test:
	CMPQ CX, R10
	JLT  pixel
	RET
