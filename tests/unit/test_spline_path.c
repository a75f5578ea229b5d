/* Which paths are refused, what becomes of odd ones, and paths as control points. */
#include "support/allocation.h"
#include "support/roads.h"
#include "support/unit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void check_refused(drumlin_path path, const char *field, size_t index, const char *words)
{
    drumlin_fault fault;
    drumlin_spline *spline;
    size_t count;
    assert_int_equal(drumlin_path_check(&path, 1, &fault), DRUMLIN_INVALID);
    assert_string_equal(fault.field, field);
    assert_int_equal(fault.index, index);
    if (!strstr(fault.reason, words))
        fail_msg("\"%s\" lacks \"%s\"", fault.reason, words);
    assert_int_equal(drumlin_spline_create(&path, 1, &spline), DRUMLIN_INVALID);
    assert_null(spline);
    assert_int_equal(drumlin_path_points(&path, 1, NULL, 0, &count), DRUMLIN_INVALID);
}

static void bad_nodes_are_refused_by_index(void **state)
{
    const struct {
        drumlin_node node;
        size_t index;
        const char *words;
    } cases[] = {
        {{.at = {20, 0, 0}, .tilt = 89.9}, 2, "tilt from -75 to 75"},
        {{.at = {20, 0, 0}, .tilt = NAN}, 2, "tilt"},
        {{.at = {20, 0, 0}, .width = -1, .has_width = true}, 2, "width from 0"},
        {{.at = {20, 0, 0}, .in = {INFINITY, 0, 0}, .has_in = true}, 2, "handle"},
        {{.at = {20, 0, 0}, .in = {0, 0, -5}, .has_in = true}, 1, "steeper than 75"},
        {{.at = {10, 0, 30}}, 1, "steeper than 75"},
        {{.at = {NAN, 0, 0}}, 2, "outside the world"},
        {{.at = {3e7, 0, 0}}, 1, "leaves the world"},
        {{.at = {5e5, 0, 0}}, DRUMLIN_NO_INDEX, "longer than 400000"},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const drumlin_node nodes[] = {{.at = {0, 0, 0}}, {.at = {10, 0, 0}}, cases[i].node};
        drumlin_path path = road_through(nodes, 3);
        path.curve = DRUMLIN_BEZIER;
        check_refused(path, "nodes", cases[i].index, cases[i].words);
    }
}

static void bad_paths_are_refused_by_field(void **state)
{
    const drumlin_node nodes[] = {{.tilt = 60}, {.tilt = 60}, {.at = {10, 0, 0}}};
    drumlin_path paths[7];
    (void)state;
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        paths[i] = road_through(nodes, 3);
    paths[0].width = NAN;
    paths[1].falloff = -1;
    paths[2].fill = true;
    paths[3].curve = (drumlin_curve)3;
    paths[4].effect = (drumlin_effect)3;
    paths[5].transform.scale.y = 0;
    paths[6].transform.scale.z = 10;
    check_refused(paths[0], "width", DRUMLIN_NO_INDEX, "from 0 to 65536");
    check_refused(paths[1], "falloff", DRUMLIN_NO_INDEX, "from 0 to 65536");
    check_refused(paths[2], "fill", DRUMLIN_NO_INDEX, "closed");
    check_refused(paths[3], "curve", DRUMLIN_NO_INDEX, "bezier");
    check_refused(paths[4], "effect", DRUMLIN_NO_INDEX, "raise");
    check_refused(paths[5], "transform", DRUMLIN_NO_INDEX, "scale");
    check_refused(paths[6], "nodes", 0, "transform tilts");
    check_refused(road_through(nodes, 1), "nodes", DRUMLIN_NO_INDEX, "from 2 to 10000");
    check_refused(road_through(nodes, 2), "nodes", DRUMLIN_NO_INDEX, "two different places");
}

static void bad_fields_are_refused(void **state)
{
    const struct {
        drumlin_field field;
        const char *name;
    } cases[] = {{{DRUMLIN_IDW, 0.5, 0}, "power"},
                 {{DRUMLIN_IDW, NAN, 0}, "power"},
                 {{DRUMLIN_NEAREST, 4, -1}, "blur"},
                 {{(drumlin_blend)2, 4, 0}, "blend"}};
    drumlin_fault fault;
    (void)state;
    for (size_t i = 0; i < FIELD_COUNT; i++)
        assert_int_equal(drumlin_field_check(&road_fields[i], 1, NULL), DRUMLIN_OK);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(drumlin_field_check(&cases[i].field, 1, &fault), DRUMLIN_INVALID);
        assert_string_equal(fault.field, cases[i].name);
    }
}

