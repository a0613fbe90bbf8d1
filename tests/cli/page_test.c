/* The HTML preview in a real browser, judged by its pixels and its text. */
#include "support/browser.h"
#include "support/scratch.h"
#include "support/test.h"

#define MARKUP "</script><img src=x onerror=window.injected=1><!--&amp;@DATA@"

static struct browser browser;

static double evaluate_settled(const char *script)
{
    return browser_evaluate(
        &browser, scratch_format("new Promise(done => { const poll = () => requestAnimationFrame("
                                 "() => picture.ariaBusy === 'false' ? done() : poll()); poll(); })"
                                 ".then(() => %s)",
                                 script));
}

static double count_pixels(const char *color)
{
    return evaluate_settled(scratch_format(
        "new Uint32Array(picture.getContext('2d').getImageData(0, 0, picture.width, picture.height)"
        ".data.buffer).filter(pixel => [0, 1, 2].every(part => Math.abs((pixel >> 8 * part & 255) "
        "- (0x%s >> 16 - 8 * part & 255)) < 40)).length",
        color));
}

static void open_page(const char *job)
{
    if (browser.process == 0) {
        browser_start(&browser);
    }
    scratch_write("<b>.yaml", job);
    run_ok("inkstep sim '<b>.yaml' --preview page.html");
    browser_open(&browser, "page.html");
}

static void open_two_layers(void)
{
    open_page("page: {size: 60x40}\n"
              "layers:\n"
              "- {name: '" MARKUP "', color: '#00ff00', width: 1, speed: 5,\n"
              "   shapes: [{line: [[5, 5], [55, 5]]}]}\n"
              "- {name: ring, color: '#0000ff', width: 1, speed: 50,\n"
              "   shapes: [{circle: {center: [30, 25], radius: 10}}]}\n");
}

TEST(markup_in_a_name_stays_text_and_nothing_is_loaded)
{
    open_two_layers();
    assert_true(evaluate_settled("document.querySelector('.layer-name').textContent === '" MARKUP
                                 "' && document.title.startsWith('<b>.yaml')") == 1);
    assert_true(evaluate_settled("'injected' in window || !!document.querySelector('img, b')") ==
                0);
    assert_int_equal(browser.loads, 0);
    assert_int_equal(browser.exceptions, 0);
}

TEST(keys_switch_layers_travel_and_speed)
{
    open_two_layers();
    const double ring = count_pixels("0000ff");
    assert_true(ring > 1000);
    /* Their areas are 50.8 and 62.8 square mm. */
    assert_near(count_pixels("00ff00") / ring, 50.8 / 62.8, 0.08);
    browser_press(&browser, "1");
    assert_near(count_pixels("00ff00"), 0, 0);
    assert_near(count_pixels("0000ff"), ring, 0.01 * ring);
    browser_press(&browser, "1");

    const double paper = count_pixels("ffffff");
    browser_press(&browser, "t");
    assert_true(count_pixels("ffffff") > paper + 300);

    browser_press(&browser, "s");
    assert_near(count_pixels("0000ff") + count_pixels("00ff00"), 0, 0);
    assert_true(count_pixels("482173") > 0.6 * ring);
    assert_true(count_pixels("f0a818") > 0.6 * ring);
    assert_int_equal(browser.exceptions, 0);
}

TEST(time_can_be_scrubbed_and_played)
{
    open_two_layers();
    const double line = count_pixels("00ff00");
    const double ring = count_pixels("0000ff");
    browser_press(&browser, "Home");
    assert_near(count_pixels("00ff00"), 0, 0);
    /* The line takes 10 s, and starts after about half a second. */
    evaluate_settled("(time.value = 5.5, time.dispatchEvent(new Event('input')))");
    assert_near(count_pixels("00ff00") / line, 0.5, 0.04);
    assert_near(count_pixels("0000ff"), 0, 0);
    assert_true(evaluate_settled("/^pen down at .*, 5.00 mm, 5 mm.s/.test(readout.textContent)") ==
                1);
    evaluate_settled("rate.value = 30");
    browser_press(&browser, " ");
    assert_near(count_pixels("0000ff"), ring, 0.05 * ring);
    assert_true(evaluate_settled("time.max - time.value < 1e-6 && play.textContent === 'Play'") ==
                1);
    assert_int_equal(browser.exceptions, 0);
}

TEST(close_up_the_steps_show_against_the_curve)
{
    open_two_layers();
    assert_near(count_pixels("d6336c"), 0, 0);
    browser_press(&browser, "e");
    const double curve = count_pixels("d6336c");
    assert_true(curve > 300);
    assert_true(count_pixels("22262c") > 500);
    for (int count = 0; count < 14; count++) {
        browser_press(&browser, count % 2 == 0 ? "ArrowUp" : "ArrowLeft");
        browser_press(&browser, "ArrowUp");
    }
    assert_true(count_pixels("d6336c") != curve);
    assert_true(evaluate_settled("/for the whole plot/.test(document.body.innerText)") == 1);
    assert_int_equal(browser.exceptions, 0);
}

TEST(a_long_plot_says_how_far_its_steps_are_included)
{
    open_page("layers: [{passes: 70, shapes: [{circle: {center: [110, 110], radius: 100}}]}]");
    assert_true(evaluate_settled("/only for the first [0-9:]+ of/.test(document.body.innerText)") ==
                1);
    assert_int_equal(browser.exceptions, 0);
}

static int stop_browser(void **state)
{
    (void)state;
    browser_stop(&browser);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(markup_in_a_name_stays_text_and_nothing_is_loaded),
        cmocka_unit_test(keys_switch_layers_travel_and_speed),
        cmocka_unit_test(time_can_be_scrubbed_and_played),
        cmocka_unit_test(close_up_the_steps_show_against_the_curve),
        cmocka_unit_test(a_long_plot_says_how_far_its_steps_are_included),
    };
    return cmocka_run_group_tests(tests, NULL, stop_browser);
}
