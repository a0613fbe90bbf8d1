#include "input/text/text.h"

#include "base/utf8.h"
#include "input/text/font_cache.h"
#include "support/scratch.h"
#include "support/test.h"

struct result {
    bool drawn;
    struct box ink;
    size_t strokes;
    size_t open_strokes;
    size_t control_nodes;
    double length;
    struct text_metrics metrics;
    int warning_count;
    char message[MESSAGE_CAPACITY]; /* the error, or the last warning */
};

static void on_warning(const char *message, void *user)
{
    struct result *result = user;
    result->warning_count++;
    (void)snprintf(result->message, sizeof result->message, "%s", message);
}

/* The size is 21 unless given, which makes a unit of a Hershey font 1. */
static struct result draw(struct text_request request)
{
    struct result result = {0};
    struct diagnostics diagnostics = {.on_warning = on_warning, .user = &result};
    struct font_cache *cache = font_cache_create();
    struct paths paths = {0};
    request.size = request.size != 0 ? request.size : 21;
    request.place = (struct place){"job.yaml", 3, 7};
    result.drawn = text_draw(cache, &request, &paths, &result.metrics, &diagnostics);
    if (!result.drawn) {
        memcpy(result.message, diagnostics.message, sizeof result.message);
    }
    result.ink = paths_bounds(&paths);
    result.strokes = paths.strokes.count;
    for (size_t index = 0; index < paths.strokes.count; index++) {
        result.length += path_length(paths_get(&paths, index));
        result.open_strokes += !path_is_closed(paths_get(&paths, index));
    }
    for (size_t index = 0; index < paths.nodes.count; index++) {
        result.control_nodes += !node_is_anchor(&paths.nodes.items[index]);
    }
    paths_free(&paths);
    font_cache_free(cache);
    return result;
}

#define DRAW(...) draw((struct text_request){.string = __VA_ARGS__})

TEST(size_is_that_of_capitals_or_of_the_em)
{
    const struct result capital = DRAW("H", .size = 10);
    assert_int_equal(capital.strokes, 3);
    assert_near(capital.ink.min.y, 0, 1e-12);
    assert_near(capital.ink.max.y, 10, 1e-12);
    assert_false(capital.metrics.is_outline);
    assert_near(DRAW("H", .size = 10, .measure = SIZE_OF_EM).ink.max.y, 7, 1e-12);
    assert_near(DRAW(".").ink.min.y, 0, 1e-12);
    assert_contains(DRAW("H", .size = -1).message, "job.yaml:3:7: the size");
}

TEST(each_line_is_aligned_by_itself)
{
    const struct result right = DRAW("HH\r\nH\n", .align = ALIGN_RIGHT, .line_spacing = 2);
    assert_near(right.metrics.width, 44, 1e-12);
    assert_near(right.ink.min.x, -40, 1e-12);
    assert_near(right.ink.max.x, -4, 1e-12);
    assert_near(right.ink.min.y, -42, 1e-12);
    assert_near(box_center(DRAW("H\nHHH", .align = ALIGN_CENTER).ink).x, 0, 1e-12);
    assert_near(DRAW("H\n\nH").ink.min.y, -70, 1e-12);
    assert_near(DRAW("HHH", .letter_spacing = 5).metrics.width, 76, 1e-12);
    assert_near(DRAW("H\tH").metrics.width, DRAW("HH\tH").metrics.width, 1e-12);
    assert_near(DRAW("H\u00A0\u00ADH").metrics.width, DRAW("H H").metrics.width, 1e-12);
}

TEST(accents_sit_on_their_letters)
{
    const struct result plain = DRAW("u");
    const struct result umlaut = DRAW("ü");
    assert_int_equal(umlaut.strokes, plain.strokes + 2);
    assert_near(umlaut.metrics.width, plain.metrics.width, 0);
    assert_true(umlaut.ink.max.y > plain.ink.max.y + 3 && umlaut.ink.max.y <= 21);
    assert_true(DRAW("Ü").ink.max.y > 24);
    assert_true(DRAW("ç").ink.min.y < -4);
    assert_true(DRAW("ễ").ink.max.y > DRAW("ê").ink.max.y + 3);
    assert_int_equal(DRAW("í").strokes, 2);
    assert_int_equal(DRAW("ı").strokes, 1);
    assert_int_equal(DRAW("į").strokes, 3);
    assert_int_equal(DRAW("q\u0301").strokes, DRAW("q").strokes + 1);
    assert_near(DRAW("Gru\u0308ße i\u0301").length, DRAW("Grüße í").length, 1e-9);
}

