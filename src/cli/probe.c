#include <stdio.h>
#include <string.h>

#include "cli/connection.h"
#include "cli/device_commands.h"
#include "cli/job_options.h"
#include "cli/probe_options.h"
#include "cli/shared_options.h"
#include "device/plot/origin.h"
#include "device/plot/probing.h"
#include "device/plot/tasks.h"
#include "input/machine/machine_keys.h"

#define USUAL_SPACING_MM 10.0
#define FINEST_SPACING_MM 0.5

static const struct command_option options[] = {
    PORT_OPTIONS,
    YES_OPTION,
    {"thickness", 0, "LENGTH", "of the plate; 0 if the tool touches the work itself"},
    {"distance", 0, "LENGTH", "z, corner: the longest search (20)"},
    {"tool", 0, "LENGTH", "corner: the tool's diameter"},
    {"wall", 0, "LENGTH", "corner: from the plate's sides to the stock's (0)"},
    {"corner", 0, "CORNER", "corner: bottom-left, top-left, bottom-right or top-right"},
    {"area", 0, "X,Y,X,Y", "grid: two corners, in place of a JOB"},
    {"spacing", 0, "LENGTH", "grid: the most between two points (10)"},
    {"output", 'o', "FILE", "grid: where the height map goes"},
    {NULL, 0, NULL, NULL},
};

struct probing {
    const struct arguments *arguments;
    struct machine machine;
    bool is_machine_named;
    struct task task;
    struct height_map map;
};

/* An option of another kind of probing would be ignored, and the result not what was meant. */
static bool refuse_idle_options(const struct arguments *arguments, const char *kind,
                                struct diagnostics *diagnostics)
{
    static const struct {
        const char *option;
        const char *kinds;
    } uses[] = {{"distance", "z corner"}, {"tool", "corner"}, {"wall", "corner"},
                {"corner", "corner"},     {"area", "grid"},   {"spacing", "grid"},
                {"output", "grid"}};
    for (size_t index = 0; index < COUNT_OF(uses); index++) {
        if (strstr(uses[index].kinds, kind) == NULL &&
            arguments_has(arguments, uses[index].option)) {
            return FAIL_AS(diagnostics, FAILURE_USAGE, "probe %s has no use for --%s", kind,
                           uses[index].option);
        }
    }
    for (const struct command_option *option = job_options; option->name != NULL; option++) {
        if (arguments->operands.count == 1 && arguments_has(arguments, option->name)) {
            return FAIL_AS(diagnostics, FAILURE_USAGE, "--%s is only for probe grid JOB",
                           option->name);
        }
    }
    return true;
}

static bool probe_with(struct probing *probing, struct diagnostics *diagnostics)
{
    const struct arguments *arguments = probing->arguments;
    struct connection connection;
    if (!connection_choose(&connection, arguments, &probing->machine, probing->is_machine_named,
                           diagnostics)) {
        return false;
    }
    connection.has_plate = true;
    const bool is_done = connection_open(&connection, arguments, &probing->machine, diagnostics) &&
                         task_run(&connection.session, &probing->task, diagnostics);
    const struct knowledge *knowledge = &connection.session.knowledge;
    char place[PLACE_TEXT_CAPACITY];
    (void)format_axes(place, AXES_ALL & ~knowledge_axes(knowledge, TRUST_UNKNOWN),
                      knowledge_position(knowledge));
    connection_close(&connection);
    if (is_done) {
        printf("at %s\n", place);
    }
    return is_done;
}

static bool touch_off(struct probing *probing, unsigned axes, struct diagnostics *diagnostics)
{
    const struct arguments *arguments = probing->arguments;
    struct machine *machine = &probing->machine;
    if (arguments->operands.count > 1) {
        return FAIL_AS(diagnostics, FAILURE_USAGE, "only probe grid takes a JOB");
    }
    if (!load_machine(arguments, machine, diagnostics)) {
        return false;
    }
    size_t corner = machine->origin;
    if (!arguments_choice(arguments, "corner", keys_find(machine_keys, "origin")->choices, &corner,
                          diagnostics)) {
        return false;
    }
    probing->task = (struct task){axes == AXES_Z ? TASK_PROBE_Z : TASK_PROBE_CORNER,
                                  .corner = (enum corner)corner};
    return probe_options_apply(arguments, &machine->probe, diagnostics) &&
           probing_check(machine, axes, diagnostics) && probe_with(probing, diagnostics);
}

