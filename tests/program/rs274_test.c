/* Random programs in many styles must lead the motors where LinuxCNC's own interpreter goes. */
#include <ctype.h>

#include "base/random.h"
#include "base/writer.h"
#include "input/machine/machine_file.h"
#include "motion/planner.h"
#include "motion/position.h"
#include "motion/step_timer.h"
#include "motion/ticks.h"
#include "program/gcode/actions.h"
#include "program/gcode/lines.h"
#include "support/scratch.h"
#include "support/test.h"

#define LINES_PER_PROGRAM 120
#define STEPS_PER_MM 20
/* rs274 prints four decimals, also of inches and of offsets. */
#define PRINTED_ERROR_MM 0.005

/* Each can do all that those before it can. */
enum level {
    MARLIN,
    GRBL,
    LINUXCNC
};

struct author {
    struct random random;
    struct writer *writer;
    enum level level;
    bool small_letters, numbered, packed, comments;
    double unit_mm;
    bool relative;
    int line;
};

static void write_line(struct author *author, const char *text)
{
    if (author->numbered) {
        writer_format(author->writer, "N%d ", ++author->line * 10);
    }
    for (; *text != '\0'; text++) {
        const char letter = (char)(author->small_letters ? tolower(*text) : *text);
        writer_bytes(author->writer, &letter, letter != ' ' || !author->packed);
    }
    const char *comment = author->level == MARLIN || author->line % 2 ? " ; X9 Y9" : " (X9; Y9)";
    writer_format(author->writer, "%s\n", author->comments ? comment : "");
}

/* From -10 to 10 mm, in the program's unit and exact as printed. */
static double any_length(struct author *author)
{
    return round(random_between(&author->random, -1e5, 1e5) / author->unit_mm) / 1e4;
}

/* Arcs are relative, so that their ends need no knowledge of the position. */
static void write_arc(struct author *author)
{
    static const char *const planes[] = {"XYZIJ", "ZXYKI", "YZXJK"};
    const uint32_t plane = author->level >= GRBL ? random_below(&author->random, 3) : 0;
    const char *letters = planes[plane];
    const struct point center = {fabs(any_length(author)) + 0.05, any_length(author)};
    const uint32_t form = random_below(&author->random, 6);
    const double angle = form == 0 ? 0 : random_between(&author->random, 0.3, 2.8);
    const struct point end = point_add(point_scale(center, 1 - cos(angle)),
                                       point_scale(point_perpendicular(center), sin(angle)));
    const char *rest =
        form >= 4 ? scratch_format("R%.5f", point_length(center) * (form == 4 ? 1 : -1))
                  : scratch_format("%c%.4f %c%.4f%s", letters[3], center.x, letters[4], center.y,
                                   form == 1 && author->level == LINUXCNC ? " P2" : "");
    write_line(author, "G91");
    write_line(author, scratch_format("G%u", 17 + plane));
    write_line(author,
               scratch_format("G%u %c%.5f %c%.5f %c%.4f %s", 2 + random_below(&author->random, 2),
                              letters[0], end.x, letters[1], end.y, letters[2],
                              form % 2 ? any_length(author) : 0, rest));
    write_line(author, author->relative ? "G17" : "G90");
}

/* rs274 does not print where a spline ends, but a relative move from there shows it. */
static void write_spline(struct author *author, const char *axes)
{
    const double lengths[] = {any_length(author), any_length(author), any_length(author)};
    write_line(author, scratch_format("G17 G5 %s I%.4f J1 P%.4f Q%.4f", axes, lengths[0],
                                      lengths[1], lengths[2]));
    write_line(author, scratch_format("G5 X%.4f Y0.1 P0.2 Q%.4f", lengths[0], lengths[1]));
    write_line(author, scratch_format("G5.1 %s I0.1 J%.4f", axes, lengths[2]));
    write_line(author, "G91 G1 X0.1");
    author->relative = true;
}

