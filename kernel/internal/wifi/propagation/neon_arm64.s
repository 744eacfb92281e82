// The loops of pass.go, sum.go and occupancy.go, 4 radios at a time.

#include "go_asm.h"
#include "textflag.h"
#include "../../../../internal/neon/neon.h"

#define PASS R0
#define BLOCKS R1
#define BLOCKS_LEFT R2
#define RADIOS R3
#define ARRIVALS R4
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

// func spreadNEON(p *pass, blocks []*Block, arrivals *Arrivals)
TEXT ·spreadNEON(SB), NOSPLIT, $0-40
	MOVD p+0(FP), PASS
	MOVD blocks_base+8(FP), BLOCKS
	MOVD blocks_len+16(FP), BLOCKS_LEFT
	MOVD arrivals+32(FP), ARRIVALS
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
	ADD DONE<<2, ARRIVALS, SCRATCH
	STORE(ZERO, Arrivals_Power(SCRATCH))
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
	AND_B(HEARS, POWER, POWER)
	ADD DONE<<2, ARRIVALS, SCRATCH
	STORE(POWER, Arrivals_Power(SCRATCH))
	STORE(T1, Arrivals_Travel(SCRATCH))
	AND_B(HEARS, T1, T1)
	UMAX_S(T1, LONGEST, LONGEST)

next:
	ADD  $16, RADIOS
	ADD  $4, DONE
	TST  $15, DONE
	BNE  four
	SUBS $1, BLOCKS_LEFT
	BNE  block

	MOVD  HEARD, Arrivals_Heard(ARRIVALS)
	MOVD  STRONG, Arrivals_Strong(ARRIVALS)
	UMAXV_S(LONGEST, T1)
	FMOVS F(T1), Arrivals_Longest(ARRIVALS)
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

#define FRAMES R0
#define FRAMES_LEFT R1
#define POWERS R2
#define SUMS 4 // four rows
#define FACTOR 20
#define LEVEL 21
#define BITS 22
#define BYTES 24 // a row

// QUARTERS does something for each row of a group's powers, with the row of its sums.
#define QUARTERS(do) do(SUMS); do(SUMS+4); do(SUMS+8); do(SUMS+12)

#define CLEAR(sums) FILL(ZEROS, sums)

#define ADD_ROW(sums) \
	VLD1.P 64(POWERS), LOADED_LIST \
	ROWS(FADD_S, LOADED, sums, sums)

#define ADD_MULTIPLE(sums) \
	VLD1.P 64(POWERS), LOADED_LIST           \
	ROW_WITH(FMUL_S, FACTOR, LOADED, LOADED) \
	ROWS(FADD_S, LOADED, sums, sums)

// COMPARE gives each lane of a row a byte, which has the lane's bit if its sum reaches the level.
#define COMPARE(sums, to) \
	ROW_WITH(FCMGE_S, LEVEL, sums, LOADED) \
	UZP1_H(LOADED+1, LOADED, LOADED)       \
	UZP1_H(LOADED+3, LOADED+2, LOADED+2)   \
	UZP1_B(LOADED+2, LOADED, to)           \
	AND_B(BITS, to, to)

// LANES puts the set of those whose sums reach the level in SCRATCH.
#define LANES \
	COMPARE(SUMS, BYTES)              \
	COMPARE(SUMS+4, BYTES+1)          \
	COMPARE(SUMS+8, BYTES+2)          \
	COMPARE(SUMS+12, BYTES+3)         \
	ADDP_B(BYTES+1, BYTES, BYTES)     \
	ADDP_B(BYTES+3, BYTES+2, BYTES+2) \
	ADDP_B(BYTES+2, BYTES, BYTES)     \
	ADDP_B(BYTES, BYTES, BYTES)       \
	FMOVD F(BYTES), SCRATCH

// func atLeastNEON(frames []*Arrivals, last *Arrivals, factor, level float32) (without, with uint64)
TEXT ·atLeastNEON(SB), NOSPLIT, $0-56
	MOVD frames_base+0(FP), FRAMES
	MOVD frames_len+8(FP), FRAMES_LEFT
	QUARTERS(CLEAR)
	CBZ  FRAMES_LEFT, compare

frame:
	MOVD.P 8(FRAMES), POWERS // the powers come first
	QUARTERS(ADD_ROW)
	SUBS   $1, FRAMES_LEFT
	BNE    frame

compare:
	MOVD last+24(FP), POWERS
	SPLAT(factor+32(FP), FACTOR)
	SPLAT(level+36(FP), LEVEL)
	BYTE_BITS(SCRATCH, BITS)
	LANES
	MOVD SCRATCH, without+40(FP)
	QUARTERS(ADD_MULTIPLE)
	LANES
	MOVD SCRATCH, with+48(FP)
	RET

#define OCCUPANCY R0
#define LANES_LEFT R1
#define START 8
#define END 9
#define UNTIL 10

// func occupyNEON(o *Occupancy, a *Arrivals, strong float32, start, end int32)
TEXT ·occupyNEON(SB), NOSPLIT, $0-28
	MOVD o+0(FP), OCCUPANCY
	MOVD a+8(FP), POWERS
	MOVD $const_GroupSize, LANES_LEFT
	SPLAT(strong+16(FP), LEAST_STRONG)
	SPLAT(start+20(FP), START)
	SPLAT(end+24(FP), END)

four:
	// T1 is the frame's end where it is strong, and elsewhere 0.
	LOAD(Arrivals_Power(POWERS), T1)
	FCMGE_S(LEAST_STRONG, T1, T1)
	AND_B(END, T1, T1)
	LOAD(Occupancy_Until(OCCUPANCY), UNTIL)
	SMAX_S(START, UNTIL, T2)
	SMAX_S(T1, UNTIL, UNTIL)
	STORE(UNTIL, Occupancy_Until(OCCUPANCY))
	SMAX_S(T2, T1, T1)
	SUB_S(T2, T1, T1)
	LOAD(Occupancy_Total(OCCUPANCY), T2)
	ADD_S(T1, T2, T2)
	STORE(T2, Occupancy_Total(OCCUPANCY))
	ADD  $16, POWERS
	ADD  $16, OCCUPANCY
	SUBS $4, LANES_LEFT
	BNE  four
	RET
