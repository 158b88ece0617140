#include "driver.h"
#include "Cpu.h"
#include "bridge_config.h"
#include <stddef.h>
#include <string.h>

/*
 * Assumed: Set_Timeout counts microseconds, and starts from the value in NXP's demo. With 0 the driver waits
 * FITTED_TIMEOUT for a silent chain, and hears out any other.
 */
#define TIMEOUT_UNIT MICROSECOND
#define DEMO_TIMEOUT (3000 * TIMEOUT_UNIT)
#define FITTED_TIMEOUT(expected) (2 * (expected) + 5 * MILLISECOND)
#define LATE_EVENT_DELAY (20 * MICROSECOND)

driver_setup driver;
digLED_ConfigType iseled1_InitConfig[NUMBER_OF_INTERFACES] = {{.callback = digLED_Callback}};

static const digLED_ConfigType *config;
static long quota_left;
static bool evaluation_over;

/* A callback that ends no call. */
static struct {
  nanoseconds at;
  digLED_CommEventType event;
  uint8_t strip;
} late;

static struct {
  enum { NOTHING, WRITING, RESETTING, ASKING } activity;
  uint8_t strip;
  nanoseconds began, ends;
  digLED_CommEventType event;
  read_kind kind;
  unsigned count;
  device_write writes[BRIDGE_BLOCK_COMMANDS];
  chain_answer answer;
  digLED_ReadDataResultType *result;
} call;

static bool is_harsh(void) {
  return driver.kind != DRIVER_LENIENT;
}

static void forget_lines(void) {
  call.activity = NOTHING;
  for (unsigned i = 0; i < driver.strips; i++) {
    driver.lines[i].crc = true;
    driver.lines[i].init_called = false;
    driver.lines[i].timeout = is_harsh() ? DEMO_TIMEOUT : 0;
  }
}

static void call_back_late(digLED_CommEventType event, uint8_t strip) {
  if (driver.kind != DRIVER_LATE_EVENTS) return;
  late.at = timeline_now + LATE_EVENT_DELAY;
  late.event = event;
  late.strip = strip;
}

void driver_boot(void) {
  config = NULL;
  late.at = NEVER;
  quota_left = driver.quota;
  evaluation_over = false;
  iseled1_InitConfig[0].nrOfStrips = driver.strips;
  forget_lines();
}

/* Assumed: the quota counts the commands put on any line, and a call that would pass it sends nothing. */
static digLED_ReturnType admit(uint8_t strip, unsigned commands) {
  if (!config || strip >= config->nrOfStrips || driver.fault == FAULT_REFUSE) return DIGLED_ERROR;
  if (call.activity != NOTHING || driver.fault == FAULT_BUSY) return DIGLED_BUSY;
  if (quota_left == NO_QUOTA) return DIGLED_OK;
  if (quota_left == 0 || quota_left < (long)commands) evaluation_over = true;
  if (evaluation_over) return DIGLED_EVALUATION_OVER;
  quota_left -= (long)commands;
  return DIGLED_OK;
}

static void occupy_line(uint8_t strip, unsigned commands, nanoseconds duration, digLED_CommEventType event) {
  call.strip = strip;
  call.count = commands;
  call.began = timeline_now;
  call.ends = timeline_now + duration;
  call.event = event;
}

/* It renews a spent quota, so that a bridge which re-initialised to get round the licence would be noticed.
 */
digLED_ReturnType digLED_Init_Interface(uint8_t interfaces, digLED_ConfigType *configs) {
  if (interfaces != NUMBER_OF_INTERFACES || !configs || driver.fault == FAULT_REFUSE) return DIGLED_ERROR;
  if (evaluation_over) quota_left = driver.quota;
  evaluation_over = false;
  config = configs;
  forget_lines();
  call_back_late(STAND_IN_SENT, 0);
  return admit(0, 0);
}

digLED_ReturnType digLED_Set_Timeout(uint32_t duration, uint8_t strip) {
  const digLED_ReturnType verdict = admit(strip, 0);
  if (verdict != DIGLED_OK) return verdict;
  driver.lines[strip].timeout = duration * TIMEOUT_UNIT;
  call_back_late(STAND_IN_SENT, strip);
  return DIGLED_OK;
}

/* Assumed: a reset is refused between Init_Interface and the strip's first Init_Strip. */
digLED_ReturnType digLED_Reset(uint8_t strip) {
  if (is_harsh() && strip < driver.strips && !driver.lines[strip].init_called) return DIGLED_ERROR;
  const digLED_ReturnType verdict = admit(strip, 1);
  if (verdict != DIGLED_OK) return verdict;
  call.activity = RESETTING;
  occupy_line(strip, 1, write_duration(driver.lines[strip].crc), STAND_IN_SENT);
  driver.lines[strip].crc = true;
  return DIGLED_OK;
}