static void write_something(struct author *author)
{
    static const uint32_t choices[] = {[MARLIN] = 8, [GRBL] = 13, [LINUXCNC] = 15};
    const double x = any_length(author);
    const double y = any_length(author);
    const char *axes = scratch_format("X%.4f Y%+.4f", x, y);
    const uint32_t choice = random_below(&author->random, choices[author->level]);
    const uint32_t system = random_below(&author->random, 3);
    switch (choice) {
    case 0:
    case 1:
        write_line(author, scratch_format("G%u %s Z%.4f", choice, axes, any_length(author)));
        break;
    case 2:
        author->relative = !author->relative;
        write_line(author, author->relative ? "G91" : "G90");
        break;
    case 3:
        author->unit_mm = author->unit_mm == 1 ? 25.4 : 1;
        write_line(author, author->unit_mm == 1 ? "G21" : "G20");
        break;
    case 4:
        write_line(author, scratch_format("G92 %s", axes));
        break;
    case 8:
        write_line(author, scratch_format("G1 %s", axes));
        write_line(author, scratch_format("Y%.4f", x));
        break;
    case 9:
        write_line(author, scratch_format("G10 L%d P%u %s", x > 0 ? 2 : 20, system + 1, axes));
        break;
    case 10:
        write_line(author, scratch_format("G%u G0 %s", 54 + system, axes));
        break;
    case 11:
        write_line(author, scratch_format("G90 G53 G0 %s", axes));
        author->relative = false;
        break;
    case 12:
        write_line(author, system == 0   ? "G92.1"
                           : system == 1 ? "G28.1"
                                         : scratch_format("G28 X%.4f", x));
        break;
    case 13:
    case 14:
        write_spline(author, axes);
        break;
    default:
        write_arc(author);
        break;
    }
}

static const char *write_program(uint64_t seed)
{
    struct diagnostics diagnostics = {0};
    const enum level level = (enum level)(seed % 3);
    struct author author = {.random = {seed},
                            .writer = writer_open_memory(&diagnostics),
                            .level = level,
                            .small_letters = level != MARLIN && (seed & 1) != 0,
                            .numbered = (seed & 2) != 0,
                            .packed = (seed & 4) != 0,
                            .comments = (seed & 8) != 0,
                            .unit_mm = 1};
    writer_text(author.writer, level == LINUXCNC ? "%\n" : "");
    write_line(&author, "G21");
    write_line(&author, "G1 X1 F3000");
    for (int line = 0; line < LINES_PER_PROGRAM; line++) {
        write_something(&author);
    }
    writer_text(author.writer, level == LINUXCNC ? "%\n" : "");
    const char *text = scratch_format("%s", writer_contents(author.writer, NULL));
    writer_discard(author.writer);
    return text;
}

/* What rs274 has said so far. */
struct canon {
    const char *rest;
    double unit_mm;
    struct position offsets_mm[2];
    int plane;
};

struct canon_move {
    struct position end_mm;
    struct position center_mm; /* of an arc, at the height of its end */
    bool is_rapid;
    int turns; /* 0 for a line */
};

static bool read_call(const char *line, const char *name, double values[6])
{
    const char *text = line + strcspn(line, "(\n");
    const size_t length = strlen(name);
    if ((size_t)(text - line) < length || strncmp(text - length, name, length) != 0) {
        return false;
    }
    for (size_t index = 0; index < 6; index++) {
        char *end = NULL;
        values[index] = strtod(text + 1, &end);
        text = end;
    }
    return true;
}

static struct position canon_position(const struct canon *canon, int plane, double first,
                                      double second, double third)
{
    const struct position by_plane[] = {
        {{first, second}, third}, {{second, third}, first}, {{third, first}, second}};
    return position_add(position_scale(by_plane[plane], canon->unit_mm),
                        position_add(canon->offsets_mm[0], canon->offsets_mm[1]));
}

