#include "cli/shared_options.h"

const struct command_option machine_options[] = {
    {"machine", 'm', "NAME|FILE", "the machine's profile (see \"inkstep machines\")"},
    {NULL, 0, NULL, NULL},
};

const struct command_option job_options[] = {
    {"page", 0, "SIZE", "a4, letter, ... or WIDTHxHEIGHT"},
    {"landscape", 0, NULL, "lay the page's long side along x"},
    {"portrait", 0, NULL, "lay the page's long side along y"},
    {"margin", 0, "LENGTH", "the border that --fit, --clip, --align and --tile keep free"},
    {"offset", 0, "X,Y", "move the page, or a file's zero, from the machine's origin"},
    {"fit", 0, NULL, "scale the drawing into the margins and centre it"},
    {"clip", 0, NULL, "leave out what lies beyond the margins"},
    {"mirror", 0, "x|y", "swap left and right, or top and bottom"},
    {"scale", 0, "FACTOR", "enlarge or reduce the drawing, as in 2 or 50%"},
    {"rotate", 0, "ANGLE|auto", "turn it anticlockwise; auto if it then fits better"},
    {"align", 0, "WHERE", "center, top, bottom-left, ... within the margins"},
    {"tile", 0, NULL, "plot a large drawing on one sheet after another"},
    {"layer", 0, "NAME", "draw only this layer; may be repeated"},
    {"single-layer", 0, NULL, "draw everything as one layer with one pen"},
    {"dpi", 0, "NUMBER", "pixels per inch of an SVG (96) or a picture"},
    {"pens", 0, "layer|color|group|number", "what gets its own pen in an SVG or DXF"},
    {"no-background", 0, NULL, "leave out the rectangle that fills an SVG's page"},
    {"no-white", 0, NULL, "leave out an SVG's white shapes on bare paper"},
    {"sheet", 0, "NUMBER", "the page of an SVG that has several (1)"},
    {"units", 0, "UNIT", "the unit of a DXF: mm, cm, m, in, ..."},
    {"pen-down", 0, "RULE", "what lowers the pen in another program's G-code"},
    {"style", 0, "NAME", "how a picture becomes strokes: sketch, centerline, ..."},
    {"fill", 0, "PATTERN", "hatch, cross-hatch or concentric, for filled shapes"},
    {"hide", 0, NULL, "leave out what later filled shapes cover"},
    {"speed", 0, "SPEED", "the drawing speed, or the feed, of every layer"},
    {"set", 0, "KEY=VALUE", "any key of the job, or machine.KEY; may be repeated"},
    {"tolerance", 0, "LENGTH", "how far lines and arcs may be from the true curve"},
    {"join", 0, "LENGTH", "join strokes whose ends are this close (0.05)"},
    {"optimize", 0, "LEVEL", "none, fast, default or best"},
    {NULL, 0, NULL, NULL},
};
