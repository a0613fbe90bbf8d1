/* The zeros of a polynomial in space. Each cell of a grid that the surface crosses gets one vertex
 * on it, and the four cells round each crossed edge make a face. That gives no slivers, whose
 * silhouettes would be ragged. */
#include "input/mesh/surfaces.h"

/* Of a cell. */
#define DIFFERENCE_STEP 1e-4

enum {
    AXES = 3,
    NEWTON_STEPS = 3
};

/* The first and the last node of each axis are doubled. The cells between them have no thickness,
 * so that the surface ends exactly on the window. */
struct grid {
    const struct space_equation *equation;
    size_t counts[AXES]; /* of nodes */
    double cell;
    double *values;     /* of two planes of nodes, in turn */
    uint32_t *vertices; /* likewise, of the cell that ends at each node */
};

double space_equation_height(const struct space_equation *equation, size_t slice)
{
    const double share =
        (1 - transform_rotation(180.0 * (double)slice / POLYNOMIAL_HIGHEST_DEGREE).x_axis.x) / 2;
    return vector_between(equation->window.min, equation->window.max, share).z;
}

/* Lagrange's formula, which is exact up to the highest degree. */
static struct polynomial slice_at(const struct space_equation *equation,
                                  const double heights[POLYNOMIAL_SIZE], double z)
{
    struct polynomial sum = {0};
    for (size_t slice = 0; slice < POLYNOMIAL_SIZE; slice++) {
        double share = 1;
        for (size_t other = 0; other < POLYNOMIAL_SIZE; other++) {
            share *= other != slice ? (z - heights[other]) / (heights[slice] - heights[other]) : 1;
        }
        polynomial_add(&sum, &equation->slices[slice], share);
    }
    return sum;
}

static struct vector node_at(const struct grid *grid, const size_t node[AXES])
{
    const struct mesh_extent *window = &grid->equation->window;
    double shares[AXES];
    for (size_t axis = 0; axis < AXES; axis++) {
        shares[axis] = clamp(((double)node[axis] - 1) / (double)(grid->counts[axis] - 3), 0, 1);
    }
    return (struct vector){vector_between(window->min, window->max, shares[0]).x,
                           vector_between(window->min, window->max, shares[1]).y,
                           vector_between(window->min, window->max, shares[2]).z};
}

static size_t place_of(const struct grid *grid, const size_t node[AXES])
{
    return (node[2] % 2 * grid->counts[1] + node[1]) * grid->counts[0] + node[0];
}

/* Goes back by one along each axis whose bit is set. */
static void step_back(const size_t node[AXES], unsigned axes, size_t result[AXES])
{
    for (size_t axis = 0; axis < AXES; axis++) {
        result[axis] = node[axis] - (axes >> axis & 1U);
    }
}

static struct vector settle_on_surface(const struct grid *grid, const double *heights,
                                       struct vector at, struct mesh_extent cell)
{
    const double step = DIFFERENCE_STEP * grid->cell;
    for (int round = 0; round < NEWTON_STEPS; round++) {
        const struct polynomial here = slice_at(grid->equation, heights, at.z);
        const struct polynomial above = slice_at(grid->equation, heights, at.z + step);
        const double value = polynomial_value(&here, vector_xy(at));
        const struct vector rise = {
            cell.max.x > cell.min.x
                ? polynomial_value(&here, (struct point){at.x + step, at.y}) - value
                : 0,
            cell.max.y > cell.min.y
                ? polynomial_value(&here, (struct point){at.x, at.y + step}) - value
                : 0,
            cell.max.z > cell.min.z ? polynomial_value(&above, vector_xy(at)) - value : 0};
        const struct vector change = vector_scale(rise, step * value / vector_dot(rise, rise));
        if (!(vector_length(change) < grid->cell / 2)) {
            break;
        }
        at = vector_subtract(at, change);
    }
    return at;
}