/* The job's own height map is the one that is about to be made. */
static bool find_area_of_job(struct probing *probing, struct box *area_mm,
                             struct diagnostics *diagnostics)
{
    struct request request;
    struct source source;
    struct plan plan = {0};
    bool is_found = request_from_arguments(probing->arguments, &request, diagnostics);
    request.import.skips_height_map = true;
    is_found = is_found &&
               source_read(&source, probing->arguments->operands.items[1], diagnostics) &&
               pipeline_run(&request, &source, &plan, diagnostics) &&
               (machine_copy(&probing->machine, &plan.machine) || FAIL_MEMORY(diagnostics));
    *area_mm = drawing_bounds(&plan.drawing);
    probing->is_machine_named = plan.machine_reference != NULL;
    plan_free(&plan);
    request_free(&request);
    return is_found;
}

static bool find_given_area(struct probing *probing, struct box *area_mm,
                            struct diagnostics *diagnostics)
{
    double mm[4] = {0};
    if (!arguments_lengths(probing->arguments, "area", "0,0,100,60", mm, COUNT_OF(mm),
                           diagnostics) ||
        !load_machine(probing->arguments, &probing->machine, diagnostics)) {
        return false;
    }
    *area_mm = box_include(box_include(BOX_EMPTY, (struct point){mm[0], mm[1]}),
                           (struct point){mm[2], mm[3]});
    const struct point travel_mm = probing->machine.travel_mm;
    const struct point used_mm = box_size(box_include(*area_mm, (struct point){0, 0}));
    return (used_mm.x <= travel_mm.x && used_mm.y <= travel_mm.y) ||
           FAIL(diagnostics,
                "the area and its zero take %g by %g mm, over the travel of %g by %g mm", used_mm.x,
                used_mm.y, travel_mm.x, travel_mm.y);
}

/* The profile's plate is for touching off. A grid touches the work itself, unless it is told. */
static bool map_grid(struct probing *probing, struct diagnostics *diagnostics)
{
    const struct arguments *arguments = probing->arguments;
    const char *output = arguments_value(arguments, "output");
    const bool has_job = arguments->operands.count > 1;
    double spacing_mm = USUAL_SPACING_MM;
    struct box area_mm;
    if (has_job == arguments_has(arguments, "area") || output == NULL) {
        return FAIL_AS(diagnostics, FAILURE_USAGE,
                       "probe grid needs -o FILE, and either a JOB or --area X,Y,X,Y");
    }
    if (!arguments_quantity(arguments, "spacing", QUANTITY_LENGTH, &spacing_mm, diagnostics) ||
        !(spacing_mm >= FINEST_SPACING_MM ||
          FAIL_AS(diagnostics, FAILURE_USAGE, "--spacing must be at least %g mm",
                  FINEST_SPACING_MM)) ||
        !(has_job ? find_area_of_job : find_given_area)(probing, &area_mm, diagnostics)) {
        return false;
    }
    probing->machine.probe.thickness_mm = 0;
    probing->task = (struct task){TASK_PROBE_GRID, .map = &probing->map};
    struct writer *writer =
        probe_options_apply(arguments, &probing->machine.probe, diagnostics) &&
                probing_check(&probing->machine, 0, diagnostics) &&
                probing_plan_grid(&probing->map, area_mm, spacing_mm, diagnostics)
            ? writer_open(output, diagnostics)
            : NULL;
    if (writer == NULL) {
        return false;
    }
    const bool is_probed = probe_with(probing, diagnostics);
    if (is_probed) {
        probing_write_map(&probing->map, writer);
    }
    return writer_close(writer, is_probed, diagnostics);
}

static bool run_probe(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    const char *kind = arguments->operands.items[0];
    const unsigned axes = strcmp(kind, "z") == 0        ? AXES_Z
                          : strcmp(kind, "corner") == 0 ? AXES_ALL
                                                        : 0;
    if (axes == 0 && strcmp(kind, "grid") != 0) {
        return FAIL_AS(diagnostics, FAILURE_USAGE, "probe needs z, corner or grid, not \"%.60s\"",
                       kind);
    }
    struct probing probing = {arguments, .is_machine_named = arguments_has(arguments, "machine")};
    const bool is_done =
        refuse_idle_options(arguments, kind, diagnostics) &&
        (axes != 0 ? touch_off(&probing, axes, diagnostics) : map_grid(&probing, diagnostics));
    height_map_free(&probing.map);
    machine_free(&probing.machine);
    return is_done;
}

const struct command probe_command = {
    .name = "probe",
    .operands = "z|corner|grid [JOB]",
    .least_operands = 1,
    .most_operands = 2,
    .summary = "set zero with a touch plate, or map the heights of the work",
    .example = "inkstep probe z --thickness 15 -m cnc-3018",
    .options = options,
    .shared = SHARES_JOB,
    .run = run_probe,
};
