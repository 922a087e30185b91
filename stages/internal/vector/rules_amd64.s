//go:build !purego

#include "go_asm.h"
#include "textflag.h"

DATA  constants<>+0(SB)/8, $1.0
DATA  constants<>+8(SB)/8, $0x7ff0000000000000
GLOBL constants<>(SB), RODATA|NOPTR, $16

// SPREAD gives the shares under the two smooth rules. Y14 holds ones.
#define SPREAD(weakness, probabilistic, multi) \
	VMOVUPD (weakness)(AX*8), Y10; \
	VMULPD  Choosers_Ours(SI), Y10, Y11; \
	VADDPD  Y14, Y11, Y11; \
	VMULPD  Choosers_All(SI), Y10, Y12; \
	VADDPD  Y14, Y12, Y12; \
	VDIVPD  Y12, Y11, probabilistic; \
	VMULPD  Choosers_Rivals(SI), Y10, Y12; \
	VADDPD  Y14, Y12, Y12; \
	VDIVPD  Y12, Y14, Y12; \
	VMAXPD  Choosers_Before(SI), Y12, multi

// BLEND gives the value of the layer at BX, whose deterministic part is in Y12.
#define BLEND(probabilistic, multi, value, high) \
	VMULPD Layer_Probabilistic(BX), probabilistic, value; \
	VADDPD value, Y12, value; \
	VMULPD Layer_Multi(BX), multi, Y13; \
	VADDPD Y13, value, value; \
	VMAXPD value, high, high

// STEP takes the value as the lowest where Y12 says so, and adds the layer's part.
#define STEP(value, high, low, sum) \
	VBLENDVPD Y12, value, low, low; \
	VADDPD    low, high, Y13; \
	VMULPD    Layer_Step(BX), Y13, Y13; \
	VADDPD    Y13, sum, sum

// func chordsAVX2(t0, t1 *float64, groups *Choosers, n int)
// For the two ends, Y0-Y3 are the smooth shares, Y4-Y5 the highest values, Y6-Y7 the lowest and Y8-Y9 the sums.
TEXT ·chordsAVX2(SB), NOSPLIT, $0-32
	MOVQ         t0+0(FP), R8
	MOVQ         t1+8(FP), R9
	MOVQ         groups+16(FP), SI
	MOVQ         n+24(FP), CX
	XORQ         AX, AX

group:
	VBROADCASTSD constants<>+0(SB), Y14
	SPREAD(R8, Y0, Y1)
	SPREAD(R9, Y2, Y3)
	VMOVUPD      (R8)(AX*8), Y10
	VMULPD       Choosers_Grip(SI), Y10, Y10
	VCMPPD       $2, Y14, Y10, Y14 // at most 1: from here Y14 masks the points that are won
	VXORPD       Y4, Y4, Y4
	VXORPD       Y5, Y5, Y5
	VBROADCASTSD constants<>+8(SB), Y6
	VMOVAPD      Y6, Y7
	VXORPD       Y8, Y8, Y8
	VXORPD       Y9, Y9, Y9
	MOVQ         Choosers_Layers(SI), BX
	MOVQ         (Choosers_Layers+8)(SI), DX

layer:
	DECQ    DX
	JLT     done
	VANDPD  Layer_Deterministic(BX), Y14, Y12
	BLEND(Y0, Y1, Y10, Y4)
	BLEND(Y2, Y3, Y11, Y5)
	VADDPD  Y11, Y10, Y12
	VADDPD  Y7, Y6, Y13
	VCMPPD  $1, Y13, Y12, Y12 // less
	STEP(Y10, Y4, Y6, Y8)
	STEP(Y11, Y5, Y7, Y9)
	ADDQ    $Layer__size, BX
	JMP     layer

done:
	VMOVUPD Y8, (R8)(AX*8)
	VMOVUPD Y9, (R9)(AX*8)
	ADDQ    $Choosers__size, SI
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     group
	VZEROUPPER
	RET
