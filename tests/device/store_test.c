/* A stored plot plays as the plot that it was made from, or not at all. */
#include <unistd.h>

#include "base/checksum.h"
#include "device/driver/driver.h"
#include "device/plot/store/store.h"
#include "input/machine/profiles.h"
#include "motion/move.h"
#include "motion/position.h"
#include "support/failure.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"

#define TWO_PENS                                                                                   \
    "layers:\n"                                                                                    \
    "- {name: one, shapes: [circle: {center: [30, 30], radius: 7.3}, line: [[5, 5], [60, 9]]]}\n"  \
    "- {name: two, pen: 9, speed: 7, shapes: [ellipse: {center: [40, 40], radii: [9, 4]}]}\n"

static const struct plot_given given = {1, 2, "/profile.yaml"};
static struct heard heard;

/* Everything of an item that a driver or a question uses. Times are kept apart, being rounded. */
struct digest {
    uint64_t checksum;
    double start_s;
    double duration_s;
};

struct digests {
    ARRAY_OF(struct digest);
};

static uint64_t add_text(uint64_t checksum, const char *text)
{
    return text != NULL ? checksum_add(checksum, text, strlen(text) + 1) : checksum;
}

static bool digest_item(const struct plot_item *item, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    const struct action *action = &item->action;
    const struct move move = action->move_count > 0 ? action->moves[0] : (struct move){0};
    const struct point center_mm = move_is_arc(&move) ? move.center_mm : (struct point){0, 0};
    const bool has_ticks = item->steps != NULL && item->steps->kind == STEP_TICKS;
    const double values[] = {(double)item->from.item,
                             (double)item->to.item,
                             item->origin.line,
                             item->is_uncharted,
                             round(item->drawn_mm),
                             action->kind,
                             has_ticks ? 0 : action->level,
                             action->wait_s,
                             action->kind == ACTION_PAUSE ? action->pause : 0,
                             action->position_mm.xy.x,
                             action->position_mm.xy.y,
                             action->position_mm.z,
                             move.kind,
                             move.feed_mm_s,
                             move.end_mm.xy.x,
                             move.end_mm.xy.y,
                             move.end_mm.z,
                             center_mm.x,
                             center_mm.y,
                             action->layer != NULL ? action->layer->settings.pen : 0};
    uint64_t checksum = add_text(CHECKSUM_START, item->text);
    for (size_t index = 0; index < COUNT_OF(values); index++) {
        checksum = add_text(checksum, scratch_format("%a", values[index]));
    }
    if (action->layer != NULL) {
        char tool[TOOL_NAME_CAPACITY];
        checksum = add_text(checksum, action->layer->name);
        checksum = add_text(checksum, cut_tool_name(tool, &action->layer->settings.cut));
    }
    if (has_ticks) {
        const size_t count = item->steps->tick_count;
        checksum = checksum_add(checksum, item->steps->ticks, count);
        checksum = checksum_add(checksum, item->steps->tick_times_us, count * sizeof(uint64_t));
    }
    struct digests *digests = user;
    return ARRAY_PUSH(digests, (struct digest){checksum, action->start_s, action->duration_s});
}

static struct digests digests_of(const struct plot_source *source, uint64_t resumed)
{
    struct digests digests = {0};
    assert_true(source->run(source, resumed, (struct item_sink){digest_item, &digests},
                            listen_with(&heard)));
    return digests;
}

static void assert_same_items(const struct plot_source *first, const struct plot_source *second,
                              uint64_t resumed)
{
    struct digests expected = digests_of(first, resumed);
    struct digests actual = digests_of(second, resumed);
    assert_true(expected.count > 5);
    assert_int_equal(actual.count, expected.count);
    for (size_t index = 0; index < expected.count && index < actual.count; index++) {
        assert_int_equal(actual.items[index].checksum, expected.items[index].checksum);
        assert_near(actual.items[index].start_s, expected.items[index].start_s, 1e-4);
        assert_near(actual.items[index].duration_s, expected.items[index].duration_s, 1e-5);
    }
    ARRAY_FREE(&expected);
    ARRAY_FREE(&actual);
}

static void store_source(struct plot_source *source)
{
    (void)scratch_enter();
    assert_true(plot_source_measure(source, listen_with(&heard)));
    assert_true(store_write("a.plot", source, &given, &heard.diagnostics));
}

static void assert_round_trip(struct plot_source source)
{
    struct store store;
    store_source(&source);
    if (!store_open(&store, "a.plot", "job", &heard.diagnostics)) {
        fail_msg("%s: %s", source.machine->name, heard.diagnostics.message);
    }
    assert_string_equal(store.given.profile, given.profile);
    assert_int_equal(store.given.profile_checksum, given.profile_checksum);
    assert_int_equal(store.source.job_checksum, source.job_checksum);
    assert_near(store.source.safe_z_mm, source.safe_z_mm, 0);
    assert_int_equal(store.source.uses_spindle, source.uses_spindle);
    assert_same_items(&source, &store.source, 0);
    assert_same_items(&source, &store.source, 5);
    struct plot_source again = store.source;
    assert_true(plot_source_measure(&again, &heard.diagnostics));
    assert_int_equal(again.machine_checksum, source.machine_checksum);
    store_close(&store);
}

static void assert_job_round_trip(const char *profile, const char *text)
{
    struct plan plan = plan_job(profile, text);
    const struct driver_type *type = driver_type_for(&plan.machine, listen_with(&heard));
    if (type != NULL) {
        assert_round_trip(plot_source_of_plan(&plan, type->takes_steps));
    }
    plan_free(&plan);
}

