// Macros for loops over blocks, 4 lanes at a time. They need those of package neon.

#define BLOCKS R1
#define BLOCKS_LEFT R2
#define RADIOS R3 // a block, or four of its lanes
#define SCRATCH R7
#define LIST_START R8
#define LIST_END R9
#define SET R10

#define DISTANCE2 8
#define T1 9
#define T2 10
#define T3 11
#define SECONDS 12
#define FROM_X 13
#define FROM_Y 14

// APART squares how far four radios are from a point along one axis.
#define APART(place, velocity, from, to) \
	LOAD((velocity)(RADIOS), to) \
	LOAD((place)(RADIOS), T2)    \
	FMUL_S(SECONDS, to, to)      \
	FADD_S(T2, to, to)           \
	FSUB_S(from, to, to)         \
	FMUL_S(to, to, to)

// MEASURE sets DISTANCE2 for the four radios that lie some bytes after RADIOS.
#define MEASURE(bytes) \
	APART(Block_X+bytes, Block_VX+bytes, FROM_X, DISTANCE2) \
	APART(Block_Y+bytes, Block_VY+bytes, FROM_Y, T1)        \
	FADD_S(T1, DISTANCE2, DISTANCE2)

// RISE adds the square of the difference in height to DISTANCE2.
#define RISE(bytes, z) \
	APART(Block_Z+bytes, Block_VZ+bytes, z, T1) \
	FADD_S(T1, DISTANCE2, DISTANCE2)

#define NEXT_BLOCK(block) \
	SUBS $1, BLOCKS_LEFT \
	BNE  block

// Loops that list nodes take a whole block at a time, and choose lanes in this row.
#define CHOSEN 4

// NARROW leaves a byte for each radio in the first vector of CHOSEN.
#define NARROW \
	UZP1_H(CHOSEN+1, CHOSEN, CHOSEN)     \
	UZP1_H(CHOSEN+3, CHOSEN+2, CHOSEN+2) \
	UZP1_B(CHOSEN+2, CHOSEN, CHOSEN)

// LIST appends the chosen nodes, and goes on to the next block. SET has four bits for each radio, so
// the place of a radio's first bit is also that of its bytes in a row.
#define LIST \
	NARROW                             \
	SHRN_H(4, CHOSEN, CHOSEN)          \
	FMOVD  F(CHOSEN), SET              \
	ANDS   $0x1111111111111111, SET    \
	BEQ    listed                      \
	ADD    $Block_Node, RADIOS         \
append:                                \
	RBIT   SET, SCRATCH                \
	CLZ    SCRATCH, SCRATCH            \
	MOVWU  (RADIOS)(SCRATCH), SCRATCH  \
	MOVW.P SCRATCH, 4(LIST_END)        \
	SUB    $1, SET, SCRATCH            \
	ANDS   SCRATCH, SET                \
	BNE    append                      \
listed:                                \
	NEXT_BLOCK(block)

#define START_LIST(base, length, nodes) \
	MOVD base, BLOCKS        \
	MOVD length, BLOCKS_LEFT \
	MOVD nodes, LIST_START   \
	MOVD LIST_START, LIST_END

#define END_LIST(count) \
	SUB  LIST_START, LIST_END \
	LSR  $2, LIST_END         \
	MOVD LIST_END, count
