// Macros for loops over blocks, 16 lanes at a time.

#define FLOAT_LE 0x12
#define SECONDS Z16
#define FROM_X Z17
#define FROM_Y Z18
#define DISTANCE2 Z0

// MEASURE puts a block's squared distances in a register.
#define MEASURE(block, to) \
	VMULPS Block_VX(block), SECONDS, to \
	VMULPS Block_VY(block), SECONDS, Z1 \
	VADDPS Block_X(block), to, to       \
	VADDPS Block_Y(block), Z1, Z1       \
	VSUBPS FROM_X, to, to               \
	VSUBPS FROM_Y, Z1, Z1               \
	VMULPS to, to, to                   \
	VMULPS Z1, Z1, Z1                   \
	VADDPS Z1, to, to

// LIST appends the nodes in K1 to the AX that are at DI.
#define LIST \
	VMOVDQU32   Block_Node(BX), Z1 \
	VPCOMPRESSD Z1, K1, Z1         \
	VMOVDQU32   Z1, (DI)(AX*4)     \
	KMOVW       K1, DX             \
	POPCNTL     DX, DX             \
	ADDQ        DX, AX
