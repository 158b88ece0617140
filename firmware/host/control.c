#define _POSIX_C_SOURCE 200809L
#include "control.h"
#include "bridge.h"
#include "driver.h"
#include "uart.h"
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LINE_BYTES = 80, MAX_WORDS = 4, ADC_MAX = 511 };

static const char COMMANDS[] =
    "pwm|stats|repair|power-cycle|noise STRIP, cut STRIP INDEX, "
    "temp-adc STRIP INDEX 0-511, driver-fault none|refuse|busy|mute, reset-stats or reboot";

static nanoseconds statistics_began;

bool parse_number(const char *text, long min, long max, long *number) {
  char *end;
  errno = 0;
  *number = strtol(text, &end, 10);
  return errno == 0 && end != text && *end == '\0' && *number >= min && *number <= max;
}

void control_boot(void) {
  driver_boot();
  bridge_init(driver.strips);
}

static double in_ms(nanoseconds duration) {
  return (double)duration / MILLISECOND;
}

static void print_pwm(const chain *source) {
  fputs("{\"pwm\":[", stdout);
  for (unsigned i = 0; i < source->length; i++) {
    const device *each = &source->devices[i];
    printf("%s[%u,%u,%u]", i > 0 ? "," : "", device_output(each, RED), device_output(each, GREEN),
           device_output(each, BLUE));
  }
  puts("]}");
}

static void print_statistics(const line_statistics *stats) {
  printf("{\"elapsedMs\":%.4f,\"commands\":%" PRIu64 ",\"lightCommands\":%" PRIu64 ",\"busyMs\":%.4f,"
         "\"lightSpanMs\":%.4f,\"longestGapMs\":%.4f,\"receivedBytes\":%" PRIu64
         ",\"overflowedBytes\":%" PRIu64 ",\"firstLightAtMs\":%.4f}\n",
         in_ms(timeline_now - statistics_began), stats->commands, stats->light_commands, in_ms(stats->busy),
         in_ms(stats->last_light_ended - stats->first_light_began), in_ms(stats->longest_gap),
         uart_stats.received_bytes, uart_stats.overflowed_bytes,
         stats->light_commands > 0 ? in_ms(timeline_origin + stats->first_light_began) : 0);
}

static void reset_statistics(void) {
  statistics_began = timeline_now;
  uart_stats = (uart_statistics){0};
  for (unsigned i = 0; i < driver.strips; i++) driver.lines[i].stats = (line_statistics){0};
}

static bool is(const char *word, const char *name) {
  return strcmp(word, name) == 0;
}

static bool set_fault(const char *name) {
  static const char *const names[] = {
      [FAULT_NONE] = "none", [FAULT_REFUSE] = "refuse", [FAULT_BUSY] = "busy", [FAULT_MUTE] = "mute"};
  for (driver_fault fault = FAULT_NONE; fault <= FAULT_MUTE; fault++) {
    if (!is(name, names[fault])) continue;
    driver.fault = fault;
    return true;
  }
  return false;
}

/* These return whether the words were a valid command. */

static bool change_bridge(char **words, unsigned count) {
  if (count == 1 && is(words[0], "reboot")) control_boot();
  else if (count == 1 && is(words[0], "reset-stats")) reset_statistics();
  else return count == 2 && is(words[0], "driver-fault") && set_fault(words[1]);
  return true;
}

static bool change_chain(chain *target, char **words, unsigned count) {
  long index, adc;
  const bool has_index = count >= 3 && parse_number(words[2], 0, (long)target->length - 1, &index);
  if (count == 2 && is(words[0], "repair")) chain_repair(target);
  else if (count == 2 && is(words[0], "power-cycle")) chain_power_cycle(target);
  else if (count == 2 && is(words[0], "noise")) target->noisy = true;
  else if (count == 3 && is(words[0], "cut") && has_index) chain_cut(target, (unsigned)index);
  else if (count == 4 && is(words[0], "temp-adc") && has_index && parse_number(words[3], 0, ADC_MAX, &adc))
    target->devices[index].temp_adc = (uint16_t)adc;
  else return false;
  return true;
}

static void run_command(char *text) {
  char *words[MAX_WORDS + 1];
  unsigned count = 0;
  while (count <= MAX_WORDS && (words[count] = strtok(count == 0 ? text : NULL, " \r"))) count++;

  long strip;
  driver_line *line =
      count >= 2 && parse_number(words[1], 0, driver.strips - 1, &strip) ? &driver.lines[strip] : NULL;
  if (line && count == 2 && is(words[0], "pwm")) print_pwm(&line->chain);
  else if (line && count == 2 && is(words[0], "stats")) print_statistics(&line->stats);
  else if (line ? change_chain(&line->chain, words, count) : change_bridge(words, count)) puts("{}");
  else
    printf("{\"error\":\"expected %s, with STRIP 0-%d and INDEX below its length\"}\n", COMMANDS,
           driver.strips - 1);
  fflush(stdout);
}

bool control_serve(void) {
  static char line[LINE_BYTES];
  static size_t length;
  char input[512];
  const ssize_t size = read(STDIN_FILENO, input, sizeof input);
  for (ssize_t i = 0; i < size; i++) {
    if (input[i] == '\n') {
      line[length < LINE_BYTES ? length : 0] = '\0'; /* a line that is too long fails as an empty one */
      run_command(line);
      length = 0;
    } else if (length < LINE_BYTES) {
      line[length++] = input[i];
    }
  }
  return size > 0 || (size < 0 && errno == EAGAIN);
}
