#include "model/picture.h"

#include <stdio.h>
#include <strings.h>

#include "base/suggest.h"

/* A phone's main camera, as a share of the picture's diagonal. */
#define USUAL_FOCAL_LENGTH 0.65
#define SHORTEST_FOCAL_LENGTH 0.4
#define LONGEST_FOCAL_LENGTH 3.0
/* With less convergence of both pairs of edges, a pixel's error decides the focal length. */
#define LEAST_CONVERGENCE 0.03

const char *const picture_style_names[] = {
    [STYLE_STIPPLE] = "stipple",   [STYLE_TOUR] = "tour",       [STYLE_HATCH] = "hatch",
    [STYLE_SQUIGGLE] = "squiggle", [STYLE_SPIRAL] = "spiral",   [STYLE_SKETCH] = "sketch",
    [STYLE_FLOW] = "flow",         [STYLE_CONTOUR] = "contour", [STYLE_CENTERLINE] = "centerline",
    [STYLE_OUTLINE] = "outline",   [STYLE_UNSAID] = NULL,
};

const char *picture_style_list(char text[STYLE_LIST_CAPACITY])
{
    text[0] = '\0';
    for (size_t index = 0; index < STYLE_UNSAID; index++) {
        const size_t used = strlen(text);
        (void)snprintf(text + used, STYLE_LIST_CAPACITY - used, "%s%s",
                       index == 0                 ? ""
                       : index + 1 < STYLE_UNSAID ? ", "
                                                  : " or ",
                       picture_style_names[index]);
    }
    return text;
}

bool picture_style_parse(const char *name, enum picture_style *style,
                         struct diagnostics *diagnostics)
{
    struct suggestion suggestion = {.typed = name};
    *style = STYLE_UNSAID;
    for (size_t index = 0; name != NULL && index < STYLE_UNSAID; index++) {
        if (strcasecmp(name, picture_style_names[index]) == 0) {
            *style = (enum picture_style)index;
            return true;
        }
        suggestion_offer(&suggestion, picture_style_names[index]);
    }
    char list[STYLE_LIST_CAPACITY];
    return name == NULL ||
           FAIL_AS(diagnostics, FAILURE_USAGE, "--style for a picture is %s, not \"%.60s\"%s",
                   picture_style_list(list), name, suggestion_text(&suggestion));
}

/* The corners of a flat page lie at depths that make them a parallelogram. Its right angle then
 * gives the focal length, and so the true ratio of its sides. */
static struct point straightened_size(const struct point corners[PAGE_CORNERS],
                                      struct point whole_size)
{
    const struct point middle = point_scale(whole_size, 0.5);
    const struct point origin = point_subtract(corners[0], middle);
    const struct point to_right = point_subtract(corners[1], corners[2]);
    const struct point to_below = point_subtract(corners[3], corners[2]);
    const struct point to_origin = point_subtract(corners[0], corners[2]);
    const double area = point_cross(to_right, to_below);
    const double right_depth = point_cross(to_origin, to_below) / area;
    const double lower_depth = point_cross(to_right, to_origin) / area;
    const struct point across =
        point_subtract(point_scale(point_subtract(corners[1], middle), right_depth), origin);
    const struct point down =
        point_subtract(point_scale(point_subtract(corners[3], middle), lower_depth), origin);
    const struct point recession = {right_depth - 1, lower_depth - 1};
    const double diagonal = point_length(whole_size);
    double focal = USUAL_FOCAL_LENGTH * diagonal;
    if (lesser(fabs(recession.x), fabs(recession.y)) > LEAST_CONVERGENCE) {
        const double found = sqrt(greater(-point_dot(across, down) / recession.x / recession.y, 0));
        if (found > SHORTEST_FOCAL_LENGTH * diagonal && found < LONGEST_FOCAL_LENGTH * diagonal) {
            focal = found;
        }
    }
    const struct point size = {
        point_length((struct point){point_length(across), focal * recession.x}),
        point_length((struct point){point_length(down), focal * recession.y})};
    return point_scale(size, 2 / (right_depth + lower_depth));
}

struct point picture_shown_size(const struct picture *picture)
{
    const struct pixels *pixels = picture->pixels;
    const struct point whole =
        point_scale((struct point){pixels->width, pixels->height}, pixels->reduction);
    if (picture->controls.has_corners) {
        return straightened_size(picture->controls.corners, whole);
    }
    return picture->controls.has_crop ? box_size(picture->controls.crop) : whole;
}

bool drawing_add_picture(struct drawing *drawing, const struct picture *picture,
                         struct shape *shape, struct diagnostics *diagnostics)
{
    if (!ARRAY_PUSH(&drawing->pictures, *picture)) {
        return FAIL_MEMORY(diagnostics);
    }
    (void)pixels_hold(picture->pixels);
    shape->picture = (uint32_t)drawing->pictures.count;
    return true;
}

void picture_add_frame(struct paths *paths, const struct transform *placement)
{
    const size_t first_stroke = paths->strokes.count;
    paths_move_to(paths, (struct point){0, 0});
    paths_line_to(paths, (struct point){1, 0});
    paths_line_to(paths, (struct point){1, 1});
    paths_line_to(paths, (struct point){0, 1});
    paths_close(paths);
    paths_transform(paths, first_stroke, placement);
}

struct transform picture_placement(struct path frame)
{
    const struct point origin = path_start(frame);
    return (struct transform){point_subtract(frame.nodes[1].at, origin),
                              point_subtract(frame.nodes[3].at, origin), origin};
}
