/* The ground where splines meet each other, or themselves. */
#include "support/roads.h"
#include "support/unit.h"

#include <math.h>

/* The largest change of height in a step of `step` along a line from `from` to the north. */
static double largest_step(const drumlin_splines *splines, drumlin_xy from, double length,
                           double step)
{
    double largest = 0, last = road_height(splines, from, 0);
    for (int i = 1; i * step <= length; i++) {
        const double height = road_height(splines, (drumlin_xy){from.x, from.y + i * step}, 0);
        largest = fmax(largest, fabs(height - last));
        last = height;
    }
    return largest;
}

/* Between y = 0 at a height of 0 and y = 30 at a height of about 10. */
static void check_cliff_is_cured(const drumlin_spline *const *items, size_t count)
{
    const drumlin_xy from = {20, 0.013};
    drumlin_splines splines = {items, count, {DRUMLIN_NEAREST, 0, 0}};
    assert_true(largest_step(&splines, from, 30, 0.1) > 8);
    splines.field.blur = 2;
    const double blurred = largest_step(&splines, from, 30, 0.1);
    assert_at_most(blurred, 0.6);
    assert_at_most(fabs(road_height(&splines, (drumlin_xy){20, 12.5}, 0)), 1e-9);
    splines.field.blur = 6;
    assert_at_most(largest_step(&splines, from, 30, 0.1), blurred / 2);
    splines.field = road_fields[0];
    const double weighted = largest_step(&splines, from, 30, 0.1);
    assert_at_most(weighted, 0.2);
    splines.field.power = 2;
    assert_at_most(largest_step(&splines, from, 30, 0.1), 0.75 * weighted);
}

static void both_blends_cure_the_cliff_between_roads_and_in_a_hairpin(void **state)
{
    const drumlin_node nodes[] = {
        {.at = {-100, 0, 0}}, {.at = {150, 0, 0}}, {.at = {150, 30, 10}}, {.at = {-100, 30, 10}}};
    drumlin_spline *splines[3];
    (void)state;
    for (size_t i = 0; i < 3; i++) {
        drumlin_path path = i < 2 ? road_through(&nodes[2 * i], 2) : road_through(nodes, 4);
        path.curve = DRUMLIN_POLY;
        path.width = 100;
        splines[i] = road_build(&path);
    }
    check_cliff_is_cured((const drumlin_spline *const *)splines, 2);
    check_cliff_is_cured((const drumlin_spline *const *)splines + 2, 1);
    for (size_t i = 0; i < 3; i++)
        drumlin_spline_destroy(splines[i]);
}

static void weights_fall_with_the_power_of_the_distance(void **state)
{
    const drumlin_node nodes[] = {
        {.at = {-99, 0, 0}}, {.at = {99, 0, 0}}, {.at = {-99, 30, 1}}, {.at = {99, 30, 1}}};
    const double powers[] = {1, 2, 2.5, 4, 5, 16};
    drumlin_path low = road_through(nodes, 2), high = road_through(nodes + 2, 2);
    low.width = high.width = 20000;
    drumlin_spline *splines[] = {road_build(&low), road_build(&high)};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(powers); i++) {
        const drumlin_splines both = {
            (const drumlin_spline *const *)splines, 2, {DRUMLIN_IDW, powers[i], 0}};
        const double height = road_height(&both, (drumlin_xy){7, 10}, 0);
        assert_at_most(fabs(height * (1 + pow(2, powers[i])) - 1), 1e-4);
    }
    drumlin_spline_destroy(splines[0]);
    drumlin_spline_destroy(splines[1]);
}

/* Halves a step again and again, towards its steeper half. Only a cliff is left at the end. */
static double cliff_between(const drumlin_splines *splines, double x, double south, double north)
{
    double a = road_height(splines, (drumlin_xy){x, south}, 5);
    double b = road_height(splines, (drumlin_xy){x, north}, 5);
    while (north - south > 1e-7 && fabs(b - a) > 1e-4) {
        const double y = (south + north) / 2, height = road_height(splines, (drumlin_xy){x, y}, 5);
        if (fabs(height - a) > fabs(b - height)) {
            north = y;
            b = height;
        } else {
            south = y;
            a = height;
        }
    }
    return fabs(b - a);
}

