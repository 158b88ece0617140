/*
 * The UART and the clock on an S32K144: LPUART1 on PTC6 (receive) and PTC7 (transmit), and LPTMR0.
 * It is compiled for Cortex-M4 on every change, but has never run on a board.
 */
#include "board_s32k144.h"
#include "bridge.h"

#ifndef BOARD_BAUD
#define BOARD_BAUD 1000000
#endif

#define REGISTER(address) (*(volatile uint32_t *)(address))

#define CLOCK_CONTROL(index) REGISTER(0x40065000u + 4 * (index))
#define CLOCK_ON (1u << 30)
#define CLOCK_FROM_FIRCDIV2 (3u << 24)
enum { CLOCK_LPTMR0 = 64, CLOCK_PORTC = 75, CLOCK_LPUART1 = 107 };

#define PORTC_PIN(pin) REGISTER(0x4004B000u + 4 * (pin))
#define PIN_TO_LPUART1 (2u << 8)

#define UART_BAUD REGISTER(0x4006B010u)
#define UART_STAT REGISTER(0x4006B014u)
#define UART_CTRL REGISTER(0x4006B018u)
#define UART_DATA REGISTER(0x4006B01Cu)
#define UART_FIFO REGISTER(0x4006B028u)
#define BAUD_16_SAMPLES (15u << 24)
#define STAT_CAN_SEND (1u << 23)
#define STAT_RECEIVED (1u << 21)
#define STAT_OVERRUN (1u << 19)
#define CTRL_ON_WITH_INTERRUPTS (1u << 27 | 1u << 21 | 1u << 19 | 1u << 18) /* ORIE, RIE, TE, RE */
#define FIFO_ON (1u << 7 | 1u << 3)

#define INTERRUPT_ENABLE(irq) (REGISTER(0xE000E100u + 4 * ((irq) / 32)) = 1u << (irq) % 32)
enum { IRQ_LPUART1 = 33 };

#define TIMER_CSR REGISTER(0x40040000u)
#define TIMER_PSR REGISTER(0x40040004u)
#define TIMER_CNR REGISTER(0x4004000Cu)
#define PSR_1_KHZ (1u << 2 | 1u)
#define CSR_RUN_FREE (1u << 2)
#define CSR_ON 1u

/* Assumed: the project's clock set-up leaves FIRCDIV2 at the oscillator's full 48 MHz. */
#define UART_CLOCK_HZ 48000000
#define BAUD_DIVISOR ((UART_CLOCK_HZ / 16 + BOARD_BAUD / 2) / BOARD_BAUD)
#if BAUD_DIVISOR * BOARD_BAUD * 16 > UART_CLOCK_HZ / 100 * 102 ||                                            \
    BAUD_DIVISOR * BOARD_BAUD * 16 < UART_CLOCK_HZ / 100 * 98
#error "BOARD_BAUD must be within 2% of 3,000,000 divided by a whole number"
#endif
#if BAUD_DIVISOR > 8191
#error "BOARD_BAUD is too low for the UART's 13-bit divisor"
#endif

static void start_uart(void) {
  CLOCK_CONTROL(CLOCK_PORTC) = CLOCK_ON;
  PORTC_PIN(6) = PIN_TO_LPUART1;
  PORTC_PIN(7) = PIN_TO_LPUART1;

  /* The source can be chosen only while the clock is off. */
  CLOCK_CONTROL(CLOCK_LPUART1) = 0;
  CLOCK_CONTROL(CLOCK_LPUART1) = CLOCK_FROM_FIRCDIV2;
  CLOCK_CONTROL(CLOCK_LPUART1) = CLOCK_FROM_FIRCDIV2 | CLOCK_ON;
  UART_CTRL = 0;
  UART_BAUD = BAUD_16_SAMPLES | BAUD_DIVISOR;
  UART_FIFO = FIFO_ON;
  UART_CTRL = CTRL_ON_WITH_INTERRUPTS;
  INTERRUPT_ENABLE(IRQ_LPUART1);
}

static void start_timer(void) {
  CLOCK_CONTROL(CLOCK_LPTMR0) |= CLOCK_ON;
  TIMER_CSR = 0;
  TIMER_PSR = PSR_1_KHZ;
  TIMER_CSR = CSR_RUN_FREE;
  TIMER_CSR = CSR_RUN_FREE | CSR_ON;
}

static uint16_t now_ms(void) {
  TIMER_CNR = 0; /* a write latches the count for reading */
  return (uint16_t)TIMER_CNR;
}

void LPUART1_RxTx_IRQHandler(void) {
  while (UART_STAT & STAT_RECEIVED) bridge_receive((uint8_t)UART_DATA);
  /* The receiver stays deaf until an overrun is acknowledged. The frame's CRC catches the loss. */
  if (UART_STAT & STAT_OVERRUN) UART_STAT = STAT_OVERRUN;
}

void board_run(uint8_t strips) {
  bridge_init(strips);
  start_timer();
  start_uart();
  for (;;) {
    uint8_t byte;
    bridge_poll(now_ms());
    while ((UART_STAT & STAT_CAN_SEND) && bridge_transmit(&byte)) UART_DATA = byte;
  }
}