static void assert_file_round_trip(const char *profile, enum file_kind kind, const char *text)
{
    struct machine machine = plot_machine(profile);
    struct program_file file = {.kind = kind, .machine = &machine};
    assert_true(source_copy(&file.text, "job", text, strlen(text), listen_with(&heard)));
    assert_true(program_file_prepare(&file, &heard.diagnostics));
    assert_round_trip(plot_source_of_file(&file, machine.controller == CONTROLLER_EBB));
    program_file_free(&file);
    machine_free(&machine);
}

TEST(a_job_comes_back_bit_for_bit_on_every_machine)
{
    for (const struct built_in_profile *row = built_in_profiles; row->name != NULL; row++) {
        assert_job_round_trip(scratch_format("extends: %s", row->name), TWO_PENS);
    }
    assert_job_round_trip("extends: grbl\nsteps_per_mm: 78.74015748\nstart_gcode: [G54, M8]\n"
                          "pen: {lift: gcode, up: M5, down: M3 S9}",
                          TWO_PENS);
}

TEST(so_do_the_tools_and_depths_of_a_milled_job)
{
    assert_job_round_trip(
        "extends: cnc-3018",
        "layers:\n"
        "- {cut: {operation: pocket, tool: 3, depth: 2}, shapes: [rect: {at: [9, 9], size: 20}]}\n"
        "- {cut: {operation: drill, tool: 2, depth: 4}, shapes: [circle: {center: [50, 9], radius: "
        "1}]}\n");
}

TEST(files_come_back_as_sent_with_their_numbers_and_modes)
{
    static const char gcode[] = "%\n(title)\nN1 g21\nG0 Z3\n\nG0 X5 Y5 ; go\nM3 S100\nG1 Z-1 F300\n"
                                "G91\nG1 X10\nM0\nG2 X2 I1\nG90 G0 Z3\nM5\n";
    static const char hpgl[] = "IN;SP1;VS5;PU400,400;OA;PD800,400,800,900\n,400,900;PU;SP2;"
                               "PR40,40;PD90,0;PU;LBa;b\003PA0,0;";
    assert_file_round_trip("extends: grbl", FILE_GCODE, gcode);
    assert_file_round_trip("extends: marlin", FILE_GCODE, gcode);
    assert_file_round_trip("extends: axidraw-v3", FILE_GCODE, gcode);
    assert_file_round_trip("extends: hp7475a\npen: {carousel: 0}", FILE_HPGL, hpgl);
    assert_file_round_trip("extends: grbl", FILE_HPGL, hpgl);
}

static void assert_refused(const void *bytes, size_t length)
{
    struct store store;
    scratch_write_bytes("damaged.plot", bytes, length);
    assert_false(store_open(&store, "damaged.plot", "job", listen_with(&heard)));
    assert_contains(heard.diagnostics.message, "damaged");
    store_close(&store);
}

TEST(damage_to_any_byte_or_a_cut_is_found_before_anything_is_played)
{
    struct plan plan = plan_job("extends: grbl", "shapes: [line: [[5, 5], [60, 9]]]");
    struct plot_source source = plot_source_of_plan(&plan, false);
    store_source(&source);
    size_t length = 0;
    const char *whole = scratch_read("a.plot", &length);
    uint8_t bytes[2000];
    assert_true(length <= sizeof bytes);
    for (size_t index = 0; index < length; index++) {
        memcpy(bytes, whole, length);
        bytes[index] ^= (uint8_t)(1U << index % 8);
        assert_refused(bytes, length);
        assert_refused(whole, index);
    }
    plan_free(&plan);
}

TEST(damage_after_opening_ends_the_plot_before_the_damaged_block)
{
    struct plan plan =
        plan_job("extends: axidraw-v3", "repeat: {columns: 6, rows: 6}\n"
                                        "shapes: [circle: {center: [15, 15], radius: 12}]");
    struct plot_source source = plot_source_of_plan(&plan, true);
    struct store store;
    store_source(&source);
    assert_true(store_open(&store, "a.plot", "job", &heard.diagnostics));
    assert_same_items(&source, &store.source, 0);
    (void)run_ok("test $(wc -c <a.plot) -gt 60000 && printf damage | dd of=a.plot bs=1 seek=55000 "
                 "conv=notrunc");
    struct digests expected = digests_of(&source, 0);
    struct digests played = {0};
    assert_false(store.source.run(&store.source, 0, (struct item_sink){digest_item, &played},
                                  &heard.diagnostics));
    assert_contains(heard.diagnostics.message, "damaged");
    assert_true(played.count > 0 && played.count < expected.count);
    for (size_t index = 0; index < played.count; index++) {
        assert_int_equal(played.items[index].checksum, expected.items[index].checksum);
    }
    ARRAY_FREE(&expected);
    ARRAY_FREE(&played);
    store_close(&store);
    plan_free(&plan);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_job_comes_back_bit_for_bit_on_every_machine),
        cmocka_unit_test(so_do_the_tools_and_depths_of_a_milled_job),
        cmocka_unit_test(files_come_back_as_sent_with_their_numbers_and_modes),
        cmocka_unit_test(damage_to_any_byte_or_a_cut_is_found_before_anything_is_played),
        cmocka_unit_test(damage_after_opening_ends_the_plot_before_the_damaged_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
