/* The simulated digLED driver: one call at a time, each ended by a callback when its line time is up. */
#ifndef HOST_DRIVER_H
#define HOST_DRIVER_H

#include "chain.h"

enum { MAX_STRIPS = 16, NO_QUOTA = -1 };

/* "Light" commands are Set_RGB and Set_Dim, alone or in a block. All are counted when their call ends. */
typedef struct {
  uint64_t commands, light_commands;
  nanoseconds busy, first_light_began, last_light_ended, longest_gap;
} line_statistics;

typedef struct {
  chain chain;
  line_statistics stats;
  bool crc;
  bool init_called;    /* with any result */
  nanoseconds timeout; /* 0 for as long as the chain needs */
} driver_line;

typedef enum { FAULT_NONE, FAULT_REFUSE, FAULT_BUSY, FAULT_MUTE } driver_fault;

/* Readings of the vendor's documents. docs/internals/firmware.md describes each. */
typedef enum {
  DRIVER_HARSH,
  DRIVER_LENIENT,
  DRIVER_ENDS_FREE,
  DRIVER_LATE_EVENTS,
  DRIVER_PING_IN_PLACE,
  DRIVER_KINDS
} driver_kind;

typedef struct {
  driver_line lines[MAX_STRIPS];
  uint8_t strips;
  long quota; /* commands until the evaluation is over */
  driver_fault fault;
  driver_kind kind;
} driver_setup;

extern driver_setup driver;

/* Forgets what a restart of the microcontroller would. */
void driver_boot(void);

nanoseconds driver_next_event(void);

/* Ends the call under way, if its time is up. */
void driver_run(void);

/* What the digLED functions come down to. `init` is for READ_INIT only. */
digLED_ReturnType driver_write(const device_write *writes, unsigned count, uint8_t strip);
digLED_ReturnType driver_ask(read_kind kind, unsigned which, const digLED_InitType *init,
                             digLED_ReadDataResultType *result, uint8_t strip);

#endif
