/* A STAND-IN for what example/main.c uses of NXP's SDK and generated code. Nothing defines these. */
#ifndef STAND_IN_SDK_H
#define STAND_IN_SDK_H

enum {
  CLOCK_MANAGER_CONFIG_CNT,
  CLOCK_MANAGER_CALLBACK_CNT,
  CLOCK_MANAGER_POLICY_FORCIBLE,
  NUM_OF_CONFIGURED_PINS,
  EDMA_CONFIGURED_CHANNELS_COUNT
};

extern int g_clockManConfigsArr[], g_clockManCallbacksArr[], g_pin_mux_InitConfigArr[];
extern int dmaController1_State, dmaController1_InitConfig0, edmaChnStateArray[], edmaChnConfigArray[];
extern int timing_pal1_instance, timing_pal1_InitConfig;

void CLOCK_SYS_Init(int *configs, int config_count, int *callbacks, int callback_count);
void CLOCK_SYS_UpdateConfiguration(int config, int policy);
void PINS_DRV_Init(int count, int *pins);
void EDMA_DRV_Init(int *state, int *config, int *channel_states, int *channel_configs, int count);
void TIMING_Init(int *instance, int *config);

#endif
