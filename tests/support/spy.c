#include "support/spy.h"

#include "device/virtual/cable.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"

static void forge(struct spy *spy)
{
    struct virtual_device *device = spy->device;
    for (const struct forgery *forgery = spy->forgeries;
         forgery != NULL && forgery->real != NULL && device->output_count > 0; forgery++) {
        char output[VIRTUAL_OUTPUT_CAPACITY + 1] = {0};
        memcpy(output, device->output, device->output_count);
        const char *found = strstr(output, forgery->real);
        if (found != NULL) {
            const char *rest = found + strlen(forgery->real);
            device->output_count = (size_t)(found - output);
            virtual_device_send(device, forgery->forged, strlen(forgery->forged));
            virtual_device_send(device, rest, strlen(rest));
        }
    }
}

static void observe(struct spy *spy)
{
    forge(spy);
    if (spy->watch != NULL) {
        spy->watch(spy);
    }
}

static void receive(struct virtual_device *device, uint8_t byte)
{
    struct spy *spy = (struct spy *)device->type;
    assert_true(byte == '?' || ARRAY_PUSH(&spy->sent, (char)byte));
    spy->real_type->receive(device, byte);
    observe(spy);
}

static void run_watched(struct virtual_device *device, double until_s)
{
    struct spy *spy = (struct spy *)device->type;
    spy->real_type->run(device, until_s);
    observe(spy);
}

static struct spy *attach(struct spy *spy, const char *firmware)
{
    struct diagnostics diagnostics = {0};
    assert_true(plot_source_measure(&spy->source, &diagnostics));
    spy->device = bench_device(&spy->plan.machine, firmware);
    spy->real_type = spy->device->type;
    spy->type = *spy->real_type;
    spy->type.receive = receive;
    spy->type.run = run_watched;
    spy->device->type = &spy->type;
    spy->bench = (struct bench){.device = spy->device, .source = &spy->source};
    return spy;
}

struct spy *spy_on_job(const char *profile, const char *firmware, const char *job_text)
{
    struct spy *spy = calloc(1, sizeof *spy);
    assert_non_null(spy);
    spy->plan = plan_job(profile, job_text);
    spy->source = plot_source_of_plan(&spy->plan, false);
    return attach(spy, firmware);
}

struct spy *spy_on_file(const char *profile, const char *name, const char *text)
{
    struct diagnostics diagnostics = {0};
    struct spy *spy = calloc(1, sizeof *spy);
    assert_non_null(spy);
    spy->plan.machine = plot_machine(profile);
    spy->file.machine = &spy->plan.machine;
    assert_true(source_copy(&spy->file.text, name, text, strlen(text), &diagnostics));
    spy->file.kind = file_kind_of(&spy->file.text);
    assert_true(program_file_prepare(&spy->file, &diagnostics));
    spy->source = plot_source_of_file(&spy->file, false);
    return attach(spy, NULL);
}

void spy_free(struct spy *spy)
{
    virtual_device_free(spy->device);
    program_file_free(&spy->file);
    plan_free(&spy->plan);
    ARRAY_FREE(&spy->sent);
    free(spy);
}

const char *spy_take_sent(struct spy *spy)
{
    assert_true(ARRAY_PUSH(&spy->sent, '\0'));
    spy->sent.count = 0;
    return scratch_format("%s", spy->sent.items);
}

const char *spy_converse(struct spy *spy, const char *bytes, double duration_s)
{
    struct cable cable = {.device = spy->device};
    char replies[VIRTUAL_OUTPUT_CAPACITY] = "";
    const double until_s = spy->device->now_s + duration_s;
    virtual_device_connect(spy->device);
    assert_int_equal(cable_write(&cable, bytes, strlen(bytes)), strlen(bytes));
    for (size_t count = 0; spy->device->now_s < until_s && count < sizeof replies - 1;) {
        count +=
            cable_read(&cable, until_s, (uint8_t *)replies + count, sizeof replies - 1 - count);
    }
    return scratch_format("%s", replies);
}
