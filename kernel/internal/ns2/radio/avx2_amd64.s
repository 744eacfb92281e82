// The loops of pass.go, 8 radios at a time: avx512_amd64.s with lane masks in vector registers.

#include "go_asm.h"
#include "textflag.h"
#include "../../geometry/avx2.h"

#define FLOAT_GE 0x1d

// There are too few registers for the frame's values, so they lie on the stack, from R8.
#define SECONDS 0(R8)
#define FROM_X 32(R8)
#define FROM_Y 64(R8)
#define SENSE2 96(R8)
#define HEAR2 128(R8)
#define BEND 160(R8)
#define SENDER 192(R8)
#define EIFS 224(R8)
#define END_EIFS 256(R8)
#define RESERVED 288(R8)
#define FRAME 320(R8)
#define COUNT_UNTIL 352(R8)
#define ADDRESSEE 384(R8)
#define OCCUPIED 416(R8)
#define WEAK_FRAME 448(R8)

#define SPLAT(from, to) \
	VPBROADCASTD from, Y0 \
	VMOVDQU      Y0, to

#define T1 Y1
#define T2 Y2
#define SENSES Y3
#define LOSS Y4
#define NAV Y5
#define QUIET Y6
#define COUNTED Y7
#define HELD_END Y8
#define HOLDING Y9
#define TAKES Y10
#define T3 Y11
#define SOONER Y12
#define NOW Y13
#define END Y14
#define EARLIEST Y15

// FIND_LOSS sets LOSS from DISTANCE2.
#define FIND_LOSS \
	VMULPS BEND, DISTANCE2, LOSS                             \
	VMAXPS ·constants+vectorConstants_one(SB), DISTANCE2, T1 \
	VMULPS DISTANCE2, LOSS, LOSS                             \
	VMAXPS T1, LOSS, LOSS

// COUNT sets COUNTED to the time up to which each backoff has counted whole slots, if T3 is freeAt.
#define COUNT \
	VPMAXSD    COUNT_UNTIL, T3, COUNTED                                 \
	VPSUBD     T3, COUNTED, COUNTED                                     \
	VPSRAD     $5, COUNTED, COUNTED                                     \
	VCVTDQ2PS  COUNTED, COUNTED                                         \
	VADDPS     ·constants+vectorConstants_half(SB), COUNTED, COUNTED    \
	VMULPS     ·constants+vectorConstants_perSlot(SB), COUNTED, COUNTED \
	VCVTTPS2DQ COUNTED, COUNTED                                         \
	VPMULLD    ·constants+vectorConstants_slot(SB), COUNTED, COUNTED    \
	VPADDD     T3, COUNTED, COUNTED

// DELAY moves the running backoffs of SENSES from COUNTED to when their radios are next free. It
// leaves the delays in T3.
#define DELAY(nav) \
	VMOVDQU  radio_due(BX), T1                               \
	VPAND    ·constants+vectorConstants_tickBits(SB), T1, T2 \
	VPCMPGTD NOW, T2, T2                                     \
	VPAND    SENSES, T2, T2                                  \
	VPMAXSD  nav, QUIET, T3                                  \
	VPSUBD   COUNTED, T3, T3                                 \
	VPAND    T2, T3, T3                                      \
	VPADDD   T3, T1, T1                                      \
	VMOVDQU  T1, radio_due(BX)                               \
	VPMINUD  T1, EARLIEST, EARLIEST

// BLOCK points BX at the first half of the block at SI, and R9 at its last that has a radio. Empty
// lanes come last.
#define BLOCK \
	MOVQ    (SI), BX                \
	LEAQ    32(BX), R9              \
	CMPL    (Block_Node+32)(BX), $0 \
	CMOVQLT BX, R9

// NEXT goes on to the next half, or the next block, if there is one.
#define NEXT(half, block) \
	ADDQ $32, BX \
	CMPQ BX, R9  \
	JEQ  half    \
	ADDQ $8, SI  \
	DECQ CX      \
	JNZ  block

// LEAST leaves the least lane of EARLIEST in X0's first.
#define LEAST \
	VEXTRACTI128 $1, EARLIEST, X0 \
	VPMINUD      X15, X0, X0      \
	VPSHUFD      $0x4e, X0, X1    \
	VPMINUD      X1, X0, X0       \
	VPSHUFD      $0xb1, X0, X1    \
	VPMINUD      X1, X0, X0

