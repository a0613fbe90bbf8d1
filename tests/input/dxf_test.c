#include "input/dxf/dxf.h"
#include "input/dxf/markup.h"
#include "support/dxf_sample.h"
#include "support/failure.h"
#include "support/scratch.h"
#include "support/strokes.h"
#include "support/test.h"

#define UPSIDE_DOWN " 210 0 220 0 230 -1"
#define DOT "0 POINT 10 0 20 0"

/* "tick" runs from its base point 1 to the right. "pair" is a tick and, 1 above, an upright one. */
#define BLOCKS                                                                                     \
    SECTION("BLOCKS",                                                                              \
            BLOCK("tick", "10 5 20 5 0 LINE 10 5 20 5 11 6 21 5")                                  \
                BLOCK("pair", "0 INSERT 2 TICK 0 INSERT 2 tick 10 0 20 1 50 90")                   \
                    BLOCK("bow", "0 ARC 40 1 50 0 51 90") BLOCK("xref", "70 4 1 other.dxf")        \
                        BLOCK("*D1", "0 LINE 10 1 20 1 11 4 21 5"))

static struct heard heard;
static struct drawing drawing;

static bool try_bytes(const char *text, size_t length, struct import_options options)
{
    struct source source;
    drawing_free(&drawing);
    assert_true(source_copy(&source, "d", text, length, listen_with(&heard)));
    assert_true(import_recognizes(&source));
    const bool is_read = import_read(&source, &options, &drawing, &heard.diagnostics);
    source_free(&source);
    return is_read;
}

static bool try_file(const char *words, const char *line_end, struct import_options options)
{
    const char *text = dxf_text(words, line_end);
    return try_bytes(text, strlen(text), options);
}

static void read_with(const char *sections, const char *entities, struct import_options options)
{
    if (!try_file(dxf_words(sections, entities), "\n", options)) {
        fail_msg("%s\n%s", entities, heard.diagnostics.message);
    }
}

static void read_entities(const char *entities)
{
    read_with(IN_MM BLOCKS, entities, (struct import_options){0});
}

static void assert_refused(const char *file, const char *message)
{
    assert_false(try_file(file, "\n", (struct import_options){0}));
    assert_contains(heard.diagnostics.message, message);
}

static void assert_cases(const struct drawn_case *cases, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        read_entities(cases[index].text);
        assert_draws(&drawing, &cases[index]);
        assert_string_equal(heard.warnings, "");
    }
}

static int free_drawing(void **state)
{
    (void)state;
    drawing_free(&drawing);
    return 0;
}

TEST(lines_and_arcs_keep_their_own_coordinates)
{
    static const struct drawn_case cases[] = {
        {"0 POINT 10 -3 20 4 30 9", 1, 0, {{-3, 4}, {-3, 4}}},
        {"0 line 10 1 11 4 20 1 21 5", 1, 5, {{1, 1}, {4, 5}}},
        {"0 CIRCLE 10 1 20 2 40 3", 1, 6 * M_PI, {{-2, -1}, {4, 5}}},
        {"0 ARC 40 2 50 270 51 90", 1, 2 * M_PI, {{0, -2}, {2, 2}}},
        {"0 ARC 40 2 50 -180 51 -90", 1, M_PI, {{-2, -2}, {0, 0}}},
        {"0 ARC 40 2 50 450 51 0", 1, 3 * M_PI, {{-2, -2}, {2, 2}}},
        {"0 ARC 40 1 50 30 51 390.00000001", 1, 2 * M_PI, {{-1, -1}, {1, 1}}},
        {"0 ELLIPSE 11 0 21 2 40 0.5 41 0 42 6.283185", 1, 9.68844822, {{-1, -2}, {1, 2}}},
        {"0 ELLIPSE 11 2 21 0 40 0.5 41 0 42 3.14159265359", 1, 4.84422411, {{-2, 0}, {2, 1}}},
        {"0 SOLID 11 2 21 0 12 0 22 1 13 2 23 1", 1, 6, {{0, 0}, {2, 1}}},
        {"0 ARC 40 1 50 360 51 0", 1, 2 * M_PI, {{-1, -1}, {1, 1}}},
        {"0 ARC 10 -1000 40 1000 50 359.9996 51 0.0004",
         1,
         0.01396263,
         {{0, -0.00698132}, {0, 0.00698132}}},
        {"0 ELLIPSE 11 0 21 2 40 0.5 41 0 42 6.284", 1, 9.68844822, {{-1, -2}, {1, 2}}},
        {"0 ELLIPSE 11 0 21 2 40 0.5 41 6.283185 42 0", 1, 9.68844822, {{-1, -2}, {1, 2}}},
        {"0 LINE 62 BYLAYER 370 ByLayer 11 3 21 4", 1, 5, {{0, 0}, {3, 4}}},
        {"0 SOLID 11 3 21 0 12 0 22 4", 1, 12, {{0, 0}, {3, 4}}},
        {"0 3DFACE 11 2 21 0 12 2 22 1 13 0 23 1 70 2", 2, 5, {{0, 0}, {2, 1}}},
    };
    assert_cases(cases, COUNT_OF(cases));
    assert_false(drawing.has_page);
}

