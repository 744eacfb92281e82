// The loops of pass.go, 4 radios at a time.

#include "go_asm.h"
#include "textflag.h"
#include "../../../../internal/neon/neon.h"
#include "../../geometry/neon.h"

// The registers that are left out here have their names in geometry's neon.h.
#define PASS R0
#define LANES_END R4
#define DEEP R5
#define OTHER_STARTS R6 // not 0 if other frames started now

// Of four radios.
#define SENSES 0
#define LOSS 1
#define NAV 2
#define QUIET 3
#define COUNTED 4
#define HELD_END 5
#define HOLDING 6
#define TAKES 7

// Of the frame.
#define SENSE2 15
#define HEAR2 16
#define SENDER 17
#define ADDRESSEE 18
#define OCCUPIED 19
#define RESERVED 20
#define FRAME 21
#define EIFS 22
#define NOW 23
#define END 24
#define END_EIFS 25
#define COUNT_UNTIL 26
#define ONE 27
#define TICK_BITS 28
#define EARLIEST 29
#define SOONER 30
#define FACTORS 31

// The lanes of FACTORS.
#define RATIO 0
#define PER_SLOT 1
#define SLOT 2
#define BEND 3

// A frame that is alone has other uses for three of those.
#define OTHERS TAKES
#define LENGTH HOLDING
#define WEAK_FRAME EIFS

// SENSE sets DISTANCE2 and SENSES, or jumps if no radio senses the frame even as seen from above.
#define SENSE(none, flat) \
	MEASURE(0)                         \
	FCMLE_S(SENSE2, DISTANCE2, SENSES) \
	IF_NONE(SENSES, T1, SCRATCH, none) \
	CBZ DEEP, flat                     \
	SPLAT(pass_z(PASS), T3)            \
	RISE(0, T3)                        \
	FCMLE_S(SENSE2, DISTANCE2, SENSES) \
flat:

#define FIND_LOSS \
	FMUL_LANE(FACTORS, BEND, DISTANCE2, LOSS) \
	UMAX_S(ONE, DISTANCE2, T1)                \
	FMUL_S(DISTANCE2, LOSS, LOSS)             \
	UMAX_S(T1, LOSS, LOSS)

// COUNT moves COUNTED on from freeAt to the time up to which each backoff has counted whole slots.
#define COUNT \
	SMAX_S(COUNT_UNTIL, COUNTED, T1)        \
	SUB_S(COUNTED, T1, T1)                  \
	SQDMULH_LANE(FACTORS, PER_SLOT, T1, T1) \
	USHR_S(const_slotShift, T1, T1)         \
	MLA_LANE(FACTORS, SLOT, T1, COUNTED)

// DELAY moves the running backoffs from COUNTED to when their radios are next free. It leaves the delays in T3.
#define DELAY \
	LOAD(radio_due(RADIOS), T1) \
	AND_B(TICK_BITS, T1, T2)    \
	CMGT_S(NOW, T2, T2)         \
	AND_B(SENSES, T2, T2)       \
	SMAX_S(NAV, QUIET, T3)      \
	SUB_S(COUNTED, T3, T3)      \
	AND_B(T2, T3, T3)           \
	ADD_S(T3, T1, T1)           \
	STORE(T1, radio_due(RADIOS))

// UPDATE stores a value in a field of the radios in a mask.
#define UPDATE(mask, value, field) \
	LOAD(field(RADIOS), T3) \
	BIT_B(mask, value, T3)  \
	STORE(T3, field(RADIOS))

#define OPEN_BLOCK \
	MOVD.P 8(BLOCKS), RADIOS \
	ADD    $64, RADIOS, LANES_END

// NEXT_FOUR takes the radios' dues from T1, and goes on.
#define NEXT_FOUR(four, block) \
	UMIN_S(T1, EARLIEST, EARLIEST) \
	ADD $16, RADIOS                \
	CMP RADIOS, LANES_END          \
	BNE four                       \
	NEXT_BLOCK(block)

