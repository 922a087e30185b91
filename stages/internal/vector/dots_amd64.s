//go:build !purego

#include "textflag.h"

// ADD_PRODUCT adds a register of the row times Y4 to its sums.
#define ADD_PRODUCT(row, sums) \
	VMULPD (row)(AX*8), Y4, Y5; \
	VADDPD Y5, sums, sums

// func dotsAVX2(dots *[lanes]float64, a, b, c, d, x *float64, n int)
TEXT ·dotsAVX2(SB), NOSPLIT, $0-56
	MOVQ   dots+0(FP), DI
	MOVQ   a+8(FP), R8
	MOVQ   b+16(FP), R9
	MOVQ   c+24(FP), R10
	MOVQ   d+32(FP), R11
	MOVQ   x+40(FP), SI
	MOVQ   n+48(FP), CX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	XORQ   AX, AX

next:
	VMOVUPD (SI)(AX*8), Y4
	ADD_PRODUCT(R8, Y0)
	ADD_PRODUCT(R9, Y1)
	ADD_PRODUCT(R10, Y2)
	ADD_PRODUCT(R11, Y3)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     next

	// Neighbouring lanes are added first, and then the halves of each register.
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x20, Y2, Y0, Y1
	VPERM2F128 $0x31, Y2, Y0, Y3
	VADDPD     Y3, Y1, Y1
	VMOVUPD    Y1, (DI)
	VZEROUPPER
	RET

// func overSumsAVX2(ratios, top, a, b *float64, n int)
TEXT ·overSumsAVX2(SB), NOSPLIT, $0-40
	MOVQ ratios+0(FP), DI
	MOVQ top+8(FP), SI
	MOVQ a+16(FP), R8
	MOVQ b+24(FP), R9
	MOVQ n+32(FP), CX
	XORQ AX, AX

next:
	VMOVUPD (R8)(AX*8), Y0
	VADDPD  (R9)(AX*8), Y0, Y0
	VMOVUPD (SI)(AX*8), Y1
	VDIVPD  Y0, Y1, Y1
	VMOVUPD Y1, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     next
	VZEROUPPER
	RET
