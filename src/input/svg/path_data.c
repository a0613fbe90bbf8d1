#include "input/svg/path_data.h"

#include "base/number.h"
#include "input/svg/scan.h"

enum {
    MOST_ARGUMENTS = 7
};

/* Relative moves that should return to the start miss it by rounding. This is the largest such gap,
 * as a part of the largest coordinate on the way. */
#define ROUNDING_GAP 1e-11

struct tracer {
    struct paths *paths;
    struct path_vertices *vertices;
    size_t start_vertex;
    struct point start; /* of the subpath */
    struct point current;
    struct point control; /* the last one, for S and T to mirror */
    char previous;        /* the last command, in lower case */
    bool has_stroke;      /* whether the subpath has drawn anything yet */
};

/* -1 if it is no command. */
static int argument_count(char command)
{
    switch (command) {
    case 'z':
        return 0;
    case 'h':
    case 'v':
        return 1;
    case 'm':
    case 'l':
    case 't':
        return 2;
    case 's':
    case 'q':
        return 4;
    case 'c':
        return 6;
    case 'a':
        return MOST_ARGUMENTS;
    default:
        return -1;
    }
}

/* Works on the unit circle, where the chord's half is sin h and the centre lies cos h from it. */
static void add_arc(struct paths *paths, struct point from, const double *arguments,
                    struct point to)
{
    const struct point radii = {fabs(arguments[0]), fabs(arguments[1])};
    const bool is_large = arguments[3] != 0;
    const double turn = arguments[4] != 0 ? 1 : -1;
    const struct point middle = point_between(from, to, 0.5);
    struct transform frame = arc_ellipse(middle, radii, arguments[2]).frame;
    struct transform inverse;
    if (radii.x == 0 || radii.y == 0 || !transform_invert(&frame, &inverse)) {
        paths_line_to(paths, to);
        return;
    }
    struct point half = transform_vector(&inverse, point_subtract(to, middle));
    const double reach = point_length(half);
    if (!(reach > 0 && isfinite(reach))) {
        paths_line_to(paths, to);
        return;
    }
    if (reach > 1) {
        frame = transform_then(transform_scaling(reach, reach), frame);
        half = point_scale(half, 1 / reach);
    }
    const double sine = lesser(reach, 1);
    const double cosine = sqrt((1 - sine) * (1 + sine)) * (is_large ? -1 : 1);
    const struct point inward = point_scale(point_perpendicular(half), turn / sine);
    if (cosine >= sine) {
        /* Built from the chord alone, a flat arc keeps its precision however far its centre is. */
        const struct point corner =
            transform_point(&frame, point_scale(inward, -sine * sine / cosine));
        paths_curve_to(paths, &(struct curve){2, {from, corner, to}, {1, cosine, 1, 1}});
        return;
    }
    const struct point center = point_scale(inward, cosine);
    const struct point first = point_scale(point_add(half, center), -1);
    const struct arc arc = {transform_then(transform_translation(center), frame),
                            atan2(first.y, first.x) / radians(1),
                            turn * 2 * atan2(sine, cosine) / radians(1)};
    struct curve curves[ARC_MOST_CURVES];
    const size_t count = arc_curves(&arc, curves);
    curves[count - 1].points[2] = to;
    for (size_t index = 0; index < count; index++) {
        paths_curve_to(paths, &curves[index]);
    }
}

static void close_subpath(struct paths *paths)
{
    if (paths->failed) {
        return;
    }
    const struct path path = paths_get(paths, paths->strokes.count - 1);
    double largest = 0;
    for (size_t index = 0; index < path.count; index++) {
        largest = greater(largest, fabs(path.nodes[index].at.x) + fabs(path.nodes[index].at.y));
    }
    if (path.count > 2 &&
        point_distance(path_start(path), path_end(path)) <= ROUNDING_GAP * largest) {
        ARRAY_LAST(&paths->nodes).at = path_start(path);
    }
    paths_line_to(paths, path_start(path));
}

static struct point mirrored_control(const struct tracer *tracer, char plain, char smooth)
{
    return tracer->previous == plain || tracer->previous == smooth
               ? point_subtract(point_scale(tracer->current, 2), tracer->control)
               : tracer->current;
}

static struct point point_at(const double *arguments, struct point origin)
{
    return (struct point){origin.x + arguments[0], origin.y + arguments[1]};
}

static void draw(struct tracer *tracer, char command, const double *arguments, struct point origin,
                 struct point end)
{
    struct paths *paths = tracer->paths;
    switch (command) {
    case 'c':
        tracer->control = point_at(arguments + 2, origin);
        paths_cubic_to(paths, point_at(arguments, origin), tracer->control, end);
        break;
    case 's': {
        const struct point first_control = mirrored_control(tracer, 'c', 's');
        tracer->control = point_at(arguments, origin);
        paths_cubic_to(paths, first_control, tracer->control, end);
        break;
    }
    case 'q':
    case 't':
        tracer->control =
            command == 'q' ? point_at(arguments, origin) : mirrored_control(tracer, 'q', 't');
        paths_quadratic_to(paths, tracer->control, end);
        break;
    case 'a':
        add_arc(paths, tracer->current, arguments, end);
        break;
    case 'z':
        close_subpath(paths);
        break;
    default:
        paths_line_to(paths, end);
    }
}

