// The loops of pass.go, sum.go and occupancy.go, 8 radios at a time.

#include "go_asm.h"
#include "textflag.h"

#define ONE          ·constants+vectorConstants_one(SB)
#define MOST_POWER   ·constants+vectorConstants_mostPower(SB)
#define NS_FOR_METRE ·constants+vectorConstants_nanosecondsForMetre(SB)
#define SPREAD_NODES ·constants+vectorConstants_spreadNodes(SB)
#define MIX_ONCE     ·constants+vectorConstants_mixOnce(SB)
#define MIX_TWICE    ·constants+vectorConstants_mixTwice(SB)

// There are too few registers for the frame's values, so they lie on the stack, from R13.
#define LIFT   0(R13)
#define GROUND 32(R13)
#define FRIIS  64(R13)
#define NEAR2  96(R13)
#define PEAK   128(R13)
#define SENDER 160(R13)
#define STRONG 192(R13)
#define KEY    224(R13)

#define SPLAT(from, to) \
	VPBROADCASTD from, Y0 \
	VMOVDQU      Y0, to

#define LESS_OR_EQUAL    $0x12
#define GREATER_OR_EQUAL $0x1d

// ALONG puts one coordinate of eight radios in a register.
#define ALONG(row, velocity, to) \
	VMULPS velocity(BX), Y15, to \
	VADDPS row(BX), to, to

#define INDICES 256

#define FETCH(table, base, lane, to) \
	MOVL         (INDICES+4*lane)(R13), DX \
	VBROADCASTSS table(base)(DX*4), to

#define INSERT(table, base, lane, to) \
	FETCH(table, base, lane, Y5) \
	VBLENDPS $(1<<lane), Y5, to, to

// GATHER looks up each lane of Y2 in a table of floats, and spoils Y5. Many CPUs take far longer over
// their own instruction for this.
#define GATHER(table, base, to) \
	VMOVDQU Y2, INDICES(R13)   \
	FETCH(table, base, 0, to)  \
	INSERT(table, base, 1, to) \
	INSERT(table, base, 2, to) \
	INSERT(table, base, 3, to) \
	INSERT(table, base, 4, to) \
	INSERT(table, base, 5, to) \
	INSERT(table, base, 6, to) \
	INSERT(table, base, 7, to)

// Each turn of the loop takes half a block.
//
//	AX the pass     SI the next block's pointer   BX the eight radios
//	DI the arrivals R8 blocks left                CX the radios done
//	R9 the law      R10 the gains
//	Y15 seconds     Y14, Y13, Y12 the sender      Y11 reach2
//	Y10 floor       Y9 all ones                   Y8 the longest travel times
//	Y7 zero
//
// func spreadAVX2(p *pass, blocks []*Block, arrivals *Arrivals)
TEXT ·spreadAVX2(SB), NOSPLIT, $320-40
	MOVQ         p+0(FP), AX
	MOVQ         blocks_base+8(FP), SI
	MOVQ         blocks_len+16(FP), R8
	MOVQ         arrivals+32(FP), DI
	MOVQ         pass_law(AX), R9
	MOVQ         pass_gains(AX), R10
	LEAQ         31(SP), R13
	ANDQ         $~31, R13
	SPLAT(pass_lift(AX), LIFT)
	SPLAT(pass_ground(AX), GROUND)
	SPLAT(pass_friis(AX), FRIIS)
	SPLAT(pass_near2(AX), NEAR2)
	SPLAT(pass_peak(AX), PEAK)
	SPLAT(pass_sender(AX), SENDER)
	SPLAT(pass_strong(AX), STRONG)
	SPLAT(pass_key(AX), KEY)
	VBROADCASTSS pass_seconds(AX), Y15
	VBROADCASTSS pass_x(AX), Y14
	VBROADCASTSS pass_y(AX), Y13
	VBROADCASTSS pass_z(AX), Y12
	VBROADCASTSS pass_reach2(AX), Y11
	VBROADCASTSS pass_floor(AX), Y10
	VPCMPEQD     Y9, Y9, Y9
	VPXOR        Y8, Y8, Y8
	VPXOR        Y7, Y7, Y7
	XORL         CX, CX
	XORL         R11, R11 // heard
	XORL         R12, R12 // strong

