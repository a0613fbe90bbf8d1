/* libinkstep: steps true curves into step and direction ticks with integer arithmetic. */
#ifndef INKSTEP_H
#define INKSTEP_H

#include <stddef.h>
#include <stdint.h>

#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/* In steps; fractions count. */
typedef struct {
    double x, y;
} inkstep_point;

/* Bits 0 to 2: motor 1 to 3 steps. Bits 4 to 6: that step is backwards. */
typedef uint8_t inkstep_tick;

/* Returns non-zero to stop. */
typedef int (*inkstep_tick_sink)(const inkstep_tick *ticks, size_t count, void *user);

typedef enum {
    INKSTEP_OK = 0,
    INKSTEP_STOPPED,
    INKSTEP_INVALID_ARGUMENT,
    INKSTEP_OUT_OF_RANGE,
    INKSTEP_POLE,
    INKSTEP_OUT_OF_MEMORY,
} inkstep_status;

typedef struct {
    double x, y, z;
} inkstep_point3;

const char *inkstep_status_text(inkstep_status status);

/* 2 to 4 points; weights may be NULL. */
inkstep_status inkstep_step_bezier(const inkstep_point *points, const double *weights, size_t count,
                                   inkstep_tick_sink sink, void *user);

/* A 26-connected line in three axes. */
inkstep_status inkstep_step_line3(inkstep_point3 from, inkstep_point3 to, inkstep_tick_sink sink,
                                  void *user);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#endif