static void add_cell_vertex(struct grid *grid, const double *heights, const size_t node[AXES],
                            struct mesh *mesh)
{
    size_t corners[1 << AXES][AXES];
    double values[1 << AXES];
    unsigned inside = 0;
    for (unsigned corner = 0; corner < COUNT_OF(corners); corner++) {
        step_back(node, corner, corners[corner]);
        values[corner] = grid->values[place_of(grid, corners[corner])];
        inside += values[corner] < 0;
    }
    if (inside % COUNT_OF(corners) == 0) {
        return;
    }
    struct vector sum = {0, 0, 0};
    double count = 0;
    for (unsigned edge = 0; edge < AXES * COUNT_OF(corners); edge++) {
        const unsigned from = edge / AXES;
        const unsigned to = from | 1U << edge % AXES;
        if ((values[from] < 0) != (values[to] < 0)) {
            sum = vector_add(sum, vector_between(node_at(grid, corners[from]),
                                                 node_at(grid, corners[to]),
                                                 values[from] / (values[from] - values[to])));
            count++;
        }
    }
    const struct mesh_extent cell = {node_at(grid, corners[COUNT_OF(corners) - 1]),
                                     node_at(grid, node)};
    grid->vertices[place_of(grid, node)] =
        mesh_add_vertex(mesh, settle_on_surface(grid, heights, vector_scale(sum, 1 / count), cell));
}

static double gap(const struct mesh *mesh, uint32_t first, uint32_t second)
{
    return vector_length(
        vector_subtract(mesh->vertices.items[first], mesh->vertices.items[second]));
}

/* Round the edge along `axis` at the cell's first corner, whose other cells are all earlier. */
static void add_face(const struct grid *grid, const size_t node[AXES], unsigned axis,
                     struct mesh *mesh)
{
    const unsigned second = 1U << (axis + 1) % AXES;
    const unsigned third = 1U << (axis + 2) % AXES;
    size_t from[AXES];
    size_t to[AXES];
    step_back(node, second | third, to);
    step_back(to, 1U << axis, from);
    if (to[(axis + 1) % AXES] == 0 || to[(axis + 2) % AXES] == 0 ||
        (grid->values[place_of(grid, from)] < 0) == (grid->values[place_of(grid, to)] < 0)) {
        return;
    }
    const unsigned round[] = {0, second, second | third, third};
    uint32_t quad[COUNT_OF(round)];
    for (size_t index = 0; index < COUNT_OF(round); index++) {
        step_back(node, round[index], to);
        quad[index] = grid->vertices[place_of(grid, to)];
    }
    const size_t start = gap(mesh, quad[0], quad[2]) <= gap(mesh, quad[1], quad[3]) ? 0 : 1;
    mesh_add_triangle(mesh, quad[start], quad[start + 1], quad[start + 2]);
    mesh_add_triangle(mesh, quad[start], quad[start + 2], quad[(start + 3) % 4]);
}

static void add_plane(struct grid *grid, const double *heights, size_t plane, struct mesh *mesh)
{
    size_t node[AXES] = {0, 0, plane};
    const struct polynomial slice = slice_at(grid->equation, heights, node_at(grid, node).z);
    for (node[1] = 0; node[1] < grid->counts[1]; node[1]++) {
        for (node[0] = 0; node[0] < grid->counts[0]; node[0]++) {
            grid->values[place_of(grid, node)] =
                polynomial_value(&slice, vector_xy(node_at(grid, node)));
            const size_t before = mesh->vertices.count;
            if (node[0] > 0 && node[1] > 0 && plane > 0) {
                add_cell_vertex(grid, heights, node, mesh);
            }
            for (unsigned axis = 0; mesh->vertices.count > before && !mesh->failed && axis < AXES;
                 axis++) {
                add_face(grid, node, axis, mesh);
            }
        }
    }
}

void mesh_add_equation(struct mesh *mesh, const struct space_equation *equation, uint32_t cells)
{
    const struct vector size = vector_subtract(equation->window.max, equation->window.min);
    const double sides[] = {size.x, size.y, size.z};
    struct grid grid = {equation, .cell = greater(size.x, greater(size.y, size.z)) / cells};
    for (size_t axis = 0; axis < AXES; axis++) {
        grid.counts[axis] = (size_t)ceil(sides[axis] / grid.cell) + 3;
    }
    double heights[POLYNOMIAL_SIZE];
    for (size_t slice = 0; slice < POLYNOMIAL_SIZE; slice++) {
        heights[slice] = space_equation_height(equation, slice);
    }
    grid.values = calloc(2 * grid.counts[0] * grid.counts[1], sizeof *grid.values);
    grid.vertices = calloc(2 * grid.counts[0] * grid.counts[1], sizeof *grid.vertices);
    mesh->failed = mesh->failed || grid.values == NULL || grid.vertices == NULL;
    for (size_t plane = 0; !mesh->failed && plane < grid.counts[2]; plane++) {
        add_plane(&grid, heights, plane, mesh);
    }
    free(grid.values);
    free(grid.vertices);
}
