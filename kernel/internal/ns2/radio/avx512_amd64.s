// The loops of pass.go, 16 radios at a time. Products are never fused with sums, so that each lane
// rounds as the portable code does.

#include "go_asm.h"
#include "textflag.h"
#include "../../geometry/avx512.h"

// Predicates. "VPCMPD $LT, b, a, K" is a < b.
#define EQ 0
#define LT 1
#define LE 2
#define NE 4
#define GE 5
#define GT 6
#define FLOAT_GE 0x1d

#define NOW Z19
#define END Z20
#define EIFS Z21
#define END_EIFS Z22
#define COUNT_UNTIL Z23
#define FRAME Z24
#define WEAK_FRAME Z25
#define RATIO Z26
#define TICK_BITS Z27
#define SLOT Z28
#define PER_TICK Z29
#define RESERVED Z30
#define SENDER Z31
#define EARLIEST Z14
#define CHANGES Z13
#define NEXT_DISTANCE2 Z15
#define OTHERS K7 // those that sense the frame, but for its sender

#define NODE Z1
#define LOSS Z2
#define NAV Z3
#define QUIET Z4
#define FREE Z5
#define COUNTED Z6
#define HELD Z7
#define HELD_END Z8
#define HELD_LOSS Z9
#define TX_END Z10

// A frame that is alone has other uses for two of those.
#define LENGTH Z10
#define OCCUPIED Z9

// LEAST leaves the least lane of EARLIEST in X0's first.
#define LEAST \
	VEXTRACTI64X4 $1, EARLIEST, Y0 \
	VPMINUD       Y14, Y0, Y0      \
	VEXTRACTI128  $1, Y0, X1       \
	VPMINUD       X1, X0, X0       \
	VPSHUFD       $0x4e, X0, X1    \
	VPMINUD       X1, X0, X0       \
	VPSHUFD       $0xb1, X0, X1    \
	VPMINUD       X1, X0, X0

// FIND_LOSS sets LOSS from DISTANCE2.
#define FIND_LOSS \
	VMULPS.BCST pass_bend(AX), DISTANCE2, LOSS                     \
	VMAXPS.BCST ·constants+vectorConstants_one(SB), DISTANCE2, Z11 \
	VMULPS      DISTANCE2, LOSS, LOSS                              \
	VMAXPS      Z11, LOSS, LOSS

// COUNT sets COUNTED to the time up to which each backoff has counted whole slots. It leaves NAV,
// QUIET and FREE loaded.
#define COUNT \
	VMOVDQU32        radio_nav(BX), NAV         \
	VMOVDQU32        radio_heldQuiet(BX), QUIET \
	VPMAXSD          NAV, QUIET, FREE           \
	VPMAXSD          FREE, COUNT_UNTIL, COUNTED \
	VPSUBD           FREE, COUNTED, COUNTED     \
	VCVTDQ2PS.RZ_SAE COUNTED, COUNTED           \
	VMULPS.RZ_SAE    PER_TICK, COUNTED, COUNTED \
	VCVTTPS2DQ       COUNTED, COUNTED           \
	VPMULLD          SLOT, COUNTED, COUNTED     \
	VPADDD           FREE, COUNTED, COUNTED

// DELAY moves the running backoffs in K1 from COUNTED to when their radios are next free. It leaves
// the delays in Z12.
#define DELAY(nav) \
	VMOVDQU32 radio_due(BX), Z11    \
	VPANDD    TICK_BITS, Z11, Z12   \
	VPCMPD    $GT, NOW, Z12, K1, K2 \
	VPMAXSD   nav, QUIET, Z12       \
	VPSUBD.Z  COUNTED, Z12, K2, Z12 \
	VPADDD    Z12, Z11, Z11         \
	VMOVDQU32 Z11, radio_due(BX)    \
	VPMINUD   Z11, EARLIEST, EARLIEST

