/* Encodings, and the YAML that jobs and profiles share. */
#include <iconv.h>

#include "input/encoding.h"
#include "input/yaml/tree.h"
#include "support/failure.h"
#include "support/scratch.h"
#include "support/test.h"

#define GREETING "Grüße, 5 €\r\n"

static struct heard heard;

/* The text, or the error. */
static const char *decode(const char *bytes, size_t length, const char *declared)
{
    struct source source;
    assert_true(source_copy(&source, "f", bytes, length, listen_with(&heard)));
    const bool is_decoded = source_decode(&source, declared, &heard.diagnostics);
    assert_true(!is_decoded || strlen(source.bytes) == source.length);
    const char *text = scratch_format("%s", is_decoded ? source.bytes : heard.diagnostics.message);
    source_free(&source);
    return text;
}

#define DECODE(literal, declared) decode(literal, sizeof(literal) - 1, declared)

TEST(unicode_is_known_by_its_mark_or_its_pattern)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE",
                                            "UTF-32BE"};
    for (size_t index = 0; index < 2 * COUNT_OF(encodings); index++) {
        char marked[] = "\xEF\xBB\xBF" GREETING "😀";
        char *input = index % 2 == 0 ? marked : marked + 3;
        size_t input_left = strlen(input);
        char bytes[256];
        char *output = bytes;
        size_t room = sizeof bytes;
        iconv_t converter = iconv_open(encodings[index / 2], "UTF-8");
        assert_int_equal(iconv(converter, &input, &input_left, &output, &room), 0);
        iconv_close(converter);
        const char *wrong_declaration = index == 1 ? "UTF-16" : "ISO-8859-5";
        assert_string_equal(decode(bytes, sizeof bytes - room, wrong_declaration), GREETING "😀");
        assert_string_equal(heard.warnings, "");
    }
}

TEST(code_pages_are_declared_or_guessed_aloud)
{
    assert_string_equal(DECODE("\xC4\xE0", "CP1251"), "Да");
    assert_string_equal(heard.warnings, "");
    assert_string_equal(DECODE("a\nGr\xFC\xDF\x65, 5 \x80\r\n", NULL), "a\n" GREETING);
    assert_contains(heard.warnings, "f:2:3: warning: this is not UTF-8");
    assert_string_equal(DECODE("ü and \xFC", "UTF-8"), "ü and ü");
    assert_string_equal(DECODE("ü", "no-such-code"), "ü");
    assert_contains(heard.warnings, "\"no-such-code\" is unknown");
}

TEST(damaged_text_is_repaired_or_refused)
{
    assert_string_equal(DECODE("\xC0\xAF \xED\xA0\x80 \xE2\x82", NULL), "À¯ í\xC2\xA0€ â‚");
    assert_string_equal(DECODE("\xFF\xFE\x61\0\0\xD8\x62\0\x63", NULL), "a\uFFFDb\uFFFD");
    assert_contains(heard.warnings, "f:1:2: warning: this character is not valid in UTF-16LE");
    assert_string_equal(DECODE("padded text\x1A\0\0", NULL), "padded text");
    assert_string_equal(DECODE("", NULL), "");
    assert_contains(DECODE("two lines\nof\0 text", NULL), "f:2:3: this is not a text file");
}

static bool parse(const char *text, struct tree *tree)
{
    struct source source;
    assert_true(source_copy(&source, "f", text, strlen(text), listen_with(&heard)));
    const bool is_read = tree_read(&source, tree, &heard.diagnostics);
    source_free(&source);
    return is_read;
}

static void assert_refused(const char *text, const char *message)
{
    struct tree tree;
    assert_false(parse(text, &tree));
    assert_contains(heard.diagnostics.message, message);
    tree_free(&tree);
}

