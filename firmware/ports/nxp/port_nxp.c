/*
 * The port for NXP's ISELED driver. It follows the published API and NXP's public demo code, and has been
 * compiled and run only against the stand-in in firmware/host.
 */
#include "bridge_port.h"
#include <stdbool.h>

/* The header, and the two arguments of digLED_Init_Interface, as NXP's example project names them. */
#ifndef BRIDGE_NXP_HEADER
#define BRIDGE_NXP_HEADER "Cpu.h"
#endif
#ifndef BRIDGE_NXP_INTERFACES
#define BRIDGE_NXP_INTERFACES NUMBER_OF_INTERFACES
#endif
#ifndef BRIDGE_NXP_CONFIG
#define BRIDGE_NXP_CONFIG iseled1_InitConfig
#endif

#include BRIDGE_NXP_HEADER
#include "iseled_driver.h"

enum { EVENT_FREE, EVENT_SENT, EVENT_RECEIVED, EVENT_TIMEOUT, EVENT_CRC, EVENT_CHAIN_LENGTH };

/* The driver keeps pointers to these until it calls back. */
static uint32_t result_words[BRIDGE_MAX_CHAIN];
static digLED_ReadDataResultType result;
static digLED_InitType init;
static digLED_SendCmdBlockType block[BRIDGE_BLOCK_COMMANDS];

static volatile bool expects_answer, reports_sent;
static bool pinging;

/*
 * Assumed: "sent" does not end a call that the chain answers. A write ends with "sent", or with "free" on a
 * driver that has never said "sent". On any other, a late "free" would end the next call.
 */
void digLED_Callback(digLED_CommEventType event, uint8_t strip) {
  switch ((int)event) {
  case EVENT_FREE:
    if (!expects_answer && !reports_sent) bridge_call_ended(strip, BRIDGE_OK);
    break;
  case EVENT_SENT:
    reports_sent = true;
    if (!expects_answer) bridge_call_ended(strip, BRIDGE_OK);
    break;
  case EVENT_RECEIVED: bridge_call_ended(strip, BRIDGE_OK); break;
  case EVENT_TIMEOUT: bridge_call_ended(strip, BRIDGE_TIMEOUT); break;
  case EVENT_CRC: bridge_call_ended(strip, BRIDGE_CRC); break;
  case EVENT_CHAIN_LENGTH: bridge_call_ended(strip, BRIDGE_CHAIN_LENGTH); break;
  default: bridge_call_ended(strip, BRIDGE_DRIVER_ERROR);
  }
}

static digLED_ReturnType init_strip(const bridge_call *call) {
  init = (digLED_InitType){.firstLedAdr = call->args[0],
                           .crcEnable = call->args[1] != 0,
                           .tempCmpEnable = call->args[2] != 0,
                           .phaseShift = call->args[3] != 0,
                           .voltSwing = 0};
  return digLED_Init_Strip(&init, &result, call->strip);
}

/* The driver encodes its frames over the block, so every attempt fills it anew. */
static digLED_ReturnType send_block(const bridge_call *call) {
  for (uint16_t i = 0; i < call->command_count; i++) {
    const bridge_command *command = &call->commands[i];
    block[i] = (digLED_SendCmdBlockType){.red = command->red,
                                         .green = command->green,
                                         .blue = command->blue,
                                         .addr = command->address,
                                         .cmd = command->kind};
  }
  return digLED_Send_Cmd_Block(block, call->command_count, call->strip);
}

