#include "cli/shared_options.h"

const struct command_option machine_options[] = {
    {"machine", 'm', "NAME|FILE", "the machine's profile (see \"inkstep machines\")"},
    {NULL, 0, NULL, NULL},
};

const struct command_option job_options[] = {
    {"page", 0, "SIZE", "a4, letter, ... or WIDTHxHEIGHT"},
    {"landscape", 0, NULL, "lay the page's long side along x"},
    {"portrait", 0, NULL, "lay the page's long side along y"},
    {"margin", 0, "LENGTH", "the border that --fit and --clip keep free"},
    {"offset", 0, "X,Y", "move the page, or a file's zero, from the machine's origin"},
    {"fit", 0, NULL, "scale the drawing into the margins and centre it"},
    {"clip", 0, NULL, "leave out what lies beyond the margins"},
    {"layer", 0, "NAME", "draw only this layer; may be repeated"},
    {"single-layer", 0, NULL, "draw everything as one layer with one pen"},
    {"pens", 0, "layer|color|group", "what gets its own pen in an SVG or DXF"},
    {"dpi", 0, "NUMBER", "pixels per inch of an SVG (96) or a picture"},
    {"no-background", 0, NULL, "leave out the rectangle that fills an SVG's page"},
    {"no-white", 0, NULL, "leave out an SVG's white shapes on bare paper"},
    {"sheet", 0, "NUMBER", "the page of an SVG that has several (1)"},
    {"units", 0, "UNIT", "the unit of a DXF: mm, cm, m, in, ..."},
    {"pen-down", 0, "RULE", "what lowers the pen in another program's G-code"},
    {"style", 0, "NAME", "how a picture becomes strokes: sketch, centerline, ..."},
    {"fill", 0, "PATTERN", "hatch, cross-hatch or concentric, for filled shapes"},
    {"hide", 0, NULL, "leave out what later filled shapes cover"},
    {"tolerance", 0, "LENGTH", "how far lines and arcs may be from the true curve"},
    {"join", 0, "LENGTH", "join strokes whose ends are this close (0.05)"},
    {"optimize", 0, "LEVEL", "none, fast, default or best"},
    {NULL, 0, NULL, NULL},
};
