#include "sim/vcd.h"

#define PULSE_US 2

/* The signals' one-letter names. */
static const char step_codes[] = "abc";
static const char direction_codes[] = "def";
#define PEN_CODE 'p'

/* A change that would be in the past, where ticks are closer than a pulse, is made now. */
static void advance(struct vcd *vcd, uint64_t time_us)
{
    if (time_us > vcd->time_us) {
        vcd->time_us = time_us;
        writer_text(vcd->writer, "#");
        writer_integer(vcd->writer, (int64_t)time_us);
        writer_text(vcd->writer, "\n");
    }
}

static void set_signal(struct vcd *vcd, char code, bool is_high)
{
    const char line[] = {is_high ? '1' : '0', code, '\n'};
    writer_bytes(vcd->writer, line, sizeof line);
}

static void set_motors(struct vcd *vcd, const char *codes, unsigned motors, unsigned high)
{
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        if ((motors >> motor & 1) != 0) {
            set_signal(vcd, codes[motor], (high >> motor & 1) != 0);
        }
    }
}

static void end_pulses(struct vcd *vcd, uint64_t latest_us)
{
    if (vcd->high_steps != 0) {
        const uint64_t end_us = vcd->pulse_start_us + PULSE_US;
        const uint64_t least_us = vcd->pulse_start_us + 1;
        advance(vcd, latest_us >= end_us ? end_us : least_us);
        set_motors(vcd, step_codes, vcd->high_steps, 0);
        vcd->high_steps = 0;
    }
}

static void write_tick(struct vcd *vcd, inkstep_tick tick, uint64_t time_us)
{
    const unsigned stepping = tick & 7U;
    const unsigned turning = ((unsigned)tick >> 4 ^ vcd->backwards) & stepping;
    const uint64_t before_us = time_us > 0 ? time_us - 1 : 0;
    end_pulses(vcd, before_us);
    if (turning != 0) {
        advance(vcd, before_us);
        vcd->backwards ^= turning;
        set_motors(vcd, direction_codes, turning, ~vcd->backwards);
    }
    /* Every pulse keeps its own rising edge, even if that makes it late. */
    advance(vcd, time_us > vcd->time_us ? time_us : vcd->time_us + 1);
    set_motors(vcd, step_codes, stepping, stepping);
    vcd->high_steps = stepping;
    vcd->pulse_start_us = vcd->time_us;
}

static void write_header(struct vcd *vcd)
{
    writer_text(vcd->writer,
                "$version inkstep $end\n$timescale 1 us $end\n$scope module plotter $end\n");
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        writer_format(vcd->writer, "$var wire 1 %c step%d $end\n$var wire 1 %c dir%d $end\n",
                      step_codes[motor], motor + 1, direction_codes[motor], motor + 1);
    }
    writer_format(vcd->writer,
                  "$var wire 1 %c pen $end\n$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n",
                  PEN_CODE);
    set_motors(vcd, step_codes, 7, 0);
    set_motors(vcd, direction_codes, 7, 7);
    set_signal(vcd, PEN_CODE, false);
    writer_text(vcd->writer, "$end\n");
}

static bool accept_event(const struct step_event *event, void *user,
                         struct diagnostics *diagnostics)
{
    struct vcd *vcd = user;
    if (event->kind == STEP_START) {
        write_header(vcd);
    } else if (event->kind == STEP_TICKS) {
        for (size_t index = 0; index < event->tick_count; index++) {
            write_tick(vcd, event->ticks[index], event->tick_times_us[index]);
        }
    } else if (event->kind == STEP_PEN) {
        if (event->time_us >= vcd->pulse_start_us + PULSE_US) {
            end_pulses(vcd, event->time_us);
        }
        advance(vcd, event->time_us);
        set_signal(vcd, PEN_CODE, event->pen_down);
    } else if (event->kind == STEP_END) {
        end_pulses(vcd, UINT64_MAX);
        advance(vcd, event->time_us > vcd->time_us ? event->time_us : vcd->time_us + 1);
    }
    return writer_check(vcd->writer, diagnostics);
}

struct step_sink vcd_input(struct vcd *vcd)
{
    return (struct step_sink){accept_event, vcd};
}
