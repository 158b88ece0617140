/*
 * The bridge on an S32K144 evaluation board. It replaces Sources/main.c of NXP's example
 * iseled_freemaster_s32k144, and uses the names that Processor Expert generates there. It has been compiled
 * only against the stand-in headers.
 */
#include "Cpu.h"
#include "board_s32k144.h"
#include "flexio.h"

/* The driver's library leaves it to the application to define this. */
flexio_device_state_t flexIODeviceState;

/* The generated timer configuration names this for the example's animations. Its channel is never started. */
void fpsUpdateCallback(void *unused) {
  (void)unused;
}

int main(void) {
  CLOCK_SYS_Init(g_clockManConfigsArr, CLOCK_MANAGER_CONFIG_CNT, g_clockManCallbacksArr,
                 CLOCK_MANAGER_CALLBACK_CNT);
  CLOCK_SYS_UpdateConfiguration(0, CLOCK_MANAGER_POLICY_FORCIBLE);
  PINS_DRV_Init(NUM_OF_CONFIGURED_PINS, g_pin_mux_InitConfigArr);

  /* The driver sends by DMA, and measures its time-out with this timer. Node-RED starts the driver itself. */
  EDMA_DRV_Init(&dmaController1_State, &dmaController1_InitConfig0, edmaChnStateArray, edmaChnConfigArray,
                EDMA_CONFIGURED_CHANNELS_COUNT);
  TIMING_Init(&timing_pal1_instance, &timing_pal1_InitConfig);

  board_run(iseled1_InitConfig[0].nrOfStrips);
  return 0;
}
