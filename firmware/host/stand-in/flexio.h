/* A STAND-IN for the SDK's header, so that example/main.c can be compiled. */
#ifndef STAND_IN_FLEXIO_H
#define STAND_IN_FLEXIO_H

typedef struct {
  int unused;
} flexio_device_state_t;

#endif