static bool next_canon_move(struct canon *canon, struct canon_move *move)
{
    while (*canon->rest != '\0') {
        const char *line = canon->rest;
        const char *argument = line + strcspn(line, "(\n");
        double values[6];
        canon->rest = strchr(line, '\n') + 1;
        if (read_call(line, "USE_LENGTH_UNITS", values)) {
            canon->unit_mm = strncmp(argument, "(CANON_UNITS_MM", 15) == 0 ? 1 : 25.4;
        } else if (read_call(line, "SELECT_PLANE", values)) {
            canon->plane = argument[13] == 'Y' ? 2 : argument[14] == 'Z';
        } else if (read_call(line, "SET_G5X_OFFSET", values)) {
            canon->offsets_mm[0] = position_scale(
                (struct position){{values[1], values[2]}, values[3]}, canon->unit_mm);
        } else if (read_call(line, "SET_G92_OFFSET", values)) {
            canon->offsets_mm[1] = position_scale(
                (struct position){{values[0], values[1]}, values[2]}, canon->unit_mm);
        } else if (read_call(line, "ARC_FEED", values)) {
            *move = (struct canon_move){
                canon_position(canon, canon->plane, values[0], values[1], values[5]),
                canon_position(canon, canon->plane, values[2], values[3], values[5]), false,
                (int)values[4]};
            return true;
        } else if (read_call(line, "STRAIGHT_FEED", values) ||
                   read_call(line, "STRAIGHT_TRAVERSE", values)) {
            *move = (struct canon_move){
                .end_mm = canon_position(canon, 0, values[0], values[1], values[2]),
                .is_rapid = read_call(line, "STRAIGHT_TRAVERSE", values)};
            return true;
        }
    }
    return false;
}

static void compare_move(const struct gcode_effect *effect, const struct canon_move *move)
{
    assert_at_most(position_distance(effect->move.end_mm, move->end_mm), PRINTED_ERROR_MM);
    assert_int_equal(effect->move.kind == MOVE_RAPID, move->is_rapid);
    const double turns = ceil(fabs(effect->sweep_radians) / (2 * M_PI) - 1e-9);
    assert_int_equal((int)copysign(turns, effect->sweep_radians), move->turns);
    if (move->turns != 0) {
        struct position off = position_subtract(effect->center_mm, move->center_mm);
        double *normals[] = {&off.z, &off.xy.y, &off.xy.x};
        *normals[effect->plane] = 0;
        assert_at_most(position_length(off), PRINTED_ERROR_MM);
    }
}

/* Returns the number of moves. */
static size_t compare_lines(const char *program, const char *calls, enum controller controller)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    assert_true(source_copy(&source, "program", program, strlen(program), &diagnostics));
    struct gcode_lines lines =
        gcode_lines_start(&source, &(struct machine){.controller = controller});
    struct canon canon = {.rest = calls, .unit_mm = 1};
    struct canon_move move;
    size_t count = 0;
    while (gcode_lines_next(&lines)) {
        assert_string_equal(lines.outcome.message, "");
        for (size_t index = 0; index < lines.outcome.effect_count; index++) {
            if (lines.outcome.effects[index].kind == GCODE_MOVE) {
                assert_true(next_canon_move(&canon, &move));
                compare_move(&lines.outcome.effects[index], &move);
                count++;
            }
        }
    }
    source_free(&source);
    assert_false(next_canon_move(&canon, &move));
    return count;
}

/* Ticks off rs274's end points as the motors reach them. */
struct follower {
    struct canon canon;
    struct canon_move next;
    bool has_next;
    struct motor_position motors;
};

static bool is_reached(const struct follower *follower)
{
    const int32_t *steps = follower->motors.steps;
    const struct position wanted = position_scale(follower->next.end_mm, STEPS_PER_MM);
    const double off = greater(greater(fabs(wanted.xy.x - steps[0]), fabs(wanted.xy.y - steps[1])),
                               fabs(wanted.z - steps[2]));
    return off <= 0.5 + PRINTED_ERROR_MM * STEPS_PER_MM;
}

static bool follow(const struct step_event *event, void *user, struct diagnostics *diagnostics)
{
    struct follower *follower = user;
    (void)diagnostics;
    if (event->kind == STEP_TICKS) {
        motors_advance(&follower->motors, event->ticks, event->tick_count);
    }
    while (follower->has_next && is_reached(follower)) {
        follower->has_next = next_canon_move(&follower->canon, &follower->next);
    }
    return true;
}

