#include "input/job/cut_keys.h"
#include "input/job/job_file.h"
#include "input/job/settings.h"
#include "input/job/shapes.h"
#include "support/failure.h"
#include "support/scratch.h"
#include "support/strokes.h"
#include "support/test.h"

/* An L near the top left of a page of 100 x 50 mm, and a filled square in a second layer. */
#define SVG                                                                                        \
    "<svg xmlns='http://www.w3.org/2000/svg' width='100mm' height='50mm' viewBox='0 0 100 50' "    \
    "xmlns:inkscape='http://www.inkscape.org/namespaces/inkscape'>"                                \
    "<g inkscape:groupmode='layer' inkscape:label='ink' stroke='red' fill='none'>"                 \
    "<path d='M10 5v10h5'/></g><g inkscape:groupmode='layer' inkscape:label='paint'>"              \
    "<rect x='60' y='30' width='10' height='10' fill='blue'/></g></svg>"

/* A washer and a line, in no stated unit. */
#define DXF                                                                                        \
    "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n40\n2\n0\nLINE\n11\n3\n21\n0\n0\nCIRCLE\n40\n1\n"         \
    "0\nENDSEC\n0\nEOF\n"

#define DOT "shapes: [point: [0, 0]]\n"

static struct heard heard;
static struct job job;

static bool try_job(const char *text, struct import_options overrides)
{
    struct source source;
    job_free(&job);
    assert_true(source_copy(&source, "my jobs/j.yaml", text, strlen(text), listen_with(&heard)));
    const bool is_read = job_file_read(&source, &overrides, &job, &heard.diagnostics);
    source_free(&source);
    return is_read;
}

static void read_job(const char *text)
{
    if (!try_job(text, (struct import_options){0})) {
        fail_msg("%s\n%s", text, heard.diagnostics.message);
    }
}

static void assert_refused(const char *text, const char *message)
{
    assert_false(try_job(text, (struct import_options){0}));
    assert_contains(heard.diagnostics.message, message);
}

static const struct shape *shape_of(size_t layer, size_t stroke)
{
    return &job.drawing.shapes
                .items[job.drawing.layers.items[layer].paths.strokes.items[stroke].shape];
}

static const struct fill_settings *fill_of(size_t layer, size_t stroke)
{
    assert_true(shape_of(layer, stroke)->is_filled && shape_of(layer, stroke)->fill != 0);
    return &job.drawing.fills.items[shape_of(layer, stroke)->fill - 1];
}

static int write_imports(void **state)
{
    (void)state;
    run_ok("mkdir -p 'my jobs/pièces'");
    scratch_write("my jobs/a.SVG", SVG);
    scratch_write("my jobs/pièces/a.dxf", DXF);
    scratch_write("my jobs/pièces/part.yaml", "shapes: [import: {file: a.dxf, units: cm}]");
    scratch_write("my jobs/px.svg", "<svg width='96' height='96'><path d='M0 96h96'/></svg>");
    scratch_write("my jobs/down.yaml",
                  "page: {size: [30, 40], y_axis: down}\nshapes: [line: [[1, 2], [1, 5]]]");
    return 0;
}

static int free_job(void **state)
{
    (void)state;
    job_free(&job);
    return 0;
}

