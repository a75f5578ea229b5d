/* The filters between a grid's samples. */
#include "drumlin.h"
#include "support/unit.h"

#include <math.h>

#define SIDE 8
#define STEP 0.5
#define FIRST (-3)

static const drumlin_filter filters[] = {{DRUMLIN_FILTER_LINEAR, 0},
                                         {DRUMLIN_FILTER_BEZIER, DRUMLIN_BEZIER_SCALE},
                                         {DRUMLIN_FILTER_MONOTONE, 0}};

static drumlin_view random_view(uint64_t *seed, float heights[SIDE * SIDE])
{
    for (int i = 0; i < SIDE * SIDE; i++)
        heights[i] = (float)random_between(seed, -10, 10);
    return (drumlin_view){heights, SIDE, SIDE, FIRST, FIRST, STEP};
}

/* At least `margin` samples from the edges of such a view. */
static drumlin_xy random_place(uint64_t *seed, double margin)
{
    const double low = (FIRST + margin) * STEP, high = (FIRST + SIDE - 1 - margin) * STEP;
    const double x = random_between(seed, low, high);
    return (drumlin_xy){x, random_between(seed, low, high)};
}

static double expected_handle(const drumlin_filter *filter, double before, double after)
{
    const double smaller = fabs(before) <= fabs(after) ? before : after;
    if (filter->kind == DRUMLIN_FILTER_BEZIER)
        return smaller * filter->scale;
    return (before < 0) == (after < 0) ? smaller / 3 : 0;
}

static double expected_between(const drumlin_filter *filter, const double v[4], double t)
{
    const double u = 1 - t;
    if (filter->kind == DRUMLIN_FILTER_LINEAR)
        return u * v[1] + t * v[2];
    return u * u * u * v[1] + t * t * t * v[2] +
           3 * u * u * t * (v[1] + expected_handle(filter, v[1] - v[0], v[2] - v[1])) +
           3 * u * t * t * (v[2] - expected_handle(filter, v[2] - v[1], v[3] - v[2]));
}

static void copy_support(const drumlin_view *view, drumlin_rect support, float copy[16])
{
    for (int i = 0; i < 16; i++)
        copy[i] = view->heights[(support.y0 - FIRST + i / 4) * SIDE + support.x0 - FIRST + i % 4];
}

static void filters_follow_their_definitions_from_the_support_alone(void **state)
{
    uint64_t seed = 1;
    (void)state;
    for (int round = 0; round < 3000; round++) {
        float heights[SIDE * SIDE], s[16];
        const drumlin_view view = random_view(&seed, heights);
        const drumlin_xy place = random_place(&seed, 1);
        const drumlin_rect support = drumlin_sample_support(STEP, place);
        drumlin_filter filter = filters[round % 3];
        filter.scale = random_between(&seed, 0, 1);
        copy_support(&view, support, s);
        double column[4];
        for (size_t j = 0; j < 4; j++) {
            const double row[] = {s[4 * j], s[4 * j + 1], s[4 * j + 2], s[4 * j + 3]};
            column[j] = expected_between(&filter, row, place.x / STEP - (double)support.x0 - 1);
        }
        const double y = place.y / STEP - (double)support.y0 - 1;
        const drumlin_view window = {s, 4, 4, support.x0, support.y0, STEP};
        drumlin_point normal, windowed;
        const double height = drumlin_sample(&view, &filter, place, &normal);
        assert_at_most(fabs(height - expected_between(&filter, column, y)), 1e-12);
        assert_true(drumlin_sample(&window, &filter, place, &windowed) == height);
        assert_memory_equal(&normal, &windowed, sizeof normal);
    }
}

static void every_sample_is_met_exactly(void **state)
{
    uint64_t seed = 2;
    float heights[SIDE * SIDE];
    const drumlin_view view = random_view(&seed, heights);
    (void)state;
    heights[SIDE * SIDE - 1] = 1e-20F;
    for (int f = 0; f < 3; f++)
        for (int y = 0; y < SIDE; y++)
            for (int x = 0; x < SIDE; x++) {
                const drumlin_xy place = {(FIRST + x) * STEP, (FIRST + y) * STEP};
                assert_true(drumlin_sample(&view, &filters[f], place, NULL) ==
                            heights[y * SIDE + x]);
            }
}