// func spreadAVX2(p *pass, blocks []*Block) (earliest expiry, sooner bool)
TEXT ·spreadAVX2(SB), NOSPLIT, $512-37
	MOVQ p+0(FP), AX
	MOVQ blocks_base+8(FP), SI
	MOVQ blocks_len+16(FP), CX
	LEAQ 31(SP), R8
	ANDQ $~31, R8

	SPLAT(pass_seconds(AX), SECONDS)
	SPLAT(pass_x(AX), FROM_X)
	SPLAT(pass_y(AX), FROM_Y)
	SPLAT(pass_sense2(AX), SENSE2)
	SPLAT(pass_hear2(AX), HEAR2)
	SPLAT(pass_bend(AX), BEND)
	SPLAT(pass_sender(AX), SENDER)
	SPLAT(pass_addressee(AX), ADDRESSEE)
	SPLAT(pass_occupied(AX), OCCUPIED)
	SPLAT(pass_reserved(AX), RESERVED)
	SPLAT(pass_frame(AX), FRAME)
	SPLAT(pass_eifs(AX), EIFS)
	VPBROADCASTD pass_now(AX), NOW
	VPBROADCASTD pass_end(AX), END
	VPADDD       END, Y0, Y0
	VMOVDQU      Y0, END_EIFS
	VPSUBD       ·constants+vectorConstants_difs(SB), NOW, Y0
	VMOVDQU      Y0, COUNT_UNTIL
	VPCMPEQD     EARLIEST, EARLIEST, EARLIEST
	VPXOR        SOONER, SOONER, SOONER
	MOVL         pass_frame(AX), DX
	SUBL         pass_firstOfInstant(AX), DX // not 0 if other frames started now
	MOVBLZX      pass_deep(AX), R10
	CMPB         pass_alone(AX), $0
	JNE          alone

block:
	BLOCK

half:
	MEASURE(SECONDS, FROM_X, FROM_Y)
	TESTL R10, R10
	JNZ   deep

measured:
	VCMPPS $FLOAT_LE, SENSE2, DISTANCE2, SENSES
	FIND_LOSS
	VMOVDQU radio_nav(BX), NAV
	VMOVDQU radio_heldQuiet(BX), QUIET
	VPMAXSD NAV, QUIET, T3
	COUNT

	// T1: the sender. T2: the others that sense the frame.
	VMOVDQU   SENDER, T1
	VPCMPEQD  Block_Node(BX), T1, T1
	VPMAXSD   OCCUPIED, NAV, T2
	VBLENDVPS T1, T2, NAV, NAV
	VPANDN    SENSES, T1, T2

	// cover. TAKES: lastEnd. T1: what it becomes.
	VMOVDQU   radio_heldEnd(BX), HELD_END
	VPMAXSD   radio_busyUntil(BX), HELD_END, TAKES
	VPMAXSD   END, TAKES, T1
	VPMAXSD   NOW, TAKES, HOLDING
	VPSUBD    HOLDING, T1, HOLDING
	VPAND     T2, HOLDING, HOLDING
	VPADDD    radio_sensing(BX), HOLDING, HOLDING
	VBLENDVPS T2, T1, TAKES, T1
	VMOVDQU   HOLDING, radio_sensing(BX)
	VMOVDQU   T1, radio_busyUntil(BX)

	// arrive.
	VPCMPGTD  NOW, HELD_END, HOLDING
	VPANDN    T2, HOLDING, TAKES
	VPAND     T2, HOLDING, HOLDING
	VBLENDVPS TAKES, T3, NAV, NAV
	TESTL     DX, DX
	JNZ       sameInstant

