/* Steps two curves with libinkstep, and prints the positions that the motors pass.
 *
 *     cc library.c $(pkg-config --cflags --libs inkstep) -o library && ./library
 */
#include <stdio.h>
#include <string.h>

#include <inkstep.h>

enum {
    WIDTH = 64,
    HEIGHT = 21
};

struct plotter {
    int position[2];
    char paper[HEIGHT][WIDTH];
};

/* A real sink would set the direction pins and pulse the step pins here. */
static int run_motors(const inkstep_tick *ticks, size_t count, void *user)
{
    struct plotter *plotter = user;
    for (size_t index = 0; index < count; index++) {
        for (int motor = 0; motor < 2; motor++) {
            if (ticks[index] & (0x01 << motor)) {
                plotter->position[motor] += ticks[index] & (0x10 << motor) ? -1 : 1;
            }
        }
        const int x = plotter->position[0];
        const int y = plotter->position[1];
        if (x < 0 || x >= WIDTH || y < 0 || y >= HEIGHT) {
            return 1;
        }
        plotter->paper[y][x] = '#';
    }
    return 0;
}

/* Ticks start from the rounded start of their curve. These coordinates are never negative. */
static void put_pen_at(struct plotter *plotter, inkstep_point start)
{
    plotter->position[0] = (int)(start.x + 0.5); /* NOLINT(bugprone-incorrect-roundings) */
    plotter->position[1] = (int)(start.y + 0.5); /* NOLINT(bugprone-incorrect-roundings) */
    plotter->paper[plotter->position[1]][plotter->position[0]] = '#';
}

static int report(const char *name, inkstep_status status, const struct plotter *plotter)
{
    if (status != INKSTEP_OK) {
        (void)fprintf(stderr, "%s: %s\n", name, inkstep_status_text(status));
        return 1;
    }
    printf("%s: ends at (%d, %d)\n", name, plotter->position[0], plotter->position[1]);
    return 0;
}

int main(void)
{
    struct plotter plotter;
    memset(plotter.paper, ' ', sizeof plotter.paper);

    const inkstep_point loop[] = {{1.2, 2}, {55, 25.5}, {-15, 25.5}, {37.6, 3.3}};
    put_pen_at(&plotter, loop[0]);
    int failed =
        report("cubic", inkstep_step_bezier(loop, NULL, 4, run_motors, &plotter), &plotter);

    const inkstep_frame circle = inkstep_circle((inkstep_point){51, 10}, 9);
    put_pen_at(&plotter, inkstep_ellipse_point(circle, 0));
    failed |= report("circle", inkstep_step_ellipse(circle, run_motors, &plotter), &plotter);

    for (int y = HEIGHT - 1; y >= 0; y--) {
        printf("%.*s\n", WIDTH, plotter.paper[y]);
    }
    return failed;
}