static void compare_steps(const char *program, const char *calls, const struct machine *machine)
{
    struct diagnostics diagnostics = {0};
    struct follower follower = {.canon = {.rest = calls, .unit_mm = 1}};
    struct findings findings = {0};
    struct source source;
    follower.has_next = next_canon_move(&follower.canon, &follower.next);
    assert_true(source_copy(&source, "program", program, strlen(program), &diagnostics));
    struct step_timer *timer =
        step_timer_create(machine, (struct step_sink){follow, &follower}, &diagnostics);
    struct planner *planner = planner_create(machine, step_timer_input(timer), &diagnostics);
    struct file_plot plot = {.source = &source,
                             .machine = machine,
                             .findings = &findings,
                             .sink = planner_input(planner),
                             .diagnostics = &diagnostics};
    assert_true(gcode_file_run(&plot));
    assert_false(follower.has_next);
    file_plot_free(&plot);
    planner_free(planner);
    step_timer_free(timer);
    findings_free(&findings);
    source_free(&source);
}

TEST(every_end_point_agrees)
{
    static const char *const machines[] = {"marlin", "grbl", "linuxcnc"};
    require_program("rs274");
    for (uint64_t seed = 0; seed < 24; seed++) {
        struct diagnostics diagnostics = {0};
        struct machine machine = {0};
        const char *program = write_program(seed);
        assert_true(machine_load(machines[seed % 3], &machine, &diagnostics));
        machine.steps_per_mm[0] = machine.steps_per_mm[1] = machine.steps_per_mm[2] = STEPS_PER_MM;
        scratch_write("program.ngc", scratch_format("%sM2\n", program));
        const char *calls = run_ok("rs274 -g program.ngc");
        assert_true(compare_lines(program, calls, machine.controller) > LINES_PER_PROGRAM / 3);
        compare_steps(program, calls, &machine);
        machine_free(&machine);
    }
}

/* On LinuxCNC, and on a machine that redraws it. Returns the number of moves. */
static size_t compare_program(const char *program)
{
    scratch_write("program.ngc", program);
    const char *calls = run_ok("rs274 -g program.ngc");
    (void)compare_lines(program, calls, CONTROLLER_EBB);
    return compare_lines(program, calls, CONTROLLER_LINUXCNC);
}

static const char *any_of(struct author *author, const char *const *choices, size_t count)
{
    return choices[random_below(&author->random, (uint32_t)count)];
}

/* No choice can divide by zero or leave a function's range. */
static const char *any_value(struct author *author, int depth)
{
    static const char *const leaves[] = {"#1",    "#2",     "#<a>",        "#<_b c>",
                                         "-#1",   "#[1+1]", "##3",         "#5420",
                                         "#<_y>", "2",      "EXISTS[#<d>]"};
    static const char *const operators[] = {"+",  "-",   "*",         "*",     "+",     "EQ",
                                            "NE", "GT",  "GE",        "LT",    "LE",    "AND",
                                            "OR", "XOR", "MOD 3.7 +", "/ 7 -", "** 2 -"};
    static const char *const calls[][2] = {
        {"SIN[", "]"},       {"COS[", "]"},      {"TAN[SIN[", "]]"},  {"ASIN[COS[", "]]"},
        {"ACOS[SIN[", "]]"}, {"EXP[COS[", "]]"}, {"LN[1+ABS[", "]]"}, {"SQRT[ABS[", "]]"},
        {"FIX[", "]"},       {"-FUP[", "]"},     {"ROUND[", "]"},     {"ATAN[", "]/[-2]"}};
    const uint32_t choice = random_below(&author->random, depth > 0 ? 6 : 2);
    if (choice < 2) {
        return choice == 0 ? scratch_format("%.3f", any_length(author))
                           : any_of(author, leaves, COUNT_OF(leaves));
    }
    const char *text = any_value(author, depth - 1);
    if (choice == 2) {
        const char *const *call = calls[random_below(&author->random, COUNT_OF(calls))];
        return scratch_format("%s%s%s", call[0], text, call[1]);
    }
    for (uint32_t count = 2; count < choice; count++) {
        const char *between = any_of(author, operators, COUNT_OF(operators));
        text = scratch_format("%s %s %s", text, between,
                              any_value(author, count == 2 ? depth - 1 : 0));
    }
    return scratch_format("[%s]", text);
}