decide:
	// T1: the held frame captures this one. HOLDING: they collide.
	VMOVUPS   radio_heldLoss(BX), T3
	VMULPS    ·constants+vectorConstants_ratio(SB), T3, T1
	VCMPPS    $FLOAT_GE, T1, LOSS, T1
	VPAND     HOLDING, T1, T1
	VPXOR     T1, HOLDING, HOLDING
	VPMAXSD   END_EIFS, NAV, T2
	VBLENDVPS T1, T2, NAV, NAV
	VMOVDQU   NAV, radio_nav(BX)

	// T1: this frame is now the held one.
	VPCMPGTD  HELD_END, END, T1
	VPAND     HOLDING, T1, T1
	VPOR      TAKES, T1, T1
	VBLENDVPS T1, END, HELD_END, HELD_END
	VBLENDVPS T1, LOSS, T3, T3
	VMOVDQU   HELD_END, radio_heldEnd(BX)
	VMOVUPS   T3, radio_heldLoss(BX)

	// HOLDING: the forecast changes. T2: the frame is intact.
	VPOR      TAKES, HOLDING, HOLDING
	VMOVDQU   radio_txEnd(BX), T3
	VPCMPGTD  HELD_END, T3, T1
	VPANDN    EIFS, T1, T1
	VPADDD    HELD_END, T1, T1
	VBLENDVPS HOLDING, T1, QUIET, QUIET
	VPCMPGTD  NOW, T3, T1
	VCMPPS    $FLOAT_LE, HEAR2, DISTANCE2, T2
	VPANDN    TAKES, T1, T1
	VPAND     T1, T2, T2
	VMOVDQU   ADDRESSEE, T1
	VPCMPEQD  Block_Node(BX), T1, T1
	VMOVDQU   RESERVED, T3
	VBLENDVPS T1, END, T3, T3
	VBLENDVPS T2, T3, QUIET, QUIET
	VMOVDQU   QUIET, radio_heldQuiet(BX)

	// Subtracting a mask adds 1, which marks a frame as weak.
	VPANDN  radio_held(BX), HOLDING, T1
	VPAND   FRAME, TAKES, T3
	VPXOR   TAKES, T2, T2
	VPSUBD  T2, T3, T3
	VPOR    T3, T1, T1
	VMOVDQU T1, radio_held(BX)

	DELAY(NAV)
	VPOR T3, SOONER, SOONER // negative once any is sooner
	NEXT(half, block)

done:
	LEAST
	VMOVSS  X0, earliest+32(FP)
	VTESTPS SOONER, SOONER
	SETNE   sooner+36(FP)
	VZEROUPPER
	RET

deep:
	VBROADCASTSS pass_z(AX), T2
	RISE(SECONDS, T2)
	JMP          measured

sameInstant:
	// T1: this frame captures the held one.
	VPBROADCASTD pass_firstOfInstant(AX), T1
	VMOVDQU      radio_held(BX), T2
	VPMAXUD      T1, T2, T1
	VPCMPEQD     T1, T2, T1
	VMULPS       ·constants+vectorConstants_ratio(SB), LOSS, T2
	VCMPPS       $FLOAT_LE, radio_heldLoss(BX), T2, T2
	VPAND        T2, T1, T1
	VPAND        HOLDING, T1, T1
	VPADDD       EIFS, HELD_END, T2
	VPMAXSD      T2, NAV, T2
	VBLENDVPS    T1, T2, NAV, NAV
	VPXOR        T1, HOLDING, HOLDING
	VPOR         T1, TAKES, TAKES
	JMP          decide

	// With no other frame on the air, every radio is free to take this one, and no backoff comes sooner.
	// As none holds a frame, nav, held and heldLoss may be stored even in those that do not sense it.
	// HELD_END is the frame's length, and HOLDING its sender.
alone:
	VPSUBD   NOW, END, HELD_END
	VMOVDQU  FRAME, T1
	VPSUBD   EARLIEST, T1, T1
	VMOVDQU  T1, WEAK_FRAME
	VMOVDQU  SENDER, HOLDING

aloneBlock:
	BLOCK

aloneHalf:
	MEASURE(SECONDS, FROM_X, FROM_Y)
	TESTL R10, R10
	JNZ   aloneDeep

