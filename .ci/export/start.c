/* Starts a program on QEMU's MPS2 boards with a Cortex-M4F or M7. */
#include <stdint.h>

#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xE000ED88)
#define FLOATING_POINT_UNIT (0xFu << 20)

extern char stack_top[];
void _start(void);

static void reset(void) {
  COPROCESSOR_ACCESS |= FLOATING_POINT_UNIT;
  __asm volatile("dsb\n isb");
  _start();
}

__attribute__((section(".vectors"), used)) static const struct {
  char *stack;
  void (*reset)(void);
} vectors = {stack_top, reset};