static digLED_ReturnType call_driver(const bridge_call *call) {
  const uint16_t *arg = call->args;
  const uint8_t strip = call->strip;
  switch (call->op) {
  case OP_INIT_INTERFACE: return digLED_Init_Interface(BRIDGE_NXP_INTERFACES, BRIDGE_NXP_CONFIG);
  case OP_SET_TIMEOUT: return digLED_Set_Timeout(arg[0] | (uint32_t)arg[1] << 16, strip);
  case OP_INIT_STRIP: return init_strip(call);
  case OP_RESET: return digLED_Reset(strip);
  case OP_BLOCK: return send_block(call);

  case OP_SET_RGB: return digLED_Set_RGB((uint8_t)arg[0], (uint8_t)arg[1], (uint8_t)arg[2], arg[3], strip);
  case OP_SET_DIM: return digLED_Set_Dim((uint8_t)arg[0], (uint8_t)arg[1], (uint8_t)arg[2], arg[3], strip);
  case OP_DEFINE_MCAST: return digLED_Define_Mcast(arg[0], arg[1], strip);
  case OP_SET_PWM_RED: return digLED_Set_PWM_Red(arg[0], arg[1], strip);
  case OP_SET_PWM_GREEN: return digLED_Set_PWM_Green(arg[0], arg[1], strip);
  case OP_SET_PWM_BLUE: return digLED_Set_PWM_Blue(arg[0], arg[1], strip);
  case OP_SET_CUR_GREEN: return digLED_Set_Cur_Green((uint8_t)arg[0], arg[1], strip);
  case OP_SET_CUR_BLUE: return digLED_Set_Cur_Blue((uint8_t)arg[0], arg[1], strip);
  case OP_SET_BIAS: return digLED_Set_Bias((uint8_t)arg[0], arg[1], strip);
  case OP_SET_CONFIG: return digLED_Set_Config(arg[0], arg[1], strip);
  case OP_SET_TRG_ADC_CAL: return digLED_Set_Trg_Adc_Cal((uint8_t)arg[0], arg[1], strip);
  case OP_SET_ADC_DAC: return digLED_Set_Adc_Dac(arg[0], arg[1], strip);
  case OP_SET_TEMP_OFFSET: return digLED_Set_Temp_Offset(arg[0], arg[1], strip);
  case OP_SET_TC_BASE: return digLED_Set_TC_Base(arg[0], arg[1], strip);
  case OP_SET_TC_OFFSET: return digLED_Set_TC_Offset(arg[0], arg[1], strip);
  case OP_SET_TC_LOOKUP: return digLED_Set_TC_Lookup((uint8_t)arg[0], arg[1], arg[2], strip);
  case OP_TEST: return digLED_Test((uint8_t)arg[0], arg[1], strip);

  case OP_PING: return digLED_Ping(&result, strip);
  case OP_READ_STATUS: return digLED_Read_Status(&result, strip);
  case OP_READ_TEMP: return digLED_Read_Temp(&result, strip);
  case OP_READ_DIAGNOSTIC: return digLED_Read_Diagnostic(&result, strip);
  case OP_READ_PARAM: return digLED_Read_Param((uint8_t)arg[0], &result, strip);
  case OP_READ_PWM_RED: return digLED_Read_PWM_Red(&result, strip);
  case OP_READ_PWM_GREEN: return digLED_Read_PWM_Green(&result, strip);
  case OP_READ_PWM_BLUE: return digLED_Read_PWM_Blue(&result, strip);
  default: return DIGLED_ERROR;
  }
}

port_outcome port_start(const bridge_call *call) {
  /* Assumed: the two calls that leave the line alone are complete when they return. */
  const bool immediate = call->op == OP_INIT_INTERFACE || call->op == OP_SET_TIMEOUT;
  if (!immediate) {
    expects_answer = call->chain_length > 0;
    /* The driver overwrites the expected length with the length it finds. */
    result.chainLength = call->chain_length;
    result.retData = result_words;
    pinging = call->op == OP_PING;
    if (pinging) result_words[0] = 0;
  }

  switch (call_driver(call)) {
  case DIGLED_OK: return immediate ? PORT_DONE : PORT_STARTED;
  case DIGLED_BUSY: return PORT_BUSY;
#ifndef BRIDGE_NXP_NO_EVALUATION
  case DIGLED_EVALUATION_OVER: return PORT_EVALUATION_OVER;
#endif
  default: return PORT_REFUSED;
  }
}

uint16_t port_chain_length(void) {
  return result.chainLength;
}

/* Assumed: a ping's one word is stored first, or in the last device's place. No real word is 0. */
uint32_t port_word(uint16_t index) {
  const uint16_t length = result.chainLength;
  if (pinging && result_words[0] == 0 && length > 0 && length <= BRIDGE_MAX_CHAIN)
    return result_words[length - 1];
  return result_words[index];
}
