/* Draws still-life.jpg, the picture of the picture examples, by marching rays through a scene that
 * is given by distances. It writes a PPM file to standard output. */
#include <math.h>
#include <stdio.h>

enum {
    WIDTH = 560,
    HEIGHT = 420,
    SAMPLES = 2, /* along each side of a pixel */
};

enum thing {
    TABLE,
    VASE,
    APPLE,
    PEAR,
    RING,
    STALKS,
    THINGS,
};

struct vector {
    double x;
    double y; /* up */
    double z; /* away */
};

static struct vector along(struct vector from, struct vector direction, double distance)
{
    return (struct vector){from.x + direction.x * distance, from.y + direction.y * distance,
                           from.z + direction.z * distance};
}

static double dot(struct vector first, struct vector second)
{
    return first.x * second.x + first.y * second.y + first.z * second.z;
}

static struct vector unit(struct vector vector)
{
    return along((struct vector){0, 0, 0}, vector, 1 / sqrt(dot(vector, vector)));
}

static double ball(struct vector at, struct vector center, double radius)
{
    const struct vector offset = along(at, center, -1);
    return sqrt(dot(offset, offset)) - radius;
}

static double rod(struct vector at, struct vector foot, double height, double radius)
{
    return ball(at, along(foot, (struct vector){0, 1, 0}, fmax(0, fmin(at.y - foot.y, height))),
                radius);
}

static double blend(double first, double second, double softness)
{
    const double nearness = fmax(softness - fabs(first - second), 0) / softness;
    return fmin(first, second) - nearness * nearness * softness / 4;
}

static double distance_to(enum thing thing, struct vector at)
{
    switch (thing) {
    case VASE: {
        const double body = blend(ball(at, (struct vector){0.1, 0.95, 1}, 1),
                                  rod(at, (struct vector){0.1, 1, 1}, 2, 0.3), 0.7);
        const double from_axis = hypot(at.x - 0.1, at.z - 1);
        const double lip = hypot(from_axis - 0.4, at.y - 2.75) - 0.07;
        return fmax(blend(fmax(body, at.y - 2.75), lip, 0.25), fmin(0.27 - from_axis, at.y - 2));
    }
    case APPLE:
        return -blend(-ball(at, (struct vector){-1.35, 0.58, -0.5}, 0.64),
                      ball(at, (struct vector){-1.35, 1.3, -0.5}, 0.12), 0.3);
    case PEAR:
        return blend(ball(at, (struct vector){1.55, 0.54, -0.2}, 0.56),
                     ball(at, (struct vector){1.62, 1.3, -0.2}, 0.22), 0.55);
    case RING:
        return hypot(hypot(at.x - 0.2, at.z + 1.35) - 0.45, at.y - 0.16) - 0.16;
    case STALKS:
        return fmin(rod(at, (struct vector){-1.35, 1, -0.5}, 0.4, 0.035),
                    rod(at, (struct vector){1.63, 1.4, -0.2}, 0.36, 0.035));
    default:
        return at.y;
    }
}

static enum thing nearest_thing(struct vector at)
{
    enum thing nearest = TABLE;
    for (enum thing thing = VASE; thing < THINGS; thing++) {
        nearest = distance_to(thing, at) < distance_to(nearest, at) ? thing : nearest;
    }
    return nearest;
}

static double clearance(struct vector at)
{
    return distance_to(nearest_thing(at), at);
}

static double light_reaching(struct vector at, struct vector to_lamp)
{
    double light = 1;
    for (double distance = 0.03; distance < 6 && light > 0.01;) {
        const double room = clearance(along(at, to_lamp, distance));
        light = fmin(light, 7 * room / distance);
        distance += fmax(room, 0.03);
    }
    return fmax(light, 0);
}

static struct vector color_of(enum thing thing, struct vector at)
{
    static const struct vector colors[THINGS] = {{1.0, 1.0, 1.0},   {0.15, 0.4, 0.85},
                                                 {0.95, 0.15, 0.1}, {0.75, 0.9, 0.2},
                                                 {1, 0.7, 0.1},     {0.1, 0.06, 0.03}};
    const double wave = 0.07 * sin(12 * atan2(at.x - 0.1, at.z - 1));
    return thing == VASE && fabs(at.y + wave - 1.3) < 0.15 ? colors[TABLE] : colors[thing];
}

static struct vector color_seen(struct vector at, struct vector ray)
{
    for (int step = 0; step < 200 && at.z < 8 && clearance(at) > 1e-3; step++) {
        at = along(at, ray, 0.9 * clearance(at));
    }
    if (at.z >= 8) {
        return (struct vector){1, 1, 1};
    }
    const enum thing thing = nearest_thing(at);
    const double here = distance_to(thing, at);
    const struct vector normal =
        unit((struct vector){distance_to(thing, (struct vector){at.x + 1e-4, at.y, at.z}) - here,
                             distance_to(thing, (struct vector){at.x, at.y + 1e-4, at.z}) - here,
                             distance_to(thing, (struct vector){at.x, at.y, at.z + 1e-4}) - here});
    const struct vector to_lamp = unit((struct vector){-0.7, 0.8, -0.4});
    const double lit = light_reaching(at, to_lamp);
    const double open = fmax(0, fmin(clearance(along(at, normal, 0.3)) / 0.3, 1));
    const double shade =
        open * (0.37 + 0.13 * normal.y) + 0.7 * lit * fmax(dot(normal, to_lamp), 0);
    const double gloss = lit * pow(fmax(dot(normal, unit(along(to_lamp, ray, -1))), 0), 45);
    return along((struct vector){gloss, gloss, gloss}, color_of(thing, at), shade);
}

int main(void)
{
    printf("P6 %d %d 255\n", WIDTH, HEIGHT);
    for (int pixel = 0; pixel < WIDTH * HEIGHT; pixel++) {
        struct vector sum = {0, 0, 0};
        for (int sample = 0; sample < SAMPLES * SAMPLES; sample++) {
            const int column = pixel % WIDTH * SAMPLES + sample % SAMPLES;
            const int row = pixel / WIDTH * SAMPLES + sample / SAMPLES;
            const double x = (double)column / (WIDTH * SAMPLES) - 0.5;
            const double y = (HEIGHT * SAMPLES / 2.0 - row) / (WIDTH * SAMPLES);
            const struct vector ray = unit((struct vector){x, 0.94 * y - 0.615, 0.34 * y + 1.62});
            sum = along(sum, color_seen((struct vector){0.25, 4.5, -9.3}, ray),
                        255.0 / (SAMPLES * SAMPLES));
        }
        printf("%c%c%c", (int)fmin(sum.x, 255), (int)fmin(sum.y, 255), (int)fmin(sum.z, 255));
    }
    return fflush(stdout) != 0 || ferror(stdout);
}