TEST(shapes_have_their_true_length_and_extent)
{
    static const struct drawn_case cases[] = {
        {"point: [5, 1in]", 1, 0, {{5, 25.4}, {5, 25.4}}},
        {"line: [[0,0],[3,4],[3,5]]", 1, 6, {{0, 0}, {3, 5}}},
        {"line: {points: [[0, 0], [3, 4]]}", 1, 5, {{0, 0}, {3, 4}}},
        {"POLYGON: [[0, 0], [3, 0], [3, 4]]", 1, 12, {{0, 0}, {3, 4}}},
        {"rect: {at: [1, 2], size: [40, 20], radius: 3}", 1, 96 + 6 * M_PI, {{1, 2}, {41, 22}}},
        {"rect: {center: [0, 0], size: 1cm}", 1, 40, {{-5, -5}, {5, 5}}},
        {"circle: {center: [1, 1], radius: 2}", 1, 4 * M_PI, {{-1, -1}, {3, 3}}},
        {"circle: {diameter: 2}", 1, 2 * M_PI, {{-1, -1}, {1, 1}}},
        {"circle: {center: [1, 1], radius: 0}", 1, 0, {{1, 1}, {1, 1}}},
        {"arc: {radius: 2, from: 0, to: 0.5turn}", 1, 2 * M_PI, {{-2, 0}, {2, 2}}},
        {"arc: {radius: 2, from: 90, to: 0}", 1, M_PI, {{0, 0}, {2, 2}}},
        {"arc: {radius: 1, to: 6.28319rad}", 1, 2 * M_PI, {{-1, -1}, {1, 1}}},
        {"ellipse: {radii: [2, 1], rotate: 90}", 1, 9.68844822, {{-1, -2}, {1, 2}}},
        {"ellipse: {box: [[4, 2], [0, 0]], to: 180}", 1, 4.84422411, {{0, 1}, {4, 2}}},
        {"bezier: {points: [[1, 0], [1, 1], [0, 1]], weights: [1, 1, 2]}",
         1,
         M_PI / 2,
         {{0, 0}, {1, 1}}},
        {"path: 'M1 1h2m0 1v3'", 2, 5, {{1, 1}, {3, 5}}},
        {"translate: [10, 0], rotate: 90, scale: [2, 3], line: [[1, 0], [1, 1]]",
         1,
         3,
         {{7, 2}, {10, 2}}},
        {"group: [{point: [1, 0], translate: [1, 0]}, point: [0, 0]], scale: -2",
         2,
         0,
         {{-4, 0}, {0, 0}}},
        {"rect: {size: [2, 1]}, repeat: {columns: 3, rows: 2, gap: 1}", 6, 36, {{0, 0}, {8, 3}}},
        {"point: [1, 1], repeat: {rows: 3, pitch: -5}", 3, 0, {{1, -9}, {1, 1}}},
        {"import: a.SVG, translate: [1, 0]", 2, 55, {{11, 10}, {71, 45}}},
        {"import: {file: a.SVG, layers: ink}, repeat: {columns: 2}", 2, 30, {{10, 35}, {20, 45}}},
        {"import: {file: px.svg, dpi: 48}", 1, 50.8, {{0, 0}, {50.8, 0}}},
        {"import: pièces/part.yaml", 3, 30 + 60 * M_PI, {{-20, -20}, {30, 20}}},
        {"import: down.yaml", 1, 3, {{1, 35}, {1, 38}}},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        read_job(scratch_format("shapes: [{%s}]", cases[index].text));
        assert_draws(&job.drawing, &cases[index]);
        read_job(scratch_format("layers: [shapes: [{%s}]]", cases[index].text));
        assert_draws(&job.drawing, &cases[index]);
    }
}

TEST(smoothing_keeps_the_ends_and_flattens_a_zigzag)
{
    read_job(
        "shapes:\n- line: [[0,0],[1,1],[2,-1],[3,1],[4,-1],[5,1],[6,-1],[7,0]]\n  smooth: 100\n"
        "- {polygon: [[0,0],[9,0],[9,9],[0,9]], smooth: true}");
    const struct path line = drawn_stroke(&job.drawing, 0);
    assert_true(path_start(line).x == 0 && path_end(line).x == 7 && path_end(line).y == 0);
    assert_at_most(box_size(path_bounds(line)).y, 0.1);
    assert_true(path_is_closed(drawn_stroke(&job.drawing, 1)));
}