// func spreadAVX512(p *pass, blocks []*Block) (earliest expiry, sooner bool)
TEXT ·spreadAVX512(SB), NOSPLIT, $0-37
	MOVQ p+0(FP), AX
	MOVQ blocks_base+8(FP), SI
	MOVQ blocks_len+16(FP), CX

	VBROADCASTSS pass_seconds(AX), SECONDS
	VBROADCASTSS pass_x(AX), FROM_X
	VBROADCASTSS pass_y(AX), FROM_Y
	VPBROADCASTD pass_now(AX), NOW
	VPBROADCASTD pass_end(AX), END
	VPBROADCASTD pass_eifs(AX), EIFS
	VPBROADCASTD pass_reserved(AX), RESERVED
	VPBROADCASTD pass_frame(AX), FRAME
	VPBROADCASTD pass_sender(AX), SENDER
	VBROADCASTSS ·constants+vectorConstants_ratio(SB), RATIO
	VBROADCASTSS ·constants+vectorConstants_perTick(SB), PER_TICK
	VPBROADCASTD ·constants+vectorConstants_slot(SB), SLOT
	VPBROADCASTD ·constants+vectorConstants_tickBits(SB), TICK_BITS
	VPXOR        X13, X13, X13 // CHANGES
	VPTERNLOGD   $0xff, CHANGES, CHANGES, EARLIEST
	VPADDD       END, EIFS, END_EIFS
	VPSUBD.BCST  ·constants+vectorConstants_difs(SB), NOW, COUNT_UNTIL
	VPSUBD       EARLIEST, FRAME, WEAK_FRAME // less -1
	MOVL         pass_frame(AX), DX
	SUBL         pass_firstOfInstant(AX), DX // not 0 if other frames started now
	MOVQ         (SI), DI
	MEASURE(DI, NEXT_DISTANCE2)
	CMPB         pass_alone(AX), $0
	JNE          alone

block:
	// All else waits for the distances, so they are measured one block ahead.
	MOVQ        DI, BX
	VMOVAPS     NEXT_DISTANCE2, DISTANCE2
	VCMPPS.BCST $FLOAT_LE, pass_sense2(AX), DISTANCE2, K1
	DECQ        CX
	JZ          update
	ADDQ        $8, SI
	MOVQ        (SI), DI
	MEASURE(DI, NEXT_DISTANCE2)

update:
	VMOVDQU32 Block_Node(BX), NODE
	VPCMPD    $NE, NODE, SENDER, K1, OTHERS

	// cover.
	VMOVDQU32 radio_heldEnd(BX), HELD_END
	VPMAXSD   radio_busyUntil(BX), HELD_END, Z11
	VPMAXSD   NOW, Z11, Z12
	VPMAXSD   END, Z11, Z11
	VPSUBD    Z12, Z11, Z12
	VPADDD    radio_sensing(BX), Z12, Z12
	VMOVDQU32 Z11, OTHERS, radio_busyUntil(BX)
	VMOVDQU32 Z12, OTHERS, radio_sensing(BX)

	FIND_LOSS
	COUNT
	KXORW        OTHERS, K1, K2
	VPMAXSD.BCST pass_occupied(AX), NAV, K2, NAV

	// arrive. K2: holding a frame. K4: free to take this one.
	VMOVUPS   radio_heldLoss(BX), HELD_LOSS
	VMOVDQU32 radio_txEnd(BX), TX_END
	VPCMPD    $GT, NOW, HELD_END, OTHERS, K2
	KXORW     K2, OTHERS, K4
	VMOVDQA32 FREE, K4, NAV
	TESTL     DX, DX
	JNZ       sameInstant

decide:
	// K5: the held frame captures this one. K6: the others, whose forecast changes.
	VMULPS  RATIO, HELD_LOSS, Z11
	VCMPPS  $FLOAT_GE, Z11, LOSS, K2, K5
	KXORW   K5, OTHERS, K6
	VPMAXSD END_EIFS, NAV, K5, NAV

	// K3: this frame is now the held one. K2: an error would be noticed. K5: the frame is intact.
	VPCMPD      $LT, END, HELD_END, K6, K3
	VPMAXSD     END, HELD_END, Z11
	VPCMPD      $LE, Z11, TX_END, K6, K2
	VPCMPD      $LE, NOW, TX_END, K4, K5
	VCMPPS.BCST $FLOAT_LE, pass_hear2(AX), DISTANCE2, K5, K5
	VMOVUPS     LOSS, K3, radio_heldLoss(BX)
	VMOVDQU32   Z11, K6, radio_heldEnd(BX)
	VPADDD      EIFS, Z11, K2, Z11
	VPCMPD.BCST $EQ, pass_addressee(AX), NODE, K3
	VPBLENDMD   END, RESERVED, K3, Z12
	VMOVDQA32   Z12, K5, Z11
	VMOVDQA32   Z11, K6, QUIET
	VMOVDQA32.Z WEAK_FRAME, K4, HELD
	VMOVDQA32   FRAME, K5, HELD
	VMOVDQU32   NAV, radio_nav(BX)
	VMOVDQU32   QUIET, radio_heldQuiet(BX)
	VMOVDQU32   HELD, K6, radio_held(BX)

	DELAY(NAV)
	VPORD Z12, CHANGES, CHANGES // negative once any is sooner

	TESTQ CX, CX
	JNZ   block

done:
	LEAST
	VMOVSS   X0, earliest+32(FP)
	VPCMPUD  $GT, TICK_BITS, CHANGES, K1
	KORTESTW K1, K1
	SETNE    sooner+36(FP)
	VZEROUPPER
	RET

