/* The bridge as a Linux process: the real core and NXP port, between a pty and simulated LEDs. */
#define _GNU_SOURCE
#include "bridge.h"
#include "control.h"
#include "driver.h"
#include "protocol.h"
#include "uart.h"
#include <err.h>
#include <getopt.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* How often a busy bridge sees the time when nothing else happens, and the shortest sleep worth taking. */
#define TICK (10 * MILLISECOND)
#define SHORTEST_SLEEP (200 * MICROSECOND)

static const char USAGE[] =
    "usage: bridge --link PATH [--chains LENGTH,LENGTH,...] [--baud N] [--quota COMMANDS] [--driver KIND]";

nanoseconds timeline_now, timeline_origin;

static nanoseconds next_tick = NEVER;
static volatile sig_atomic_t stopping;

typedef struct {
  const char *link;
  long baud;
} options;

static long option_number(const char *name, const char *text, long min, long max) {
  long number;
  if (!parse_number(text, min, max, &number))
    errx(2, "%s is \"%s\", but must be a whole number from %ld to %ld", name, text, min, max);
  return number;
}

static void build_chains(char *lengths) {
  for (const char *length; (length = strsep(&lengths, ","));) {
    if (driver.strips == MAX_STRIPS) errx(2, "--chains takes at most %d lengths", MAX_STRIPS);
    chain *next = &driver.lines[driver.strips++].chain;
    next->length = (unsigned)option_number("a length in --chains", length, 0, MAX_DEVICES);
    next->devices = calloc(next->length + 1, sizeof *next->devices);
    if (!next->devices) err(1, "cannot build a chain");
    chain_repair(next);
    chain_power_cycle(next);
  }
}

static driver_kind parse_kind(const char *text) {
  static const char *const names[DRIVER_KINDS] = {[DRIVER_HARSH] = "harsh",
                                                  [DRIVER_LENIENT] = "lenient",
                                                  [DRIVER_ENDS_FREE] = "ends-free",
                                                  [DRIVER_LATE_EVENTS] = "late-events",
                                                  [DRIVER_PING_IN_PLACE] = "ping-in-place"};
  for (driver_kind kind = DRIVER_HARSH; kind < DRIVER_KINDS; kind++)
    if (strcmp(text, names[kind]) == 0) return kind;
  errx(2, "--driver is \"%s\", but must be harsh, lenient, ends-free, late-events or ping-in-place", text);
}

static options parse_options(int argc, char **argv) {
  static const struct option known[] = {{"link", required_argument, NULL, 'l'},
                                        {"chains", required_argument, NULL, 'c'},
                                        {"baud", required_argument, NULL, 'b'},
                                        {"quota", required_argument, NULL, 'q'},
                                        {"driver", required_argument, NULL, 'd'},
                                        {0}};
  options chosen = {.baud = 1000000};
  char default_chains[] = "16", *chains = default_chains;
  driver.quota = NO_QUOTA;
  for (int option; (option = getopt_long(argc, argv, "", known, NULL)) != -1;) {
    switch (option) {
    case 'l': chosen.link = optarg; break;
    case 'c': chains = optarg; break;
    case 'b': chosen.baud = option_number("--baud", optarg, 300, 12000000); break;
    case 'q': driver.quota = option_number("--quota", optarg, 0, INT_MAX); break;
    case 'd': driver.kind = parse_kind(optarg); break;
    default: errx(2, "%s", USAGE);
    }
  }
  if (!chosen.link || optind < argc) errx(2, "%s", USAGE);
  build_chains(chains);
  return chosen;
}

/* Replaces a link that a killed bridge left, but never a file. */
static void link_pty(const char *pty, const char *link) {
  struct stat existing;
  if (lstat(link, &existing) == 0 && S_ISLNK(existing.st_mode)) unlink(link);
  if (symlink(pty, link) != 0) err(1, "cannot make the link %s", link);
}

static void stop(int number) {
  stopping = number;
}

/* Returns the signal mask to sleep with. Signals are held back at other times, so that none is missed. */
static sigset_t catch_signals(void) {
  static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
  sigset_t held, before;
  sigemptyset(&held);
  for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
    sigaddset(&held, numbers[i]);
    signal(numbers[i], stop);
  }
  sigprocmask(SIG_BLOCK, &held, &before);
  return before;
}

static nanoseconds real_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * SECOND + now.tv_nsec;
}

/* The microcontroller's own work takes no simulated time. */
static void run_bridge(void) {
  bool busy;
  do {
    busy = bridge_poll((uint16_t)(timeline_now / MILLISECOND));
  } while (uart_transmit());
  next_tick = busy ? timeline_now + TICK : NEVER;
}

static void advance_to(nanoseconds end) {
  do {
    timeline_now = earlier(earlier(end, next_tick), earlier(uart_next_byte(), driver_next_event()));
    uart_receive();
    driver_run();
    run_bridge();
  } while (timeline_now < end);
}

/* Returns whether stdin has something to say. */
static bool sleep_until_needed(const sigset_t *mask) {
  const nanoseconds wake = earlier(next_tick, earlier(uart_next_wake(), driver_next_event()));
  const nanoseconds sleep = later(wake - (real_now() - timeline_origin), SHORTEST_SLEEP);
  const struct timespec timeout = {.tv_sec = sleep / SECOND, .tv_nsec = sleep % SECOND};
  struct pollfd watched[] = {{.fd = STDIN_FILENO, .events = POLLIN}, uart_wanted_events()};
  return ppoll(watched, 2, wake == NEVER ? NULL : &timeout, mask) > 0 && watched[0].revents != 0;
}

int main(int argc, char **argv) {
  const options chosen = parse_options(argc, argv);
  const sigset_t mask = catch_signals();
  const char *pty = uart_open(chosen.baud);
  if (!pty) err(1, "cannot create a pty");
  link_pty(pty, chosen.link);
  control_boot();
  timeline_origin = real_now();
  printf("{\"pty\":\"%s\"}\n", pty);
  fflush(stdout);

  while (!stopping) {
    const bool commanded = sleep_until_needed(&mask);
    advance_to(real_now() - timeline_origin);
    uart_exchange();
    if (commanded && !control_serve()) break;
  }
  unlink(chosen.link);
  return 0;
}
