/* Where SVG text puts its letters. */
#include "support/scratch.h"
#include "support/svg_sample.h"
#include "support/test.h"

static struct svg_sample sample;

/* At this size a unit of the font is 0.01 mm. */
static struct box box_in(const char *group, const char *attributes, const char *content)
{
    svg_sample_read(&sample,
                    svg_page(scratch_format("<g font-family='DejaVu Sans' font-size='20.48' "
                                            "%s><text x='50' y='50' %s>%s</text></g>",
                                            group, attributes, content)),
                    (struct import_options){0});
    assert_string_equal(sample.heard.diagnostics.message, "");
    return drawing_bounds(&sample.drawing);
}

static struct box box_of(const char *attributes, const char *content)
{
    const struct box box = box_in("", attributes, content);
    assert_string_equal(sample.heard.warnings, "");
    return box;
}

static double right_of(const char *attributes, const char *content)
{
    return box_of(attributes, content).max.x;
}

/* The font draws V 131 units closer to A. */
TEST(pairs_stay_kerned_however_they_are_placed)
{
    const double kerned = right_of("", "AV");
    assert_near(right_of("style='font-kerning:none'", "AV"), kerned + 1.31, 1e-9);
    assert_near(right_of("dy='0 3'", "AV"), kerned, 1e-9);
    assert_near(right_of("rotate='9 0'", "AV"), kerned, 1e-9);
    assert_near(right_of("", "A<tspan stroke='red'>V</tspan>"), kerned, 1e-9);
    assert_near(right_of("", "<textPath path='M0 9H99'>AV</textPath>"), kerned, 1e-9);
}

TEST(baselines_are_chosen_on_texts_and_spans)
{
    assert_near(box_of("alignment-baseline='middle'", "x").min.y, 50 - 11.2 / 2, 0.3);
    assert_near(box_of("", "<tspan alignment-baseline='before-edge'>x</tspan>").min.y, 50 - 19.01,
                0.3);
    assert_near(
        box_of("dominant-baseline='hanging'", "<tspan alignment-baseline='alphabetic'>x</tspan>")
            .min.y,
        50, 1e-9);
    assert_near(box_in("alignment-baseline='middle' baseline-shift='9'", "", "x").min.y, 50, 1e-9);
    assert_near(box_of("style='white-space:pre;line-height:150%'", "x\nx").min.y, 50 - 30.72, 1e-9);
}

#define ALEF "&#x5D0;"
#define BET "&#x5D1;"

TEST(direction_turns_anchors_and_order_round)
{
    assert_near(right_of("direction='rtl'", ALEF BET), right_of("text-anchor='end'", ALEF BET),
                1e-9);
    assert_near(right_of("direction='rtl' dx='4'", ALEF BET),
                right_of("direction='rtl'", ALEF BET) + 4, 1e-9);
    const double reversed = box_of("", "W.").min.x;
    assert_near(box_of("", "<tspan direction='rtl' unicode-bidi='bidi-override'>.W</tspan>").min.x,
                reversed, 1e-9);
    /* A shift holds for the letters that are typed after it, which here lie to the left. */
    (void)box_of("", ALEF "<tspan dy='-5'>" BET "</tspan>");
    assert_near(path_bounds(paths_get(&sample.drawing.layers.items[0].paths, 0)).min.y, 55, 1e-9);
}

TEST(a_letter_joins_its_neighbours_in_other_spans)
{
    (void)box_of("", "&#x628;&#x64A;&#x62A;");
    const double joined_mm = svg_ink_length(&sample.drawing);
    (void)box_of("", "&#x628;<tspan stroke='red'>&#x64A;</tspan>&#x62A;");
    assert_near(svg_ink_length(&sample.drawing), joined_mm, 1e-6);
}

TEST(later_families_supply_missing_letters)
{
    assert_near(right_of("font-family='DejaVu Serif, DejaVu Sans'", ALEF), right_of("", ALEF),
                1e-9);
}

/* H is 1540 units wide, and its ink ends at 1339 and is 1493 high. */
TEST(lengths_small_capitals_and_lines_are_drawn)
{
    assert_near(right_of("textLength='40'", "HHH"), 90 - 2.01, 1e-9);
    assert_near(right_of("textLength='15.4' lengthAdjust='spacingAndGlyphs'", "HH"),
                65.4 - 2.01 / 2, 1e-9);
    assert_near(box_of("font-variant='small-caps'", "h").max.y, 50 + 0.7 * 14.93, 1e-9);
    const struct box underlined =
        box_in("text-decoration='underline'", "text-decoration='none'", "H");
    assert_near(underlined.max.x, 65.4, 1e-9);
    assert_near(underlined.min.y, 47.3, 0.3);
}

TEST(ignored_effects_are_named_also_when_inherited)
{
    static const char *const effects[][2] = {{"writing-mode", "tb"},
                                             {"font-size-adjust", ".3"},
                                             {"font-variation-settings", "\"wght\" 9"},
                                             {"font-feature-settings", "\"onum\""},
                                             {"font-variant-numeric", "ordinal"},
                                             {"font-variant-caps", "unicase"},
                                             {"font-variant-ligatures", "none"},
                                             {"text-shadow", "0 1px red"},
                                             {"inline-size", "30"}};
    for (size_t index = 0; index < COUNT_OF(effects); index++) {
        const char *name = effects[index][0];
        const char *style = scratch_format("style='%s:%s'", name, effects[index][1]);
        (void)box_in(style, "", "a");
        assert_contains(sample.heard.warnings,
                        scratch_format("without these effects: %.12s", name));
        (void)box_in(style, scratch_format("style='%s:normal'", name), "a");
        assert_string_equal(sample.heard.warnings, "");
    }
    (void)box_of("style='inline-size:30'",
                 "<tspan x='1' y='9'><tspan>as Inkscape wraps it</tspan></tspan>");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pairs_stay_kerned_however_they_are_placed),
        cmocka_unit_test(baselines_are_chosen_on_texts_and_spans),
        cmocka_unit_test(direction_turns_anchors_and_order_round),
        cmocka_unit_test(a_letter_joins_its_neighbours_in_other_spans),
        cmocka_unit_test(later_families_supply_missing_letters),
        cmocka_unit_test(lengths_small_capitals_and_lines_are_drawn),
        cmocka_unit_test(ignored_effects_are_named_also_when_inherited),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    drawing_free(&sample.drawing);
    return failures;
}
