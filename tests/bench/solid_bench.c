/* The CPU time of drawing a solid as it gains triangles, and of finding a tool's height on one.
 * With INKSTEP_SOLIDS set to a folder of meshes, it does both for each of them. */
#include <glob.h>
#include <time.h>

#include "input/mesh/mesh_file.h"
#include "solid/terrain.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"

#define MOST_GROWTH 15.0
#define MOST_DRAWING_S 1.0

enum {
    GRID_SIDE = 500
};

static double cpu_s(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

/* From the file to ordered strokes: the least of three runs. */
static double drawing_s(const char *path)
{
    double least_s = HUGE_VAL;
    scratch_write("job.yaml",
                  scratch_format("shapes: [solid: {file: '%s', width: 150, height: 150, "
                                 "view: {perspective: 30}}]\n",
                                 path));
    for (int round = 0; round < 3; round++) {
        const double start_s = cpu_s();
        struct plan plan = plan_job_file("job.yaml");
        least_s = fmin(least_s, cpu_s() - start_s);
        plan_free(&plan);
    }
    return least_s;
}

/* A ring with knobs, which hides much of itself. */
static double ring_s(int side)
{
    FILE *file = fopen("ring.obj", "w");
    assert_non_null(file);
    for (int index = 0; index < side * side; index++) {
        const int row = index / side;
        const double around = 2 * M_PI * row / side;
        const double across = 2 * M_PI * (index % side) / side;
        const double tube = 10 + 3 * sin(9 * around) * sin(5 * across);
        fprintf(file, "v %.6f %.6f %.6f\n", (30 + tube * cos(across)) * cos(around),
                (30 + tube * cos(across)) * sin(around), tube * sin(across));
    }
    for (int index = 0; index < side * side; index++) {
        const int next = index - index % side + (index + 1) % side;
        fprintf(file, "f %d %d %d %d\n", index + 1, next + 1, (next + side) % (side * side) + 1,
                (index + side) % (side * side) + 1);
    }
    assert_int_equal(fclose(file), 0);
    return drawing_s("ring.obj");
}

/* With a ball of a twenty-fifth of the mesh's length, row by row over its extent. */
static double heights_per_s(const char *path)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    struct mesh mesh = {0};
    struct terrain terrain = {0};
    assert_true(source_read(&source, path, &diagnostics) &&
                mesh_file_read(&source, NULL, &mesh, &diagnostics));
    for (size_t index = 0; index < mesh.triangles.count; index++) {
        assert_true(ARRAY_PUSH(&terrain.facets, (struct facet){{mesh_corner(&mesh, index, 0),
                                                                mesh_corner(&mesh, index, 1),
                                                                mesh_corner(&mesh, index, 2)}}));
    }
    const struct mesh_extent extent = mesh_extent_of(&mesh);
    const struct vector size = vector_subtract(extent.max, extent.min);
    const struct cutter ball = {.tip = TIP_BALL, .radius_mm = greater(size.x, size.y) / 50};
    const double start_s = cpu_s();
    double sum = 0;
    assert_true(terrain_index(&terrain));
    for (int row = 0; row < GRID_SIDE; row++) {
        for (int column = 0; column < GRID_SIDE; column++) {
            sum += terrain_height(&terrain, &ball,
                                  (struct point){extent.min.x + size.x * column / GRID_SIDE,
                                                 extent.min.y + size.y * row / GRID_SIDE},
                                  extent.min.z);
        }
    }
    const double rate = GRID_SIDE * GRID_SIDE / (cpu_s() - start_s);
    printf("  %zu triangles, mean height %.7f\n", mesh.triangles.count,
           sum / (GRID_SIDE * GRID_SIDE));
    terrain_free(&terrain);
    mesh_free(&mesh);
    source_free(&source);
    return rate;
}

TEST(drawing_grows_with_the_triangles)
{
    (void)scratch_enter();
    const double small_s = ring_s(224);
    const double large_s = ring_s(708);
    printf("100,000 triangles: %.2f s; a million: %.1f times that\n", small_s, large_s / small_s);
    assert_at_most(small_s, MOST_DRAWING_S);
    assert_at_most(large_s / small_s, MOST_GROWTH);
}

TEST(other_meshes_are_drawn_and_touched)
{
    glob_t found;
    const char *folder = getenv("INKSTEP_SOLIDS");
    if (folder == NULL ||
        glob(scratch_format("%s/*.[so][tb][lj]*", folder), 0, NULL, &found) != 0) {
        skip();
        return;
    }
    for (size_t index = 0; index < found.gl_pathc; index++) {
        const char *path = found.gl_pathv[index];
        const double time_s = drawing_s(path);
        printf("%s: drawn in %.3f s\n", strrchr(path, '/') + 1, time_s);
        printf("  %.0f heights a second\n", heights_per_s(path));
        assert_at_most(time_s, MOST_DRAWING_S);
    }
    globfree(&found);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(drawing_grows_with_the_triangles),
        cmocka_unit_test(other_meshes_are_drawn_and_touched),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