/* The command has added the nodes after `from_node`. */
static void add_vertex(struct tracer *tracer, char command, size_t from_node)
{
    struct paths *paths = tracer->paths;
    struct path_vertices *vertices = tracer->vertices;
    if (paths->failed || !ARRAY_PUSH(vertices, (struct path_vertex){.at = tracer->current})) {
        paths->failed = true;
        return;
    }
    if (command == 'm') {
        tracer->start_vertex = vertices->count - 1;
        return;
    }
    struct path_vertex *vertex = &ARRAY_LAST(vertices);
    struct path_vertex *before = vertex - 1;
    const struct path added = {paths->nodes.items + from_node, paths->nodes.count - from_node};
    struct curve curve;
    size_t cursor = 0;
    vertex->incoming = before->outgoing = before->incoming;
    if (path_next_curve(added, &cursor, &curve)) {
        before->outgoing = curve_start_direction(&curve);
        do {
            vertex->incoming = curve_end_direction(&curve);
        } while (path_next_curve(added, &cursor, &curve));
    }
    if (command == 'z') {
        vertex->outgoing = vertices->items[tracer->start_vertex].outgoing;
        vertices->items[tracer->start_vertex].incoming = vertex->incoming;
    }
}

static void run_command(struct tracer *tracer, char letter, const double *arguments)
{
    const char command = to_lower(letter);
    const struct point origin = letter == command ? tracer->current : (struct point){0, 0};
    struct point end = tracer->current;
    if (command == 'z') {
        end = tracer->start;
    } else if (command == 'h') {
        end.x = origin.x + arguments[0];
    } else if (command == 'v') {
        end.y = origin.y + arguments[0];
    } else {
        end = point_at(arguments + argument_count(command) - 2, origin);
    }
    if (command != 'm' && !tracer->has_stroke) {
        paths_move_to(tracer->paths, tracer->current);
    }
    const size_t from_node = tracer->paths->nodes.count - 1;
    if (command == 'm') {
        tracer->start = end;
    } else {
        draw(tracer, command, arguments, origin, end);
    }
    tracer->has_stroke = command != 'm' && command != 'z';
    tracer->current = end;
    tracer->previous = command;
    if (tracer->vertices != NULL) {
        add_vertex(tracer, command, from_node);
    }
}

/* Returns NULL, or what is wrong at *cursor. */
static const char *read_arguments(const char **cursor, char command, double *arguments)
{
    const int count = argument_count(command);
    for (int index = 0; index < count; index++) {
        const char *text = *cursor;
        if (command == 'a' && (index == 3 || index == 4)) {
            if (*text != '0' && *text != '1') {
                return "expected an arc flag, 0 or 1";
            }
            arguments[index] = *text++ - '0';
        } else if ((text = number_parse(text, &arguments[index])) == NULL) {
            return "expected a number";
        }
        *cursor = skip_separator(text);
    }
    return NULL;
}

static const char *read_commands(struct tracer *tracer, const char **cursor, bool has_letters)
{
    double arguments[MOST_ARGUMENTS] = {0};
    char letter = has_letters ? '\0' : 'M';
    while (**cursor != '\0' && !tracer->paths->failed) {
        if (letter == '\0' && to_lower(**cursor) != 'm') {
            return "a path must start with M or m";
        }
        if (has_letters && argument_count(to_lower(**cursor)) >= 0) {
            letter = **cursor;
            *cursor = skip_separator(*cursor + 1);
        } else if (has_letters && (is_letter(**cursor) || to_lower(letter) == 'z')) {
            return "expected one of the commands M, L, H, V, C, S, Q, T, A and Z";
        }
        const char *reason = read_arguments(cursor, to_lower(letter), arguments);
        if (reason != NULL) {
            return reason;
        }
        if (to_lower(letter) != 'z' || tracer->previous != 'z') {
            run_command(tracer, letter, arguments);
        }
        if (to_lower(letter) == 'm') {
            letter = letter == 'm' ? 'l' : 'L';
        }
    }
    return NULL;
}

bool path_data_trace(const char *data, enum path_syntax syntax, struct paths *paths,
                     struct path_vertices *vertices, struct path_data_error *error)
{
    struct tracer tracer = {.paths = paths, .vertices = vertices};
    const char *cursor = skip_space(data);
    const char *reason = read_commands(&tracer, &cursor, syntax == PATH_COMMANDS);
    if (syntax == PATH_CLOSED_POINTS && tracer.previous != '\0') {
        run_command(&tracer, 'z', (const double[MOST_ARGUMENTS]){0});
    }
    *error = (struct path_data_error){(size_t)(cursor - data), reason};
    return reason == NULL;
}

bool path_data_parse(const char *data, struct paths *paths, struct path_data_error *error)
{
    return path_data_trace(data, PATH_COMMANDS, paths, NULL, error);
}