static void tangles_are_continuous(void **state)
{
    uint64_t seed = 1;
    (void)state;
    for (int round = 0; round < 12; round++) {
        drumlin_spline *splines[2];
        for (int i = 0; i < 2; i++) {
            drumlin_node nodes[ROAD_NODES];
            drumlin_path path = road_tangled(&seed, nodes);
            path.falloff += 2;
            path.fill = false;
            splines[i] = road_build(&path);
        }
        const drumlin_splines both = {(const drumlin_spline *const *)splines, 2,
                                      road_fields[round % 2 ? 3 : 0]};
        const double x = random_between(&seed, -30, 30);
        for (int y = -70; y < 70; y++)
            assert_at_most(cliff_between(&both, x, y, y + 1), 1e-4);
        drumlin_spline_destroy(splines[0]);
        drumlin_spline_destroy(splines[1]);
    }
}

static void a_higher_priority_or_a_fill_lies_on_top(void **state)
{
    const drumlin_node under[] = {{.at = {0, -50, 2}}, {.at = {0, 50, 2}}};
    const drumlin_node over[] = {
        {.at = {-50, 0, 7}}, {.at = {50, 0, 7}}, {.at = {50, 9, 7}}, {.at = {-50, 9, 7}}};
    const drumlin_path low = road_through(under, 2);
    (void)state;
    for (int round = 0; round < 2 * FIELD_COUNT; round++) {
        drumlin_path high = road_through(over, 4);
        high.curve = DRUMLIN_POLY;
        high.priority = round % 2;
        high.closed = high.fill = !high.priority;
        drumlin_spline *splines[] = {road_build(&high), road_build(&low)};
        const drumlin_splines both = {(const drumlin_spline *const *)splines, 2,
                                      road_fields[round / 2]};
        for (int y = -4; y <= 13; y++)
            assert_at_most(fabs(road_height(&both, (drumlin_xy){0, y}, 0) - 7), 1e-12);
        assert_at_most(fabs(road_height(&both, (drumlin_xy){0, -10}, 0) - 4.5), 1e-12);
        assert_at_most(fabs(road_height(&both, (drumlin_xy){0, -16}, 0) - 2), 1e-12);
        drumlin_spline_destroy(splines[0]);
        drumlin_spline_destroy(splines[1]);
    }
}

static void wide_splines_make_a_landscape_whatever_the_ground(void **state)
{
    uint64_t seed = 2;
    drumlin_spline *splines[3];
    (void)state;
    for (int i = 0; i < 3; i++) {
        drumlin_node nodes[5];
        drumlin_path path = road_winding(&seed, nodes, 5);
        path.transform = (drumlin_transform){{10, 10, 5}, 0, {0, 400.0 * i, 100.0 * (i % 2)}};
        path.width = 400;
        splines[i] = road_build(&path);
    }
    for (int i = 0; i < 300; i++) {
        const drumlin_splines all = {(const drumlin_spline *const *)splines, 3,
                                     road_fields[i % FIELD_COUNT]};
        const drumlin_xy place = {random_between(&seed, 0, 1000), random_between(&seed, 0, 800)};
        const double height = road_height(&all, place, -1000);
        assert_true(height == road_height(&all, place, 1000));
        assert_at_most(fabs(height - 50), 100);
    }
    for (int i = 0; i < 3; i++)
        drumlin_spline_destroy(splines[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_blends_cure_the_cliff_between_roads_and_in_a_hairpin),
        cmocka_unit_test(weights_fall_with_the_power_of_the_distance),
        cmocka_unit_test(tangles_are_continuous),
        cmocka_unit_test(a_higher_priority_or_a_fill_lies_on_top),
        cmocka_unit_test(wide_splines_make_a_landscape_whatever_the_ground),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
