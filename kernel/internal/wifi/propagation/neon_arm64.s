// The loops of pass.go and sum.go, 4 radios at a time.

#include "go_asm.h"
#include "textflag.h"
#include "../../../../internal/neon/neon.h"

#define PASS R0
#define BLOCKS R1
#define BLOCKS_LEFT R2
#define RADIOS R3
#define GROUP R4
#define DONE R5 // radios
#define LAW R6
#define MANTISSAS R7
#define GAINS R8
#define HEARD R9
#define STRONG R10
#define SCRATCH R11
#define SCRATCH_NUMBER 11

// Of four radios.
#define DISTANCE2 0
#define HEIGHT 1
#define HEARS 2
#define NODE 3
#define POWER 4
#define T1 5
#define T2 6
#define T3 7

// Of the frame.
#define SECONDS 8
#define FROM_X 9
#define FROM_Y 10
#define FROM_Z 11
#define REACH2 12
#define NEAR2 13
#define PEAK 14
#define FLOOR 15
#define LEAST_STRONG 16
#define SENDER 17
#define KEY 18
#define LIFT 19
#define GROUND 20
#define FRIIS 21
#define LONGEST 22

// Constants.
#define ZERO 23
#define ONE 24
#define MINUS_ONE 25 // as an integer
#define MOST_POWER 26
#define LANE_BITS 27
#define FACTORS 28

// The lanes of FACTORS.
#define SPREAD_NODES 0
#define MIX_ONCE 1
#define MIX_TWICE 2
#define NS_FOR_METRE 3

// ALONG puts one coordinate of the radios in a register.
#define ALONG(row, velocity, to) \
	LOAD(velocity(RADIOS), to) \
	LOAD(row(RADIOS), T2)      \
	FMUL_S(SECONDS, to, to)    \
	FADD_S(T2, to, to)

#define FETCH(table, indices, lane, to) \
	UMOV_S(indices, lane, SCRATCH_NUMBER) \
	FMOVS (table)(SCRATCH<<2), F(to)

// GATHER looks up each lane in a table of floats. It spoils T3.
#define GATHER(table, indices, to) \
	FETCH(table, indices, 0, to) \
	FETCH(table, indices, 1, T3) \
	INS_S(T3, 1, to)             \
	FETCH(table, indices, 2, T3) \
	INS_S(T3, 2, to)             \
	FETCH(table, indices, 3, T3) \
	INS_S(T3, 3, to)

// MIX is one round of gains.pick, on T1.
#define MIX(shift, factor) \
	USHR_S(shift, T1, T2) \
	EOR_B(T2, T1, T1)     \
	MUL_LANE(FACTORS, factor, T1, T1)

// ENTER adds the radios in a mask to a set.
#define ENTER(mask, set) \
	AND_B(LANE_BITS, mask, T1) \
	ADDV_S(T1, T1)             \
	FMOVS F(T1), SCRATCH       \
	LSL   DONE, SCRATCH        \
	ORR   SCRATCH, set

// func spreadNEON(p *pass, blocks []*Block, group *Group)
TEXT ·spreadNEON(SB), NOSPLIT, $0-40
	MOVD p+0(FP), PASS
	MOVD blocks_base+8(FP), BLOCKS
	MOVD blocks_len+16(FP), BLOCKS_LEFT
	MOVD group+32(FP), GROUP
	MOVD pass_law(PASS), LAW
	ADD  $powerLaw_mantissa, LAW, MANTISSAS
	MOVD pass_gains(PASS), GAINS
	MOVD ZR, DONE
	MOVD ZR, HEARD
	MOVD ZR, STRONG

	SPLAT(pass_seconds(PASS), SECONDS)
	SPLAT(pass_x(PASS), FROM_X)
	SPLAT(pass_y(PASS), FROM_Y)
	SPLAT(pass_z(PASS), FROM_Z)
	SPLAT(pass_reach2(PASS), REACH2)
	SPLAT(pass_near2(PASS), NEAR2)
	SPLAT(pass_peak(PASS), PEAK)
	SPLAT(pass_floor(PASS), FLOOR)
	SPLAT(pass_strong(PASS), LEAST_STRONG)
	SPLAT(pass_sender(PASS), SENDER)
	SPLAT(pass_key(PASS), KEY)
	SPLAT(pass_lift(PASS), LIFT)
	SPLAT(pass_ground(PASS), GROUND)
	SPLAT(pass_friis(PASS), FRIIS)
	ZEROS(LONGEST)

	ZEROS(ZERO)
	ONES(MINUS_ONE)
	SPLAT($1.0, ONE)
	MOVD   $const_MostPower, SCRATCH
	SCVTFS SCRATCH, F(MOST_POWER)
	DUP_S(MOST_POWER, MOST_POWER)
	MOVD   $·laneBits(SB), SCRATCH
	LOAD((SCRATCH), LANE_BITS)
	MOVD   $·factors(SB), SCRATCH
	LOAD((SCRATCH), FACTORS)

block:
	MOVD.P 8(BLOCKS), RADIOS

