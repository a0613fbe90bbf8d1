/* Numbers, units, suggestions and messages. */
#include "base/array.h"
#include "base/number.h"
#include "base/random.h"
#include "base/source.h"
#include "base/suggest.h"
#include "base/units.h"
#include "model/page.h"
#include "support/test.h"

TEST(numbers_are_read_as_the_c_library_reads_them)
{
    struct random random = {1};
    for (int round = 0; round < 20000; round++) {
        char text[64];
        const double magnitude = pow(10, random_between(&random, -6, 12));
        (void)snprintf(text, sizeof text, "%.*g", 1 + round % 15,
                       random_between(&random, -1, 1) * magnitude);
        double value = 0;
        assert_ptr_equal(number_parse(text, &value), text + strlen(text));
        assert_near(value, strtod(text, NULL), fabs(value) < 1e-7 ? fabs(value) * 1e-15 : 0);
    }
}

TEST(a_number_ends_where_its_grammar_does)
{
    double value = 0;
    assert_string_equal(number_parse("2em", &value), "em");
    assert_string_equal(number_parse("1.5.5", &value), ".5");
    assert_string_equal(number_parse("-.5e-1-2", &value), "-2");
    assert_near(value, -0.05, 0);
    assert_non_null(number_parse("123456789012345678901234567890.5e-20", &value));
    assert_near(value, 1234567890.12345679, 1e-6);
    assert_non_null(number_parse("1e-99999999999999999999", &value));
    assert_near(value, 0, 0);
    const char *const refused[] = {"",    "-",   ".",     "e5",
                                   "nan", "inf", "1e999", "1e99999999999999999"};
    for (size_t index = 0; index < COUNT_OF(refused); index++) {
        assert_null(number_parse(refused[index], &value));
    }
}

TEST(numbers_are_written_in_fixed_point)
{
    const struct {
        double value;
        int decimals;
        const char *text;
    } cases[] = {
        {0, 3, "0"},
        {-0.0004, 3, "0"},
        {1e-7, 9, "0.0000001"},
        {-0.0126, 3, "-0.013"},
        {1200, 2, "1200"},
        {1e15, 0, "1000000000000000"},
        {9.9996, 3, "10"},
        {NAN, 3, "0"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        char text[NUMBER_CAPACITY];
        const size_t length = number_format(text, cases[index].value, cases[index].decimals);
        assert_string_equal(text, cases[index].text);
        assert_int_equal(length, strlen(text));
        assert_near(number_round(cases[index].value, cases[index].decimals), strtod(text, NULL), 0);
    }
    char text[NUMBER_CAPACITY];
    number_format_integer(text, INT64_MIN);
    assert_string_equal(text, "-9223372036854775808");
}

static double quantity(const char *text, enum quantity kind)
{
    struct diagnostics diagnostics = {0};
    double value = 0;
    assert_true(quantity_parse(text, kind, &value, &diagnostics));
    return value;
}

static void assert_refused(const char *text, enum quantity kind, const char *reason)
{
    struct diagnostics diagnostics = {0};
    double value = 0;
    assert_false(quantity_parse(text, kind, &value, &diagnostics));
    assert_contains(diagnostics.message, reason);
}

TEST(quantities_carry_units)
{
    assert_near(quantity("1in", QUANTITY_LENGTH), 25.4, 0);
    assert_near(quantity(" 2.5 CM ", QUANTITY_LENGTH), 25, 0);
    assert_near(quantity("600mm/min", QUANTITY_SPEED), 10, 0);
    assert_near(quantity("1 m/s^2", QUANTITY_ACCELERATION), 1000, 0);
    assert_near(quantity("20min", QUANTITY_DURATION), 1200, 0);
    assert_near(quantity("0.25turn", QUANTITY_ANGLE), 90, 0);
    assert_refused("1,5", QUANTITY_LENGTH, "decimal comma");
    assert_refused("3s", QUANTITY_LENGTH, "not a unit for a length");
    assert_refused("3mm", QUANTITY_SPEED, "not a unit for a speed");
    assert_refused("wide", QUANTITY_LENGTH, "expected a length");
    assert_refused("1e308m", QUANTITY_LENGTH, "too large");
}

TEST(quantities_are_read_as_people_type_them)
{
    const struct {
        const char *text;
        double length_mm;
    } cases[] = {
        {"1\"", 25.4},
        {"1/8in", 3.175},
        {"1 1/2 in", 38.1},
        {"1-1/2\"", 38.1},
        {"-1 1/2in", -38.1},
        {"1\xC2\xBD\xE2\x80\x9D", 38.1},
        {"1.5 Inches", 38.1},
        {"3\xC2\xA0mm\xC2\xA0", 3},
        {"\xE2\x88\x92"
         "2cm",
         -20},
        {"2 millimetres", 2},
        {"5thou", 0.127},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_near(quantity(cases[index].text, QUANTITY_LENGTH), cases[index].length_mm, 1e-12);
    }
    assert_near(quantity("30ipm", QUANTITY_SPEED), 12.7, 1e-12);
    assert_near(quantity("2 IPS", QUANTITY_SPEED), 50.8, 1e-12);
    assert_near(quantity("1/2 hour", QUANTITY_DURATION), 1800, 0);
    assert_near(quantity("50%", QUANTITY_FACTOR), 0.5, 0);
    assert_refused("1/8", QUANTITY_LENGTH, "needs its unit");
    assert_refused("1/0in", QUANTITY_LENGTH, "not a unit");
    assert_refused("1 3/2in", QUANTITY_LENGTH, "not a unit");
    assert_refused("--1in", QUANTITY_LENGTH, "expected a length");
    assert_refused("3ms", QUANTITY_LENGTH, "not a unit for a length");
    assert_refused("30ipm", QUANTITY_LENGTH, "not a unit for a length");
}

TEST(durations_round_without_sixty_seconds)
{
    char text[DURATION_CAPACITY];
    assert_string_equal(duration_format(text, 4.24), "4.2 s");
    assert_string_equal(duration_format(text, 59.97), "1 min 00 s");
    assert_string_equal(duration_format(text, 3599.7), "1 h 00 min");
}

TEST(page_sizes_have_names_or_sides)
{
    const struct {
        const char *text;
        struct point size_mm;
    } cases[] = {{"A4", {210, 297}},
                 {"8 1/2\" \xC3\x97 11\"", {215.9, 279.4}},
                 {"8 1/2x11in", {215.9, 279.4}},
                 {"200x100", {200, 100}},
                 {"11x8.5in", {279.4, 215.9}},
                 {"10cm x 96px", {100, 25.4}},
                 {"96pxx192px", {25.4, 50.8}}};
    struct diagnostics diagnostics = {0};
    struct point size_mm;
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_true(page_size_parse(cases[index].text, &size_mm, &diagnostics));
        assert_near(point_distance(size_mm, cases[index].size_mm), 0, 1e-12);
    }
    assert_false(page_size_parse("leter", &size_mm, &diagnostics));
    assert_contains(diagnostics.message, "did you mean \"letter\"?");
    assert_false(page_size_parse("", &size_mm, &diagnostics));
    assert_false(page_size_parse("0x10", &size_mm, &diagnostics));
}