TEST(latin_letters_and_common_signs_are_all_there)
{
    static const char *const fonts[] = {"futural", "timesi", "scripts", "gothiceng"};
    static const char *const not_drawn = "¤¦¨\u00AD¯¸ĸŉſ";
    for (size_t font = 0; font < COUNT_OF(fonts); font++) {
        for (uint32_t character = 0xA1; character <= 0x17F; character++) {
            char text[UTF8_CAPACITY];
            (void)utf8_encode(text, character);
            const struct result result = DRAW(text, fonts[font]);
            if (strstr(not_drawn, text) == NULL &&
                (result.warning_count > 0 || !(result.length > 3) ||
                 !box_contains((struct box){{-12, -14}, {45, 32}}, result.ink))) {
                fail_msg("%s in %s", text, fonts[font]);
            }
        }
        assert_int_equal(DRAW("‘’‚“”„–—…€™⌀≤≥≠≈→Ωπșțẞ", fonts[font]).warning_count, 0);
    }
}

TEST(a_missing_glyph_is_named_once)
{
    const struct result result = DRAW("a字b字");
    assert_true(result.drawn);
    assert_int_equal(result.warning_count, 1);
    assert_contains(result.message,
                    "job.yaml:3:7: warning: the font \"futural\" has no \"字\" (U+5B57)");
    assert_int_equal(result.strokes, DRAW("ab").strokes);
    assert_contains(DRAW("字", "DejaVu Sans").message, "U+5B57");
    assert_contains(DRAW("a\xE2\x82").message, "U+FFFD");
}

TEST(an_unknown_font_is_an_error)
{
    assert_false(DRAW("a", "futurl").drawn);
    assert_contains(DRAW("a", "futurl").message,
                    "job.yaml:3:7: unknown font \"futurl\"; did you mean \"futural\"?");
    assert_contains(DRAW("a", "DejaVu Snas").message, "did you mean \"DejaVu Sans\"?");
    assert_contains(DRAW("a", "Qqqqqqqq").message, "fc-list");
    assert_contains(DRAW("a", "absent.ttf").message, "cannot read absent.ttf");
    scratch_write("broken.ttf", "not a font");
    assert_contains(DRAW("a", "broken.ttf").message, "is not a font file");
    struct font_cache *cache = font_cache_create();
    assert_true(font_is_installed(cache, "TimesR") && font_is_installed(cache, "dejavusans"));
    assert_true(font_is_installed(cache, "sans-serif"));
    assert_false(font_is_installed(cache, "Qqqqqqqq"));
    font_cache_free(cache);
}

TEST(outline_fonts_keep_their_curves_and_kerning)
{
    const char *font = "DejaVu Sans";
    const struct result letter = DRAW("O", font);
    assert_true(letter.metrics.is_outline);
    assert_int_equal(letter.strokes, 2);
    assert_int_equal(letter.open_strokes, 0);
    assert_int_equal(letter.control_nodes, 16);
    assert_near(DRAW("H", font).ink.max.y, 21, 1e-9);
    /* In this font's 2048 units to the em, A and V are 1401 wide, and kerned by 131. */
    assert_near(DRAW("AV", font, .size = 2048, .measure = SIZE_OF_EM).metrics.width, 2671, 1e-9);
    assert_near(DRAW("fi", font).metrics.width,
                DRAW("f", font).metrics.width + DRAW("i", font).metrics.width, 1e-9);
    assert_near(DRAW("u\u0308", font).length, DRAW("ü", font).length, 0);
}

TEST(styles_are_found_or_reported)
{
    const struct result bold = DRAW("H", "DejaVu Sans", .bold = true);
    assert_true(bold.metrics.width > DRAW("H", "DejaVu Sans").metrics.width);
    assert_near(bold.length, DRAW("H", "DejaVu Sans Bold").length, 0);
    assert_near(DRAW("H", .bold = true).length, DRAW("H", "futuram").length, 0);
    assert_near(DRAW("H", "timesr", .italic = true).length, DRAW("H", "timesi").length, 0);
    assert_near(box_size(DRAW("I", .italic = true).ink).x, 6, 1e-12);
    assert_contains(DRAW("H", "music", .bold = true).message, "no bold style");
}

