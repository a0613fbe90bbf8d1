/* Text in other scripts than Latin. */
#include "input/text/text.h"
#include "support/failure.h"
#include "support/scratch.h"
#include "support/test.h"

#define OUTLINES "DejaVu Sans"

static struct font_cache *cache;
static struct heard heard;

/* Every node to a thousandth, so that two texts can be compared. */
static const char *drawn(const char *font, const char *string, double letter_spacing)
{
    const struct text_request request = {
        .string = string, .font = font, .size = 21, .letter_spacing = letter_spacing};
    struct paths paths = {0};
    assert_true(text_draw(cache, &request, &paths, NULL, listen_with(&heard)));
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    assert_non_null(stream);
    for (size_t index = 0; index < paths.nodes.count; index++) {
        (void)fprintf(stream, "%.3f,%.3f ", paths.nodes.items[index].at.x,
                      paths.nodes.items[index].at.y);
    }
    assert_int_equal(fclose(stream), 0);
    const char *kept = scratch_format("%s", text);
    free(text);
    paths_free(&paths);
    return kept;
}

static void assert_alike(const char *font, const char *typed, const char *other_font,
                         const char *other)
{
    const char *first = drawn(font, typed, 0);
    assert_string_equal(heard.warnings, "");
    assert_true(*first != '\0');
    assert_string_equal(first, drawn(other_font, other, 0));
}

/* U+202D forces what follows to run from left to right. */
#define AS_SEEN "\xE2\x80\xAD"

TEST(hebrew_runs_from_right_to_left_around_numbers_and_latin)
{
    assert_alike(OUTLINES, "\u05D0\u05D1 12 (\u05D2)", OUTLINES,
                 AS_SEEN "(\u05D2) 12 \u05D1\u05D0");
    assert_alike(OUTLINES, "mn \u05D0\u05D1 h", OUTLINES, AS_SEEN "mn \u05D1\u05D0 h");
    const char *last_letter = drawn(OUTLINES, "\u05D1", 0);
    assert_memory_equal(drawn(OUTLINES, "\u05D0\u05D1", 0), last_letter, strlen(last_letter));
}

/* Unicode has the joined forms as characters of their own too. */
TEST(arabic_letters_join_and_are_not_spaced_out)
{
    assert_alike(OUTLINES, "\u0628\u064A\u062A", OUTLINES, "\uFE91\uFEF4\uFE96");
    assert_alike(OUTLINES, "\u0644\u0627", OUTLINES, "\uFEFB");
    assert_string_equal(drawn(OUTLINES, "\u0628\u064A\u062A", 5),
                        drawn(OUTLINES, "\u0628\u064A\u062A", 0));
}

TEST(direction_marks_work_in_stroke_fonts)
{
    assert_alike(NULL,
                 "\xE2\x80\xAE"
                 "ab(c\xE2\x80\xAC",
                 NULL, "c)ba");
}

TEST(a_long_line_of_mixed_directions_is_refused)
{
    const struct text_request request = {.string = scratch_format("\u05D0%10000s", ""), .size = 1};
    struct paths paths = {0};
    assert_false(text_draw(cache, &request, &paths, NULL, listen_with(&heard)));
    assert_contains(heard.diagnostics.message, "over the limit of 10000 characters");
    paths_free(&paths);
}

/* Each alphabet is in two files, in different places. */
TEST(hershey_letters_are_found_in_both_arrangements)
{
    assert_alike("greek", "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ", "greeks", "ABCDEFGHIJKLMNOPQRSTUVWX");
    assert_alike("timesg", "αβγδεζηθικλμνξοπρστυφχψω", "greekc", "abcdefghijklmnopqrstuvwx");
    assert_alike("greeks", "Ψυχη", "greek", "Yuch");
    assert_alike("cyrillic", "АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩ", "cyrilc_1", "ABCDEFGHIKLMNOPQRSTUVWXYZ");
    assert_alike("cyrillic", "абвгдежзийклмнопрстуфхцчшщ", "cyrilc_1",
                 "abcdefghijklmnopqrstuvwxyz");
    assert_alike("cyrilc_1", "ЪЫЬЭЮЯъыьюя", "cyrillic", "]$_CU^|&~u}");
}

TEST(accented_letters_and_latin_go_with_those_alphabets)
{
    (void)drawn("cyrillic", "ЁёЙэЄєІіЇїЎўЈј", 0);
    assert_string_equal(heard.warnings, "");
    (void)drawn("greek", "ΆάέήίόύώϊΐςΏ", 0);
    assert_string_equal(heard.warnings, "");
    const char *latin = drawn("timesr", "Qé 5%", 0);
    assert_memory_equal(drawn("cyrillic", "Qé 5% я", 0), latin, strlen(latin));
    (void)drawn(NULL, "я", 0);
    assert_contains(heard.warnings, "the font \"cyrillic\" has that alphabet");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hebrew_runs_from_right_to_left_around_numbers_and_latin),
        cmocka_unit_test(arabic_letters_join_and_are_not_spaced_out),
        cmocka_unit_test(direction_marks_work_in_stroke_fonts),
        cmocka_unit_test(a_long_line_of_mixed_directions_is_refused),
        cmocka_unit_test(hershey_letters_are_found_in_both_arrangements),
        cmocka_unit_test(accented_letters_and_latin_go_with_those_alphabets),
    };
    cache = font_cache_create();
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    font_cache_free(cache);
    return failures;
}
