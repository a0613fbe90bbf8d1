/* Limits that keep a small file from taking much time or memory. Those on expansion grow with the
 * file, so that size alone never reaches them. docs/internals/inputs.md lists them. */
#ifndef INPUT_SVG_BUDGET_H
#define INPUT_SVG_BUDGET_H

enum {
    SVG_DEEPEST_NESTING = 1024, /* of elements, and of references among them */
    SVG_MOST_NAMESPACES = 256,  /* in force at once */
    SVG_MOST_NESTING_ENTITIES = 256,
    SVG_MOST_LAYERS = 4096,

    /* The XML once its entities and default attributes are written out. */
    SVG_BASE_EXPANDED_BYTES = 16 << 20,
    SVG_EXPANSION_FACTOR = 8,

    /* A compressed file may always unpack to SVG_BASE_EXPANDED_BYTES. */
    SVG_PACKING_FACTOR = 100,
    SVG_MOST_UNPACKED_BYTES = 256 << 20,

    SVG_BASE_POINTS = 5000000,
    SVG_POINTS_PER_BYTE = 2,

    /* A unit of work takes about as long as reading one byte of path data. */
    SVG_BASE_WORK = 200000000,
    SVG_WORK_PER_BYTE = 100,
};

/* What things cost in units of work, beside the text that they read. */
enum {
    WORK_OF_ELEMENT = 64,
    WORK_OF_PROPERTY = 8,
    WORK_OF_SELECTOR = 4,
    WORK_OF_POINT = 4,
    WORK_OF_CLIPPED_POINT = 32,
    WORK_OF_REGION = 256,
    WORK_OF_TILED_LINE = 150, /* these two are estimates, for each point */
    WORK_OF_TILED_AREA = 2500,
    WORK_OF_DASH = 150, /* on a curve */
    WORK_OF_LETTER = 400,
    WORK_OF_FONT_SEARCH = 50000,
    WORK_OF_WARNING = 64,
};

/* In mm, and for dashed shapes in user units too. */
#define SVG_LARGEST_COORDINATE 1e12

#endif