digLED_ReturnType driver_write(const device_write *writes, unsigned count, uint8_t strip) {
  const digLED_ReturnType verdict = admit(strip, count);
  if (verdict != DIGLED_OK) return verdict;
  call.activity = WRITING;
  memcpy(call.writes, writes, count * sizeof *writes);
  occupy_line(strip, count, count * write_duration(driver.lines[strip].crc), STAND_IN_SENT);
  return DIGLED_OK;
}

/* Assumed: a call that expects too many answers times out. One that expects too few counts them all. */
digLED_ReturnType driver_ask(read_kind kind, unsigned which, const digLED_InitType *init,
                             digLED_ReadDataResultType *result, uint8_t strip) {
  const digLED_ReturnType verdict = admit(strip, 1);
  if (verdict != DIGLED_OK) return verdict;
  driver_line *line = &driver.lines[strip];
  const chain_answer *answer = &call.answer;
  call.activity = ASKING;
  call.kind = kind;
  call.result = result;
  if (kind == READ_INIT) {
    line->crc = init->crcEnable;
    line->init_called = true;
    chain_init(&line->chain, init, &call.answer);
  } else {
    chain_read(&line->chain, kind, which, &call.answer);
  }

  const nanoseconds expected = answer_duration(kind, result->chainLength, line->crc);
  const bool waits_for_more = is_harsh() && kind != READ_PING && answer->devices < result->chainLength;
  if (answer->devices == 0 || waits_for_more || (line->timeout && answer->duration > line->timeout)) {
    if (answer->devices > 0) line->chain.deaf_until = timeline_now + answer->duration;
    occupy_line(strip, 1, line->timeout ? line->timeout : FITTED_TIMEOUT(expected), STAND_IN_TIMEOUT);
  } else if (answer->crc_error) {
    occupy_line(strip, 1, answer->duration, STAND_IN_CRC);
  } else {
    const bool as_expected = answer->devices == result->chainLength;
    occupy_line(strip, 1, answer->duration, as_expected ? STAND_IN_RECEIVED : STAND_IN_CHAIN_LENGTH);
  }
  return DIGLED_OK;
}

/* Assumed: the driver stores no more words than were expected. */
static void store_answer(const chain_answer *answer, digLED_ReadDataResultType *result) {
  const bool in_place = driver.kind == DRIVER_PING_IN_PLACE && call.kind == READ_PING;
  uint32_t *const words = result->retData + (in_place ? answer->devices - 1 : 0);
  for (unsigned i = 0; i < answer->word_count && i < result->chainLength; i++) words[i] = answer->words[i];
  result->chainLength = (uint16_t)answer->devices;
}

static void count_call(line_statistics *stats) {
  stats->commands += call.count;
  stats->busy += call.ends - call.began;
  if (call.activity != WRITING || (call.writes[0].kind != WRITE_RGB && call.writes[0].kind != WRITE_DIM))
    return;
  if (stats->light_commands == 0) stats->first_light_began = call.began;
  else stats->longest_gap = later(stats->longest_gap, call.began - stats->last_light_ended);
  stats->light_commands += call.count;
  stats->last_light_ended = call.ends;
}

nanoseconds driver_next_event(void) {
  return earlier(late.at, call.activity == NOTHING ? NEVER : call.ends);
}

void driver_run(void) {
  if (late.at <= timeline_now) {
    late.at = NEVER;
    config->callback(late.event, late.strip);
  }
  if (call.activity == NOTHING || call.ends > timeline_now) return;
  driver_line *line = &driver.lines[call.strip];
  if (call.activity == WRITING) {
    const nanoseconds each = write_duration(line->crc);
    for (unsigned i = 0; i < call.count; i++)
      chain_write(&line->chain, &call.writes[i], call.began + i * each);
  } else if (call.activity == RESETTING) {
    chain_reset(&line->chain, call.began);
  } else if (call.event == STAND_IN_RECEIVED || call.event == STAND_IN_CHAIN_LENGTH) {
    store_answer(&call.answer, call.result);
  }
  count_call(&line->stats);
  call.activity = NOTHING;
  if (driver.fault == FAULT_MUTE) return;
  const bool says_free = driver.kind == DRIVER_ENDS_FREE && call.event == STAND_IN_SENT;
  config->callback(says_free ? STAND_IN_FREE : call.event, call.strip);
  call_back_late(STAND_IN_FREE, call.strip);
}