static void the_cost_of_a_sample_is_bounded(void **state)
{
    static drumlin_node nodes[DRUMLIN_MAX_NODES];
    uint64_t seed = 1;
    drumlin_path path = road_winding(&seed, nodes, DRUMLIN_MAX_NODES);
    (void)state;
    assert_int_equal(drumlin_path_check(&path, 1, NULL), DRUMLIN_OK);
    path.count = 1000;
    path.width = 60000;
    check_refused(path, "width", DRUMLIN_NO_INDEX, "8192 surfels");
    path.width = 8;
    path.closed = path.fill = true;
    path.curve = DRUMLIN_POLY;
    path.count = 4000;
    check_refused(path, "fill", DRUMLIN_NO_INDEX, "level nodes");
}

static void repeated_nodes_count_as_one(void **state)
{
    uint64_t seed = 2;
    (void)state;
    for (int round = 0; round < 12; round++) {
        drumlin_node nodes[ROAD_NODES], doubled[2 * ROAD_NODES + 1];
        drumlin_path path = road_tangled(&seed, nodes);
        drumlin_spline *plain = road_build(&path);
        for (size_t i = 0; i < COUNT_OF(doubled); i++)
            doubled[i] = nodes[i / 2 % ROAD_NODES];
        path.nodes = doubled;
        path.count = COUNT_OF(doubled) - !path.closed;
        drumlin_spline *repeated = road_build(&path);
        for (int i = 0; i < 50; i++) {
            const drumlin_xy at = {random_between(&seed, -50, 50), random_between(&seed, -50, 50)};
            assert_true(road_height_alone(plain, road_fields[0], at, 1) ==
                        road_height_alone(repeated, road_fields[0], at, 1));
        }
        drumlin_spline_destroy(plain);
        drumlin_spline_destroy(repeated);
    }
}

/* On a lattice of 3 x 2 x 2 places, so that nodes repeat, stack up and double back. */
static drumlin_point lattice_point(uint64_t *seed, double size)
{
    drumlin_point point;
    point.x = size * floor(random_between(seed, -1, 2));
    point.y = size * floor(random_between(seed, 0, 1.5));
    point.z = size / 4 * floor(random_between(seed, 0, 1.3));
    return point;
}

static void degenerate_paths_are_sound_or_refused(void **state)
{
    uint64_t seed = 3;
    int sound = 0, refused = 0;
    (void)state;
    for (int round = 0; round < 300; round++) {
        const double size = round % 7 ? 8 : 0.01;
        drumlin_node nodes[4];
        for (int i = 0; i < 4; i++) {
            nodes[i] = (drumlin_node){.at = lattice_point(&seed, size), .has_out = round % 2};
            nodes[i].out = lattice_point(&seed, size);
            nodes[i].tilt = round % 11 ? 0 : DRUMLIN_MAX_TILT;
        }
        drumlin_path path = road_through(nodes, 4);
        drumlin_fault fault;
        path.curve = (drumlin_curve)(round % 3);
        path.closed = path.fill = round % 4 == 0;
        if (drumlin_path_check(&path, 1, &fault)) {
            assert_true(strstr(fault.reason, "steeper") || strstr(fault.reason, "two different"));
            refused++;
            continue;
        }
        drumlin_spline *spline = road_build(&path);
        const drumlin_splines alone = {(const drumlin_spline *const *)&spline, 1,
                                       road_fields[round % FIELD_COUNT]};
        float *heights = road_grid(&alone, (drumlin_grid){-24, -24, 4, 12, 12});
        for (int i = 0; i < 144; i++)
            assert_at_most(fabsf(heights[i]), round % 11 ? 12 : 35);
        sound++;
        free(heights);
        drumlin_spline_destroy(spline);
    }
    assert_true(sound > 100 && refused > 30);
}

static double gap(drumlin_point a, drumlin_point b)
{
    return hypot(hypot(a.x - b.x, a.y - b.y), a.z - b.z);
}

/* A ternary search, which suits a span that bends gently. */
static double gap_to_span(const drumlin_path *path, size_t span, drumlin_point point)
{
    double low = 0, high = 1;
    while (high - low > 1e-5) {
        const double a = (2 * low + high) / 3, b = (low + 2 * high) / 3;
        if (gap(road_reference(path, span, a), point) < gap(road_reference(path, span, b), point))
            high = b;
        else
            low = a;
    }
    return gap(road_reference(path, span, low), point);
}

static void points_follow_the_curve_through_every_node(void **state)
{
    uint64_t seed = 4;
    (void)state;
    for (int round = 0; round < 6; round++) {
        const double spacing = round < 3 ? 1 : 3;
        drumlin_node nodes[ROAD_NODES];
        drumlin_point points[400];
        drumlin_path path = road_winding(&seed, nodes, ROAD_NODES);
        size_t count, again, passed = 0;
        path.curve = (drumlin_curve)(round % 3);
        assert_int_equal(drumlin_path_points(&path, spacing, NULL, 0, &count), DRUMLIN_OK);
        assert_int_equal(drumlin_path_points(&path, spacing, points, 400, &again), DRUMLIN_OK);
        assert_int_equal(count, again);
        for (size_t i = 0; i < count; i++) {
            passed += gap(points[i], nodes[passed].at) == 0;
            if (passed >= 2 && passed + 2 <= ROAD_NODES)
                assert_at_most(gap_to_span(&path, passed - 1, points[i]), 0.02);
            if (i > 0)
                assert_at_most(
                    fabs(hypot(points[i].x - points[i - 1].x, points[i].y - points[i - 1].y) /
                             spacing -
                         0.9),
                    0.11);
        }
        assert_int_equal(passed, ROAD_NODES);
    }
}

