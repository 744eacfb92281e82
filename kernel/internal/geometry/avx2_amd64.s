// The loops of range.go, 8 lanes at a time.

#include "go_asm.h"
#include "textflag.h"
#include "avx2.h"

#define LIST_NEARBY \
	MEASURE(Y4, Y2, Y3)                 \
	VCMPPS $FLOAT_LE, Y5, DISTANCE2, Y1 \
	LIST

// func nearbyAVX2(blocks []*Block, x, y, seconds, limit2 float32, nodes []int32) (count int)
TEXT ·nearbyAVX2(SB), NOSPLIT, $0-72
	MOVQ         blocks_base+0(FP), SI
	MOVQ         blocks_len+8(FP), CX
	MOVQ         nodes_base+40(FP), DI
	VBROADCASTSS x+24(FP), Y2
	VBROADCASTSS y+28(FP), Y3
	VBROADCASTSS seconds+32(FP), Y4
	VBROADCASTSS limit2+36(FP), Y5
	LEAQ         COMPRESSIONS, R10
	XORL         AX, AX

block:
	MOVQ (SI), BX
	LIST_NEARBY
	ADDQ $32, BX
	LIST_NEARBY
	ADDQ $8, SI
	DECQ CX
	JNZ  block

	MOVQ AX, count+64(FP)
	VZEROUPPER
	RET

#define LIST_NEARBY_DEEP \
	MEASURE(Y4, Y2, Y3)                 \
	RISE(Y4, Y6)                        \
	VCMPPS $FLOAT_LE, Y5, DISTANCE2, Y1 \
	LIST

// func nearbyDeepAVX2(blocks []*Block, x, y, z, seconds, limit2 float32, nodes []int32) (count int)
TEXT ·nearbyDeepAVX2(SB), NOSPLIT, $0-80
	MOVQ         blocks_base+0(FP), SI
	MOVQ         blocks_len+8(FP), CX
	MOVQ         nodes_base+48(FP), DI
	VBROADCASTSS x+24(FP), Y2
	VBROADCASTSS y+28(FP), Y3
	VBROADCASTSS z+32(FP), Y6
	VBROADCASTSS seconds+36(FP), Y4
	VBROADCASTSS limit2+40(FP), Y5
	LEAQ         COMPRESSIONS, R10
	XORL         AX, AX

block:
	MOVQ (SI), BX
	LIST_NEARBY_DEEP
	ADDQ $32, BX
	LIST_NEARBY_DEEP
	ADDQ $8, SI
	DECQ CX
	JNZ  block

	MOVQ AX, count+72(FP)
	VZEROUPPER
	RET