TEST(svg_fonts_are_read_from_files)
{
    scratch_write("line.SVG",
                  "\xEF\xBB\xBF<svg xmlns='http://www.w3.org/2000/svg'><defs>\r\n"
                  "<font horiz-adv-x='60'><font-face units-per-em='100' cap-height='50'/>"
                  "<glyph unicode='Hu' d='M0 0V999'/>"
                  "<glyph unicode='H' glyph-name='aitch' d='M0 0V70M40 0V70M0 35H40'/>"
                  "<glyph unicode='u' horiz-adv-x='50'><path d='M0 40C0-10 30-10 30 40'/></glyph>"
                  "<glyph unicode='H' d='M0 0V1'/>"
                  "<hkern g1='other,aitch' u2='x,U+7?' k='7'/></font></defs></svg>");
    const struct result result = DRAW("Hu", "line.SVG", .size = 70);
    assert_int_equal(result.strokes, 4);
    assert_int_equal(result.open_strokes, 4);
    assert_int_equal(result.control_nodes, 2);
    assert_near(result.metrics.width, 103, 1e-9);
    assert_near(result.ink.max.y, 70, 1e-9);
    assert_int_equal(DRAW("ü", "line.SVG").strokes, 3);
    assert_contains(DRAW("é", "line.SVG").message, "U+00E9");
    assert_contains(DRAW("H", "line.SVG", FONT_INSTALLED).message, "unknown font");
}

TEST(bad_font_files_say_where)
{
    static const char *const cases[][3] = {
        {"a.svg", "<svg><path d='M0 0'/></svg>", "has no <font> with glyphs"},
        {"a.svg", "<svg>\n<font></svg>", "a.svg:2:9: not an SVG font"},
        {"a.svg", "<font>\n<glyph unicode='a' d='M0 0 L'/></font>", "a.svg:2:1: bad glyph data"},
        {"a.svg", "<font horiz-adv-x='1,5'/>", "horiz-adv-x must be a number"},
        {"a.svg", "<font><font-face units-per-em='0'/></font>", "above 0"},
        {"a.jhf", "", "expected a Hershey glyph"},
        {"a.jhf", "    1  1JZ\n    2  3MWRF", "a.jhf:2:13: this Hershey glyph ends"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        scratch_write(cases[index][0], cases[index][1]);
        const struct result result = DRAW("a", cases[index][0]);
        assert_false(result.drawn);
        assert_contains(result.message, cases[index][2]);
    }
    scratch_write("wrapped.jhf", "    1  1JZ\r\n    2  3MWR\r\nFR[\r\n");
    assert_near(DRAW("!", "wrapped.jhf").length, 21, 1e-12);
}

TEST(all_text_in_one_file_shares_a_limit_on_points)
{
    struct diagnostics diagnostics = {0};
    struct font_cache *cache = font_cache_create();
    struct paths paths = {0};
    const struct text_request request = {.string = "L", .size = 5};
    assert_true(text_draw(cache, &request, &paths, NULL, &diagnostics));
    assert_true(font_cache_count_points(cache, TEXT_POINT_LIMIT - paths.nodes.count));
    assert_false(text_draw(cache, &request, &paths, NULL, &diagnostics));
    assert_string_equal(diagnostics.message, "the text is over the limit of 10000000 points");
    paths_free(&paths);
    font_cache_free(cache);
}

TEST(fonts_are_limited_in_number_and_to_regular_files)
{
    scratch_write("dot.svg", "<svg><font horiz-adv-x='9'><font-face units-per-em='9'/><glyph "
                             "unicode='H' d='M0 0v7'/></font></svg>");
    struct diagnostics diagnostics = {0};
    struct font_cache *cache = font_cache_create();
    char slashes[1001];
    memset(slashes, '/', sizeof slashes);
    for (int count = 1; count <= (int)sizeof slashes; count++) {
        const struct text_request request = {.font =
                                                 scratch_format(".%.*sdot.svg", count, slashes)};
        assert_int_equal(font_cache_get(cache, &request, &diagnostics) != NULL, count <= 1000);
    }
    assert_contains(diagnostics.message, "over the limit of 1000 fonts");
    font_cache_free(cache);
    run_ok("mkfifo pipe");
    assert_contains(draw((struct text_request){.string = "H", .font = "./pipe"}).message,
                    "not a regular file");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(size_is_that_of_capitals_or_of_the_em),
        cmocka_unit_test(each_line_is_aligned_by_itself),
        cmocka_unit_test(accents_sit_on_their_letters),
        cmocka_unit_test(latin_letters_and_common_signs_are_all_there),
        cmocka_unit_test(a_missing_glyph_is_named_once),
        cmocka_unit_test(an_unknown_font_is_an_error),
        cmocka_unit_test(outline_fonts_keep_their_curves_and_kerning),
        cmocka_unit_test(styles_are_found_or_reported),
        cmocka_unit_test(svg_fonts_are_read_from_files),
        cmocka_unit_test(bad_font_files_say_where),
        cmocka_unit_test(all_text_in_one_file_shares_a_limit_on_points),
        cmocka_unit_test(fonts_are_limited_in_number_and_to_regular_files),
    };
    (void)scratch_enter();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
