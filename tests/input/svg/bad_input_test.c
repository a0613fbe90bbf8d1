/* Errors, warnings, encodings and limits. */
#include "base/writer.h"
#include "input/svg/budget.h"
#include "support/scratch.h"
#include "support/svg_sample.h"
#include "support/test.h"

static struct svg_sample sample;

static void assert_refused(const char *text, const char *message)
{
    svg_sample_read(&sample, text, (struct import_options){0});
    assert_false(sample.succeeded);
    assert_contains(sample.heard.diagnostics.message, message);
}

static const char *warnings_of(const char *text)
{
    svg_sample_read(&sample, text, (struct import_options){0});
    assert_string_equal(sample.heard.diagnostics.message, "");
    return sample.heard.warnings;
}

/* Repeats `pattern`, in which @ stands for the number of the copy and ^ for the next number. */
static const char *repeated(const char *pattern, int count)
{
    struct diagnostics diagnostics = {0};
    struct writer *writer = writer_open_memory(&diagnostics);
    assert_non_null(writer);
    for (int index = 0; index < count; index++) {
        for (const char *byte = pattern; *byte != '\0'; byte++) {
            if (*byte == '@' || *byte == '^') {
                writer_integer(writer, index + (*byte == '^'));
            } else {
                writer_bytes(writer, byte, 1);
            }
        }
    }
    const char *text = scratch_format("%s", writer_contents(writer, NULL));
    writer_discard(writer);
    return text;
}

