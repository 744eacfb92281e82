// The loop of pass.go, 16 radios at a time. Products are never fused with sums, so that each lane
// rounds as the portable code does.

#include "go_asm.h"
#include "textflag.h"

#define CONSTANT(name) ·constants+name(SB)

#define NOT_EQUAL        $4
#define LESS_OR_EQUAL    $0x12
#define GREATER_OR_EQUAL $0x1d

#define PASS  AX
#define BLOCK BX
#define DONE  CX // radios
#define GROUP DI
#define LAW   R9
#define GAINS R10

#define DISTANCE2 Z0
#define POWER     Z1
#define HEIGHT    Z2
#define NODE      Z3
#define LONGEST   Z8
#define SECONDS   Z16
#define REACH2    Z17
#define ONE       Z18
#define ZERO      Z19
#define MINUS_ONE Z20
#define WITHIN    K1 // reach; then those who hear the frame

// ALONG puts one coordinate of the radios in a register.
#define ALONG(row, velocity, to) \
	VMULPS velocity(BLOCK), SECONDS, to \
	VADDPS row(BLOCK), to, to

// GATHER loads a table's values for the radios within reach, by the indices in Z4.
#define GATHER(offset, table, to) \
	KMOVW      WITHIN, K2 \
	VPXORD     to, to, to \
	VGATHERDPS offset(table)(Z4*4), K2, to

// MIX is one round of gains.pick, in Z4.
#define MIX(shift, factor) \
	VPSRLD       shift, Z4, Z5 \
	VPXORD       Z5, Z4, Z4    \
	VPMULLD.BCST CONSTANT(factor), Z4, Z4

// NOTE adds the lanes in a mask to a set of the group's.
#define NOTE(mask, set) \
	KMOVW mask, DX \
	SHLQ  DONE, DX \
	ORQ   DX, set

// func spreadAVX512(p *pass, blocks []*air.Places, group *Group)
TEXT ·spreadAVX512(SB), NOSPLIT, $0-40
	MOVQ         p+0(FP), PASS
	MOVQ         blocks_base+8(FP), SI
	MOVQ         blocks_len+16(FP), R8
	MOVQ         group+32(FP), GROUP
	MOVQ         pass_law(PASS), LAW
	MOVQ         pass_gains(PASS), GAINS
	VBROADCASTSS pass_seconds(PASS), SECONDS
	VBROADCASTSS pass_reach2(PASS), REACH2
	VBROADCASTSS CONSTANT(vectorConstants_one), ONE
	VPXORD       ZERO, ZERO, ZERO
	VPXORD       LONGEST, LONGEST, LONGEST
	VPTERNLOGD   $0xff, ZERO, ZERO, MINUS_ONE
	XORL         DONE, DONE
	XORL         R11, R11 // heard
	XORL         R12, R12 // strong

block:
	MOVQ (SI), BLOCK
	ALONG(const_rowX, const_rowVX, Z4)
	ALONG(const_rowY, const_rowVY, Z5)
	ALONG(const_rowZ, const_rowVZ, HEIGHT)
	VSUBPS.BCST pass_x(PASS), Z4, Z4
	VSUBPS.BCST pass_y(PASS), Z5, Z5
	VSUBPS.BCST pass_z(PASS), HEIGHT, Z6
	VMULPS      Z4, Z4, Z4
	VMULPS      Z5, Z5, Z5
	VMULPS      Z6, Z6, Z6
	VADDPS      Z5, Z4, DISTANCE2
	VADDPS      Z6, DISTANCE2, DISTANCE2
	VCMPPS      LESS_OR_EQUAL, REACH2, DISTANCE2, WITHIN
	VMINPS      REACH2, DISTANCE2, DISTANCE2
	VMOVDQU32   const_rowNode(BLOCK), NODE
	VMOVDQU32   NODE, Group_Node(GROUP)(DONE*4)

	TESTQ       LAW, LAW
	JNZ         law
	VDIVPS      DISTANCE2, ONE, POWER
	VADDPS.BCST pass_lift(PASS), HEIGHT, Z4
	VMAXPS      ZERO, Z4, Z4
	VMULPS      Z4, Z4, Z4
	VMULPS      POWER, Z4, Z4
	VMULPS.BCST pass_ground(PASS), Z4, Z4
	VMINPS.BCST pass_friis(PASS), Z4, Z4
	VMULPS      Z4, POWER, POWER

near:
	VCMPPS.BCST  LESS_OR_EQUAL, pass_near2(PASS), DISTANCE2, K2
	VBROADCASTSS pass_peak(PASS), K2, POWER
	TESTQ        GAINS, GAINS
	JNZ          fade

compare:
	VPCMPD.BCST NOT_EQUAL, pass_sender(PASS), NODE, WITHIN, WITHIN
	VCMPPS.BCST GREATER_OR_EQUAL, pass_floor(PASS), POWER, WITHIN, WITHIN
	VCMPPS.BCST GREATER_OR_EQUAL, pass_strong(PASS), POWER, WITHIN, K2
	NOTE(WITHIN, R11)
	NOTE(K2, R12)
	VMINPS.BCST CONSTANT(vectorConstants_mostPower), POWER, POWER
	VMOVUPS     POWER, Group_Power(GROUP)(DONE*4)

	VSQRTPS     DISTANCE2, Z4
	VMULPS.BCST CONSTANT(vectorConstants_nanosecondsForMetre), Z4, Z4
	VCVTTPS2DQ  Z4, Z4
	VPSUBD      MINUS_ONE, Z4, Z4
	VMOVDQU32   Z4, Group_Travel(GROUP)(DONE*4)
	VPMAXSD     Z4, LONGEST, WITHIN, LONGEST

	ADDL $16, DONE
	ADDQ $8, SI
	DECQ R8
	JNZ  block

	MOVQ          R11, Group_Heard(GROUP)
	MOVQ          R12, Group_Strong(GROUP)
	VEXTRACTI64X4 $1, LONGEST, Y0
	VPMAXSD       Y8, Y0, Y0
	VEXTRACTI128  $1, Y0, X1
	VPMAXSD       X1, X0, X0
	VPSHUFD       $0x4e, X0, X1
	VPMAXSD       X1, X0, X0
	VPSHUFD       $0xb1, X0, X1
	VPMAXSD       X1, X0, X0
	VMOVD         X0, Group_Longest(GROUP)
	VZEROUPPER
	RET

law:
	VPSRLD $23, DISTANCE2, Z4
	GATHER(powerLaw_octave, LAW, POWER)
	VPSLLD $9, DISTANCE2, Z4
	VPSRLD $(32-const_mantissaBits), Z4, Z4
	GATHER(powerLaw_mantissa, LAW, Z5)
	VMULPS Z5, POWER, POWER
	JMP    near

fade:
	VPMULLD.BCST CONSTANT(vectorConstants_spreadNodes), NODE, Z4
	VPADDD.BCST  pass_key(PASS), Z4, Z4
	MIX($16, vectorConstants_mixOnce)
	MIX($15, vectorConstants_mixTwice)
	VPSRLD       $(32-const_gainBits), Z4, Z4
	GATHER(0, GAINS, Z5)
	VMULPS       Z5, POWER, POWER
	JMP          compare