sameInstant:
	// K3: this frame captures the held one, which is then as good as over.
	VMOVDQU32    radio_held(BX), HELD
	VMULPS       RATIO, LOSS, Z11
	VPCMPUD.BCST $GE, pass_firstOfInstant(AX), HELD, K2, K3
	VCMPPS       $FLOAT_GE, Z11, HELD_LOSS, K3, K3
	VPADDD       EIFS, HELD_END, Z11
	VPMAXSD      Z11, NAV, K3, NAV
	VMOVDQA32    NOW, K3, HELD_END
	KXORW        K3, K2, K2
	KORW         K3, K4, K4
	JMP          decide

	// With no other frame on the air, every radio is free to take this one, and no backoff comes sooner.
alone:
	VPSUBD       NOW, END, LENGTH
	VPBROADCASTD pass_occupied(AX), OCCUPIED

aloneBlock:
	MOVQ        DI, BX
	VMOVAPS     NEXT_DISTANCE2, DISTANCE2
	VCMPPS.BCST $FLOAT_LE, pass_sense2(AX), DISTANCE2, K1
	DECQ        CX
	JZ          aloneUpdate
	ADDQ        $8, SI
	MOVQ        (SI), DI
	MEASURE(DI, NEXT_DISTANCE2)

aloneUpdate:
	// Stores are what the loop waits for, so busyUntil is left to heldEnd.
	VMOVDQU32 Block_Node(BX), NODE
	VPCMPD    $NE, NODE, SENDER, K1, OTHERS
	VPADDD    radio_sensing(BX), LENGTH, Z11
	VMOVDQU32 Z11, OTHERS, radio_sensing(BX)
	FIND_LOSS
	COUNT

	// K5: the frame is intact.
	VCMPPS.BCST $FLOAT_LE, pass_hear2(AX), DISTANCE2, K5
	VPBLENDMD   FRAME, WEAK_FRAME, K5, HELD
	VPCMPD.BCST $EQ, pass_addressee(AX), NODE, K3
	VPBLENDMD   END, RESERVED, K3, QUIET
	VPBLENDMD   QUIET, END_EIFS, K5, QUIET
	VPBLENDMD   QUIET, OCCUPIED, OTHERS, QUIET
	VMOVDQU32   FREE, K1, radio_nav(BX)
	VMOVDQU32   END, OTHERS, radio_heldEnd(BX)
	VMOVUPS     LOSS, K1, radio_heldLoss(BX)
	VMOVDQU32   QUIET, K1, radio_heldQuiet(BX)
	VMOVDQU32   HELD, OTHERS, radio_held(BX)

	DELAY(FREE)

	TESTQ CX, CX
	JNZ   aloneBlock
	JMP   done

// func holdersAVX512(blocks []*Block, frame Frame, flood uint32, nodes []int32) (count int)
TEXT ·holdersAVX512(SB), NOSPLIT, $0-64
	MOVQ         blocks_base+0(FP), SI
	MOVQ         blocks_len+8(FP), CX
	MOVQ         nodes_base+32(FP), DI
	MOVL         frame+24(FP), AX
	MOVL         flood+28(FP), DX
	VPBROADCASTD AX, Z2
	VPBROADCASTD DX, Z3
	XORL         AX, AX

block:
	MOVQ   (SI), BX
	VPCMPD $EQ, radio_held(BX), Z2, K1
	VPCMPD $NE, radio_muted(BX), Z3, K1, K1
	LIST
	ADDQ   $8, SI
	DECQ   CX
	JNZ    block

	MOVQ AX, count+56(FP)
	VZEROUPPER
	RET

// func dueAtAVX512(blocks []*Block, now expiry, nodes []int32) (count int, next expiry)
TEXT ·dueAtAVX512(SB), NOSPLIT, $0-68
	MOVQ         blocks_base+0(FP), SI
	MOVQ         blocks_len+8(FP), CX
	MOVQ         nodes_base+32(FP), DI
	MOVL         now+24(FP), AX
	VPBROADCASTD AX, NOW
	VPTERNLOGD   $0xff, NOW, NOW, EARLIEST
	XORL         AX, AX

block:
	MOVQ      (SI), BX
	VMOVDQU32 radio_due(BX), Z2
	VPCMPD    $EQ, NOW, Z2, K1
	KNOTW     K1, K2
	VPMINUD   Z2, EARLIEST, K2, EARLIEST
	LIST
	ADDQ      $8, SI
	DECQ      CX
	JNZ       block

	LEAST
	MOVQ   AX, count+56(FP)
	VMOVSS X0, next+64(FP)
	VZEROUPPER
	RET
