/*
 * Simulated time. It steps from event to event and never runs ahead of the real clock, so a process that
 * wakes late delays its replies, but loses no time on the simulated LED line.
 */
#ifndef HOST_TIMELINE_H
#define HOST_TIMELINE_H

#include <stdint.h>

typedef int64_t nanoseconds;

#define MICROSECOND ((nanoseconds)1000)
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND (1000 * MILLISECOND)
#define NEVER INT64_MAX

extern nanoseconds timeline_now;
/* When the timeline began, on the monotonic clock that all processes share. */
extern nanoseconds timeline_origin;

static inline nanoseconds earlier(nanoseconds a, nanoseconds b) {
  return a < b ? a : b;
}

static inline nanoseconds later(nanoseconds a, nanoseconds b) {
  return a > b ? a : b;
}

#endif
