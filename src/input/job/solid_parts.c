#include "input/job/solid_parts.h"

#include <string.h>

#include "input/job/equation_text.h"
#include "input/job/imported_files.h"
#include "input/mesh/mesh_file.h"
#include "input/mesh/surfaces.h"
#include "model/picture.h"

#define PART(member) offsetof(struct part, member)
#define ROUND(member) offsetof(struct round_body, member)
#define NURBS(member) offsetof(struct nurbs_fields, member)
#define HEIGHTS(member) offsetof(struct heights_fields, member)

enum {
    /* A circle of 100 mm radius is then within 0.014 mm. */
    ROUND_SEGMENTS = 192,
    SURFACE_SEGMENTS = 128,
    HEIGHT_CELLS = 600,
    MOST_EQUATION_CELLS = 300,
    NURBS_DEGREE = 3
};

/* Three numbers, or one for all. A fourth goes to `weight`, if that is not NULL. */
static bool read_coordinates(const struct key *key, const struct tree_node *node,
                             struct vector *vector, double *weight, struct diagnostics *diagnostics)
{
    double *const values[] = {&vector->x, &vector->y, &vector->z};
    const bool has_weight = weight != NULL && node->kind == TREE_LIST && node->count == 4;
    if (node->kind != TREE_TEXT && !has_weight && (node->kind != TREE_LIST || node->count != 3)) {
        return FAIL_MISMATCH(key->name, node, "three numbers, as in [10, 20, 5]", diagnostics);
    }
    for (size_t index = 0; index < COUNT_OF(values); index++) {
        if (!read_number(key, node->kind == TREE_TEXT ? node : &node->items[index], values[index],
                         diagnostics)) {
            return false;
        }
    }
    const struct key weight_key = {"weight", .range = BETWEEN(1e-6, 1e6)};
    return !has_weight || read_number(&weight_key, &node->items[3], weight, diagnostics);
}

static bool read_vector(const struct key *key, const struct tree_node *node, void *field,
                        struct diagnostics *diagnostics)
{
    return read_coordinates(key, node, field, NULL, diagnostics);
}

/* One angle turns it about z. */
static bool read_turn(const struct key *key, const struct tree_node *node, void *field,
                      struct diagnostics *diagnostics)
{
    struct vector *degrees = field;
    return node->kind == TREE_TEXT ? read_number(key, node, &degrees->z, diagnostics)
                                   : read_vector(key, node, degrees, diagnostics);
}

/* Two corners, or how far it reaches from the origin. */
static bool read_window(const struct key *key, const struct tree_node *node, void *field,
                        struct diagnostics *diagnostics)
{
    struct mesh_extent *window = field;
    const bool has_corners = node->kind == TREE_LIST && node->count == 2;
    if (!read_vector(key, has_corners ? &node->items[1] : node, &window->max, diagnostics)) {
        return false;
    }
    window->min = vector_scale(window->max, -1);
    if (has_corners && !read_vector(key, &node->items[0], &window->min, diagnostics)) {
        return false;
    }
    const struct vector size = vector_subtract(window->max, window->min);
    return lesser(size.x, lesser(size.y, size.z)) >= 1e-6 ||
           FAIL(diagnostics, "\"within\" needs its lowest corner first, and a size on every axis");
}

static const struct key sphere_keys[] = {
    {"radius", read_number, ROUND(radius_mm), QUANTITY_LENGTH, .range = POSITIVE},
    {"diameter", read_number, ROUND(diameter_mm), QUANTITY_LENGTH, .range = POSITIVE},
    {0},
};

static const struct key frustum_keys[] = {
    {"radius", read_number, ROUND(radius_mm), QUANTITY_LENGTH, .range = POSITIVE},
    {"diameter", read_number, ROUND(diameter_mm), QUANTITY_LENGTH, .range = POSITIVE},
    {"top_radius", read_number, ROUND(top_radius_mm), QUANTITY_LENGTH, .range = NOT_NEGATIVE},
    {"height", read_number, ROUND(height_mm), QUANTITY_LENGTH, .range = POSITIVE, .required = true},
    {0},
};

static bool read_round(const struct key *key, const struct tree_node *node, void *field,
                       struct diagnostics *diagnostics)
{
    struct round_body *body = field;
    if (!read_map(key, node, body, diagnostics) ||
        !keys_check_not_both(node, "radius", "diameter", diagnostics)) {
        return false;
    }
    body->radius_mm += body->diameter_mm / 2;
    if (strcmp(key->name, "cylinder") == 0 && tree_find(node, "top_radius") == NULL) {
        body->top_radius_mm = body->radius_mm;
    }
    return body->radius_mm > 0 ||
           FAIL(diagnostics, "\"%s\" needs a \"radius\" or a \"diameter\"", key->name);
}

