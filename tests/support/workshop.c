#include "support/workshop.h"

#include "device/virtual/cable.h"
#include "support/scratch.h"
#include "support/test.h"

#define PAUSE_S 1.0
#define SAME_PLACE_MM 0.06
/* A homing cycle runs a little beyond the origin, to its switches. */
#define OVERTRAVEL_MM 1.5
#define BOOT_S 2.0
/* How far a carriage slides on when its motors stop dead. */
#define SLIP_MM 0.5

void workshop_note(struct workshop *workshop, const char *format, ...)
{
    const size_t length = strlen(workshop->story);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(workshop->story + length, STORY_CAPACITY - length, format, arguments);
    va_end(arguments);
}

void workshop_require(struct workshop *workshop, bool holds, const char *what)
{
    const struct position at_mm = workshop->device->position_mm;
    const struct position origin_mm = workshop->origins_mm[0];
    if (!holds) {
        (void)fputs(workshop->story, stderr);
        fail_msg("%s; the carriage is at %g, %g, %g, and zero at %g, %g, %g", what, at_mm.xy.x,
                 at_mm.xy.y, at_mm.z, origin_mm.xy.x, origin_mm.xy.y, origin_mm.z);
    }
}

static void run_and_watch(struct virtual_device *device, double until_s)
{
    struct workshop *workshop = (struct workshop *)device->type;
    const struct box bed_mm =
        box_widen((struct box){{0, 0}, device->machine->travel_mm}, OVERTRAVEL_MM);
    workshop->real_type->run(device, until_s);
    workshop_require(
        workshop,
        box_contains(bed_mm, (struct box){device->position_mm.xy, device->position_mm.xy}),
        "the carriage has left the travel");
}

/* Outside a plot, a pen may touch the paper but never draw. */
static void take_ink(struct point from_mm, struct point to_mm, void *user)
{
    struct workshop *workshop = user;
    if (workshop->is_in_hand) {
        return;
    }
    if (!workshop->takes_ink) {
        workshop_require(workshop, point_distance(from_mm, to_mm) == 0, "ink outside a plot");
        return;
    }
    workshop->sheet.draw(point_subtract(from_mm, workshop->sheet_mm),
                         point_subtract(to_mm, workshop->sheet_mm), workshop->sheet.user);
    workshop_require(workshop, workshop->paper->stray_count == 0, "stray ink");
}

void workshop_open(struct workshop *workshop, const char *firmware, const char *const *settings)
{
    static unsigned count;
    struct virtual_device *device = workshop->device =
        bench_device(workshop->source->machine, firmware);
    (void)scratch_enter();
    (void)snprintf(workshop->port, sizeof workshop->port, "/workshop/%u", ++count);
    for (const char *const *line = settings; line != NULL && *line != NULL; line++) {
        assert_true(device->type->store_setting(device, *line));
    }
    device->type->power_on(device);
    /* Only GRBL restarts in no time, when it is reset from its own pin. */
    device->boot_s = device->machine->controller == CONTROLLER_GRBL ? 0 : BOOT_S / 2;
    workshop->real_type = device->type;
    workshop->type = *device->type;
    workshop->type.run = run_and_watch;
    device->type = &workshop->type;
    device->ink = (struct ink_sink){take_ink, workshop};
}

void workshop_close(struct workshop *workshop)
{
    if (workshop->session.memory.path[0] != '\0') {
        (void)remove(workshop->session.memory.path);
    }
    virtual_device_free(workshop->device);
}

void workshop_wait(struct workshop *workshop, double duration_s)
{
    virtual_device_run_alone(workshop->device, duration_s);
}

void workshop_push(struct workshop *workshop, unsigned axes, struct position to_mm)
{
    struct virtual_device *device = workshop->device;
    const struct motor_frame frame = motor_frame_of(device->machine);
    to_mm = position_merge(device->position_mm, axes, to_mm);
    workshop->is_in_hand = true;
    device->type->move_by_hand(device,
                               motor_frame_position(&frame, motor_frame_round(&frame, to_mm)));
    workshop->is_in_hand = false;
}

void workshop_cut_power(struct workshop *workshop)
{
    workshop->is_in_hand = true;
    virtual_device_inject(workshop->device, FAULT_RESET);
    workshop->is_in_hand = false;
    workshop->is_disturbed = true;
    workshop_wait(workshop, BOOT_S);
}