TEST(job_keys_reach_their_fields)
{
    read_job(
        "version: 1\nmachine: ../m.yaml\noptimize: Best\njoin: 0.2\ntolerance: 30um\n"
        "refill_after: 2m\nrepeat: {columns: 2, pitch: [3, 4]}\n"
        "page: {size: 11x8.5in, portrait: true, margin: 5, fit: yes, clip: on, offset: [6, 7]}\n"
        "expect:\n  bounds: [1, 2, 3, 4]\n  within: [[0, 0], [8, 9]]\n  min_duration: 1\n"
        "  max_duration: 20min\n  pen_lifts: 2\n  max_pen_lifts: 3\n  max_travel: 1cm\n"
        "  max_error_steps: 0.75\n  checksum: 00000000000001e5\n" DOT);
    assert_string_equal(job.name, "my jobs/j.yaml");
    assert_string_equal(job.machine_reference, "my jobs/../m.yaml");
    assert_true(job.optimize == OPTIMIZE_BEST && job.join_mm == 0.2 && job.tolerance_mm == 0.03);
    assert_true(job.refill_after_mm == 2000 && job.repeat.columns == 2 && job.repeat.rows == 1);
    assert_true(job.repeat.has_pitch && job.repeat.spacing_mm.y == 4);
    assert_true(job.page.has_size && job.page.orientation == ORIENTATION_PORTRAIT);
    assert_near(job.page.size_mm.x, 279.4, 1e-9);
    assert_true(job.page.margin_mm == 5 && job.page.fit && job.page.clip);
    assert_true(job.page.offset_mm.y == 7 && !job.page.y_down);
    const struct expectations *expect = &job.expect;
    assert_true(expect->bounds.line == 10 && expect->bounds.value_mm.max.x == 3);
    assert_true(expect->within.line == 11 && expect->within.value_mm.max.y == 9);
    assert_true(expect->min_duration_s.value == 1 && expect->max_duration_s.value == 1200);
    assert_true(expect->pen_lifts.value == 2 && expect->max_pen_lifts.value == 3);
    assert_true(expect->max_travel_mm.value == 10 && expect->max_error_steps.value == 0.75);
    assert_true(expect->checksum.line == 18 && expect->checksum.value == 0x1E5);

    read_job("machine: grbl-servo\npage: A5\n" DOT);
    assert_string_equal(job.machine_reference, "grbl-servo");
    assert_true(job.machine_place.line == 1 && job.machine_place.column == 10);
    assert_true(job.page.size_mm.x == 148 && job.optimize == OPTIMIZE_DEFAULT);
}

TEST(layer_keys_reach_their_fields)
{
    read_job("definitions: {slow: &slow {speed: 600mm/min, passes: 3}}\nlayers:\n"
             "- {<<: *slow, name: Grüße, pen: 2, color: '#102030', width: 0.5, pen_down: -1,\n"
             "   keep_order: true, keep_direction: true, hide: true, shapes: [point: [0, 0]],\n"
             "   fill: {pattern: cross-hatch, spacing: 2, angle: 10, inset: 0, rule: evenodd,\n"
             "          link: false, outline: false}}\n- " DOT);
    const struct layer *layers = job.drawing.layers.items;
    const struct layer_settings *first = &layers[0].settings;
    assert_string_equal(layers[0].name, "Grüße");
    assert_true(first->pen == 2 && first->color == 0x102030 && first->width_mm == 0.5);
    assert_true(first->speed_mm_s == 10 && first->passes == 3);
    assert_true(first->has_pen_down && first->pen_down == -1);
    assert_true(first->keep_order && first->keep_direction && first->hide);
    assert_true(first->fill.pattern == PATTERN_CROSS_HATCH && first->fill.spacing_mm == 2);
    assert_true(first->fill.angle_degrees == 10 && first->fill.has_inset);
    assert_true(first->fill.has_rule && first->fill.rule == FILL_EVEN_ODD);
    assert_true(!first->fill.link && !first->fill.outline);
    assert_string_equal(layers[1].name, "layer 2");
    assert_true(layers[1].settings.pen == 1 && layers[1].settings.fill.pattern == PATTERN_NONE);
}

TEST(cuts_and_height_maps_are_read)
{
    scratch_write("my jobs/h.csv", "0,0,0\n9,0,0\n0,9,0\n9,9,0.1\n");
    const char *text = "height_map: h.csv\nlayers:\n- shapes: [circle: {radius: 9}]\n"
                       "  cut: {operation: profile, side: outside, tool: 3.175, depth: 6,\n"
                       "        step_down: 1.5, feed: 600mm/min}";
    read_job(text);
    assert_true(job.height_map.row_count == 2 &&
                job.drawing.layers.items[0].settings.cut.depth_mm == 6);
    scratch_write("my jobs/cut.yaml", text);
    read_job("shapes: [import: cut.yaml]");
    assert_contains(heard.warnings, "without its fit, clip, repeat or height map");
}