static const struct key surface_keys[] = {
    {"points", read_later, NURBS(points), .required = true},
    {"degree", read_count, NURBS(degree), .range = BETWEEN(1, SURFACE_HIGHEST_DEGREE)},
    {"row_knots", read_later, .offset = NURBS(row_knots)},
    {"column_knots", read_later, .offset = NURBS(column_knots)},
    {0},
};

static const struct key heights_keys[] = {
    {"file", read_text, HEIGHTS(file), .required = true},
    {"width", read_number, HEIGHTS(width_mm), QUANTITY_LENGTH, .range = POSITIVE, .required = true},
    {"thickness", read_number, HEIGHTS(thickness_mm), QUANTITY_LENGTH, .range = POSITIVE,
     .required = true},
    {"invert", read_flag, .offset = HEIGHTS(invert)},
    {0},
};

static const char *const up_names[] = {"z", "y", NULL};

const struct key part_keys[] = {
    {"file", read_text, .offset = PART(file)},
    {"group", read_text, .offset = PART(group)},
    {"units", read_unit, PART(unit_mm), QUANTITY_LENGTH, .range = POSITIVE},
    {"up", read_choice, PART(up), .choices = up_names},
    {"box", read_vector, PART(box_mm), QUANTITY_LENGTH, .range = POSITIVE},
    {"sphere", read_round, PART(round), .keys = sphere_keys},
    {"cylinder", read_round, PART(round), .keys = frustum_keys},
    {"cone", read_round, PART(round), .keys = frustum_keys},
    {"nurbs", read_map, PART(nurbs), .keys = surface_keys},
    {"equation", read_text, .offset = PART(equation)},
    {"within", read_window, .offset = PART(window)},
    {"picture", read_map, PART(heights), .keys = heights_keys},
    {"segments", read_count, PART(segments), .range = BETWEEN(3, 1200)},
    {"stretch", read_vector, PART(scale), QUANTITY_FACTOR, .range = POSITIVE},
    {"turn", read_turn, PART(turn_degrees), .quantity = QUANTITY_ANGLE},
    {"move", read_vector, PART(shift_mm), .quantity = QUANTITY_LENGTH},
    {0},
};

struct building {
    const struct part *part;
    const struct tree_node *value; /* of the key that says what the part is */
    struct job_session *session;
    struct mesh *mesh;
    uint32_t segments;
    struct diagnostics *diagnostics;
};

static bool add_file(const struct building *building)
{
    struct diagnostics *diagnostics = building->diagnostics;
    struct source source;
    char *path = path_beside(building->value->place.file, building->part->file);
    bool is_read = (path != NULL || FAIL_MEMORY(diagnostics)) &&
                   path_check_regular(path, NULL, diagnostics) &&
                   source_read(&source, path, diagnostics);
    if (is_read) {
        is_read = session_count_mesh(building->session, 0, source.length, diagnostics) &&
                  mesh_file_read(&source, building->part->group, building->mesh, diagnostics);
        source_free(&source);
    }
    free(path);
    return is_read;
}

static bool add_box(const struct building *building)
{
    mesh_add_box(building->mesh, building->part->box_mm);
    return true;
}

static bool add_sphere(const struct building *building)
{
    mesh_add_sphere(building->mesh, building->part->round.radius_mm, building->segments);
    return true;
}

static bool add_frustum(const struct building *building)
{
    const struct round_body *body = &building->part->round;
    mesh_add_frustum(building->mesh, body->radius_mm, body->top_radius_mm, body->height_mm,
                     building->segments);
    return true;
}

static bool read_axis(const struct tree_node *node, const char *name, uint32_t degree,
                      struct numbers *knots, struct surface_axis *axis,
                      struct diagnostics *diagnostics)
{
    axis->degree = degree < axis->count ? degree : axis->count - 1;
    if (node == NULL) {
        return true;
    }
    if (!key_read(&(struct key){name, .read = read_numbers}, node, knots, diagnostics)) {
        return false;
    }
    axis->knots = knots->items;
    bool is_sound = knots->count == axis->count + axis->degree + 1 &&
                    knots->items[axis->degree] < knots->items[axis->count];
    for (size_t index = 1; is_sound && index < knots->count; index++) {
        is_sound = knots->items[index] >= knots->items[index - 1];
    }
    return is_sound ||
           FAIL_AT(diagnostics, node->place, "\"%s\" needs %u numbers that rise or stay the same",
                   name, (unsigned)(axis->count + axis->degree + 1));
}