// func spreadNEON(p *pass, blocks []*Block) (earliest expiry, sooner bool)
TEXT ·spreadNEON(SB), NOSPLIT, $0-37
	MOVD p+0(FP), PASS
	MOVD blocks_base+8(FP), BLOCKS
	MOVD blocks_len+16(FP), BLOCKS_LEFT

	SPLAT(pass_seconds(PASS), SECONDS)
	SPLAT(pass_x(PASS), FROM_X)
	SPLAT(pass_y(PASS), FROM_Y)
	SPLAT(pass_sense2(PASS), SENSE2)
	SPLAT(pass_hear2(PASS), HEAR2)
	SPLAT(pass_sender(PASS), SENDER)
	SPLAT(pass_addressee(PASS), ADDRESSEE)
	SPLAT(pass_occupied(PASS), OCCUPIED)
	SPLAT(pass_reserved(PASS), RESERVED)
	SPLAT(pass_frame(PASS), FRAME)
	SPLAT(pass_eifs(PASS), EIFS)
	SPLAT(pass_now(PASS), NOW)
	SPLAT(pass_end(PASS), END)
	SPLAT($1.0, ONE)
	ADD_S(EIFS, END, END_EIFS)
	MOVW  $const_difs, SCRATCH
	SPLAT(SCRATCH, T1)
	SUB_S(T1, NOW, COUNT_UNTIL)
	MOVD  $·factors(SB), SCRATCH
	LOAD((SCRATCH), FACTORS)
	FMOVS pass_bend(PASS), F(T1)
	INS_S(T1, BEND, FACTORS)
	ONES(EARLIEST)
	USHR_S(1, EARLIEST, TICK_BITS)
	ZEROS(SOONER)
	MOVBU pass_deep(PASS), DEEP
	MOVBU pass_alone(PASS), SCRATCH
	CBNZ  SCRATCH, alone
	MOVWU pass_frame(PASS), OTHER_STARTS
	MOVWU pass_firstOfInstant(PASS), SCRATCH
	SUB   SCRATCH, OTHER_STARTS

block:
	OPEN_BLOCK

four:
	SENSE(none, sensed)
	FIND_LOSS
	LOAD(radio_nav(RADIOS), NAV)
	LOAD(radio_heldQuiet(RADIOS), QUIET)
	SMAX_S(NAV, QUIET, COUNTED)

	// T1: the sender.
	LOAD(Block_Node(RADIOS), T1)
	CMEQ_S(SENDER, T1, T1)
	SMAX_S(OCCUPIED, NAV, T2)
	BIT_B(T1, T2, NAV)
	BIC_B(T1, SENSES, OTHERS)

	// cover. T1: lastEnd. T2: what it becomes.
	LOAD(radio_heldEnd(RADIOS), HELD_END)
	LOAD(radio_busyUntil(RADIOS), T1)
	SMAX_S(HELD_END, T1, T1)
	SMAX_S(END, T1, T2)
	SMAX_S(NOW, T1, T3)
	BIT_B(OTHERS, T2, T1)
	STORE(T1, radio_busyUntil(RADIOS))
	SUB_S(T3, T2, T2)
	AND_B(OTHERS, T2, T2)
	LOAD(radio_sensing(RADIOS), T1)
	ADD_S(T2, T1, T1)
	STORE(T1, radio_sensing(RADIOS))

	// arrive.
	CMGT_S(NOW, HELD_END, HOLDING)
	AND_B(OTHERS, HOLDING, HOLDING)
	EOR_B(HOLDING, OTHERS, TAKES)
	BIT_B(TAKES, COUNTED, NAV)
	COUNT
	LOAD(radio_heldLoss(RADIOS), T3)
	CBNZ OTHER_STARTS, sameInstant

