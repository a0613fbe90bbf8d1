#include "support/bench_plot.h"

#include "device/virtual/cable.h"
#include "support/scratch.h"
#include "support/test.h"

#define PAUSE_S 3.0

static enum user_request answer(struct bench *bench, const struct session_status *status)
{
    struct virtual_device *device = bench->device;
    const bool sets_height = strstr(status->question, "Z 0") != NULL;
    bench->was_down_in_a_wait |= device->pen_is_down && !sets_height && status->wait != WAIT_CHECK;
    if (status->wait == WAIT_CHECK) {
        return bench->has_pushed ? REQUEST_DENY : REQUEST_CONTINUE;
    }
    if (status->wait != WAIT_QUESTION && status->wait != WAIT_HAND) {
        bench->pause_count += bench->paused_s == 0;
        bench->paused_s = bench->paused_s == 0 ? device->now_s : bench->paused_s;
        return device->now_s > bench->paused_s + PAUSE_S ? REQUEST_CONTINUE : REQUEST_NOTHING;
    }
    const unsigned axes = (strstr(status->question, "to the origin") != NULL ? AXES_XY : 0U) |
                          (sets_height ? AXES_Z : 0U);
    if (axes == 0) {
        bench->pen_change_count++;
    } else {
        bench->parking_count++;
        device->type->move_by_hand(
            device, position_merge(device->position_mm, axes, (struct position){{0, 0}, 0}));
    }
    return REQUEST_CONTINUE;
}

static enum user_request attend(const struct session_status *status, void *user)
{
    struct bench *bench = user;
    struct link *link = bench->session.driver->link;
    if (status->total_s > 0 && bench->began_s == 0) {
        bench->began_s = bench->device->now_s;
        bench->device->planned_fault = bench->planned_fault;
        bench->device->planned_fault_s = bench->began_s + bench->after_s;
        bench->planned_fault = FAULT_NONE;
    }
    const bool is_due =
        bench->began_s > 0 && bench->device->now_s >= bench->began_s + bench->after_s;
    const enum deed deed = is_due ? bench->deed : DEED_NOTHING;
    if (status->wait != WAIT_NONE && (deed == DEED_NOTHING || deed == DEED_PAUSE)) {
        return answer(bench, status);
    }
    bench->paused_s = 0;
    bench->deed = deed == DEED_NOTHING ? bench->deed : DEED_NOTHING;
    if (deed == DEED_PAUSE_THEN_CTRL_C) {
        bench->deed = DEED_CTRL_C;
        bench->after_s *= 2;
        return REQUEST_PAUSE;
    }
    if (deed == DEED_CTRL_C_TWICE) {
        bench->deed = DEED_CTRL_C;
        return REQUEST_ABORT;
    }
    if (deed == DEED_KILL) {
        bench->session.journal = NULL;
        link->operations->close(link);
        bench->device->is_unplugged = true;
    }
    return deed == DEED_PAUSE    ? REQUEST_PAUSE
           : deed == DEED_CTRL_C ? REQUEST_ABORT
                                 : REQUEST_NOTHING;
}

struct virtual_device *bench_device(const struct machine *machine, const char *firmware)
{
    struct diagnostics diagnostics = {0};
    const struct virtual_type *type = virtual_type_find(firmware, machine, &diagnostics);
    assert_non_null(type);
    struct virtual_device *device = virtual_device_create(type, machine, &diagnostics);
    assert_non_null(device);
    return device;
}

/* Each bench has a port of its own, so that no position is remembered from another. */
static const char *bench_port(struct bench *bench)
{
    static unsigned count;
    if (bench->port[0] == '\0') {
        (void)snprintf(bench->port, sizeof bench->port, "/bench/%u", ++count);
    }
    return bench->port;
}

enum failure bench_run(struct bench *bench, bool resumes)
{
    struct diagnostics *diagnostics = listen_with(&bench->heard);
    const struct machine *machine = bench->source->machine;
    struct journal journal;
    (void)scratch_enter();
    assert_true(journal_open(&journal, "/bench/job", "/bench/port", resumes, diagnostics));
    const struct journal_record record = journal.record;
    bench->plot = (struct plot){bench->source, &journal, .resumed = resumes ? &record : NULL};
    if (resumes) {
        bench->plot.start = record.place;
        bench->plot.start_s = record.done_s;
    }
    bench->began_s = 0;
    bench->pause_count = bench->pen_change_count = bench->parking_count = 0;
    if (!resumes || plot_check_resumable(bench->source, &journal, diagnostics)) {
        struct link *link = cable_link_open(bench->device, machine->serial.flow, diagnostics);
        assert_non_null(link);
        const bool is_done =
            session_open(&bench->session, link, machine,
                         (struct session_user){attend, .user = bench},
                         (struct session_access){.port = bench_port(bench)}, diagnostics) &&
            plot_run(&bench->plot, &bench->session, diagnostics);
        assert_true(is_done == (diagnostics->failure == FAILURE_NONE));
        session_close(&bench->session);
        link_close(link);
    }
    journal_close(&journal);
    bench->plot.journal = NULL;
    bench->plot.resumed = NULL;
    return diagnostics->failure;
}

void bench_run_ok(struct bench *bench, bool resumes)
{
    if (bench_run(bench, resumes) != FAILURE_NONE) {
        fail_msg("%s", bench->heard.diagnostics.message);
    }
}