static bool is_grid(const struct tree_node *rows)
{
    bool is_sound = rows->kind == TREE_LIST && rows->count >= 2;
    for (size_t row = 0; is_sound && row < rows->count; row++) {
        const struct tree_node *points = &rows->items[row];
        is_sound = points->kind == TREE_LIST && points->count >= 2 &&
                   points->count == rows->items->count && points->items->kind == TREE_LIST;
    }
    return is_sound;
}

static bool add_nurbs(const struct building *building)
{
    struct diagnostics *diagnostics = building->diagnostics;
    const struct nurbs_fields *fields = &building->part->nurbs;
    const struct tree_node *rows = fields->points;
    if (!is_grid(rows)) {
        return FAIL_AT(diagnostics, rows->place,
                       "\"points\" needs two or more rows, each with as many points [x, y, z]");
    }
    const uint32_t columns = rows->items->count;
    const size_t count = (size_t)columns * rows->count;
    const uint32_t degree = fields->degree > 0 ? fields->degree : NURBS_DEGREE;
    struct vector *points = calloc(count, sizeof *points);
    double *weights = calloc(count, sizeof *weights);
    struct numbers knots[2] = {{0}, {0}};
    struct nurbs_surface surface = {{.count = columns}, {.count = rows->count}, points, weights};
    bool is_read = (points != NULL && weights != NULL) || FAIL_MEMORY(diagnostics);
    for (size_t index = 0; is_read && index < count; index++) {
        weights[index] = 1;
        is_read = read_coordinates(&(struct key){"points", .quantity = QUANTITY_LENGTH},
                                   &rows->items[index / columns].items[index % columns],
                                   &points[index], &weights[index], diagnostics);
    }
    is_read = is_read &&
              read_axis(fields->row_knots, "row_knots", degree, &knots[0], &surface.along_row,
                        diagnostics) &&
              read_axis(fields->column_knots, "column_knots", degree, &knots[1],
                        &surface.across_rows, diagnostics);
    if (is_read) {
        mesh_add_nurbs(building->mesh, &surface, building->segments);
    }
    ARRAY_FREE(&knots[0]);
    ARRAY_FREE(&knots[1]);
    free(points);
    free(weights);
    return is_read;
}

/* With z as a slope in x and y, the parser refuses all that is no polynomial of a low degree. */
static bool add_equation(const struct building *building)
{
    struct diagnostics *diagnostics = building->diagnostics;
    const char *text = building->part->equation;
    struct space_equation equation = {.window = building->part->window};
    struct polynomial z = {.degree = 1, .terms = {{0, M_SQRT2}, {M_E}}};
    bool is_read =
        (equation.window.max.x > equation.window.min.x ||
         FAIL(diagnostics,
              "an \"equation\" needs \"within\", as in 2 or [[0, 0, 0], [4, 4, 2]]")) &&
        (building->segments <= MOST_EQUATION_CELLS ||
         FAIL(diagnostics, "an \"equation\" has at most %d \"segments\"", MOST_EQUATION_CELLS)) &&
        equation_text_parse_in_space(text, &z, &equation.slices[0], diagnostics);
    for (size_t slice = 0; is_read && slice < POLYNOMIAL_SIZE; slice++) {
        z = (struct polynomial){.terms = {{space_equation_height(&equation, slice)}}};
        is_read = equation_text_parse_in_space(text, &z, &equation.slices[slice], diagnostics);
    }
    const size_t cells = (size_t)building->segments * building->segments * building->segments;
    const size_t before = building->mesh->triangles.count;
    if (!is_read || !session_count_mesh(building->session, 0, 16 * cells, diagnostics)) {
        return false;
    }
    mesh_add_equation(building->mesh, &equation, building->segments);
    return building->mesh->failed || building->mesh->triangles.count > before ||
           FAIL(diagnostics, "the equation changes its sign nowhere \"within\" that box");
}

static bool add_heights(const struct building *building)
{
    const struct heights_fields *fields = &building->part->heights;
    char *path = path_beside(building->value->place.file, fields->file);
    const struct imported_file *file =
        path != NULL
            ? session_import(building->session, path, &(struct import_options){.is_picture = true},
                             building->diagnostics)
            : NULL;
    free(path);
    if (file == NULL) {
        return FAIL_MEMORY(building->diagnostics);
    }
    const struct pixels *pixels = file->drawing.pictures.items[0].pixels;
    const struct vector size = {fields->width_mm, fields->width_mm * pixels->height / pixels->width,
                                fields->invert ? -fields->thickness_mm : fields->thickness_mm};
    mesh_add_heights(building->mesh, pixels, size, building->segments);
    return true;
}