static void normals_match_the_slope_of_the_heights(void **state)
{
    const double step = 1e-7;
    uint64_t seed = 3;
    (void)state;
    for (int round = 0; round < 3000; round++) {
        float heights[SIDE * SIDE];
        const drumlin_view view = random_view(&seed, heights);
        const drumlin_xy at = random_place(&seed, -1);
        const drumlin_xy places[] = {at, {at.x + step, at.y}, {at.x, at.y + step}};
        double z[3];
        drumlin_point n[3];
        drumlin_sample_many(&view, &filters[round % 3], places, 3, z, n);
        assert_at_most(fabs((z[1] - z[0]) / step + n[0].x / n[0].z), 1e-4);
        assert_at_most(fabs((z[2] - z[0]) / step + n[0].y / n[0].z), 1e-4);
        assert_at_most(fabs(hypot(hypot(n[0].x, n[0].y), n[0].z) - 1), 1e-12);
    }
}

static void flat_ground_beside_a_cliff_stays_flat(void **state)
{
    const float heights[] = {3.3F, 3.3F, 3.3F, 90, 90, 90};
    const drumlin_view view = {heights, 6, 1, 0, 0, 1};
    (void)state;
    for (int i = 0; i < 3 * 40; i++) {
        const double x = i % 40 / 20.0;
        assert_true(drumlin_sample(&view, &filters[i / 40], (drumlin_xy){x, 0}, NULL) == 3.3F);
        assert_true(drumlin_sample(&view, &filters[i / 40], (drumlin_xy){5 - x, 0}, NULL) == 90);
    }
}

static void monotone_keeps_a_ramp_straight_to_the_edges(void **state)
{
    uint64_t seed = 4;
    float heights[SIDE * SIDE];
    const drumlin_view view = {heights, SIDE, SIDE, FIRST, FIRST, STEP};
    (void)state;
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            heights[y * SIDE + x] = (float)((3 * (x + FIRST) - 2 * (y + FIRST)) * STEP);
    for (int i = 0; i < 500; i++) {
        const drumlin_xy at = i ? random_place(&seed, 0) : (drumlin_xy){2, 2};
        drumlin_point n;
        assert_at_most(fabs(drumlin_sample(&view, &filters[2], at, &n) - 3 * at.x + 2 * at.y),
                       1e-12);
        assert_at_most(hypot(n.x / n.z + 3, n.y / n.z - 2), 1e-12);
    }
}

static void monotone_never_overshoots(void **state)
{
    uint64_t seed = 5;
    (void)state;
    for (int round = 0; round < 5000; round++) {
        float heights[SIDE * SIDE], s[16];
        const drumlin_view view = random_view(&seed, heights);
        const drumlin_xy place = random_place(&seed, 1);
        copy_support(&view, drumlin_sample_support(STEP, place), s);
        const double height = drumlin_sample(&view, &filters[2], place, NULL);
        assert_at_most(height, fmaxf(fmaxf(s[5], s[6]), fmaxf(s[9], s[10])));
        assert_at_most(fminf(fminf(s[5], s[6]), fminf(s[9], s[10])), height);
    }
}

static void a_place_beyond_the_view_gets_its_edge(void **state)
{
    const float heights[] = {1, 2, 3, 4};
    const drumlin_view square = {heights, 2, 2, 10, 10, 1}, lone = {heights, 1, 1, 0, 0, 1};
    (void)state;
    for (int f = 0; f < 3; f++) {
        assert_true(drumlin_sample(&square, &filters[f], (drumlin_xy){-2e7, 2e7}, NULL) == 3);
        assert_at_most(
            fabs(drumlin_sample(&square, &filters[f], (drumlin_xy){10.5, 0}, NULL) - 1.5), 1e-15);
        assert_true(drumlin_sample(&lone, &filters[f], (drumlin_xy){0.3, -7}, NULL) == 1);
    }
}

static void bad_filters_are_refused(void **state)
{
    const drumlin_filter long_handles = {DRUMLIN_FILTER_BEZIER, 1.1};
    const drumlin_filter unknown = {(drumlin_filter_kind)3, 0};
    drumlin_fault fault;
    (void)state;
    for (int f = 0; f < 3; f++)
        assert_int_equal(drumlin_filter_check(&filters[f], NULL), DRUMLIN_OK);
    assert_int_equal(drumlin_filter_check(&long_handles, &fault), DRUMLIN_INVALID);
    assert_string_equal(fault.field, "scale");
    assert_int_equal(drumlin_filter_check(&unknown, &fault), DRUMLIN_INVALID);
    assert_string_equal(fault.field, "filter");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(filters_follow_their_definitions_from_the_support_alone),
        cmocka_unit_test(every_sample_is_met_exactly),
        cmocka_unit_test(normals_match_the_slope_of_the_heights),
        cmocka_unit_test(flat_ground_beside_a_cliff_stays_flat),
        cmocka_unit_test(monotone_keeps_a_ramp_straight_to_the_edges),
        cmocka_unit_test(monotone_never_overshoots),
        cmocka_unit_test(a_place_beyond_the_view_gets_its_edge),
        cmocka_unit_test(bad_filters_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
