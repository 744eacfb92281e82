// Macros for loops over blocks, 8 lanes at a time.

#define FLOAT_LE 0x12
#define DISTANCE2 Y0

// MEASURE sets DISTANCE2 for the half block at BX.
#define MEASURE(seconds, x, y) \
	VMOVUPS seconds, Y1          \
	VMULPS  Block_VX(BX), Y1, Y0 \
	VMULPS  Block_VY(BX), Y1, Y1 \
	VADDPS  Block_X(BX), Y0, Y0  \
	VADDPS  Block_Y(BX), Y1, Y1  \
	VSUBPS  x, Y0, Y0            \
	VSUBPS  y, Y1, Y1            \
	VMULPS  Y0, Y0, Y0           \
	VMULPS  Y1, Y1, Y1           \
	VADDPS  Y1, Y0, DISTANCE2

// RISE adds the square of the difference in height to DISTANCE2.
#define RISE(seconds, z) \
	VMOVUPS seconds, Y1          \
	VMULPS  Block_VZ(BX), Y1, Y1 \
	VADDPS  Block_Z(BX), Y1, Y1  \
	VSUBPS  z, Y1, Y1            \
	VMULPS  Y1, Y1, Y1           \
	VADDPS  Y1, DISTANCE2, DISTANCE2

#define COMPRESSIONS manetsweep∕kernel∕internal∕geometry·Compressions(SB)

// LIST appends the nodes in the lane mask Y1 to the AX that are at DI. It gathers them to the front
// of a vector by the order that COMPRESSIONS, at R10, has for the mask.
#define LIST \
	VMOVMSKPS Y1, DX                 \
	VPMOVZXBD (R10)(DX*8), Y1        \
	VPERMD    Block_Node(BX), Y1, Y1 \
	VMOVDQU   Y1, (DI)(AX*4)         \
	POPCNTL   DX, DX                 \
	ADDQ      DX, AX