TEST(a_bulge_belongs_to_its_own_vertex)
{
    static const struct drawn_case cases[] = {
        {"0 LWPOLYLINE 10 0 20 0 10 2 20 0 42 1 10 2 20 2 10 0 20 2",
         1,
         4 + M_PI,
         {{0, 0}, {3, 2}}},
        {"0 LWPOLYLINE 70 1 10 0 20 0 10 2 20 0 42 -1", 1, 2 + M_PI, {{0, -1}, {2, 0}}},
        {"0 LWPOLYLINE 10 0 20 0 10 2 20 0 42 1", 1, 2, {{0, 0}, {2, 0}}},
        {"0 LWPOLYLINE 10 1 20 0 42 2.414213562373 10 0 20 -1", 1, 1.5 * M_PI, {{-1, -1}, {1, 1}}},
        {"0 LWPOLYLINE 10 0 20 0 42 1e-17 10 9 20 0 42 5 10 9 20 0", 1, 9, {{0, 0}, {9, 0}}},
        {"0 POLYLINE 70 1 10 0 20 0 0 VERTEX 10 1 20 1 42 1 0 VERTEX 10 3 20 1 0 SEQEND",
         1,
         2 + M_PI,
         {{1, 0}, {3, 1}}},
        {"0 POLYLINE 70 4 0 VERTEX 10 9 20 9 70 16 0 VERTEX 70 8 0 VERTEX 10 1 70 8 0 SEQEND",
         1,
         1,
         {{0, 0}, {1, 0}}},
    };
    assert_cases(cases, COUNT_OF(cases));
}

TEST(extrusion_mirrors_only_what_is_in_object_coordinates)
{
    static const struct drawn_case cases[] = {
        {"0 ARC 10 5 20 0 40 1 50 0 51 90" UPSIDE_DOWN, 1, M_PI / 2, {{-6, 0}, {-5, 1}}},
        {"0 LWPOLYLINE 10 2 20 0 42 1 10 2 20 2" UPSIDE_DOWN, 1, M_PI, {{-3, 0}, {-2, 2}}},
        {"0 POLYLINE" UPSIDE_DOWN " 0 VERTEX 10 1 0 VERTEX 10 2", 1, 1, {{-2, 0}, {-1, 0}}},
        {"0 POLYLINE 70 8" UPSIDE_DOWN " 0 VERTEX 10 1 0 VERTEX 10 2", 1, 1, {{1, 0}, {2, 0}}},
        {"0 LINE 10 1 11 2" UPSIDE_DOWN, 1, 1, {{1, 0}, {2, 0}}},
        {"0 ELLIPSE 10 5 11 1 40 1 42 1.57079632679" UPSIDE_DOWN, 1, M_PI / 2, {{5, -1}, {6, 0}}},
        {"0 INSERT 2 bow 10 5" UPSIDE_DOWN, 1, M_PI / 2, {{-6, 0}, {-5, 1}}},
        {"0 CIRCLE 30 10 40 5 210 3 220 0 230 4", 1, -1, {{2, -5}, {10, 5}}},
    };
    assert_cases(cases, COUNT_OF(cases));
}

TEST(corner_arcs_meet_their_neighbours)
{
    read_entities("0 LINE 10 0 20 0 11 8 21 0 0 ARC 10 8 20 2 40 2 50 270 51 0 "
                  "0 ARC 10 -8 20 2 40 2 50 90 51 180" UPSIDE_DOWN " 0 LINE 10 8 20 4 11 0 21 4");
    const struct path mirrored = drawn_stroke(&drawing, 2);
    assert_true(
        point_equal(path_end(drawn_stroke(&drawing, 0)), path_start(drawn_stroke(&drawing, 1))));
    assert_true(point_equal(path_end(drawn_stroke(&drawing, 1)), path_end(mirrored)));
    assert_true(point_equal(path_start(mirrored), path_start(drawn_stroke(&drawing, 3))));
}

#define QUARTER_KNOTS "0 SPLINE 71 2 40 0 40 0 40 0 40 7 40 7 40 7 "

TEST(splines_use_their_degree_knots_and_weights)
{
    static const struct drawn_case cases[] = {
        {QUARTER_KNOTS "41 1 41 1 41 2 10 1 20 0 10 1 20 1 10 0 20 1",
         1,
         M_PI / 2,
         {{0, 0}, {1, 1}}},
        {QUARTER_KNOTS "10 1 20 0 10 1 20 1 41 0.70710678119 10 0 20 1 11 9 21 9",
         1,
         M_PI / 2,
         {{0, 0}, {1, 1}}},
        {"0 SPLINE 71 2 70 3 40 0 40 1 40 2 40 3 40 4 40 5 40 6 40 7 40 8 "
         "10 0 20 0 10 8 20 0 10 8 20 8 10 0 20 8 10 0 20 0 10 8 20 0",
         1,
         25.9716038,
         {{0, 0}, {8, 8}}},
        {"0 SPLINE 71 3 11 0 21 0 11 1 21 1 11 1 21 1 11 2 21 0", 1, -1, {{0, 0}, {2, 1}}},
        {"0 SPLINE 71 3 12 0 22 5 13 0 23 -5 11 0 21 0 11 4 21 0", 1, -1, {{0, 0}, {4, 1}}},
        {"0 SPLINE 70 1 11 1 21 0 11 0 21 1 11 -1 21 0 11 0 21 -1", 1, -1, {{-1, -1}, {1, 1}}},
    };
    assert_cases(cases, COUNT_OF(cases));
    assert_true(path_is_closed(drawn_stroke(&drawing, 0)));
}