block:
	MOVQ (SI), BX

half:
	// Y0 is the squared distance, Y2 is z, Y3 has those within reach, and Y4 the nodes.
	ALONG(Block_X, Block_VX, Y0)
	ALONG(Block_Y, Block_VY, Y1)
	ALONG(Block_Z, Block_VZ, Y2)
	VSUBPS  Y14, Y0, Y0
	VSUBPS  Y13, Y1, Y1
	VSUBPS  Y12, Y2, Y3
	VMULPS  Y0, Y0, Y0
	VMULPS  Y1, Y1, Y1
	VMULPS  Y3, Y3, Y3
	VADDPS  Y1, Y0, Y0
	VADDPS  Y3, Y0, Y0
	VCMPPS  LESS_OR_EQUAL, Y11, Y0, Y3
	VTESTPS Y3, Y3
	JZ      unheard
	VMINPS  Y11, Y0, Y0                  // so that no NaN is an index
	VMOVDQU Block_Node(BX), Y4

	// Y1 is the power.
	TESTQ   R9, R9
	JNZ     law
	VMOVUPS ONE, Y1
	VDIVPS  Y0, Y1, Y1
	VADDPS  LIFT, Y2, Y2
	VMAXPS  Y7, Y2, Y2
	VMULPS  Y2, Y2, Y2
	VMULPS  Y1, Y2, Y2
	VMULPS  GROUND, Y2, Y2
	VMINPS  FRIIS, Y2, Y2
	VMULPS  Y2, Y1, Y1

near:
	VCMPPS    LESS_OR_EQUAL, NEAR2, Y0, Y2
	VBLENDVPS Y2, PEAK, Y1, Y1
	TESTQ     R10, R10
	JNZ       fade

compare:
	// Y3 is narrowed to those who hear the frame.
	VPCMPEQD  SENDER, Y4, Y4
	VANDNPS   Y3, Y4, Y3
	VCMPPS    GREATER_OR_EQUAL, Y10, Y1, Y2
	VANDPS    Y2, Y3, Y3
	VCMPPS    GREATER_OR_EQUAL, STRONG, Y1, Y2
	VMOVMSKPS Y3, DX
	SHLQ      CX, DX
	ORQ       DX, R11
	VMOVMSKPS Y2, DX
	SHLQ      CX, DX
	ORQ       DX, R12
	VMINPS    MOST_POWER, Y1, Y1
	VANDPS    Y3, Y1, Y1
	VMOVUPS   Y1, Arrivals_Power(DI)(CX*4)

	VSQRTPS    Y0, Y0
	VMULPS     NS_FOR_METRE, Y0, Y0
	VCVTTPS2DQ Y0, Y0
	VPSUBD     Y9, Y0, Y0
	VMOVDQU    Y0, Arrivals_Travel(DI)(CX*4)
	VPAND      Y3, Y0, Y0
	VPMAXSD    Y0, Y8, Y8

done:
	// Empty lanes come last, and are no more than the rest of one block.
	ADDQ    $32, BX
	ADDL    $8, CX
	TESTL   $8, CX
	JZ      next
	CMPL    Block_Node(BX), $0
	JGE     half
	VMOVUPS Y7, Arrivals_Power(DI)(CX*4)
	ADDL    $8, CX

next:
	ADDQ $8, SI
	DECQ R8
	JNZ  block

	ANDQ         R11, R12
	MOVQ         R11, Arrivals_Heard(DI)
	MOVQ         R12, Arrivals_Strong(DI)
	VEXTRACTI128 $1, Y8, X0
	VPMAXSD      X8, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPMAXSD      X1, X0, X0
	VPSHUFD      $0xb1, X0, X1
	VPMAXSD      X1, X0, X0
	VMOVD        X0, Arrivals_Longest(DI)
	VZEROUPPER
	RET

unheard:
	VMOVUPS Y7, Arrivals_Power(DI)(CX*4)
	JMP     done