TEST(merged_keys_yield_to_own_keys_and_earlier_merges)
{
    struct tree tree;
    assert_true(parse("a: &a {x: 1, y: 1}\n\t\n\t# note\nb: &b {<<: *a, Y: 2, z: 2}\n"
                      "c: {w: &n 3, <<: [*b, {z: 4, v: *n}], x: !!str 5}\n---\n",
                      &tree));
    const struct tree_node *merged = tree_find(&tree.root, "C");
    assert_int_equal(merged->count, 5);
    assert_string_equal(tree_find(merged, "x")->text, "5");
    assert_string_equal(tree_find(merged, "y")->text, "2");
    assert_string_equal(tree_find(merged, "z")->text, "2");
    assert_string_equal(tree_find(merged, "v")->text, "3");
    assert_int_equal(tree_find(merged, "z")->place.line, 4);
    tree_free(&tree);
}

TEST(bad_yaml_is_refused_with_its_cause)
{
    static const struct bad_input cases[] = {
        {"a:\n\tb: 1", "f:2:1: this line is indented with a tab"},
        {"a:\r\n  b: 1\r\n  \tc: 2", "f:3:3: this line is indented with a tab"},
        {"a:\n  -\tb: 1", "f:2:4: this line is indented with a tab"},
        {"a: 1\nb: 2\nA: 3", "f:3:1: duplicate key \"A\"; it is already given on line 1"},
        {"a: {r: 2,5}", "f:1:8: \"2,5\" has a decimal comma"},
        {"a: {r: -2,5mm, s: 1}", "\"-2,5mm\" has a decimal comma"},
        {"a: [1, 2\nb: 3", "starts at line 1, column 4"},
        {"a: 1\nb:\u00A0{c: 1, d: 2}", "f:2:3: this is a no-break space"},
        {"```yaml\na: 1", "f:1:1: this is a Markdown fence"},
        {"a: b: c", "check the indentation"},
        {"a: \"C:\\Users\\me\"", "in single quotes"},
        {"a: \"x\\0y\"", "zero byte"},
        {"a: \x01", "f:1:4: bad YAML"},
        {"a: *b", "f:1:4: the alias *b needs an anchor"},
        {"a: &a [*a]", "needs an anchor &a that ends before it"},
        {"a: {<<: 3}", "can only merge"},
        {"[1]: 2", "expected the name of a key"},
        {"a: !include b.yaml", "the YAML tag \"!include\" has no meaning"},
        {"a: 1\n---\nb: 2", "f:3:1: a second YAML document"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_refused(cases[index].text, cases[index].message);
    }
}

TEST(expansion_and_nesting_are_limited)
{
    const char *bomb = "a0: &a0 [1, 1]\n";
    const char *tower = "a0: &a0 []\n";
    for (int level = 1; level <= TREE_DEPTH_LIMIT; level++) {
        bomb =
            scratch_format("%sa%d: &a%d [*a%d, *a%d]\n", bomb, level, level, level - 1, level - 1);
        tower = scratch_format("%sa%d: &a%d [*a%d]\n", tower, level, level, level - 1);
    }
    assert_refused(bomb, "aliases expand to more than the limit");
    assert_refused(tower, "f:100:12: this is nested beyond the limit of 100 levels");
    const char *directives = "";
    for (int index = 0; index < 100; index++) {
        directives = scratch_format("%s%%TAG !t%d! x\n", directives, index);
    }
    assert_refused(scratch_format("%s---\na: 1", directives), "f:65:1: the file is over the limit");
    char brackets[100000] = "";
    memset(brackets, '[', sizeof brackets - 1);
    assert_refused(brackets, "f:1:101: this is nested beyond the limit");

    const char *copies = "*text";
    for (int doubling = 0; doubling < 10; doubling++) {
        copies = scratch_format("%s, %s", copies, copies);
    }
    assert_refused(scratch_format("a: &text '%s'\nb: [%s]", brackets, copies), "aliases expand");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unicode_is_known_by_its_mark_or_its_pattern),
        cmocka_unit_test(code_pages_are_declared_or_guessed_aloud),
        cmocka_unit_test(damaged_text_is_repaired_or_refused),
        cmocka_unit_test(merged_keys_yield_to_own_keys_and_earlier_merges),
        cmocka_unit_test(bad_yaml_is_refused_with_its_cause),
        cmocka_unit_test(expansion_and_nesting_are_limited),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