aloneMeasured:
	VCMPPS $FLOAT_LE, SENSE2, DISTANCE2, SENSES
	FIND_LOSS
	VMOVUPS LOSS, radio_heldLoss(BX)
	VMOVDQU radio_nav(BX), T3
	VPMAXSD radio_heldQuiet(BX), T3, T3
	VMOVDQU T3, radio_nav(BX)
	COUNT

	// T1: the sender. TAKES: the others that sense the frame. busyUntil is left to heldEnd.
	VMOVDQU   Block_Node(BX), NAV
	VPCMPEQD  NAV, HOLDING, T1
	VPANDN    SENSES, T1, TAKES
	VPAND     TAKES, HELD_END, T2
	VPADDD    radio_sensing(BX), T2, T2
	VMOVDQU   T2, radio_sensing(BX)
	VMOVDQU   radio_heldEnd(BX), T2
	VBLENDVPS TAKES, END, T2, T2
	VMOVDQU   T2, radio_heldEnd(BX)

	// T2: the frame is intact. Adding a mask subtracts 1.
	VCMPPS  $FLOAT_LE, HEAR2, DISTANCE2, T2
	VPAND   TAKES, T2, T2
	VPADDD  WEAK_FRAME, T2, LOSS
	VMOVDQU LOSS, radio_held(BX)

	VPCMPEQD  ADDRESSEE, NAV, NAV
	VMOVDQU   RESERVED, LOSS
	VBLENDVPS NAV, END, LOSS, LOSS
	VBLENDVPS TAKES, END_EIFS, T3, QUIET
	VBLENDVPS T2, LOSS, QUIET, QUIET
	VBLENDVPS T1, OCCUPIED, QUIET, QUIET
	VMOVDQU   QUIET, radio_heldQuiet(BX)

	DELAY(T3)
	NEXT(aloneHalf, aloneBlock)
	JMP done

aloneDeep:
	VBROADCASTSS pass_z(AX), T2
	RISE(SECONDS, T2)
	JMP          aloneMeasured

#define LIST_HOLDERS \
	VPCMPEQD radio_held(BX), Y2, Y0  \
	VPCMPEQD radio_muted(BX), Y3, Y1 \
	VPANDN   Y0, Y1, Y1              \
	LIST

// func holdersAVX2(blocks []*Block, frame Frame, flood uint32, nodes []int32) (count int)
TEXT ·holdersAVX2(SB), NOSPLIT, $0-64
	MOVQ         blocks_base+0(FP), SI
	MOVQ         blocks_len+8(FP), CX
	MOVQ         nodes_base+32(FP), DI
	VBROADCASTSS frame+24(FP), Y2
	VBROADCASTSS flood+28(FP), Y3
	LEAQ         COMPRESSIONS, R10
	XORL         AX, AX

block:
	MOVQ (SI), BX
	LIST_HOLDERS
	ADDQ $32, BX
	LIST_HOLDERS
	ADDQ $8, SI
	DECQ CX
	JNZ  block

	MOVQ AX, count+56(FP)
	VZEROUPPER
	RET

#define LIST_DUE \
	VPCMPEQD radio_due(BX), NOW, Y1 \
	VPOR     radio_due(BX), Y1, Y0  \
	VPMINUD  Y0, EARLIEST, EARLIEST \
	LIST

// func dueAtAVX2(blocks []*Block, now expiry, nodes []int32) (count int, next expiry)
TEXT ·dueAtAVX2(SB), NOSPLIT, $0-68
	MOVQ         blocks_base+0(FP), SI
	MOVQ         blocks_len+8(FP), CX
	MOVQ         nodes_base+32(FP), DI
	VBROADCASTSS now+24(FP), NOW
	VPCMPEQD     EARLIEST, EARLIEST, EARLIEST
	LEAQ         COMPRESSIONS, R10
	XORL         AX, AX

block:
	MOVQ (SI), BX
	LIST_DUE
	ADDQ $32, BX
	LIST_DUE
	ADDQ $8, SI
	DECQ CX
	JNZ  block

	LEAST
	MOVQ   AX, count+56(FP)
	VMOVSS X0, next+64(FP)
	VZEROUPPER
	RET

// func dueSetAVX2(blocks []*Block, now expiry) (set uint64)
TEXT ·dueSetAVX2(SB), NOSPLIT, $0-40
	MOVQ         blocks_base+0(FP), SI
	MOVQ         blocks_len+8(FP), CX
	VBROADCASTSS now+24(FP), NOW
	XORL         AX, AX

block:
	MOVQ      -8(SI)(CX*8), BX
	VPCMPEQD  radio_due(BX), NOW, Y0
	VPCMPEQD  (radio_due+32)(BX), NOW, Y1
	VMOVMSKPS Y0, DX
	VMOVMSKPS Y1, DI
	SHLQ      $16, AX
	SHLL      $8, DI
	ORQ       DX, AX
	ORQ       DI, AX
	DECQ      CX
	JNZ       block

	MOVQ AX, set+32(FP)
	VZEROUPPER
	RET