law:
	VPSRLD $23, Y0, Y2
	GATHER(powerLaw_octave, R9, Y1)
	VPSLLD $9, Y0, Y2
	VPSRLD $(32-const_mantissaBits), Y2, Y2
	GATHER(powerLaw_mantissa, R9, Y6)
	VMULPS Y6, Y1, Y1
	JMP    near

fade:
	VPMULLD    SPREAD_NODES, Y4, Y2
	VPADDD     KEY, Y2, Y2
	VPSRLD     $16, Y2, Y5
	VPXOR      Y5, Y2, Y2
	VPMULLD    MIX_ONCE, Y2, Y2
	VPSRLD     $15, Y2, Y5
	VPXOR      Y5, Y2, Y2
	VPMULLD    MIX_TWICE, Y2, Y2
	VPSRLD     $(32-const_gainBits), Y2, Y2
	GATHER(0, R10, Y6)
	VMULPS     Y6, Y1, Y1
	JMP        compare

// EIGHTHS does something for each vector of a group's powers, with a register for its sum.
#define EIGHTHS(do) do(0, Y0); do(1, Y1); do(2, Y2); do(3, Y3); do(4, Y4); do(5, Y5); do(6, Y6); do(7, Y7)

#define CLEAR(i, sum) VXORPS sum, sum, sum
#define ADD(i, sum)   VADDPS (Arrivals_Power+32*i)(DI), sum, sum

// ENTER adds the lanes whose sums reach the level to a set, which has turned once round after eight of these.
#define ENTER(sum, set) \
	VCMPPS    GREATER_OR_EQUAL, Y9, sum, Y10 \
	VMOVMSKPS Y10, DX                        \
	ORQ       DX, set                        \
	RORQ      $8, set

#define COMPARE(i, sum) \
	ENTER(sum, AX)                            \
	VMULPS (Arrivals_Power+32*i)(DI), Y8, Y10 \
	VADDPS Y10, sum, sum                      \
	ENTER(sum, BX)

// func atLeastAVX2(frames []*Arrivals, last *Arrivals, factor, level float32) (without, with uint64)
TEXT ·atLeastAVX2(SB), NOSPLIT, $0-56
	MOVQ  frames_base+0(FP), SI
	MOVQ  frames_len+8(FP), CX
	EIGHTHS(CLEAR)
	TESTQ CX, CX
	JZ    compare

frame:
	MOVQ (SI), DI
	EIGHTHS(ADD)
	ADDQ $8, SI
	DECQ CX
	JNZ  frame

compare:
	MOVQ         last+24(FP), DI
	VBROADCASTSS factor+32(FP), Y8
	VBROADCASTSS level+36(FP), Y9
	XORL         AX, AX
	XORL         BX, BX
	EIGHTHS(COMPARE)
	MOVQ         AX, without+40(FP)
	MOVQ         BX, with+48(FP)
	VZEROUPPER
	RET

// Where the frame is not strong, its end counts as 0.
#define OCCUPY(i, until) \
	VCMPPS  LESS_OR_EQUAL, (Arrivals_Power+32*i)(SI), Y8, Y11 \
	VPAND   Y10, Y11, Y11                                     \
	VPMAXSD (Occupancy_Until+32*i)(DI), Y9, Y12               \
	VPMAXSD (Occupancy_Until+32*i)(DI), Y11, until            \
	VMOVDQU until, (Occupancy_Until+32*i)(DI)                 \
	VPMAXSD Y12, Y11, Y11                                     \
	VPSUBD  Y12, Y11, Y11                                     \
	VPADDD  (Occupancy_Total+32*i)(DI), Y11, Y11              \
	VMOVDQU Y11, (Occupancy_Total+32*i)(DI)

// func occupyAVX2(o *Occupancy, a *Arrivals, strong float32, start, end int32)
TEXT ·occupyAVX2(SB), NOSPLIT, $0-28
	MOVQ         o+0(FP), DI
	MOVQ         a+8(FP), SI
	VBROADCASTSS strong+16(FP), Y8
	VBROADCASTSS start+20(FP), Y9
	VBROADCASTSS end+24(FP), Y10
	EIGHTHS(OCCUPY)
	VZEROUPPER
	RET