decide:
	// T1: the held frame captures this one. HOLDING: they collide.
	FMUL_LANE(FACTORS, RATIO, T3, T1)
	FCMGE_S(T1, LOSS, T1)
	AND_B(HOLDING, T1, T1)
	EOR_B(T1, HOLDING, HOLDING)
	SMAX_S(END_EIFS, NAV, T2)
	BIT_B(T1, T2, NAV)
	STORE(NAV, radio_nav(RADIOS))

	// T1: this frame is now the held one.
	CMGT_S(HELD_END, END, T1)
	AND_B(HOLDING, T1, T1)
	ORR_B(TAKES, T1, T1)
	BIT_B(T1, END, HELD_END)
	BIT_B(T1, LOSS, T3)
	STORE(HELD_END, radio_heldEnd(RADIOS))
	STORE(T3, radio_heldLoss(RADIOS))

	// HOLDING: the forecast changes. T2: the frame is intact.
	ORR_B(TAKES, HOLDING, HOLDING)
	LOAD(radio_txEnd(RADIOS), T3)
	CMGT_S(HELD_END, T3, T1)
	BIC_B(T1, EIFS, T1)
	ADD_S(HELD_END, T1, T1)
	BIT_B(HOLDING, T1, QUIET)
	CMGT_S(NOW, T3, T1)
	FCMLE_S(HEAR2, DISTANCE2, T2)
	BIC_B(T1, T2, T2)
	AND_B(TAKES, T2, T2)
	LOAD(Block_Node(RADIOS), T1)
	CMEQ_S(ADDRESSEE, T1, T1)
	CHOOSE(RESERVED, END, T1)
	BIT_B(T2, T1, QUIET)
	STORE(QUIET, radio_heldQuiet(RADIOS))

	// Subtracting a mask adds 1, which marks a frame as weak.
	AND_B(FRAME, TAKES, T1)
	EOR_B(TAKES, T2, T2)
	SUB_S(T2, T1, T1)
	UPDATE(HOLDING, T1, radio_held)

	DELAY
	ORR_B(T3, SOONER, SOONER) // negative once any is sooner

next:
	NEXT_FOUR(four, block)

done:
	UMINV_S(EARLIEST, T1)
	FMOVS F(T1), earliest+32(FP)
	UMAXV_S(SOONER, T1)
	FMOVS F(T1), SCRATCH
	LSRW  $31, SCRATCH
	MOVB  SCRATCH, sooner+36(FP)
	RET

none:
	LOAD(radio_due(RADIOS), T1)
	B next

sameInstant:
	// T1: this frame captures the held one.
	SPLAT(pass_firstOfInstant(PASS), T1)
	LOAD(radio_held(RADIOS), T2)
	CMHS_S(T1, T2, T1)
	FMUL_LANE(FACTORS, RATIO, LOSS, T2)
	FCMGE_S(T2, T3, T2)
	AND_B(T2, T1, T1)
	AND_B(HOLDING, T1, T1)
	ADD_S(EIFS, HELD_END, T2)
	SMAX_S(T2, NAV, T2)
	BIT_B(T1, T2, NAV)
	EOR_B(T1, HOLDING, HOLDING)
	ORR_B(T1, TAKES, TAKES)
	B decide

	// With no other frame on the air, every radio is free to take this one, and no backoff comes sooner.
alone:
	SUB_S(NOW, END, LENGTH)
	SUB_S(EARLIEST, FRAME, WEAK_FRAME) // less -1

aloneBlock:
	OPEN_BLOCK

aloneFour:
	SENSE(aloneNone, aloneSensed)

	// The frames held so far are over, so their losses and forecasts are needed no more in any lane.
	FIND_LOSS
	STORE(LOSS, radio_heldLoss(RADIOS))
	LOAD(radio_nav(RADIOS), NAV)
	LOAD(radio_heldQuiet(RADIOS), QUIET)
	SMAX_S(NAV, QUIET, NAV)
	STORE(NAV, radio_nav(RADIOS))
	COPY(NAV, COUNTED)
	COUNT

	// T1: the sender. busyUntil is left to heldEnd.
	LOAD(Block_Node(RADIOS), T2)
	CMEQ_S(SENDER, T2, T1)
	BIC_B(T1, SENSES, OTHERS)
	BIT_B(T1, OCCUPIED, QUIET)
	UPDATE(OTHERS, END, radio_heldEnd)
	LOAD(radio_sensing(RADIOS), T3)
	AND_B(OTHERS, LENGTH, T1)
	ADD_S(T1, T3, T3)
	STORE(T3, radio_sensing(RADIOS))

	// T1: the frame is intact. T2: the forecast.
	FCMLE_S(HEAR2, DISTANCE2, T1)
	CMEQ_S(ADDRESSEE, T2, T2)
	CHOOSE(RESERVED, END, T2)
	BIF_B(T1, END_EIFS, T2)
	BIT_B(OTHERS, T2, QUIET)
	STORE(QUIET, radio_heldQuiet(RADIOS))
	CHOOSE(WEAK_FRAME, FRAME, T1)
	UPDATE(OTHERS, T1, radio_held)

	DELAY