static const struct part_kind {
    const char *name;
    bool (*add)(const struct building *building);
    uint32_t segments;
    bool is_smooth;
} kinds[] = {
    {"file", add_file, 0, false},
    {"box", add_box, 0, false},
    {"sphere", add_sphere, ROUND_SEGMENTS, false},
    {"cylinder", add_frustum, ROUND_SEGMENTS, false},
    {"cone", add_frustum, ROUND_SEGMENTS, false},
    {"nurbs", add_nurbs, SURFACE_SEGMENTS, false},
    {"equation", add_equation, SURFACE_SEGMENTS, true},
    {"picture", add_heights, HEIGHT_CELLS, true},
};

static const struct part_kind *find_kind(const struct tree_node *map,
                                         struct diagnostics *diagnostics)
{
    static const char *const needs[][2] = {
        {"group", "file"}, {"units", "file"}, {"within", "equation"}};
    const struct part_kind *found = NULL;
    for (const struct part_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        if (found != NULL && !keys_check_not_both(map, found->name, kind->name, diagnostics)) {
            return NULL;
        }
        found = tree_find(map, kind->name) != NULL ? kind : found;
    }
    for (size_t index = 0; index < COUNT_OF(needs); index++) {
        const struct tree_node *node = tree_find(map, needs[index][0]);
        if (node != NULL && tree_find(map, needs[index][1]) == NULL) {
            (void)FAIL_AT(diagnostics, node->place, "\"%s\" only goes with \"%s\"", needs[index][0],
                          needs[index][1]);
            return NULL;
        }
    }
    if (found == NULL) {
        (void)FAIL_AT(diagnostics, map->place,
                      "a solid needs a file, box, sphere, cylinder, cone, nurbs, equation or "
                      "picture, or a list of \"parts\"");
    }
    return found;
}

static void turn_pair(const struct transform *turn, double *first, double *second)
{
    const struct point turned = transform_vector(turn, (struct point){*first, *second});
    *first = turned.x;
    *second = turned.y;
}

static void place_part(const struct part *part, double unit_mm, struct vector *vertices,
                       size_t count)
{
    const struct transform turns[] = {transform_rotation(part->turn_degrees.x),
                                      transform_rotation(part->turn_degrees.y),
                                      transform_rotation(part->turn_degrees.z)};
    for (struct vector *vertex = vertices; vertex < vertices + count; vertex++) {
        struct vector at = vector_scale(*vertex, unit_mm);
        at = part->up == UP_Y ? (struct vector){at.x, -at.z, at.y} : at;
        at = (struct vector){at.x * part->scale.x, at.y * part->scale.y, at.z * part->scale.z};
        turn_pair(&turns[0], &at.y, &at.z);
        turn_pair(&turns[1], &at.z, &at.x);
        turn_pair(&turns[2], &at.x, &at.y);
        *vertex = vector_add(at, part->shift_mm);
    }
}

bool part_add(const struct part *part, const struct tree_node *map, struct job_session *session,
              struct mesh *mesh, struct diagnostics *diagnostics)
{
    const struct part_kind *kind = find_kind(map, diagnostics);
    if (kind == NULL) {
        return false;
    }
    const struct building building = {part,
                                      tree_find(map, kind->name),
                                      session,
                                      mesh,
                                      part->segments > 0 ? part->segments : kind->segments,
                                      diagnostics};
    const size_t first_vertex = mesh->vertices.count;
    const size_t first_triangle = mesh->triangles.count;
    mesh->is_smooth = kind->is_smooth;
    if (!kind->add(&building) || !mesh_check(mesh, 0, diagnostics) ||
        !session_count_mesh(session, mesh->triangles.count - first_triangle, 0, diagnostics)) {
        diagnostics_locate(diagnostics, building.value->place);
        return false;
    }
    double unit_mm = part->unit_mm > 0 ? part->unit_mm : 1;
    if (part->file != NULL) {
        session->scale_options |= SCALED_BY_UNITS;
        unit_mm = session->overrides.unit_mm > 0 ? session->overrides.unit_mm : unit_mm;
    }
    place_part(part, unit_mm, mesh->vertices.items + first_vertex,
               mesh->vertices.count - first_vertex);
    mesh->part++;
    return true;
}