static bool is_at_by(const struct workshop *workshop, size_t origin, unsigned axes,
                     struct position work_mm)
{
    const struct position wanted_mm = position_add(workshop->origins_mm[origin], work_mm);
    return (axes_apart(workshop->device->position_mm, wanted_mm, SAME_PLACE_MM) & axes &
            axes_in_use(workshop->device->machine)) == 0;
}

bool workshop_is_at(const struct workshop *workshop, unsigned axes, struct position work_mm)
{
    return is_at_by(workshop, 0, axes, work_mm) || is_at_by(workshop, 1, axes, work_mm);
}

static void note_fault(struct workshop *workshop)
{
    const enum fault fault =
        workshop->device->planned_fault == FAULT_NONE ? workshop->mishap.fault : FAULT_NONE;
    workshop->is_disturbed |= fault == FAULT_RESET || fault == FAULT_SUPPLY || fault == FAULT_ALARM;
}

/* The person cannot measure, and so objects only after a push or a loss of power. Whoever leaves a
 * script to run must have parked the machine as it was switched on. */
static bool objects(struct workshop *workshop)
{
    const struct knowledge *knowledge = &workshop->session.knowledge;
    note_fault(workshop);
    if (!workshop->is_at_terminal) {
        workshop_push(workshop,
                      knowledge_axes_on(knowledge, GROUND_RESTARTED) &
                          axes_in_use(workshop->device->machine),
                      workshop->origins_mm[0]);
    }
    return workshop->is_at_terminal && workshop->is_disturbed &&
           !workshop_is_at(workshop, ~knowledge_axes(knowledge, TRUST_UNKNOWN),
                           knowledge_position(knowledge));
}

static enum user_request answer(struct workshop *workshop, const struct session_status *status)
{
    const double now_s = workshop->device->now_s;
    if (status->wait == WAIT_PAUSE || status->wait == WAIT_HOLD) {
        workshop->paused_s = workshop->paused_s == 0 ? now_s : workshop->paused_s;
        return now_s > workshop->paused_s + PAUSE_S ? REQUEST_CONTINUE : REQUEST_NOTHING;
    }
    workshop_note(workshop, "    %s\n", status->question);
    if (status->wait == WAIT_CHECK) {
        const bool denies = objects(workshop);
        workshop_note(workshop, denies ? "    No.\n" : "    Yes.\n");
        return denies ? REQUEST_DENY : REQUEST_CONTINUE;
    }
    if (status->wait == WAIT_HAND) {
        workshop_push(workshop,
                      (strstr(status->question, "to the origin") != NULL ? AXES_XY : 0U) |
                          (strstr(status->question, "Z 0") != NULL ? AXES_Z : 0U),
                      workshop->origins_mm[0]);
    }
    return strstr(status->question, "way is clear") != NULL ? REQUEST_ABORT : REQUEST_CONTINUE;
}

/* The sheet is laid wherever the new plot has its origin, which must be a right one. */
static void lay_sheet(struct workshop *workshop)
{
    const struct position work_mm = workshop->session.driver->position_mm;
    workshop->has_begun = true;
    workshop->takes_ink = true;
    if (!workshop->is_new_plot) {
        return;
    }
    workshop_require(workshop, workshop_is_at(workshop, AXES_ALL, work_mm),
                     "a plot begins from the wrong place");
    if (!is_at_by(workshop, 0, AXES_ALL, work_mm)) {
        workshop->origins_mm[0] = workshop->origins_mm[1];
    }
    workshop->sheet_mm = workshop->origins_mm[0].xy;
    paper_load(workshop->paper, workshop->device);
    workshop->sheet = workshop->device->ink;
    workshop->device->ink = (struct ink_sink){take_ink, workshop};
}

static enum user_request attend(const struct session_status *status, void *user)
{
    struct workshop *workshop = user;
    struct session *session = &workshop->session;
    if (status->total_s > 0 && !workshop->has_begun) {
        lay_sheet(workshop);
    }
    const bool is_due = workshop->device->now_s >= workshop->connected_s + workshop->mishap.after_s;
    const enum deed deed = is_due ? workshop->mishap.deed : DEED_NOTHING;
    if (status->wait != WAIT_NONE && (deed == DEED_NOTHING || deed == DEED_PAUSE)) {
        return answer(workshop, status);
    }
    workshop->paused_s = 0;
    workshop->mishap.deed = is_due ? DEED_NOTHING : workshop->mishap.deed;
    if (deed == DEED_KILL) {
        session->journal = NULL;
        session->memory.path[0] = '\0';
        session->driver->link->operations->close(session->driver->link);
        workshop->device->is_unplugged = true;
    }
    return deed == DEED_PAUSE    ? REQUEST_PAUSE
           : deed == DEED_CTRL_C ? REQUEST_ABORT
                                 : REQUEST_NOTHING;
}

