/* What the EBB, Uno and HP-GL drivers report of their controllers, from one connection to the next.
 */
#include "device/virtual/cable.h"
#include "support/ebb_bench.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"

struct visit {
    struct machine machine;
    struct virtual_device *device;
    struct driver *driver;
    struct diagnostics diagnostics;
};

struct board_kind {
    const char *profile;
    const char *firmware;
};

static bool ignore(void *user, struct diagnostics *diagnostics)
{
    (void)user;
    (void)diagnostics;
    return true;
}

static int set_up(void **state)
{
    const struct board_kind *kind = *state;
    struct visit *visit = *state = calloc(1, sizeof *visit);
    assert_non_null(visit);
    visit->machine = plot_machine(kind->profile);
    if (ebb_bench_has(kind->firmware)) {
        visit->device = ebb_bench_device(&visit->machine, kind->firmware);
    }
    return 0;
}

static void leave(struct visit *visit)
{
    if (visit->driver != NULL) {
        struct link *link = visit->driver->link;
        driver_free(visit->driver);
        link_close(link);
        visit->driver = NULL;
    }
}

static int tear_down(void **state)
{
    struct visit *visit = *state;
    leave(visit);
    virtual_device_free(visit->device);
    machine_free(&visit->machine);
    free(visit);
    return 0;
}

static struct visit *visit_of(void **state)
{
    struct visit *visit = *state;
    if (visit->device == NULL) {
        ebb_bench_skip();
    }
    return visit;
}

static void require(struct visit *visit, bool has_succeeded)
{
    if (!has_succeeded) {
        fail_msg("%s", visit->diagnostics.message);
    }
}

static const struct controller_facts *call_on(struct visit *visit, bool only_looks)
{
    leave(visit);
    diagnostics_clear(&visit->diagnostics);
    struct link *link =
        cable_link_open(visit->device, visit->machine.serial.flow, &visit->diagnostics);
    assert_non_null(link);
    struct driver *driver = visit->driver = driver_create(
        link, &visit->machine, (struct driver_watcher){ignore, NULL}, &visit->diagnostics);
    assert_non_null(driver);
    driver->only_looks = only_looks;
    require(visit, driver->type->connect(driver, &visit->diagnostics));
    return &driver->facts;
}

static void queue_travel(struct visit *visit, double x_mm, double y_mm)
{
    struct driver *driver = visit->driver;
    const struct move move = {.kind = MOVE_RAPID,
                              .start_mm = driver->position_mm,
                              .end_mm = {{x_mm, y_mm}, driver->position_mm.z},
                              .feed_mm_s = visit->machine.move.speed_mm_s};
    const struct plot_item items[] = {
        {.action = {.kind = ACTION_START, .position_mm = move.start_mm}},
        {.action = {.kind = ACTION_TRAVEL,
                    .position_mm = move.start_mm,
                    .moves = &move,
                    .move_count = 1}}};
    for (size_t index = 0; index < COUNT_OF(items); index++) {
        assert_true(ledger_add(&driver->ledger, &items[index]));
        require(visit, driver->type->send(driver, &items[index], &visit->diagnostics));
    }
    assert_true(ledger_add(&driver->ledger, &items[0]));
    require(visit, driver->type->sync(driver, &visit->diagnostics));
}

static bool travel(struct visit *visit, double x_mm, double y_mm)
{
    struct driver *driver = visit->driver;
    bool is_well = true;
    queue_travel(visit, x_mm, y_mm);
    while (is_well && !ledger_is_empty(&driver->ledger)) {
        is_well = driver->type->service(driver, &visit->diagnostics);
    }
    return is_well && driver->type->read_position(driver, &visit->diagnostics);
}

static void set_position(struct visit *visit, unsigned axes, double x_mm, double y_mm)
{
    const struct new_origin origin = {.axes = axes, .position_mm = {{x_mm, y_mm}, 0}};
    require(visit, visit->driver->type->set_position(visit->driver, origin, &visit->diagnostics));
}

static void release_motors(struct visit *visit)
{
    require(visit, visit->driver->type->release_motors(visit->driver, true, &visit->diagnostics));
    virtual_device_run_alone(visit->device, 0.05);
}