TEST(fills_pass_from_layers_and_groups_to_closed_shapes)
{
    read_job("layers:\n- fill: {spacing: 2}\n  shapes:\n"
             "  - circle: {radius: 1}\n"
             "  - line: [[0, 0], [1, 0], [1, 1]]\n"
             "  - {circle: {radius: 1}, fill: false}\n"
             "  - {line: [[0, 0], [1, 0], [1, 1]], fill: concentric}\n"
             "  - {group: [{rect: {size: 1}, fill: {angle: 5}}], fill: {spacing: 3}}\n"
             "  - {circle: {radius: 1}, fill: {pattern: none, outline: false}}\n"
             "  - {text: O, fill: true}\n");
    assert_true(shape_of(0, 0)->is_filled && shape_of(0, 0)->fill == 0);
    assert_true(!shape_of(0, 1)->is_filled && !shape_of(0, 2)->is_filled);
    assert_true(fill_of(0, 3)->pattern == PATTERN_CONCENTRIC && fill_of(0, 3)->spacing_mm == 2);
    assert_true(fill_of(0, 4)->spacing_mm == 3 && fill_of(0, 4)->angle_degrees == 5);
    assert_true(fill_of(0, 5)->pattern == PATTERN_NONE && shape_of(0, 5)->is_area_only);
    assert_false(shape_of(0, 6)->is_filled);
    assert_contains(heard.warnings, "j.yaml:10:21: warning: this text has no inside to fill");
}

TEST(imports_take_a_fill)
{
    read_job("shapes: [{import: a.SVG, fill: {spacing: 2}}]");
    assert_true(!shape_of(0, 0)->is_filled && fill_of(1, 0)->spacing_mm == 2);

    read_job("shapes: [{import: pièces/a.dxf, fill: hatch}]");
    assert_true(!shape_of(0, 0)->is_filled && shape_of(0, 1) == shape_of(0, 2));
    assert_true(fill_of(0, 1)->pattern == PATTERN_HATCH && shape_of(0, 1)->rule == FILL_EVEN_ODD);

    scratch_write("my jobs/b.yaml", "layers: [{fill: {angle: 7}, shapes: [rect: {size: 1}]}]");
    read_job("shapes: [{import: b.yaml, repeat: {columns: 2}}, point: [0, 0]]");
    assert_true(fill_of(0, 1)->angle_degrees == 7 && shape_of(0, 0) != shape_of(0, 1));
}

TEST(a_lone_import_keeps_its_layers_and_page)
{
    read_job("shapes: [import: a.SVG]");
    assert_int_equal(job.drawing.layers.count, 2);
    assert_string_equal(job.drawing.layers.items[1].name, "paint");
    assert_true(job.drawing.has_page && job.drawing.page_size_mm.y == 50);
    read_job("shapes: [{import: a.SVG, scale: 2}]");
    assert_true(job.drawing.layers.count == 2 && !job.drawing.has_page);
    read_job("shapes: [import: {file: a.SVG, pens: single, layers: [ink, paint]}]");
    assert_true(job.drawing.layers.count == 1 && job.drawing.has_page);
    read_job("shapes: [import: {file: a.SVG, pens: color, layers: [blue]}]");
    assert_true(job.drawing.layers.count == 1 &&
                job.drawing.layers.items[0].settings.color == 0xFF);
    read_job("shapes: [import: a.SVG, import: a.SVG]");
    assert_true(job.drawing.layers.count == 1 && !job.drawing.has_page);
}

TEST(options_override_those_of_imports)
{
    assert_true(
        try_job("shapes: [import: pièces/part.yaml]", (struct import_options){.unit_mm = 2}));
    assert_near(drawing_bounds(&job.drawing).max.x, 6, 1e-9);
    assert_true(try_job("shapes: [import: {file: a.SVG, layers: paint}]",
                        (struct import_options){.pens = PENS_SINGLE}));
    assert_near(drawn_length(&job.drawing), 40, 1e-9);
}

/* Placing lifts all of this by the height of the page. */
TEST(with_y_down_text_and_imports_stay_upright)
{
    read_job("page: {y_axis: down}\nshapes: [point: [1, 2], import: a.SVG, import: down.yaml,\n"
             "  text: {string: L, at: [0, 30], size: 10}]");
    assert_true(job.page.y_down && path_start(drawn_stroke(&job.drawing, 0)).y == -2);
    assert_near(path_start(drawn_stroke(&job.drawing, 1)).y, -5, 1e-9);
    assert_near(path_end(drawn_stroke(&job.drawing, 1)).y, -15, 1e-9);
    assert_near(path_end(drawn_stroke(&job.drawing, 3)).y, -5, 1e-9);
    const struct box stem = path_bounds(drawn_stroke(&job.drawing, 4));
    assert_near(stem.min.y, -30, 1e-9);
    assert_near(stem.max.y, -20, 1e-9);
}

