/* STL and OBJ files, given to the program as a user would. */
#include "support/scratch.h"
#include "support/test.h"

#define FACET(corners) "facet normal 0 0 0\n outer loop\n" corners " endloop\nendfacet\n"
#define TEXT_STL                                                                                   \
    "solid vertex\n" FACET("vertex 0 0 0\nvertex 3e1 0 0\nvertex 0 40 0\n") "endsolid vertex\n"

static double outline_mm(const char *file, const char *options)
{
    return json_number(run_ok("inkstep sim %s --set solid.view=top --json %s", file, options),
                       "draw_mm");
}

static void assert_refused(const char *file, const char *reason)
{
    const struct outcome outcome = run("inkstep sim %s", file);
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.errors, reason);
}

static void write_binary(const char *path, uint32_t count, float far, size_t length)
{
    uint8_t bytes[140] = "solid, says the header of this binary file";
    const float numbers[] = {0, 0, 0, 0, 0, 0, 30, 0, 0, 0, far, 0};
    for (size_t index = 0; index < 13; index++) {
        uint32_t word = count;
        if (index > 0) {
            memcpy(&word, &numbers[index - 1], sizeof word);
        }
        for (size_t byte = 0; byte < 4; byte++) {
            bytes[80 + 4 * index + byte] = (uint8_t)(word >> 8 * byte);
        }
    }
    scratch_write_bytes(path, bytes, length);
}

TEST(stl_is_read_as_text_or_binary)
{
    scratch_write("text.stl", TEXT_STL);
    write_binary("binary.STL", 1, 40, 134);
    write_binary("padded.stl", 1, 40, 140);
    run_ok("sed 's/$/\\r/' text.stl | tr a-z A-Z >dos.stl; tr '\\n' '\\r' <text.stl >mac.stl; "
           "iconv -t utf-16 text.stl >wide.stl; gzip -k text.stl");
    const char *const files[] = {"text.stl", "binary.STL", "padded.stl", "dos.stl",
                                 "mac.stl",  "wide.stl",   "text.stl.gz"};
    for (size_t index = 0; index < sizeof files / sizeof *files; index++) {
        assert_near(outline_mm(files[index], ""), 120, 0.05);
    }
    assert_near(outline_mm("text.stl", "--units cm --scale 20%"), 240, 0.05);
    assert_near(outline_mm("text.stl", "--set solid.units=cm --set solid.width=60"), 240, 0.05);
    assert_near(outline_mm("text.stl", "--set solid.up=y"), 30, 0.05);
}

TEST(damaged_files_are_refused_with_their_place)
{
    write_binary("short.stl", 2, 40, 134);
    assert_refused("short.stl", "short.stl: the file is cut short");
    write_binary("nan.stl", 1, NAN, 134);
    assert_refused("nan.stl", "triangle 1 has a corner that is no usable number");
    write_binary("huge.stl", 3000001, 40, 134);
    run_ok("truncate -s 150000134 huge.stl");
    assert_refused("huge.stl", "over the limit of 3 million triangles");
    scratch_write("cut.stl", "solid\n" FACET("vertex 0 0 0\nvertex 3 0 0\nvertex 0 4 0\n"));
    assert_refused("cut.stl", "\"endsolid\" is missing");
    scratch_write("comma.obj", "v 0 0 0\nv 1,5 0 0\n");
    assert_refused("comma.obj", "comma.obj:2:3: this number has a decimal comma");
    scratch_write("ahead.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4\n");
    assert_refused("ahead.obj", "ahead.obj:4:7: expected the number of one of the 3 vertices");
    scratch_write("line.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n");
    assert_refused("line.obj", "no face of the solid has any area");
}

TEST(obj_has_concave_polygons_negative_indices_and_groups)
{
    scratch_write("ell.obj",
                  "# An L, from its inner corner's neighbour\nmtllib a.mtl\no the ell\n"
                  "v 20 10 0\nv 10 10 0\nv 10 20 0\nv 0 20 0\nv 0 0 0\nv 20 0 0 1\nvn 0 0 1\n"
                  "f 1//1 2//1 3/1/1 \\\n 4 -2 -1 # done\n"
                  "o other\ng low under\nv 12 12 -1\nv 15 12 -1\nv 12 16 -1\nf -3 -2 -1\nl 1 2\n");
    assert_near(outline_mm("ell.obj", ""), 92, 0.05);
    assert_near(outline_mm("ell.obj", "--set 'solid.group=the ell'"), 80, 0.05);
    assert_near(outline_mm("ell.obj", "--set solid.group=under"), 12, 0.05);
    assert_contains(run("inkstep sim ell.obj").errors, "ell.obj:19:2: warning: points, lines");
    assert_refused("ell.obj --set solid.group=none", "no faces in that group");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stl_is_read_as_text_or_binary),
        cmocka_unit_test(damaged_files_are_refused_with_their_place),
        cmocka_unit_test(obj_has_concave_polygons_negative_indices_and_groups),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