#define assert_at(position, x_mm, y_mm)                                                            \
    assert_near(point_distance((position).xy, (struct point){x_mm, y_mm}), 0, 0.02)

static void drop_supply(struct visit *visit, double duration_s)
{
    visit->device->has_no_supply = true;
    virtual_device_run_alone(visit->device, duration_s);
    visit->device->has_no_supply = false;
}

TEST(a_mark_tells_a_board_at_its_origin_from_one_just_switched_on)
{
    struct visit *visit = visit_of(state);
    assert_int_equal(call_on(visit, true)->past, PAST_SWITCHED_ON);
    const struct controller_facts *facts = call_on(visit, false);
    assert_int_equal(facts->past, PAST_SWITCHED_ON);
    assert_true(strlen(facts->firmware) > 0);
    assert_string_equal(facts->state, "idle");
    assert_string_equal(facts->power, "off");
    facts = call_on(visit, false);
    assert_int_equal(facts->past, PAST_IN_USE);
    assert_false(facts->has_released_motors || facts->holds_motors || visit->device->holds_motors);
    virtual_device_inject(visit->device, FAULT_RESET);
    assert_int_equal(call_on(visit, false)->past, PAST_SWITCHED_ON);
}

TEST(released_motors_stay_so_until_the_next_move)
{
    struct visit *visit = visit_of(state);
    call_on(visit, false);
    require(visit, travel(visit, 10, 5));
    const struct controller_facts *facts = call_on(visit, false);
    assert_true(facts->holds_motors && visit->device->holds_motors && !facts->has_released_motors);
    assert_string_equal(facts->power, "on");
    release_motors(visit);
    assert_at(visit->driver->position_mm, 10, 5);
    for (int round = 0; round < 3; round++) {
        facts = call_on(visit, round == 1);
        assert_true(facts->has_released_motors && facts->past == PAST_IN_USE);
        assert_false(facts->holds_motors || visit->device->holds_motors);
        assert_at(visit->driver->position_mm, 10, 5);
    }
    require(visit, travel(visit, 12, 5));
    assert_at(visit->device->position_mm, 12, 5);
    facts = call_on(visit, false);
    assert_true(facts->holds_motors && !facts->has_released_motors);
}

TEST(any_axes_take_any_position)
{
    struct visit *visit = visit_of(state);
    call_on(visit, false);
    require(visit, travel(visit, 10, 5));
    set_position(visit, AXES_X, -3, 99);
    assert_at(visit->driver->position_mm, -3, 5);
    set_position(visit, AXES_XY, 7, 1);
    require(visit, travel(visit, 8, 3));
    assert_at(visit->driver->position_mm, 8, 3);
    assert_at(visit->device->position_mm, 11, 7);
    const struct position own_mm =
        position_add(visit->driver->position_mm, visit->driver->offset_mm);
    call_on(visit, false);
    assert_at(position_add(visit->driver->position_mm, visit->driver->offset_mm), own_mm.xy.x,
              own_mm.xy.y);
    release_motors(visit);
    set_position(visit, AXES_ALL, 0, 0);
    assert_false(call_on(visit, false)->has_released_motors);
    assert_at(visit->driver->position_mm, 0, 0);
    const struct new_origin far = {.axes = AXES_X, .position_mm = {{1e9, 0}, 0}};
    assert_false(visit->driver->type->set_position(visit->driver, far, &visit->diagnostics));
}

TEST(a_look_leaves_a_moving_machine_alone)
{
    struct visit *visit = visit_of(state);
    const bool is_ebb = visit->machine.controller == CONTROLLER_EBB;
    call_on(visit, false);
    if (is_ebb) {
        (void)ebb_bench_exchange(visit->device, "SM,1000,800,800\r", 0.01);
    } else {
        queue_travel(visit, 10, 0);
        require(visit, driver_serve(visit->driver, 0.1, NULL, &visit->diagnostics));
    }
    assert_string_equal(call_on(visit, true)->state, "moving");
    leave(visit);
    virtual_device_run_alone(visit->device, 1.2);
    assert_at(visit->device->position_mm, 10, 0);
}