TEST(blocks_nest_with_base_point_scale_rotation_and_arrays)
{
    static const struct drawn_case cases[] = {
        {"0 INSERT 2 tick 10 1 20 2 41 3 50 90", 1, 3, {{1, 2}, {1, 5}}},
        {"0 INSERT 2 pair 10 10 41 -2 42 3", 2, 5, {{8, 0}, {10, 6}}},
        {"0 INSERT 2 bow 41 2", 1, 2.42211206, {{0, 0}, {2, 1}}},
        {"0 INSERT 2 tick 41 2 50 90 70 3 71 2 44 10 45 5", 6, 12, {{-5, 0}, {0, 22}}},
        {"0 INSERT 2 tick 70 3 71 2 44 10", 3, 3, {{0, 0}, {21, 0}}},
        {"0 DIMENSION 2 *D1 10 50 20 50 70 32 71 5", 1, 5, {{1, 1}, {4, 5}}},
    };
    assert_cases(cases, COUNT_OF(cases));
}

TEST(a_hatch_is_a_filled_shape)
{
    static const struct drawn_case cases[] = {
        {"0 HATCH 10 0 20 0 70 1 92 2 72 1 73 1 10 1 20 1 42 1 10 3 20 1 97 0 75 0 98 1 10 9 20 9",
         1,
         2 + M_PI,
         {{1, 0}, {3, 1}}},
        {"0 HATCH 70 1 92 1 72 1 10 1 20 0 11 -1 21 0 72 2 10 0 20 0 40 1 50 180 51 360 73 0 "
         "92 0 72 3 10 9 20 0 11 2 21 0 40 0.5 50 0 51 360 73 1 75 0",
         2,
         2 + M_PI + 9.68844822,
         {{-1, -1}, {11, 1}}},
        {"0 HATCH 70 1 92 1 72 1 10 1 20 0 11 0 21 0 72 4 94 2 10 1 20 0 42 1 10 1 20 1 42 1 "
         "10 0 20 1 42 2 72 1 10 0 20 0 11 0 21 1 75 0",
         1,
         2 + M_PI / 2,
         {{0, 0}, {1, 1}}},
    };
    assert_cases(cases, COUNT_OF(cases));
    assert_true(drawing.shapes.items[0].is_filled && !drawing.shapes.items[0].is_area_only);
    read_with(IN_MM, "0 HATCH 70 0 92 2 10 0 20 0 42 1 10 1 20 0",
              (struct import_options){.wants_areas = true});
    assert_true(drawing.shapes.items[0].is_area_only);
}

/* The default font's H is as high as a capital and stands in the middle of its width. */
TEST(text_is_placed_by_its_alignment)
{
    static const struct {
        const char *entity;
        struct point center;
        double height;
    } cases[] = {
        {"0 TEXT 1 H 40 10 72 1 11 50 21 20", {50, 25}, 10},
        {"0 TEXT 1 H 40 10 72 1 73 3 11 50 21 20", {50, 15}, 10},
        {"0 TEXT 1 H 40 10 72 4 11 50 21 20" UPSIDE_DOWN, {-50, 20}, 10},
        {"0 TEXT 1 H 40 10 72 1 50 180", {0, -5}, 10},
        {"0 TEXT 1 H 40 10 72 1 71 4", {0, -5}, 10},
        {"0 TEXT 1 H 40 10 72 5 10 20 11 80", {50, 5}, 10},
        {"0 INSERT 2 xref 0 ATTRIB 1 H 40 4 72 1 74 2 0 ATTRIB 1 H 70 1 10 99", {0, 0}, 4},
        {"0 MTEXT 10 7 20 9 40 3 71 2 3 H\\ 1 PH 101 Embedded 11 0 21 1", {7, 5}, 8},
        {"0 MTEXT 40 3 71 5 41 1 1 H~H~H", {0, 0}, 13},
        {"0 MTEXT 40 3 71 8 11 -1 21 0 1 {\\H2x;H}", {0, -3}, 6},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        read_entities(cases[index].entity);
        const struct box bounds = drawing_bounds(&drawing);
        assert_near(box_center(bounds).x, cases[index].center.x, 1e-9);
        assert_near(box_center(bounds).y, cases[index].center.y, 1e-9);
        assert_near(box_size(bounds).y, cases[index].height, 1e-9);
    }
}

