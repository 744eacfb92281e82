// The loops of range.go, 4 lanes at a time.

#include "go_asm.h"
#include "textflag.h"
#include "../../../internal/neon/neon.h"
#include "neon.h"

#define LIMIT2 16
#define FROM_Z T3

#define NEARBY(four) \
	MEASURE(16*(four)) \
	FCMLE_S(LIMIT2, DISTANCE2, CHOSEN+four)

// func nearbyNEON(blocks []*Block, x, y, seconds, limit2 float32, nodes []int32) (count int)
TEXT ·nearbyNEON(SB), NOSPLIT, $0-72
	START_LIST(blocks_base+0(FP), blocks_len+8(FP), nodes_base+40(FP))
	SPLAT(x+24(FP), FROM_X)
	SPLAT(y+28(FP), FROM_Y)
	SPLAT(seconds+32(FP), SECONDS)
	SPLAT(limit2+36(FP), LIMIT2)

block:
	MOVD.P 8(BLOCKS), RADIOS
	FILL(NEARBY, 0)
	LIST
	END_LIST(count+64(FP))
	RET

#define NEARBY_DEEP(four) \
	MEASURE(16*(four))      \
	RISE(16*(four), FROM_Z) \
	FCMLE_S(LIMIT2, DISTANCE2, CHOSEN+four)

// func nearbyDeepNEON(blocks []*Block, x, y, z, seconds, limit2 float32, nodes []int32) (count int)
TEXT ·nearbyDeepNEON(SB), NOSPLIT, $0-80
	START_LIST(blocks_base+0(FP), blocks_len+8(FP), nodes_base+48(FP))
	SPLAT(x+24(FP), FROM_X)
	SPLAT(y+28(FP), FROM_Y)
	SPLAT(z+32(FP), FROM_Z)
	SPLAT(seconds+36(FP), SECONDS)
	SPLAT(limit2+40(FP), LIMIT2)

block:
	MOVD.P 8(BLOCKS), RADIOS
	FILL(NEARBY_DEEP, 0)
	LIST
	END_LIST(count+72(FP))
	RET