static void write_holes(struct author *author)
{
    static const char *const cycles[] = {"G73 Q1.3", "G81", "G82 P0.1", "G83 Q0.9",
                                         "G84",      "G85", "G86 P1",   "G89 P0.2"};
    write_line(author, scratch_format("G90 G0 X1 Y2 Z%.3f", any_length(author)));
    for (int count = 0; count < 3; count++) {
        const bool is_relative = random_below(&author->random, 2) == 0;
        const char *cycle = any_of(author, cycles, COUNT_OF(cycles));
        const uint32_t form = random_below(&author->random, 6);
        const double r = any_length(author);
        const double depth = fabs(any_length(author));
        write_line(author, scratch_format("G%d G%u %s %s R%.4f Z%.4f L%u", is_relative ? 91 : 90,
                                          98 + form % 2, cycle, form == 5 ? "@2 ^40" : "X3 Y1.5", r,
                                          (is_relative ? 0 : r) - depth, 1 + form % 3));
        write_line(author, scratch_format("G%u Y%.4f", 98 + form / 3, any_length(author)));
        write_line(author, scratch_format("X2 R%.4f", r + fabs(any_length(author))));
    }
    write_line(author, "G90 G80");
}

static void write_statement(struct author *author, int depth)
{
    static const char *const targets[] = {"#1", "#2", "#<a>", "#<_b c>"};
    const int label = 10 + author->line++;
    const char *value = scratch_format("[%s MOD 9.1]", any_value(author, 2));
    const uint32_t choice = random_below(&author->random, depth > 0 ? 9 : 5);
    if (choice == 0) {
        write_line(author, scratch_format("%s=%s G1 X#1 Y#<a>", any_of(author, targets, 4), value));
    } else if (choice == 1) {
        write_line(author, scratch_format("o<twice> call %s [#2]", value));
        write_line(author, "G0 X#<_value> Y#1");
    } else if (choice == 2) {
        write_holes(author);
    } else if (choice < 5) {
        write_line(author, scratch_format(choice == 3 ? "G1 X%s" : "G0 @%s ^33", value));
    } else if (choice < 7) {
        write_line(author, scratch_format("o%d if [%s GT 4]", label, value));
        write_statement(author, depth - 1);
        write_line(author, scratch_format("o%d elseif [#1 LT #2]", label));
        write_statement(author, depth - 1);
        write_line(author, scratch_format("o%d else", label));
        write_statement(author, depth - 1);
        write_line(author, scratch_format("o%d endif", label));
    } else {
        write_line(author, scratch_format("o%d repeat [%s / 3]", label, value));
        write_statement(author, depth - 1);
        write_line(author, scratch_format("o%d endrepeat", label));
    }
}

TEST(random_expressions_and_cycles_agree)
{
    require_program("rs274");
    for (uint64_t seed = 0; seed < 16; seed++) {
        struct diagnostics diagnostics = {0};
        struct author author = {.random = {seed},
                                .writer = writer_open_memory(&diagnostics),
                                .level = LINUXCNC,
                                .small_letters = (seed & 1) != 0,
                                .numbered = (seed & 2) != 0,
                                .packed = (seed & 4) != 0,
                                .unit_mm = 1};
        writer_format(author.writer,
                      "o<twice> sub\n#<a>=[2*#1]\n#1=7\no<twice> endsub [#<a>-#2]\n"
                      "G%d F60 M3 S1\nG10 L2 P1 X1 Y2 Z3\nG0 X0 Y0 Z0\n#3=2 #<a>=1.5 #<_bc>=-3\n",
                      seed < 12 ? 21 : 20);
        for (int count = 0; count < 60; count++) {
            write_statement(&author, 2);
        }
        writer_text(author.writer, "M2\n");
        assert_true(compare_program(writer_contents(author.writer, NULL)) > 60);
        writer_discard(author.writer);
    }
}