aloneNext:
	NEXT_FOUR(aloneFour, aloneBlock)
	B done

aloneNone:
	LOAD(radio_due(RADIOS), T1)
	B aloneNext

#define LOAD_ROW(field) \
	ADD  $field, RADIOS, SCRATCH \
	VLD1 (SCRATCH), LOADED_LIST

#define FLOOD T1

// func holdersNEON(blocks []*Block, frame Frame, flood uint32, nodes []int32) (count int)
TEXT ·holdersNEON(SB), NOSPLIT, $0-64
	START_LIST(blocks_base+0(FP), blocks_len+8(FP), nodes_base+32(FP))
	SPLAT(frame+24(FP), FRAME)
	SPLAT(flood+28(FP), FLOOD)

block:
	MOVD.P 8(BLOCKS), RADIOS
	LOAD_ROW(radio_held)
	ROW_WITH(CMEQ_S, FRAME, LOADED, CHOSEN)
	LOAD_ROW(radio_muted)
	ROW_WITH(CMEQ_S, FLOOD, LOADED, LOADED)
	ROWS(BIC_B, LOADED, CHOSEN, CHOSEN)
	LIST
	END_LIST(count+56(FP))
	RET

// func dueAtNEON(blocks []*Block, now expiry, nodes []int32) (count int, next expiry)
TEXT ·dueAtNEON(SB), NOSPLIT, $0-68
	START_LIST(blocks_base+0(FP), blocks_len+8(FP), nodes_base+32(FP))
	SPLAT(now+24(FP), NOW)
	ONES(EARLIEST)

block:
	MOVD.P 8(BLOCKS), RADIOS
	LOAD_ROW(radio_due)
	ROW_WITH(CMEQ_S, NOW, LOADED, CHOSEN)
	ROWS(ORR_B, CHOSEN, LOADED, LOADED)
	FOLD(UMIN_S, LOADED)
	UMIN_S(LOADED, EARLIEST, EARLIEST)
	LIST
	END_LIST(count+56(FP))
	UMINV_S(EARLIEST, T1)
	FMOVS  F(T1), next+64(FP)
	RET

#define BITS T1

// func dueSetNEON(blocks []*Block, now expiry) (set uint64)
TEXT ·dueSetNEON(SB), NOSPLIT, $0-40
	MOVD blocks_base+0(FP), BLOCKS
	MOVD blocks_len+8(FP), BLOCKS_LEFT
	SPLAT(now+24(FP), NOW)
	BYTE_BITS(SCRATCH, BITS)
	MOVD ZR, SET

block:
	SUB  $1, BLOCKS_LEFT
	MOVD (BLOCKS)(BLOCKS_LEFT<<3), RADIOS
	LOAD_ROW(radio_due)
	ROW_WITH(CMEQ_S, NOW, LOADED, CHOSEN)
	NARROW

	// Three rounds of sums leave the block's set in each 16 bits.
	AND_B(BITS, CHOSEN, CHOSEN)
	ADDP_B(CHOSEN, CHOSEN, CHOSEN)
	ADDP_B(CHOSEN, CHOSEN, CHOSEN)
	ADDP_B(CHOSEN, CHOSEN, CHOSEN)
	FMOVD F(CHOSEN), SCRATCH
	EXTR  $48, SCRATCH, SET, SET
	CBNZ  BLOCKS_LEFT, block

	MOVD SET, set+32(FP)
	RET