/* A ridge 25 m above the base height. */
static void kriged_ground_meets_the_curve_between_its_points(void **state)
{
    const drumlin_settings settings = drumlin_settings_default(1);
    uint64_t seed = 6;
    drumlin_node nodes[4];
    drumlin_point points[200];
    const drumlin_path path = road_winding(&seed, nodes, 4);
    drumlin_engine *engine;
    drumlin_soup *soup;
    size_t count;
    (void)state;
    for (int i = 0; i < 4; i++)
        nodes[i].at.z += 25;
    assert_int_equal(drumlin_path_points(&path, 1, points, 200, &count), DRUMLIN_OK);
    assert_int_equal(drumlin_soup_create(&settings, points, count, &soup), DRUMLIN_OK);
    assert_int_equal(drumlin_engine_create(1, 1 << 24, &engine), DRUMLIN_OK);
    const drumlin_terrain terrain = {.engine = engine, .soup = soup};
    for (int i = 0; i < 40; i++) {
        const drumlin_point on = road_reference(&path, 1, random_between(&seed, 0, 1));
        double height;
        assert_int_equal(
            drumlin_terrain_probe(&terrain, &(drumlin_xy){on.x, on.y}, 1, &height, NULL),
            DRUMLIN_OK);
        assert_at_most(fabs(height - on.z), 0.02);
    }
    drumlin_engine_destroy(engine);
    drumlin_soup_destroy(soup);
}

static void a_closed_path_gives_no_point_twice(void **state)
{
    const drumlin_node nodes[] = {{.at = {0, 0, 1}}, {.at = {3, 0, 1}}, {.at = {3, 4, 1}}};
    drumlin_path path = road_through(nodes, 3);
    drumlin_point points[5];
    size_t count;
    (void)state;
    path.curve = DRUMLIN_POLY;
    path.closed = true;
    assert_int_equal(drumlin_path_points(&path, 1, points, 5, &count), DRUMLIN_OK);
    assert_int_equal(count, 12);
    assert_at_most(gap(points[4], (drumlin_point){3, 1, 1}), 1e-12);
}

static drumlin_error use_everything(const drumlin_path *path)
{
    drumlin_spline *spline = NULL;
    const drumlin_splines alone = {(const drumlin_spline *const *)&spline, 1, road_fields[0]};
    size_t count;
    float sample = 0;
    double height = 0;
    drumlin_error error = drumlin_path_check(path, 1, NULL);
    if (!error)
        error = drumlin_path_points(path, 1, NULL, 0, &count);
    if (!error)
        error = drumlin_spline_create(path, 1, &spline);
    if (!error)
        error = drumlin_splines_grid(&alone, &(drumlin_grid){0, 0, 1, 1, 1}, &sample);
    if (!error)
        error = drumlin_splines_probe(&alone, &(drumlin_xy){0, 0}, 1, &height, NULL);
    if (!error)
        assert_in_range(drumlin_spline_bytes(spline), 1000, 100000);
    drumlin_spline_destroy(spline);
    return error;
}

static void failed_allocations_are_reported_and_leak_nothing(void **state)
{
    uint64_t seed = 5;
    drumlin_node nodes[4];
    const drumlin_path path = road_winding(&seed, nodes, 4);
    long successes = 0;
    (void)state;
    for (bool failed = true; failed; successes++) {
        allocation_fail_after(successes);
        const drumlin_error error = use_everything(&path);
        failed = allocation_failed();
        assert_int_equal(error, failed ? DRUMLIN_NO_MEMORY : DRUMLIN_OK);
    }
    assert_true(successes > 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_nodes_are_refused_by_index),
        cmocka_unit_test(bad_paths_are_refused_by_field),
        cmocka_unit_test(bad_fields_are_refused),
        cmocka_unit_test(the_cost_of_a_sample_is_bounded),
        cmocka_unit_test(repeated_nodes_count_as_one),
        cmocka_unit_test(degenerate_paths_are_sound_or_refused),
        cmocka_unit_test(points_follow_the_curve_through_every_node),
        cmocka_unit_test(kriged_ground_meets_the_curve_between_its_points),
        cmocka_unit_test(a_closed_path_gives_no_point_twice),
        cmocka_unit_test(failed_allocations_are_reported_and_leak_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