TEST(bad_files_get_one_clear_error)
{
    static const struct bad_input cases[] = {
        {" \n", "the file is empty"},
        {"<svg>\n<path d='M0 0h1'/>", "t.svg:2:19: the file ends before its </svg>"},
        {"<svg>\n  <g></svg>", "t.svg:2:8: bad XML: mismatched tag"},
        {"<svg><text>a & b</text></svg>", "&amp;"},
        {"<html><svg/></html>", "not an SVG file: it starts with <html>"},
        {"\x1F\x8B\x08", "compressed"},
        {"<svg/>", "nothing to draw: it has no shapes"},
        {"<svg><image href='a.png'/></svg>", "it holds pictures"},
        {"<svg><g display='none'><circle r='1'/></g></svg>", "are hidden"},
        {"<svg><circle r='1' fill='none'/></svg>", "no visible stroke or fill"},
        {"<svg><defs><circle r='1'/></defs></svg>", "never placed"},
        {"<svg><clipPath id='c'/><circle r='1' clip-path='url(#c)'/></svg>", "outside their clip"},
        {"<svg>\n<path d='M0 0h1e200' transform='scale(1e200)'/></svg>",
         "t.svg:2:1: this shape has coordinates over the limit"},
        {"<svg width='1e300' height='1e300'><circle r='1'/></svg>", "page is over the limit"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_refused(cases[index].text, cases[index].message);
    }
}

TEST(whatever_is_left_out_is_named)
{
    static const struct bad_input cases[] = {
        {"<image id='photo'/>",
         "t.svg:2:1: warning: pictures are only drawn with a --style: <image id=\"photo\">"},
        {"<flowRoot><flowPara>a</flowPara></flowRoot><foreignObject/>",
         "<flowRoot>, <foreignObject>"},
        {"<path d='M0 0h1 L oops'/>", "expected a number at \"oops\""},
        {"<polygon points='0 0 1 1 2'/>", "expected a number at the end"},
        {"<circle r='1,5'/>", "cannot be read are ignored: r=\"1,5\""},
        {"<circle r='1' transform='spin(3)' stroke='rde'/>",
         "stroke=\"rde\", transform=\"spin(3)\""},
        {"<rect id='flat' width='3'/>", "without a size are left out: <rect id=\"flat\">"},
        {"<circle r='1' stroke='none'/>", "no visible stroke or fill"},
        {"<mask id='m'><line x2='1' stroke='white'/></mask><circle r='1' mask='url(#m)'/>",
         "or strokes are not applied, so these are drawn whole"},
        {"<circle r='1' filter='url(#f)'/>", "filters are not applied"},
        {"<pattern id='p'/><circle r='1' fill='url(#p)'/>", "patterns without a size"},
        {"<pattern id='p'/><circle r='1' stroke='url(#p)'/>", "patterns in lines are not drawn"},
        {"<circle r='1' clip-path='circle(3px)'/>", "clip-path=\"circle(3px)\""},
        {"<circle r='1' clip-path='url(#gone)'/>", "nothing suitable in this file"},
        {"<g id='a'><use href='#b'/></g><use id='b' href='#a'/>", "round in a circle"},
        {"<clipPath id='c' clip-path='url(#c)'><circle r='9'/></clipPath><circle r='1' "
         "clip-path='url(#c)'/>",
         "round in a circle"},
        {"<marker id='m'><line x2='1' marker-end='url(#m)'/></marker><line x2='1' "
         "marker-end='url(#m)'/>",
         "round in a circle"},
        {"<style>g:nth-child(2) { fill: red }</style>", "\"g:nth-child(2) \""},
        {"<style>rect { X: 5px }</style><rect width='1' height='1'/><circle r='1' style='rotate: "
         "9deg'/>",
         "CSS properties that are not supported are ignored: x, rotate"},
        {"<script/><animate/>", "are not run: <script>, <animate>"},
        {"<text font-family='No Such Font'>a</text>", "font-family=\"No Such Font\""},
        {"<text>\xE6\xBC\xA2</text>", "U+6F22"},
        {"<text text-decoration='underline wavy'>a</text>", "these effects: text-decoration"},
        {"<path d='M-1 -1H999V999H-1z' fill='white' stroke='none'/>", "--no-background"},
        {"<rect width='100%' height='100%' fill='navy' stroke='none'/>", "background is outlined"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_contains(
            warnings_of(svg_page(scratch_format("%s<line x2='1'/>", cases[index].text))),
            cases[index].message);
    }
    assert_string_equal(
        warnings_of(svg_page("<title>a</title><metadata><x/></metadata><sodipodi:namedview/><WCB/"
                             "><image display='none'/><line/>")),
        "");
}

TEST(many_of_a_kind_give_one_line)
{
    const char *warnings =
        warnings_of(svg_page(scratch_format("%s<line/>", repeated("<image id='i@'/>", 10000))));
    assert_contains(warnings, "<image id=\"i4\"> and others (10000 in all)\n");
    assert_ptr_equal(strchr(warnings, '\n'), strrchr(warnings, '\n'));
}

TEST(other_files_are_never_read)
{
    scratch_write("shape.xml", "<circle r='5'/>");
    scratch_write("other.svg", "<svg><circle id='c' r='5'/></svg>");
    scratch_write("hide.css", "line { display: none }");
    scratch_write("names.dtd", "<!ENTITY named \"<circle r='5'/>\">");
    const char *warnings =
        warnings_of(scratch_format("<?xml-stylesheet href='hide.css'?><!DOCTYPE svg SYSTEM "
                                   "'names.dtd' [<!ENTITY shape SYSTEM 'shape.xml'>]>%s",
                                   svg_page("&shape;&named;<style>@import 'hide.css';</style><use "
                                            "href='other.svg#c'/><line x2='1'/>")));
    assert_near(svg_ink_length(&sample.drawing), 1, 1e-9);
    assert_contains(warnings, "other files are never read: <?xml-stylesheet href='hide.css'?>, "
                              "\"shape.xml\", @import 'hide.css', href=\"other.svg#c\"");
    assert_contains(warnings, "&named;");
}

TEST(files_read_the_same_however_they_were_saved)
{
    const char *body =
        "<svg><g inkscape:groupmode='layer'\r\ninkscape:label='%s'><line x2='1'/></g></svg>";
    const char *const forms[][2] = {
        {"\xEF\xBB\xBF<?xml version='1.0'?>", "Gr\xC3\xBCn"},
        {"\n\n<?xml version='1.0' encoding='utf-8'?>", "Gr\xC3\xBCn"},
        {"<?xml version='1.0' encoding='UTF-16'?>", "Gr\xC3\xBCn"},
        {"<?xml version=\"1.0\" encoding = \"windows-1252\"?>", "Gr\xFCn"},
        {"<?xml version='1.0' encoding='macintosh'?>", "Gr\x9Fn"},
        {"", "Gr&#252;n"},
        {"", "Gr\xFCn"},
    };
    const char *text = NULL;
    for (size_t index = 0; index < COUNT_OF(forms); index++) {
        text = scratch_format("%s%s", forms[index][0], scratch_format(body, forms[index][1]));
        (void)warnings_of(text);
        assert_string_equal(sample.drawing.layers.items[0].name, "Gr\xC3\xBCn");
    }
    char wide[256] = "\xFF\xFE";
    for (size_t index = 0; text[index] != '\0'; index++) {
        wide[2 + 2 * index] = text[index];
    }
    svg_sample_read_bytes(&sample, wide, 2 + 2 * strlen(text), (struct import_options){0});
    assert_true(sample.succeeded);
    assert_string_equal(sample.drawing.layers.items[0].name, "Gr\xC3\xBCn");
}

TEST(nesting_has_a_limit)
{
    const char *nest = "%s<line/>%s";
    (void)warnings_of(
        svg_page(scratch_format(nest, repeated("<g>", 1000), repeated("</g>", 1000))));
    assert_refused(svg_page(repeated("<g>", 100000)), "nested past the limit of 1024");
    assert_refused(svg_page(repeated("<use id='u@' href='#u^'/>", 2000)),
                   "nested past the limit of 1024");
    assert_refused(
        svg_page(scratch_format("%s<line clip-path='url(#c0)'/>",
                                repeated("<clipPath id='c@' clip-path='url(#c^)'/>", 2000))),
        "nested past the limit of 1024");
    assert_refused(
        svg_page(scratch_format("%s<line marker-end='url(#m0)'/>",
                                repeated("<marker id='m@' markerUnits='userSpaceOnUse'><line "
                                         "stroke='none' marker-end='url(#m^)'/></marker>",
                                         2000))),
        "nested past the limit of 1024");
    assert_refused(scratch_format("<!DOCTYPE svg [%s]><svg>&e0;</svg>",
                                  repeated("<!ENTITY e@ '&e^;'>", 50000)),
                   "entities that use others");
}

TEST(expansion_has_a_limit)
{
    const char *doubling = repeated("<g id='g@'><use href='#g^'/><use href='#g^'/></g>", 60);
    assert_refused(
        svg_page(scratch_format("<defs>%s<path id='g60' d='M0 0%s'/></defs>\n<use href='#g0'/>",
                                doubling, repeated("t1 1", 500))),
        "t.svg:3:1: clones, markers, dashes, clips or text expand the drawing past the limit");
    assert_refused(
        svg_page(scratch_format("%s<g id='g60' class='%s'/>", doubling, repeated("a", 100000))),
        "expand the work past the limit");

    assert_refused(svg_page("<line x2='100' stroke-dasharray='1e-9'/>"), "past the limit");
    assert_refused(svg_page("<circle r='100' stroke-dasharray='0 1e-320'/>"), "past the limit");
    assert_refused(scratch_format("<!DOCTYPE svg [%s<!ENTITY e40 '%s'>]><svg>&e0;</svg>",
                                  repeated("<!ENTITY e@ '&e^;&e^;'>", 40), repeated("a", 10000)),
                   "entities expand the file past the limit");
    assert_refused(scratch_format("<!DOCTYPE svg [<!ATTLIST g id CDATA '%s'>]><svg>%s</svg>",
                                  repeated("a", 100000), repeated("<g/>", 10000)),
                   "entities expand the file past the limit");
    assert_refused(svg_page(repeated("<g inkscape:groupmode='layer'><line/></g>", 5000)),
                   "limit of 4096 layers");
}

TEST(one_intricate_clip_is_stopped_part_way)
{
    /* Clones of a long attribute use up most of the work at no real cost, which keeps this quick.
     */
    const int class_bytes = 100000;
    const char *spent = scratch_format("<g id='g' class='%s'/>%s", repeated("a", class_bytes),
                                       repeated("<use href='#g'/>", SVG_BASE_WORK / class_bytes));
    assert_refused(svg_page(scratch_format(
                       "%s<clipPath id='c'><path d='M0 0%s'/></clipPath>\n<path "
                       "clip-path='url(#c)' d='M0 0%s'/>",
                       spent, repeated("l.01 99 .01-99", 4000), repeated("l99 .01-99 .01", 4000))),
                   "t.svg:3:1: clones, markers, dashes, clips, text or CSS rules expand the work");
}

TEST(real_uses_stay_within_the_limits)
{
    (void)warnings_of(
        svg_page(scratch_format("<style>%s</style><defs><circle id='dot' r='1'/></defs>%s",
                                repeated(".c@{stroke:red}", 20000),
                                repeated("<use class='c@' href='#dot' x='@'/>", 20000))));
    assert_int_equal(drawing_stroke_count(&sample.drawing), 20000);
    assert_int_equal(sample.drawing.layers.items[0].settings.color, 0xFF0000);
}

TEST(what_editors_write_without_meaning_anything_gets_no_warning)
{
    assert_string_equal(
        warnings_of("<svg width='9mm' height='9mm' viewBox='0 0 9 9' style='width: 100%'><text "
                    "text-decoration='normal' style='text-transform: none'>a</text></svg>"),
        "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_files_get_one_clear_error),
        cmocka_unit_test(whatever_is_left_out_is_named),
        cmocka_unit_test(many_of_a_kind_give_one_line),
        cmocka_unit_test(other_files_are_never_read),
        cmocka_unit_test(files_read_the_same_however_they_were_saved),
        cmocka_unit_test(nesting_has_a_limit),
        cmocka_unit_test(expansion_has_a_limit),
        cmocka_unit_test(one_intricate_clip_is_stopped_part_way),
        cmocka_unit_test(real_uses_stay_within_the_limits),
        cmocka_unit_test(what_editors_write_without_meaning_anything_gets_no_warning),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    drawing_free(&sample.drawing);
    return failures;
}
