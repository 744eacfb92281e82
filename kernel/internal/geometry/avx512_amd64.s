// The loop of range.go, 16 lanes at a time.

#include "go_asm.h"
#include "textflag.h"
#include "avx512.h"

// func nearbyAVX512(blocks []*Block, x, y, seconds, limit2 float32, nodes []int32) (count int)
TEXT ·nearbyAVX512(SB), NOSPLIT, $0-72
	MOVQ         blocks_base+0(FP), SI
	MOVQ         blocks_len+8(FP), CX
	MOVQ         nodes_base+40(FP), DI
	VBROADCASTSS x+24(FP), FROM_X
	VBROADCASTSS y+28(FP), FROM_Y
	VBROADCASTSS seconds+32(FP), SECONDS
	VBROADCASTSS limit2+36(FP), Z2
	XORL         AX, AX

block:
	MOVQ   (SI), BX
	MEASURE(BX, DISTANCE2)
	VCMPPS $FLOAT_LE, Z2, DISTANCE2, K1
	LIST
	ADDQ   $8, SI
	DECQ   CX
	JNZ    block

	MOVQ AX, count+64(FP)
	VZEROUPPER
	RET