TEST(loops_calls_and_offsets_agree)
{
    static const char *const programs[] = {
        ("o1 while [#1 LT 9]\n#1=[#1+1]\no2 if [#1 EQ 2]\no1 continue\no2 endif\nG0 X#1\n"
         "o3 if [#1 EQ 4]\no1 break\no3 endif\no1 endwhile\nG0 Y#1"),
        "o1 do\n#1=[#1+1]\no2 if [#1 EQ 2]\no1 continue\no2 endif\nG0 X#1\no1 while [#1 LT 4]",
        "o1 do\nG0 X1\no1 break\nG0 X2\no1 while [1]\nG0 X3",
        ("o1 sub\no2 if [#1 LE 1]\no1 return [1]\no2 endif\no1 call [#1-1]\nG0 X#<_value>\n"
         "o1 endsub [#1*#<_value>]\no1 call [9]"),
        "#2=7\no<later> call [3]\nG0 X#2\nM2\no<later> sub\nG0 X#1 Y#2\no<later> endsub",
        "o1 sub\no2 if [1]\no2 return [3]\no2 endif\no1 endsub\no1 call\nG0 X#<_value>",
        "o5 sub\nG0 X5\no5 endsub\n#1=4\no[#1+1] call",
        "o1 repeat [2.5]\nG91 G0 X1\no1 endrepeat\no2 repeat [0]\nG0 Y1\no2 endrepeat",
        "O1234 (a name)\nG0 X[2**3**2] Y[-2**2] Z[1 EQ 1.00005]",
        "G0 X3 Y4\n^90\n@2\nG91 ^45\n@1\nG90 G2 @3 ^10 R5 F60",
        "G52 X5\nG0 X1\nG92.2\nG0 X1\nG92.3\nG0 X1\nG92.1\nG92.3\nG0 X2",
        "M4 S1 G0 Z5\nG98 G74 X1 R1 Z-1 F60 P1\nG81 X2 R1 Z-2 M2",
    };
    require_program("rs274");
    for (size_t index = 0; index < COUNT_OF(programs); index++) {
        assert_true(compare_program(scratch_format("G21\n%s\nM2\n", programs[index])) > 0);
    }
}

TEST(linuxcnc_rejects_the_same_lines)
{
    static const char *const lines[] = {
        "G1 X1",
        "G0 G80",
        "X1",
        "G2 I5 F60",
        "G2 X2.02 I1 F60",
        "G2 X2.04 I1 F60",
        "G2 X10.002 R5 F60",
        "G2 X10.004 R5 F60",
        "G2 X2 I1 K1 F60",
        "G0 X1 R2",
        "G0 X1 (a (b))",
        "G5 X1 Y1 P1 Q1 F60",
        "G4",
        "G91 G53 G0 X1",
        "G0 X1 Y2 ; (",
        "M7 M8",
        "G92",
        "G1 X1 F60 N5",
        "G0 Y3.5e-15",
        "G0 X[1/0]",
        "G0 X[1+]",
        "G0 X[1",
        "G0 XSQRT[-1]",
        "G0 XLN[0]",
        "G0 X[-8**0.5]",
        "G0 XATAN[1]",
        "G0 XACOS[2]",
        "G0 X--1",
        "G0 ^10",
        "G0 X1 @1 ^1",
        "G81 X1 Z-1 F60",
        "G81 X1 Z2 R1 F60",
        "G81 X1 Z0 R1",
        "G81 X1 Z0 R1 F60 L0",
        "G81 X1 Z0 R1 F60 Q1",
        "G82 X1 Z0 R1 F60",
        "G83 X1 Z0 R1 F60 Q0",
        "G84 X1 Z0 R1 F60",
        "G81 Z0 R1 F60",
    };
    require_program("rs274");
    for (size_t index = 0; index < COUNT_OF(lines); index++) {
        struct gcode_state modes = gcode_state_start(gcode_dialect_of(CONTROLLER_LINUXCNC));
        struct gcode_outcome outcome;
        gcode_interpret(&modes, lines[index], strlen(lines[index]), &outcome);
        scratch_write("line.ngc", scratch_format("G21\n%s\nM2\n", lines[index]));
        const struct outcome judged = run("rs274 -g line.ngc");
        if ((judged.status == 0) != (outcome.error == GCODE_OK)) {
            fail_msg("%s: \"%s\", but rs274 says %s", lines[index], outcome.message, judged.errors);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_end_point_agrees),
        cmocka_unit_test(random_expressions_and_cycles_agree),
        cmocka_unit_test(loops_calls_and_offsets_agree),
        cmocka_unit_test(linuxcnc_rejects_the_same_lines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