static void tell(const char *text, void *user)
{
    workshop_note(user, "    %s\n", text);
}

static struct link *connect(struct workshop *workshop, struct mishap mishap, bool *is_connected)
{
    struct virtual_device *device = workshop->device;
    struct diagnostics *diagnostics = listen_with(&workshop->heard);
    workshop_note(workshop, " [deed %d, fault %s, after %.3f s]\n", (int)mishap.deed,
                  fault_name(mishap.fault), mishap.after_s);
    workshop->mishap = mishap;
    workshop->connected_s = device->now_s;
    workshop->has_begun = false;
    device->planned_fault = mishap.fault;
    device->planned_fault_s = device->now_s + mishap.after_s;
    struct link *link = cable_link_open(device, device->machine->serial.flow, diagnostics);
    assert_non_null(link);
    *is_connected = session_open(&workshop->session, link, device->machine,
                                 (struct session_user){attend, workshop, .tell = tell},
                                 (struct session_access){.port = workshop->port}, diagnostics);
    return link;
}

static enum failure disconnect(struct workshop *workshop, struct link *link, bool is_done)
{
    struct virtual_device *device = workshop->device;
    const struct diagnostics *diagnostics = &workshop->heard.diagnostics;
    const enum fault fault =
        device->planned_fault == FAULT_NONE ? workshop->mishap.fault : FAULT_NONE;
    note_fault(workshop);
    session_close(&workshop->session);
    link_close(link);
    device->planned_fault = FAULT_NONE;
    device->rejects_next_command = device->corrupts_next_digit = false;
    workshop_note(workshop, "    status %d %s\n", (int)diagnostics->failure, diagnostics->message);
    workshop_require(workshop, is_done == (diagnostics->failure == FAILURE_NONE),
                     "the status contradicts the result");
    if (fault == FAULT_ALARM && workshop->session.knowledge.is_under_way && !is_done &&
        device->machine->controller == CONTROLLER_GRBL) {
        workshop_push(workshop, AXES_X,
                      (struct position){{device->position_mm.xy.x + SLIP_MM, 0}, 0});
    }
    return diagnostics->failure;
}

enum failure workshop_run_task(struct workshop *workshop, const struct task *task,
                               struct mishap mishap)
{
    bool is_connected = false;
    workshop_note(workshop, "task %d, axes %u, %s %g, %g, %g", (int)task->kind, task->axes,
                  task->is_absolute ? "to" : "by", task->position_mm.xy.x, task->position_mm.xy.y,
                  task->position_mm.z);
    struct link *link = connect(workshop, mishap, &is_connected);
    /* Whatever an earlier plot had queued has been stopped by now. */
    workshop->takes_ink &= !is_connected;
    return disconnect(workshop, link,
                      is_connected &&
                          task_run(&workshop->session, task, &workshop->heard.diagnostics));
}

enum failure workshop_run_plot(struct workshop *workshop, bool resumes, struct mishap mishap)
{
    struct journal journal;
    struct diagnostics *diagnostics = listen_with(&workshop->heard);
    bool is_connected = false;
    assert_true(journal_open(&journal, workshop->port, workshop->port, false, diagnostics));
    const struct journal_record record = journal.record;
    struct plot plot = {workshop->source, &journal, .resumed = resumes ? &record : NULL};
    if (resumes) {
        workshop_require(workshop, journal.has_record, "there is no journal to resume");
        plot.start = record.place;
        plot.start_s = record.done_s;
    }
    workshop_note(workshop, resumes ? "resume" : "plot");
    workshop->is_new_plot = !resumes;
    struct link *link = connect(workshop, mishap, &is_connected);
    workshop->takes_ink &= !is_connected;
    const bool is_done = is_connected && plot_run(&plot, &workshop->session, diagnostics);
    const enum failure failure = disconnect(workshop, link, is_done);
    journal_close(&journal);
    return failure;
}
