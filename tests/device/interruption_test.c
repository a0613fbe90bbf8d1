/* Plots are cut short at random points by each kind of fault, and resumed. */
#include "support/interruptions.h"
#include "support/test.h"

/* GRBL and HP-GL have no checksums, so a changed digit is simply obeyed. */
#define UNCHECKED (1U << FAULT_CORRUPT)
/* A plotter has drawn past a refused instruction by the time it can be asked. */
#define UNSTOPPABLE (1U << FAULT_ERROR)

#define GRBL_LAG_S 0.25  /* it is asked five times a second */
#define MARLIN_LAG_S 2.5 /* it says nothing while its queue runs out */
#define STEPS_LAG_S 0.5
#define HPGL_LAG_S 1.0 /* from one mark to the next */

enum {
    FULL = 200,
    SAMPLE = 8
};

static const char *const grbls[] = {"grbl", "grbl-0.9", "fluidnc", "grblhal", NULL};

static const char *const ebbs[] = {"ebb", "ebb-2.8", "ebb-future", NULL};

static void run(void **state)
{
    assert_survives_interruptions(*state);
}

#define CASE(name, ...)                                                                            \
    {                                                                                              \
#name, run, NULL, NULL, &(struct interruptions)                                            \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

#define GRBL .firmwares = grbls, .report_lag_s = GRBL_LAG_S, .skipped_faults = UNCHECKED
#define MARLIN .report_lag_s = MARLIN_LAG_S
#define STEPS .report_lag_s = STEPS_LAG_S
#define HPGL .report_lag_s = HPGL_LAG_S, .skipped_faults = UNCHECKED | UNSTOPPABLE

/* A file resumes at the start of a line, and the job's longest is this long. */
#define FROM_FILE .is_from_file = true, .stop_redraw_mm = 45

int main(int count, char **words)
{
    const struct CMUnitTest tests[] = {
        CASE(grbl, "extends: grbl", GRBL, .count = FULL),
        CASE(grbl_with_a_servo, "extends: grbl-servo", GRBL, .count = SAMPLE),
        CASE(grbl_with_z_downward, "extends: idraw-2", GRBL, .count = SAMPLE),
        CASE(grbl_with_homing, "extends: grbl-servo\nhoming: true", GRBL, .count = SAMPLE),
        CASE(grbl_with_start_code, "extends: grbl\nstart_gcode: G92 X0 Y0 Z0", GRBL,
             .count = SAMPLE),
        CASE(grbl_from_a_file, "extends: grbl", GRBL, FROM_FILE, .count = SAMPLE),
        CASE(grbl_servo_from_a_file, "extends: grbl-servo", GRBL, FROM_FILE, .count = SAMPLE),
        CASE(grbl_with_a_laser, "extends: grbl-laser", GRBL, .count = SAMPLE),
        CASE(marlin, "extends: marlin", MARLIN, .count = FULL),
        CASE(marlin_with_homing, "extends: ender-3", MARLIN, .count = SAMPLE),
        CASE(
            marlin_with_a_servo,
            "extends: marlin\npen: {lift: servo, up: 90, down: 20, up_delay: 0.1, down_delay: 0.1}",
            MARLIN, .count = SAMPLE),
        CASE(marlin_from_a_file, "extends: marlin", MARLIN, FROM_FILE, .count = SAMPLE),
        CASE(hpgl_polled, "extends: hp7475a", HPGL, .count = FULL),
        CASE(hpgl_xon_xoff, "extends: hp7550a\nserial: {flow: xon-xoff}", HPGL, .count = SAMPLE),
        CASE(hpgl_hardware,
             "extends: roland-dxy\nserial: {flow: hardware}\nhpgl: {zero: [210, 148]}", HPGL,
             .count = SAMPLE),
        CASE(hpgl_from_a_file, "extends: hp7475a", HPGL, FROM_FILE, .count = SAMPLE),
        CASE(uno, "extends: uno-steps", STEPS, .count = SAMPLE),
        CASE(uno_with_z,
             "extends: uno-steps\npen: {lift: z, up: 3, down: 0, up_delay: 0, down_delay: 0}",
             STEPS, .count = SAMPLE),
        CASE(ebb, "extends: axidraw-v3\norigin: bottom-left", STEPS, .firmwares = ebbs,
             .skipped_faults = UNCHECKED, .count = SAMPLE),
    };
    if (count > 1) {
        cmocka_set_test_filter(words[1]);
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