four:
	// HEARS starts as those within reach.
	ALONG(Block_X, Block_VX, DISTANCE2)
	ALONG(Block_Y, Block_VY, T1)
	ALONG(Block_Z, Block_VZ, HEIGHT)
	FSUB_S(FROM_X, DISTANCE2, DISTANCE2)
	FSUB_S(FROM_Y, T1, T1)
	FSUB_S(FROM_Z, HEIGHT, T2)
	FMUL_S(DISTANCE2, DISTANCE2, DISTANCE2)
	FMUL_S(T1, T1, T1)
	FMUL_S(T2, T2, T2)
	FADD_S(T1, DISTANCE2, DISTANCE2)
	FADD_S(T2, DISTANCE2, DISTANCE2)
	FCMLE_S(REACH2, DISTANCE2, HEARS)
	LOAD(Block_Node(RADIOS), NODE)
	ADD DONE<<2, GROUP, SCRATCH
	STORE(NODE, Group_Node(SCRATCH))
	IF_NONE(HEARS, T1, SCRATCH, next)
	CBNZ LAW, law

	FDIV_S(DISTANCE2, ONE, POWER)
	FADD_S(LIFT, HEIGHT, T1)
	FMAXNM_S(ZERO, T1, T1)
	FMUL_S(T1, T1, T1)
	FMUL_S(POWER, T1, T1)
	FMUL_S(GROUND, T1, T1)
	FMINNM_S(FRIIS, T1, T1)
	FMUL_S(T1, POWER, POWER)

near:
	FCMLE_S(NEAR2, DISTANCE2, T1)
	BIT_B(T1, PEAK, POWER)
	CBZ GAINS, compare

	COPY(KEY, T1)
	MLA_LANE(FACTORS, SPREAD_NODES, NODE, T1)
	MIX(16, MIX_ONCE)
	MIX(15, MIX_TWICE)
	USHR_S(32-const_gainBits, T1, T1)
	GATHER(GAINS, T1, T2)
	FMUL_S(T2, POWER, POWER)

compare:
	CMEQ_S(SENDER, NODE, T1)
	BIC_B(T1, HEARS, HEARS)
	FCMGE_S(FLOOR, POWER, T1)
	AND_B(T1, HEARS, HEARS)
	ENTER(HEARS, HEARD)
	FCMGE_S(LEAST_STRONG, POWER, T2)
	AND_B(HEARS, T2, T2)
	ENTER(T2, STRONG)

	// T1: the travel times.
	FSQRT_S(DISTANCE2, T1)
	FMUL_LANE(FACTORS, NS_FOR_METRE, T1, T1)
	FCVTZS_S(T1, T1)
	SUB_S(MINUS_ONE, T1, T1)
	FMINNM_S(MOST_POWER, POWER, POWER)
	ADD DONE<<2, GROUP, SCRATCH
	STORE(POWER, Group_Power(SCRATCH))
	STORE(T1, Group_Travel(SCRATCH))
	AND_B(HEARS, T1, T1)
	UMAX_S(T1, LONGEST, LONGEST)

next:
	ADD  $16, RADIOS
	ADD  $4, DONE
	TST  $15, DONE
	BNE  four
	SUBS $1, BLOCKS_LEFT
	BNE  block

	MOVD  HEARD, Group_Heard(GROUP)
	MOVD  STRONG, Group_Strong(GROUP)
	UMAXV_S(LONGEST, T1)
	FMOVS F(T1), Group_Longest(GROUP)
	RET

law:
	UMIN_S(REACH2, DISTANCE2, DISTANCE2) // so that no NaN is an index
	USHR_S(23, DISTANCE2, T1)
	GATHER(LAW, T1, POWER) // the octaves come first
	SHL_S(9, DISTANCE2, T1)
	USHR_S(32-const_mantissaBits, T1, T1)
	GATHER(MANTISSAS, T1, T2)
	FMUL_S(T2, POWER, POWER)
	B near

#define ROW R0
#define ROWS_LEFT R1
#define SUMS 4
#define LEVEL 8

// func loudNEON(rows []Row, level float32) uint64
TEXT ·loudNEON(SB), NOSPLIT, $0-40
	MOVD rows_base+0(FP), ROW // the powers come first
	MOVD rows_len+8(FP), ROWS_LEFT
	SPLAT(level+24(FP), LEVEL)
	FILL(ZEROS, SUMS)

row:
	VLD1 (ROW), LOADED_LIST
	ROWS(FADD_S, LOADED, SUMS, SUMS)
	ADD  $Row__size, ROW
	SUBS $1, ROWS_LEFT
	BNE  row

	// Each lane's mask is cut to a byte, and that to its bit.
	ROW_WITH(FCMGE_S, LEVEL, SUMS, SUMS)
	UZP1_H(SUMS+1, SUMS, SUMS)
	UZP1_H(SUMS+3, SUMS+2, SUMS+2)
	UZP1_B(SUMS+2, SUMS, SUMS)
	BYTE_BITS(SCRATCH, LEVEL)
	AND_B(LEVEL, SUMS, SUMS)
	ADDP_B(SUMS, SUMS, SUMS)
	ADDP_B(SUMS, SUMS, SUMS)
	ADDP_B(SUMS, SUMS, SUMS)
	FMOVS F(SUMS), SCRATCH
	AND   $0xffff, SCRATCH
	MOVD  SCRATCH, ret+32(FP)
	RET