TEST(each_press_of_the_button_counts_once)
{
    struct visit *visit = visit_of(state);
    struct virtual_device *device = visit->device;
    call_on(visit, false);
    for (int press = 0; press < 9; press++) {
        int count = 0;
        const double release_s = device->now_s + 0.06 + 0.03 * press;
        device->type->press_button(device, true);
        while (device->now_s < release_s + 0.2) {
            require(visit, visit->driver->type->service(visit->driver, &visit->diagnostics));
            device->type->press_button(device, device->now_s < release_s);
            count += visit->driver->wants_pause;
            visit->driver->wants_pause = false;
        }
        assert_int_equal(count, 1);
    }
}

TEST(the_profile_that_a_look_writes_can_be_read)
{
    struct visit *visit = visit_of(state);
    call_on(visit, true);
    struct writer *writer = writer_open_memory(&visit->diagnostics);
    require(visit, writer != NULL && visit->driver->type->write_profile(visit->driver, writer,
                                                                        &visit->diagnostics));
    struct machine written = plot_machine(writer_contents(writer, NULL));
    assert_int_equal(written.controller, visit->machine.controller);
    assert_near(point_distance(written.travel_mm, visit->machine.travel_mm), 0, 0.1);
    assert_near(point_distance(written.hpgl.zero_mm, visit->machine.hpgl.zero_mm), 0, 0.1);
    machine_free(&written);
    writer_discard(writer);
}

TEST(nothing_is_reported_as_moved_without_a_supply)
{
    struct visit *visit = visit_of(state);
    visit->device->has_no_supply = true;
    assert_contains(call_on(visit, false)->power, "without a supply");
    assert_false(travel(visit, 10, 5));
    assert_int_equal(visit->diagnostics.failure, FAILURE_DEVICE);
    assert_contains(visit->diagnostics.message, "plug in the power supply");
    assert_false(visit->driver->has_lost_position);
    visit->device->has_no_supply = false;
    assert_false(call_on(visit, false)->has_released_motors);
    assert_at(visit->driver->position_mm, 0, 0);
    require(visit, travel(visit, 10, 5));
    assert_at(visit->device->position_mm, 10, 5);
}

/* Firmware 2 remembers nothing of it, so there a command must come while it lasts. */
TEST(a_supply_that_was_lost_between_commands_has_released_the_motors)
{
    struct visit *visit = visit_of(state);
    const bool is_firmware_2 = ebb_bench_is_firmware_2(visit->device);
    call_on(visit, false);
    require(visit, travel(visit, 10, 5));
    drop_supply(visit, 0.02);
    visit->device->has_no_supply = is_firmware_2;
    assert_true(call_on(visit, true)->has_released_motors);
    visit->device->has_no_supply = false;
    assert_true(call_on(visit, true)->has_released_motors);
    assert_true(call_on(visit, false)->has_released_motors);
    set_position(visit, AXES_XY, 0, 0);
    require(visit, travel(visit, 1, 1));
    assert_false(call_on(visit, false)->has_released_motors);
}

TEST(a_released_carriage_may_be_parked_with_the_supply_unplugged)
{
    struct visit *visit = visit_of(state);
    call_on(visit, false);
    require(visit, travel(visit, 10, 5));
    release_motors(visit);
    visit->device->has_no_supply = true;
    require(visit, driver_serve(visit->driver, 0.3, NULL, &visit->diagnostics));
    visit->device->has_no_supply = false;
    set_position(visit, AXES_XY, 0, 0);
    require(visit, travel(visit, 1, 1));
}

static bool is_homed_for_the_vendor(struct visit *visit)
{
    leave(visit);
    const bool is_homed = strchr(ebb_bench_exchange(visit->device, "QL,12\r", 0.01), '1') != NULL;
    (void)ebb_bench_exchange(visit->device, "SL,1,12\r", 0.01);
    call_on(visit, false);
    return is_homed;
}

TEST(the_vendors_homed_flag_lasts_only_while_the_counters_are_true)
{
    struct visit *visit = visit_of(state);
    if (ebb_bench_is_firmware_2(visit->device)) {
        skip();
    }
    assert_false(is_homed_for_the_vendor(visit));
    require(visit, travel(visit, 10, 5));
    set_position(visit, AXES_X, 0, 0);
    assert_true(is_homed_for_the_vendor(visit));
    set_position(visit, AXES_XY, 0, 0);
    assert_false(is_homed_for_the_vendor(visit));
    drop_supply(visit, 0.02);
    call_on(visit, true);
    assert_false(is_homed_for_the_vendor(visit));
    require(visit, travel(visit, 1, 1));
    (void)ebb_bench_exchange(visit->device, "SL,1,12\r", 0.01);
    release_motors(visit);
    assert_false(is_homed_for_the_vendor(visit));
}