static const char *suggested(const char *typed)
{
    struct suggestion suggestion = {.typed = typed};
    const char *const names[] = {"radii", "radius", "center", "color", "at"};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        suggestion_offer(&suggestion, names[index]);
    }
    return suggestion.best != NULL ? suggestion.best : "nothing";
}

TEST(only_close_names_are_suggested)
{
    assert_string_equal(suggested("raduis"), "radius");
    assert_string_equal(suggested("centre"), "center");
    assert_string_equal(suggested("Colour"), "color");
    assert_string_equal(suggested("width"), "nothing");
    assert_string_equal(suggested("x"), "nothing");
}

TEST(the_first_error_is_kept_and_cannot_drive_a_terminal)
{
    struct diagnostics diagnostics = {0};
    assert_false(FAIL(&diagnostics, "bad name \"%s\"", "a\033[2J\n\xC2\x9B\xE2\x80\x8Fü"));
    assert_false(FAIL_AS(&diagnostics, FAILURE_DEVICE, "a consequence"));
    diagnostics_locate(&diagnostics, (struct place){"job.yaml", 12, 9});
    diagnostics_locate(&diagnostics, (struct place){"outer.yaml", 1, 1});
    assert_int_equal(diagnostics.failure, FAILURE_INPUT);
    assert_string_equal(diagnostics.message, "job.yaml:12:9: bad name \"a [2J   ü\"");
}

TEST(places_count_characters_and_every_line_end)
{
    char text[] = "a\r\nb\rc\n\xC3\xBCx";
    const struct source source = {"file", text, sizeof text - 1};
    const struct place place = source_place(&source, source.length - 1);
    assert_int_equal(place.line, 4);
    assert_int_equal(place.column, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_as_the_c_library_reads_them),
        cmocka_unit_test(a_number_ends_where_its_grammar_does),
        cmocka_unit_test(numbers_are_written_in_fixed_point),
        cmocka_unit_test(quantities_carry_units),
        cmocka_unit_test(quantities_are_read_as_people_type_them),
        cmocka_unit_test(durations_round_without_sixty_seconds),
        cmocka_unit_test(page_sizes_have_names_or_sides),
        cmocka_unit_test(only_close_names_are_suggested),
        cmocka_unit_test(the_first_error_is_kept_and_cannot_drive_a_terminal),
        cmocka_unit_test(places_count_characters_and_every_line_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