TEST(bad_shapes_are_refused_with_their_place)
{
    static const struct bad_input cases[] = {
        {"circle: {raduis: 1}", "j.yaml:2:12: unknown key \"raduis\"; did you mean \"radius\"?"},
        {"cirlce: {radius: 1}", "j.yaml:2:3: unknown key \"cirlce\"; did you mean \"circle\"?"},
        {"circle: {radius: 1, fill: hatch}",
         "2:23: unknown key \"fill\"; it belongs beside \"circle\""},
        {"point: [0, 0]\n  color: red", "it is set for a whole layer"},
        {"text: {string: Hello, world, size: 3}", "put that text in quotes"},
        {"{path: M 0,0 L 5,5}", "put that text in quotes"},
        {"text: {string: a, sise: }", "did you mean \"size\"?"},
        {"blob: 1", "expected a shape such as"},
        {"circle:\n  radius: 1", "it belongs under \"circle\", so indent it"},
        {"circle: {radius:1}", "put a space after the colon"},
        {"point: [0, 0]\n  line: []", "j.yaml:3:3: this shape is already a \"point\""},
        {"scale: 2", "j.yaml:2:3: expected a shape here"},
        {"circle: 5", "\"circle\" needs keys and values (center, radius, diameter), not \"5\""},
        {"circle: {center: [0, 0]}", "j.yaml:2:11: \"circle\" needs the key \"radius\" or"},
        {"circle: {radius: 1, diameter: 2}", "not both"},
        {"circle: {radius: -1}", "j.yaml:2:20: \"radius\" must be at least 0 mm, not -1"},
        {"circle: {radius: 1e300}", "must be at most 1000000000 mm"},
        {"circle: {radius: .nan}", "expected a length"},
        {"circle: {radius: 5min}", "\"min\" is not a unit for a length"},
        {"circle:\n    radius: 2,5", "j.yaml:3:13: \"2,5\" has a decimal comma"},
        {"point: [1,5, 2,5]", "j.yaml:2:11: \"1,5\" looks like a decimal comma"},
        {"point: [1,5,2,5]", "decimal comma"},
        {"point: [1,5; 2,5]", "decimal comma"},
        {"point: [10, 2,5]", "\"2,5\" looks like a decimal comma"},
        {"bezier: {points: [[0, 0], [1, 1], [2, 0]], weights: [0,5, 1]}", "decimal comma"},
        {"point: [1, 2, 3]", "needs two numbers, as in [10, 20], not a list of 3"},
        {"line: [1, 2]", "\"line\" needs a list of points"},
        {"line: [[1, 2]]", "at least 2 points"},
        {"arc: {radius: 1, from: 10}", "\"arc\" needs the key \"to\""},
        {"arc: {radius: 1, to: 400}", "more than a full turn"},
        {"path: M 0 0 L 1 oops", "j.yaml:2:9: bad path data at character 11"},
        {"{point: [0, 0], scale: 0}", "\"scale\" cannot be 0"},
        {"{point: [1e9, 0], scale: 1e9}", "reaches beyond"},
        {"{point: [0, 0], smooth: 1}", "\"smooth\" is for a list of points"},
        {"{rect: {size: 1}, fill: hatched}", "did you mean \"hatch\"?"},
        {"{point: [0, 0], repeat: {gap: 1, pitch: 1}}", "not both"},
        {"{point: [0, 0], repeat: {columns: 9999, rows: 9999}}", "copy more than the limit"},
        {"text: ' '", "there is nothing to draw"},
        {"import: gone.svg", "j.yaml:2:11: cannot read my jobs/gone.svg"},
        {"import: pièces\\a.dxf", "write / between folders"},
        {"import: pièces", "not a regular file"},
        {"import: {file: a.SVG, layers: pant}", "did you mean \"paint\"?"},
        {"import: {file: a.SVG, units: cubits}", "not a unit for a length"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_refused(scratch_format("shapes:\n- %s", cases[index].text), cases[index].message);
    }
}

TEST(bad_jobs_are_refused_with_their_place)
{
    static const struct bad_input cases[] = {
        {"# nothing\n", "j.yaml:1:1: the file is empty"},
        {"G21 G90", "this is not a YAML job"},
        {"page: a4", "needs \"shapes\" or \"layers\""},
        {"shapes: []", "there is nothing to draw"},
        {"shapes: {point: [0, 0]}", "a list of shapes, each after a dash"},
        {"layers: [name: a]", "\"layer\" needs the key \"shapes\""},
        {DOT "layers: []", "not both"},
        {DOT "holograms: 1\nversion: 2", "j.yaml:3:10: version 2 needs a newer inkstep"},
        {DOT "margin: 5", "j.yaml:2:1: unknown key \"margin\"; it belongs under \"page\""},
        {DOT "page: a44", "j.yaml:2:7: unknown page size"},
        {DOT "page: {landscape: true, portrait: true}", "both landscape and portrait"},
        {DOT "page: {fit: maybe}", "\"fit\" needs true or false, not \"maybe\""},
        {DOT "expect: {checksum: 12}", "16 hexadecimal digits"},
        {"layers:\n- color: #ff0000\n  " DOT, "# starts a comment"},
        {"layers:\n- pen: 0\n  " DOT, "j.yaml:2:8: \"pen\" must be at least 1"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_refused(cases[index].text, cases[index].message);
    }
}

TEST(import_cycles_depth_and_fan_out_are_refused)
{
    scratch_write("my jobs/x.yaml", "shapes: [import: pièces/y.yaml]");
    scratch_write("my jobs/pièces/y.yaml", "shapes: [import: ../x.yaml]");
    assert_refused("shapes: [import: x.yaml]", "y.yaml:1:18: import cycle");

    scratch_write("my jobs/0.yaml", "shapes: [text: WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW]");
    scratch_write("my jobs/deep0.yaml", DOT);
    for (int level = 1; level <= JOB_IMPORT_DEPTH_LIMIT; level++) {
        scratch_write(scratch_format("my jobs/%d.yaml", level),
                      scratch_format("shapes: [&a {import: %d.yaml}, *a, *a, *a, *a]", level - 1));
        scratch_write(scratch_format("my jobs/deep%d.yaml", level),
                      scratch_format("shapes: [import: deep%d.yaml]", level - 1));
    }
    assert_refused("shapes: [import: 15.yaml]", "copy more than the limit");
    read_job("shapes: [import: deep15.yaml]");
    assert_refused("shapes: [import: deep16.yaml]", "over the limit of 16 levels");
}

static void assert_documented(const char *manual, const struct key *keys)
{
    for (; keys != NULL && keys->name != NULL; keys++) {
        assert_contains(manual, scratch_format("`%s`", keys->name));
        for (size_t index = 0; keys->choices != NULL && keys->choices[index] != NULL; index++) {
            assert_contains(manual, scratch_format("`%s`", keys->choices[index]));
        }
        assert_documented(manual, keys->keys != cut_keys ? keys->keys : NULL);
    }
}

static const char *page(const char *name)
{
    return scratch_read(scratch_format("%s/docs/%s.md", getenv("INKSTEP_SOURCE"), name), NULL);
}

/* The keys of cuts have a page of their own. */
TEST(the_manual_names_every_key)
{
    const char *manual =
        scratch_format("%s%s%s%s", page("jobs"), page("pictures"), page("tracing"), page("solids"));
    assert_documented(manual, job_keys);
    assert_documented(manual, shape_keys);
    for (const struct shape_kind *const *table = shape_kind_tables; *table != NULL; table++) {
        for (const struct shape_kind *kind = *table; kind->name != NULL; kind++) {
            assert_contains(manual, scratch_format("`%s`", kind->name));
            assert_documented(manual, kind->keys);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shapes_have_their_true_length_and_extent),
        cmocka_unit_test(smoothing_keeps_the_ends_and_flattens_a_zigzag),
        cmocka_unit_test(job_keys_reach_their_fields),
        cmocka_unit_test(layer_keys_reach_their_fields),
        cmocka_unit_test(cuts_and_height_maps_are_read),
        cmocka_unit_test(fills_pass_from_layers_and_groups_to_closed_shapes),
        cmocka_unit_test(imports_take_a_fill),
        cmocka_unit_test(a_lone_import_keeps_its_layers_and_page),
        cmocka_unit_test(options_override_those_of_imports),
        cmocka_unit_test(with_y_down_text_and_imports_stay_upright),
        cmocka_unit_test(bad_shapes_are_refused_with_their_place),
        cmocka_unit_test(bad_jobs_are_refused_with_their_place),
        cmocka_unit_test(import_cycles_depth_and_fan_out_are_refused),
        cmocka_unit_test(the_manual_names_every_key),
    };
    return cmocka_run_group_tests(tests, write_imports, free_job);
}