TEST(markup_becomes_plain_text)
{
    static const char *const cases[][2] = {
        {"%%c5 %%P1 9%%d %%% %%065 %%uA 50%", "Ø5 ±1 9° % A A 50%"},
        {"\\U+00E4\\U+D83D\\U+DE00\\U+12", "ä😀\\U+12"},
        {"\\A1;{\\fArial|b0;\\C1;red}\\P\\Lb\\l\\{\\\\\\}^Jx^ 2", "red\nb{\\}\nx^2"},
        {"1\\S1#2; m\\S2^ ; \\S+1^ -2;\\Sopen", "1\u00A01/2 m2 +1/-2\u00A0open"},
        {"a {\\C3b} c; \\H2xd\\W.8e\\A1f \\H1,5;g", "a b c; def g"},
        {"C:\\Temp\\files\\Pnext; \\part one;", "C:\\Temp\\files\nnext; \\part one;"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        char *plain = markup_resolve(cases[index][0], MARKUP_OF_MTEXT, &(struct text_format){0});
        assert_string_equal(plain, cases[index][1]);
        free(plain);
    }
}

TEST(units_come_from_the_file_or_the_user)
{
    const char *inches = SECTION("HEADER", "9 $ACADVER 1 AC1015 9 $INSUNITS 70 ~~~~~1");
    read_with(inches, "0 LINE 11 2", (struct import_options){0});
    assert_near(drawn_length(&drawing), 50.8, 1e-9);
    read_with(inches, "0 LINE 11 2", (struct import_options){.unit_mm = 10});
    assert_near(drawn_length(&drawing), 20, 1e-9);
    assert_string_equal(heard.warnings, "");
    read_with("", "0 LINE 11 2", (struct import_options){0});
    assert_near(drawn_length(&drawing), 2, 1e-9);
    assert_contains(heard.warnings, "does not state its unit");
}

#define LAYERS                                                                                     \
    IN_MM SECTION("TABLES", "0 LAYER 2 Cut 62 1 0 LAYER 2 off 62 -3 0 LAYER 2 ice 70 1 "           \
                            "0 LAYER 2 guide 290 0 0 LAYER 2 pale 62 31")                          \
        SECTION("BLOCKS", BLOCK("b", "0 LINE 8 0 62 0 11 1 0 LINE 8 pale 11 2"))

TEST(layers_become_pens_and_hidden_ones_are_named)
{
    read_with(LAYERS,
              "0 INSERT 2 b 8 CUT 0 LINE 8 cut 11 4 0 INSERT 2 b 8 off 0 INSERT 2 b 8 ice "
              "0 LINE 8 guide 11 8 0 LINE 60 1 11 16 0 LINE 67 1 11 32",
              (struct import_options){0});
    assert_near(drawn_length(&drawing), 1 + 2 + 4 + 2, 1e-9);
    assert_int_equal(drawing.layers.count, 2);
    const struct layer *layers = drawing.layers.items;
    assert_string_equal(layers[0].name, "Cut");
    assert_true(layers[0].settings.color == 0xFF0000 && layers[0].paths.strokes.count == 2);
    assert_true(layers[1].settings.color == 0xFFBF7F && layers[1].settings.pen == 2);
    assert_contains(heard.warnings, "the layer \"off\" is off");
    assert_contains(heard.warnings, "the layer \"ice\" is frozen");
    assert_contains(heard.warnings, "the layer \"guide\" is not for plotting");
    assert_contains(heard.warnings, "paper space is left out");

    const char *colors = "0 INSERT 2 b 62 5 0 LINE 8 cut 420 255 0 LINE 62 7 0 LINE 62 256";
    read_with(LAYERS, colors, (struct import_options){.pens = PENS_BY_COLOR});
    assert_int_equal(drawing.layers.count, 3);
    assert_string_equal(drawing.layers.items[0].name, "blue");
    assert_string_equal(drawing.layers.items[2].name, "black");
    read_with(LAYERS, colors, (struct import_options){.pens = PENS_SINGLE});
    assert_int_equal(drawing.layers.count, 1);
}

TEST(what_is_left_out_is_named_once)
{
    read_with(IN_MM BLOCKS SECTION("TABLES", "0 LTYPE 2 HIDDEN 73 2 0 STYLE 2 s 3 no-such.ttf"),
              "0 3DSOLID 0 3DSOLID 0 INSERT 2 gone 0 INSERT 2 xref 0 HATCH 0 POLYLINE 70 64 "
              "0 SPLINE 71 1 40 0 10 0 20 0 10 1 20 1 0 LWPOLYLINE 43 1 6 Hidden 10 0 20 0 "
              "0 TEXT 7 S 1 a 0 ARC 40 1 50 9 51 9",
              (struct import_options){0});
    static const char *const parts[] = {
        "3DSOLID cannot be drawn and is left out; explode it in your CAD program (2 entities)",
        "\"gone\" is not defined",
        "\"xref\" is in another file",
        "HATCH pattern",
        "3D mesh",
        "a spline is left out",
        "centre line",
        "\"Hidden\" is drawn solid",
        "\"no-such\" is not installed",
        "starts at its end angle"};
    for (size_t index = 0; index < COUNT_OF(parts); index++) {
        assert_contains(heard.warnings, parts[index]);
    }
}

TEST(files_read_the_same_however_they_are_saved)
{
    static const char *const line_ends[] = {"\r\n", "\r", "\r\r\n", "  \n"};
    static const char *const files[][2] = {
        {SECTION("HEADER", "9 $DWGCODEPAGE 3 ANSI_1251"), "0 LINE 8 \xC4\xE0 11 2.5"},
        {"\xEF\xBB\xBF" SECTION("HEADER", "9 $DWGCODEPAGE 3 ANSI_1252"), "0 LINE 8 Да 11 25E-1"},
        {SECTION("HEADER", "9 $ACADVER 1 AC1027 9 $DWGCODEPAGE 3 ANSI_1252"),
         "0 LINE 5 \xFF 8 Да 11 2.5"},
        {"999 comment " IN_MM, "~~0 Line 8 \\U+0414\\U+0430 999 comment ~11 +2,5"},
    };
    for (size_t index = 0; index < COUNT_OF(files) * COUNT_OF(line_ends); index++) {
        const char *const *file = files[index % COUNT_OF(files)];
        assert_true(try_file(dxf_words(file[0], file[1]), line_ends[index / COUNT_OF(files)],
                             (struct import_options){0}));
        assert_string_equal(drawing.layers.items[0].name, "Да");
        assert_near(drawn_length(&drawing), 2.5, 0);
    }
    assert_contains(heard.warnings, "decimal comma");
}

TEST(bad_files_are_refused_with_the_reason)
{
    static const struct bad_input cases[] = {
        {"AutoCAD~Binary~DXF \x1A", "this binary DXF is damaged at its start"},
        {"AC1032", "this is a DWG file; in your CAD program"},
        {"0 SECTION 2 ENTITIES " DOT " 0 LINE 10", "d:13: the file is cut short in its ENTITIES"},
        {"0 SECTION 2 ENTITIES 0 LINE oops 1", "d:7: expected a DXF group code, not \"oops\""},
        {IN_MM, "no ENTITIES section"},
        {SECTION("ENTITIES", ""), "nothing to draw: model space has no visible entities"},
        {SECTION("ENTITIES", "0 REGION"), "nothing to draw: REGION cannot be drawn"},
        {SECTION("ENTITIES", "0 LINE 10 1.#INF"), "d:8: this value of the LINE is not a number"},
        {SECTION("ENTITIES", "0 LINE 10 1e300"), "too large"},
        {SECTION("ENTITIES", "0 LINE 10 1e20"), "d:6: this LINE reaches beyond"},
        {SECTION("BLOCKS", BLOCK("a", "0 INSERT 2 b") BLOCK("b", "0 INSERT 2 a"))
             SECTION("ENTITIES", "0 INSERT 2 a"),
         "the block \"a\" contains itself"},
        {SECTION("BLOCKS", BLOCK("a", ""))
             SECTION("ENTITIES", "0 INSERT 2 a 70 32767 71 32767 44 1 45 1"),
         "expand to more than the limit"},
        {SECTION("ENTITIES", "0 INSERT 2 a 70 999 71 999 44 1 45 1 0 ATTRIB 1 many"),
         "expand to more than the limit"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_refused(cases[index].text, cases[index].message);
    }
}

TEST(deep_and_doubling_blocks_are_refused)
{
    const char *chain = BLOCK("0", DOT);
    const char *doubling = chain;
    for (int level = 1; level <= 64; level++) {
        chain = scratch_format("%s" BLOCK("%d", "0 INSERT 2 %d"), chain, level, level - 1);
        doubling = scratch_format("%s" BLOCK("%d", "0 INSERT 2 %d 0 INSERT 2 %d"), doubling, level,
                                  level - 1, level - 1);
    }
    chain = scratch_format(SECTION("BLOCKS", "%s"), chain);
    read_with(chain, "0 INSERT 2 63", (struct import_options){0});
    assert_refused(dxf_words(chain, "0 INSERT 2 64"), "beyond the limit of 64 levels");
    assert_refused(dxf_words(chain, "0 INSERT 2 63 0 INSERT 2 64"),
                   "beyond the limit of 64 levels");
    assert_refused(dxf_words(scratch_format(SECTION("BLOCKS", "%s"), doubling), "0 INSERT 2 60"),
                   "expand to more than the limit");
}

/* The figures are ezdxf's, in the file's own units and without text. */
TEST(real_files_have_their_known_length_and_extent)
{
    static const struct {
        const char *name;
        double unit_mm;
        double length;
        struct point extent;
    } files[] = {
        {"bracket.dxf", 25.4, 75.64, {19.020, 7.468}},
        {"forms.dxf", 1, 15581.5, {1016.0, 831.3}},
        {"scroll.dxf", 25.4, 33.38, {3.969, 0.950}},
    };
    for (size_t index = 0; index < COUNT_OF(files); index++) {
        struct source source;
        assert_true(source_read(&source, corpus_path(files[index].name), listen_with(&heard)));
        for (char *text = source.bytes; (text = strstr(text, "\nMTEXT")) != NULL;) {
            *++text = 'X';
        }
        drawing_free(&drawing);
        assert_true(dxf_read(&source, &(struct import_options){0}, &drawing, &heard.diagnostics));
        source_free(&source);
        const struct point size_mm = box_size(drawing_bounds(&drawing));
        const double unit_mm = files[index].unit_mm;
        print_message("%s: %.6g long, %.6g x %.6g\n", files[index].name,
                      drawn_length(&drawing) / unit_mm, size_mm.x / unit_mm, size_mm.y / unit_mm);
        assert_near(drawn_length(&drawing) / unit_mm / files[index].length, 1, 0.002);
        assert_near(size_mm.x / unit_mm / files[index].extent.x, 1, 0.002);
        assert_near(size_mm.y / unit_mm / files[index].extent.y, 1, 0.002);
    }
}

TEST(a_closed_spline_with_the_knots_of_an_open_one_is_a_loop)
{
#define SQUARE " 10 0 20 0 10 8 20 0 10 8 20 8 10 0 20 8"
    static const struct drawn_case cases[] = {
        {"0 SPLINE 70 11 71 2 40 0 40 0 40 0 40 .5 40 1 40 1 40 1" SQUARE,
         1,
         25.9716038,
         {{0, 0}, {8, 8}}},
        {"0 SPLINE 70 11 71 3 40 0 40 0 40 0 40 0 40 1 40 1 40 1 40 1" SQUARE,
         1,
         -1,
         {{1.0 / 3, 1.0 / 3}, {23.0 / 3, 23.0 / 3}}},
        {"0 SPLINE 70 11 71 1 40 0 40 0 40 1 40 2 40 3 40 3" SQUARE, 1, 32, {{0, 0}, {8, 8}}},
        {"0 SPLINE 70 1 71 1 40 0 40 0 40 1 40 2 40 3 40 4 40 4" SQUARE " 10 0 20 .001",
         1,
         32,
         {{0, 0}, {8, 8}}},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_cases(&cases[index], 1);
        assert_true(path_is_closed(drawn_stroke(&drawing, 0)));
    }
    read_entities("0 SPLINE 70 1 71 2 40 0 40 0 40 0 40 .5 40 1 40 1 40 1" SQUARE " 41 2");
    assert_contains(heard.warnings, "ends do not meet");
}

/* Only the shapes of one role. */
static void assert_role_draws(enum shape_role role, const struct drawn_case *expected)
{
    struct paths *all = &drawing.layers.items[0].paths;
    struct paths kept = {0};
    for (size_t index = 0; index < all->strokes.count; index++) {
        if (drawing.shapes.items[all->strokes.items[index].shape].role == role) {
            paths_add_path(&kept, paths_get(all, index), false);
        }
    }
    paths_free(all);
    *all = kept;
    assert_draws(&drawing, expected);
}

#define LINE_TYPES                                                                                 \
    SECTION("HEADER", "9 $INSUNITS 70 4 9 $LTSCALE 40 2")                                          \
    SECTION("TABLES", "0 LTYPE 2 dash 73 2 49 2 49 -1 0 LTYPE 2 dot 73 2 49 0 49 -1 "              \
                      "0 LTYPE 2 late 73 3 49 -.5 49 2 49 -.5 0 LTYPE 2 gas 73 2 49 2 74 2 49 -1 " \
                      "0 LAYER 2 fold 6 DASH")                                                     \
    SECTION("BLOCKS", BLOCK("b", "0 LINE 6 ByBlock 11 8"))

/* Dashes are 4 long and gaps 2. */
TEST(lines_start_and_end_with_a_dash)
{
    static const struct drawn_case cases[] = {
        {"0 LINE 6 dash 11 16", 3, 12, {{0, 0}, {16, 0}}},
        {"0 LINE 8 fold 11 12", 3, 8, {{0, 0}, {12, 0}}},
        {"0 LINE 6 late 11 17", 3, 13, {{0, 0}, {17, 0}}},
        {"0 LINE 6 dash 11 5.9", 1, 5.9, {{0, 0}, {5.9, 0}}},
        {"0 LINE 6 dash 48 0.5 11 16", 6, 11, {{0, 0}, {16, 0}}},
        {"0 LINE 6 dot 11 8", 5, 0, {{0, 0}, {8, 0}}},
        {"0 INSERT 2 b 6 dash 41 2", 3, 12, {{0, 0}, {16, 0}}},
        {"0 LWPOLYLINE 6 dash 10 0 20 0 10 11 20 0 10 11 20 11", 4, 18, {{0, 0}, {11, 11}}},
        {"0 LWPOLYLINE 6 dash 70 128 10 0 20 0 10 11 20 0 10 11 20 11",
         4,
         16,
         {{0, 0}, {11, 10 + 1}}},
        {"0 CIRCLE 6 dash 40 4", 4, 16 * M_PI / 3, {{-4, -4}, {4, 4}}},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        read_with(LINE_TYPES, cases[index].text, (struct import_options){0});
        assert_int_equal(drawing.shapes.items[0].role, ROLE_UNDASHED);
        assert_role_draws(ROLE_DASHES, &cases[index]);
        assert_string_equal(heard.warnings, "");
    }
    read_with(LINE_TYPES, "0 LINE 6 dash 11 1e9 0 LINE 6 gas 11 9", (struct import_options){0});
    assert_contains(heard.warnings, "\"dash\" is drawn solid");
    assert_contains(heard.warnings, "\"gas\" is drawn without its letters");
}

#define SQUARE_LOOP "92 3 10 0 20 0 10 10 20 0 10 10 20 10 10 0 20 10 "
#define ISLAND_LOOP "92 18 10 2 20 2 10 8 20 2 10 8 20 8 10 2 20 8 "
#define INNER_LOOP "92 2 10 4 20 4 10 6 20 4 10 6 20 6 10 4 20 6 "

TEST(a_pattern_is_drawn_within_its_loops)
{
    static const struct drawn_case cases[] = {
        {"0 HATCH " SQUARE_LOOP "75 0 53 0 44 1 46 4 53 90 43 -3 45 6", 5, 50, {{0, 0}, {10, 10}}},
        {"0 HATCH " SQUARE_LOOP "75 0 53 45 45 20 46 -20", 1, 10 * M_SQRT2, {{0, 0}, {10, 10}}},
        {"0 HATCH " SQUARE_LOOP "75 0 53 0 43 1 44 3 45 2 46 5 49 3 49 -7", 2, 6, {{1, 3}, {6, 8}}},
        {"0 HATCH " SQUARE_LOOP "75 0 53 0 44 3 46 50 49 -2 49 3 49 -9", 1, 3, {{2, 3}, {5, 3}}},
        {"0 HATCH " SQUARE_LOOP ISLAND_LOOP INNER_LOOP "75 0 53 0 44 5 46 9",
         3,
         6,
         {{0, 5}, {10, 5}}},
        {"0 HATCH " SQUARE_LOOP ISLAND_LOOP INNER_LOOP "75 1 53 0 44 5 46 9",
         2,
         4,
         {{0, 5}, {10, 5}}},
        {"0 HATCH" UPSIDE_DOWN " " SQUARE_LOOP ISLAND_LOOP "75 2 53 0 44 5 46 9",
         1,
         10,
         {{-10, 5}, {0, 5}}},
    };
    assert_cases(cases, COUNT_OF(cases));
    read_entities(DOT " 0 HATCH " SQUARE_LOOP "75 0 53 0 46 1e-9 0 HATCH " SQUARE_LOOP "75 0 53 0");
    assert_contains(heard.warnings, "it is too dense; --fill hatch draws lines in its place (2");
    assert_int_equal(drawing_stroke_count(&drawing), 1);
}

#define SAME_PLACE "40 1 40 0 40 0 40 0 40 0 40 1 40 0 40 0 40 0 40 0 40 1 40 0 "
#define BACK_100 "40 1 40 0 40 0 40 -100 40 0 40 1 40 0 40 0 40 0 40 0 40 1 40 0 "
#define CLIP(name, filter)                                                                         \
    "0 DICTIONARY 5 " name " 3 ACAD_FILTER 360 " name "1 0 DICTIONARY 5 " name                     \
    "1 3 SPATIAL 360 " name "2 0 SPATIAL_FILTER 5 " name "2 " filter " "
#define WINDOW "10 2 20 -1 10 6 20 1 "
#define CLIPS                                                                                      \
    IN_MM SECTION("BLOCKS",                                                                        \
                  BLOCK("bar", "0 LINE 11 10") BLOCK("slab", "0 SOLID 11 10 12 0 22 5 13 10 23 5") \
                      BLOCK("nest", "0 INSERT 2 bar 360 A 10 3"))                                  \
        SECTION(                                                                                   \
            "OBJECTS",                                                                             \
            CLIP("A", WINDOW SAME_PLACE SAME_PLACE) CLIP(                                          \
                "B", "10 100 20 -1 10 104 20 -1 10 100 20 1 72 0 " BACK_100 SAME_PLACE)            \
                CLIP("C", WINDOW "71 0") CLIP(                                                     \
                    "D",                                                                           \
                    "360 D3 " WINDOW) "0 DICTIONARY 5 D3 3 ACAD_XREC_ROUNDTRIP 360 D4 0 XRECORD "  \
                                      "5 D4 "                                                      \
                                      "102 ACAD_INVERTEDCLIP_ROUNDTRIP 10 -50 20 -50 10 50 20 50")

TEST(a_clipped_block_shows_what_its_boundary_holds)
{
    static const struct drawn_case cases[] = {
        {"0 INSERT 2 bar 360 a 10 7 41 2 50 90", 1, 8, {{7, 4}, {7, 12}}},
        {"0 INSERT 2 bar 360 B", 1, 2, {{0, 0}, {2, 0}}},
        {"0 INSERT 2 bar 360 C", 1, 10, {{0, 0}, {10, 0}}},
        {"0 INSERT 2 bar 360 D", 2, 6, {{0, 0}, {10, 0}}},
        {"0 INSERT 2 bar 360 A 71 2 45 5", 2, 8, {{2, 0}, {6, 5}}},
        {"0 INSERT 2 nest 360 A", 1, 1, {{5, 0}, {6, 0}}},
        {"0 INSERT 2 slab 360 A", 1, 10, {{2, 0}, {6, 1}}},
        {"0 INSERT 2 slab 360 D", 1, 32, {{0, 0}, {10, 5}}},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        read_with(CLIPS, cases[index].text, (struct import_options){0});
        assert_draws(&drawing, &cases[index]);
    }
}

/* The middle of the letter H of that number, which has three strokes. */
static struct point letter_center(size_t letter)
{
    struct box box = BOX_EMPTY;
    for (size_t stroke = 3 * letter; stroke < 3 * letter + 3; stroke++) {
        box = box_union(box, path_bounds(drawn_stroke(&drawing, stroke)));
    }
    return box_center(box);
}

#define OLD_COLUMNS                                                                                \
    " 41 70 46 10 1000 ACAD_MTEXT_COLUMN_INFO_BEGIN 1070 76 1070 2 1070 48 1040 30 1070 49 1040 "  \
    "10"
#define COLUMNS " 101 Embedded 41 10 42 70 71 2 44 20 45 5"

/* At this height an H is 22 wide with its margins, and lines are 35 apart. */
TEST(paragraphs_and_columns_place_their_lines)
{
    static const struct {
        const char *entity;
        struct point last;
    } cases[] = {
        {"0 MTEXT 40 21 41 100 1 \\pxqr;H", {89, -10.5}},
        {"0 MTEXT 40 21 41 100 1 \\pqc;H\\PH", {50, -45.5}},
        {"0 MTEXT 40 21 41 100 1 {\\pqc;H\\P}H", {11, -45.5}},
        {"0 MTEXT 40 21 41 100 71 3 1 \\pqc;H\\P\\pql;H", {-89, -45.5}},
        {"0 MTEXT 40 21 1 HHH\\P\\pqr;H", {55, -45.5}},
        {"0 MTEXT 40 21 41 70 1 \\pxi-1,l2;H~H", {53, -45.5}},
        {"0 MTEXT 40 21 1 H\\NH" COLUMNS, {36, -10.5}},
        {"0 MTEXT 40 21 1 H~H~H~H" COLUMNS, {61, -45.5}},
        {"0 MTEXT 40 21 1 H~H~H" COLUMNS " 72 2 46 60 46 0", {36, -10.5}},
        {"0 MTEXT 40 21 1 H" COLUMNS " 74 1", {61, -10.5}},
        {"0 MTEXT 40 21 1 H~H" OLD_COLUMNS " 0 MTEXT 10 40", {51, -10.5}},
        {"0 MTEXT 40 21 1 H~H" OLD_COLUMNS " 0 MTEXT 10 40 1 ~", {11, -45.5}},
        {"0 INSERT 2 xref 0 ATTRIB 1 H 101 Embedded 10 5 40 21 1 H\\PH", {16, -45.5}},
        {"0 INSERT 2 xref 41 9 50 90 70 2 71 2 44 30 45 40 0 ATTRIB 1 H 40 21", {-29, 40.5}},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        read_entities(cases[index].entity);
        const struct point center = letter_center(drawing_stroke_count(&drawing) / 3 - 1);
        assert_near(center.x, cases[index].last.x, 1e-9);
        assert_near(center.y, cases[index].last.y, 1e-9);
    }
}

TEST(what_is_seen_edge_on_gets_a_warning)
{
    static const char *const cases[][2] = {
        {"0 LINE 21 4 31 3 0 LINE 20 4 30 3 21 8", "the YZ plane"},
        {"0 LINE 11 5 21 5 0 CIRCLE 40 2 220 1 230 0", "the XZ plane"},
        {"0 INSERT 2 pair 210 1 220 1 230 0", "an upright plane"},
        {"0 POLYLINE 70 8 0 VERTEX 0 VERTEX 10 3 30 3 0 SEQEND", "the XZ plane"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        read_entities(cases[index][0]);
        assert_contains(heard.warnings,
                        scratch_format("in %s, so it is seen edge-on", cases[index][1]));
    }
    read_entities("0 LINE 11 4 31 3 0 LINE 21 4 30 9 31 9");
    assert_string_equal(heard.warnings, "");
}

#define BINARY "AutoCAD Binary DXF\r\n\x1A\0"
#define TWO_AND_A_HALF "\0\0\0\0\0\0\x04\x40"

TEST(binary_files_have_codes_of_one_or_two_bytes)
{
    static const char narrow[] =
        BINARY "\0SECTION\0\2ENTITIES\0\0LINE\0\x08\xE4\0\x0B" TWO_AND_A_HALF
               "\x3E\xFB\xFF\xFF\xEC\x03\2\0\0\0ENDSEC\0\0EOF\0";
    static const char wide[] = BINARY "\0\0SECTION\0\2\0ENTITIES\0\0\0LINE\0\x08\0\xC3\xA4\0"
                                      "\x36\1\1\0\x22\1\1\xA4\1\xFF\0\0\0\x0B\0" TWO_AND_A_HALF
                                      "\0\0ENDSEC\0\0\0EOF\0\xFF\xFF\xFF";
    for (int is_wide = 0; is_wide < 2; is_wide++) {
        const char *bytes = is_wide ? wide : narrow;
        const size_t length = (is_wide ? sizeof wide : sizeof narrow) - 1;
        assert_true(try_bytes(bytes, length, (struct import_options){0}));
        assert_string_equal(drawing.layers.items[0].name, "ä");
        assert_near(drawn_length(&drawing), 2.5, 0);
        assert_true(try_bytes(bytes, length, (struct import_options){.pens = PENS_BY_COLOR}));
        assert_string_equal(drawing.layers.items[0].name, "blue");
        assert_false(try_bytes(bytes, length - 20, (struct import_options){0}));
        assert_contains(heard.diagnostics.message, "cut short");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_and_arcs_keep_their_own_coordinates),
        cmocka_unit_test(a_bulge_belongs_to_its_own_vertex),
        cmocka_unit_test(extrusion_mirrors_only_what_is_in_object_coordinates),
        cmocka_unit_test(corner_arcs_meet_their_neighbours),
        cmocka_unit_test(splines_use_their_degree_knots_and_weights),
        cmocka_unit_test(blocks_nest_with_base_point_scale_rotation_and_arrays),
        cmocka_unit_test(a_hatch_is_a_filled_shape),
        cmocka_unit_test(text_is_placed_by_its_alignment),
        cmocka_unit_test(markup_becomes_plain_text),
        cmocka_unit_test(units_come_from_the_file_or_the_user),
        cmocka_unit_test(layers_become_pens_and_hidden_ones_are_named),
        cmocka_unit_test(what_is_left_out_is_named_once),
        cmocka_unit_test(files_read_the_same_however_they_are_saved),
        cmocka_unit_test(bad_files_are_refused_with_the_reason),
        cmocka_unit_test(deep_and_doubling_blocks_are_refused),
        cmocka_unit_test(real_files_have_their_known_length_and_extent),
        cmocka_unit_test(a_closed_spline_with_the_knots_of_an_open_one_is_a_loop),
        cmocka_unit_test(lines_start_and_end_with_a_dash),
        cmocka_unit_test(a_pattern_is_drawn_within_its_loops),
        cmocka_unit_test(a_clipped_block_shows_what_its_boundary_holds),
        cmocka_unit_test(paragraphs_and_columns_place_their_lines),
        cmocka_unit_test(what_is_seen_edge_on_gets_a_warning),
        cmocka_unit_test(binary_files_have_codes_of_one_or_two_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, free_drawing);
}