TEST(a_plotter_is_only_asked_while_it_is_idle)
{
    struct visit *visit = visit_of(state);
    (void)ebb_bench_exchange(visit->device, "SP1;PA400,800;PD;PA400,8", 3);
    const struct controller_facts *facts = call_on(visit, true);
    assert_true(facts->past == PAST_ABSOLUTE && facts->holds_motors);
    assert_string_equal(facts->firmware, "HP-GL 7475A");
    assert_string_equal(facts->state, "idle");
    assert_at(visit->driver->position_mm, 400 / 40.193, 800 / 40.193);
    assert_near(visit->device->ink_mm, 0, 0);
    visit->device->type->press_button(visit->device, true);
    (void)ebb_bench_exchange(visit->device, "PU;PA0,0;", 0);
    assert_contains(call_on(visit, true)->state, "busy");
    visit->device->type->press_button(visit->device, false);
    virtual_device_run_alone(visit->device, 1);
    assert_at(visit->device->position_mm, 0, 0);
}

/* Nothing is lost but its pen and its settings, so every position is as expected. */
TEST(a_plotter_that_restarts_between_two_moves_is_a_fault)
{
    struct visit *visit = visit_of(state);
    call_on(visit, false);
    struct driver *driver = visit->driver;
    require(visit, travel(visit, 10, 5));
    virtual_device_inject(visit->device, FAULT_RESET);
    const struct plot_item item = {.text = "PU400,400;"};
    assert_true(ledger_add(&driver->ledger, &item));
    require(visit, driver->type->send(driver, &item, &visit->diagnostics));
    assert_false(driver->type->read_position(driver, &visit->diagnostics));
    assert_contains(visit->diagnostics.message, "has restarted, and lost");
}

#define ON(test, profile, firmware)                                                                \
    {                                                                                              \
#test " on " firmware, test, set_up, tear_down, &(struct board_kind)                       \
        {                                                                                          \
            profile, firmware                                                                      \
        }                                                                                          \
    }
#define ON_EBB(test, firmware) ON(test, "extends: axidraw-v3", firmware)
#define ON_EBBS(test)                                                                              \
    ON_EBB(test, "ebb"), ON_EBB(test, "ebb-future"), ON_EBB(test, "ebb-2.8"),                      \
        ON_EBB(test, "ebb-2.7"), ON_EBB(test, EBB_IMAGE)
#define ON_STEPPERS(test) ON_EBBS(test), ON(test, "extends: uno-steps", "uno-steps")

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_STEPPERS(a_mark_tells_a_board_at_its_origin_from_one_just_switched_on),
        ON_STEPPERS(released_motors_stay_so_until_the_next_move),
        ON_STEPPERS(any_axes_take_any_position),
        ON_STEPPERS(a_look_leaves_a_moving_machine_alone),
        ON_STEPPERS(each_press_of_the_button_counts_once),
        ON_STEPPERS(the_profile_that_a_look_writes_can_be_read),
        ON(the_profile_that_a_look_writes_can_be_read, "extends: hp7475a-a3", "hpgl"),
        ON(the_profile_that_a_look_writes_can_be_read,
           "extends: hp7475a\ntravel: [250, 180]\nhpgl: {zero: [125, 90]}", "hpgl"),
        ON_EBBS(nothing_is_reported_as_moved_without_a_supply),
        ON_EBBS(a_supply_that_was_lost_between_commands_has_released_the_motors),
        ON_EBBS(a_released_carriage_may_be_parked_with_the_supply_unplugged),
        ON_EBB(the_vendors_homed_flag_lasts_only_while_the_counters_are_true, "ebb"),
        ON_EBB(the_vendors_homed_flag_lasts_only_while_the_counters_are_true, EBB_IMAGE),
        ON(a_plotter_that_restarts_between_two_moves_is_a_fault, "extends: hp7475a", "hpgl"),
        ON(a_plotter_is_only_asked_while_it_is_idle, "extends: hp7475a", "hpgl"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
