/* Input that breaks naive kriging, input that is refused, and memory that runs out. */
#include "support/allocation.h"
#include "support/scene.h"

#include <math.h>
#include <stdlib.h>

#define TICK 0x1p-16 /* metres, at a spacing of 1 */

static const drumlin_grid around = {-160, -160, 5, 65, 65};

static void assert_between(const float *heights, double low, double high)
{
    for (size_t i = 0; i < around.width * around.height; i++) {
        assert_at_most(low, heights[i]);
        assert_at_most(heights[i], high);
    }
}

static void no_points_give_level_ground(void **state)
{
    drumlin_settings settings = drumlin_settings_default(1);
    settings.base = 12.5;
    drumlin_soup *soup = soup_of(&settings, NULL, 0);
    const drumlin_terrain terrain = {.engine = *state, .soup = soup};
    float *heights = bake_soup(*state, soup, around);
    assert_between(heights, 12.5, 12.5);
    double height;
    drumlin_point normal;
    assert_int_equal(drumlin_terrain_probe(&terrain, &(drumlin_xy){3, 4}, 1, &height, &normal),
                     DRUMLIN_OK);
    assert_true(height == 12.5 && normal.x == 0 && normal.y == 0 && normal.z == 1);
    assert_int_equal(drumlin_terrain_probe(&terrain, NULL, 0, NULL, NULL), DRUMLIN_OK);
    assert_int_equal(drumlin_terrain_grid(&terrain, &(drumlin_grid){.stride = 1}, NULL),
                     DRUMLIN_OK);
    free(heights);
    drumlin_soup_destroy(soup);
}

static void one_point_is_a_hill_as_wide_as_the_range(void **state)
{
    drumlin_soup *soup = soup_of(NULL, &(drumlin_point){0, 0, 40}, 1);
    float *heights = bake_soup(*state, soup, (drumlin_grid){0, 0, 1, 200, 1});
    assert_at_most(fabsf(heights[0] - 40), 1e-4);
    assert_at_most(fabs(heights[64] - 40 * 0.20703125), 0.01);
    for (int i = 1; i < 200; i++)
        assert_true(i < 120 ? heights[i] < heights[i - 1] : i < 128 || heights[i] == 0);
    free(heights);
    drumlin_soup_destroy(soup);
}

static void coincident_points_count_as_their_mean(void **state)
{
    const drumlin_point points[] = {{5, 5, 10}, {5, 5, 20}, {5 + TICK / 4, 5, 60}, {40, 0, 8}};
    const drumlin_point merged[] = {{5, 5, 30}, {40, 0, 8}};
    drumlin_soup *soup = soup_of(NULL, points, 4), *same = soup_of(NULL, merged, 2);
    float *heights = bake_soup(*state, soup, around), *expected = bake_soup(*state, same, around);
    assert_memory_equal(heights, expected, around.width * around.height * sizeof *heights);
    free(heights);
    free(expected);
    drumlin_soup_destroy(soup);
    drumlin_soup_destroy(same);
}

/* Each pair is a cliff of 35 m between neighbouring ticks. The ground around swings by less than
 * that, or by about ten times that if it is smooth, as it does in one global system. */
static void nearly_coincident_points_are_all_met(void **state)
{
    struct scene *scene = scene_make(SCENE_SPARSE, 4);
    for (size_t i = 0; i < 30; i++) {
        drumlin_point *point = &scene->points[i];
        *point = (drumlin_point){round(point->x), round(point->y), 0};
        scene->points[scene->count++] = (drumlin_point){point->x + TICK, point->y, 35};
    }
    const drumlin_settings settings[] = {
        drumlin_settings_default(1), {1, 0, 128, 128, 320, 1}, {1, 0, 4096, 4096, 10240, 1}};
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        drumlin_soup *soup = soup_of(&settings[i], scene->points, scene->count);
        assert_at_most(largest_miss(*state, soup, scene->points, scene->count), 0.001);
        float *heights = bake_soup(*state, soup, around);
        const double swing = 35 * (settings[i].smoothness > 0 ? 12 : 1);
        assert_between(heights, -swing, 35 + swing);
        free(heights);
        drumlin_soup_destroy(soup);
    }
    free(scene);
}

/* The line lies on an edge of cells of every size. */
static void collinear_points_make_a_symmetric_ridge(void **state)
{
    drumlin_point points[257];
    for (int i = 0; i < 257; i++)
        points[i] = (drumlin_point){i - 128, 0, 20};
    drumlin_soup *soup = soup_of(NULL, points, 257);
    assert_at_most(largest_miss(*state, soup, points, 257), 0.001);
    float *heights = bake_soup(*state, soup, around);
    assert_between(heights, -0.2, 20.2);
    for (size_t j = 0; j < 32; j++)
        for (size_t i = 0; i < 65; i++)
            assert_at_most(fabsf(heights[j * 65 + i] - heights[(64 - j) * 65 + i]), 0.2);
    free(heights);
    drumlin_soup_destroy(soup);
}

/* A shift by whole pages keeps the lattice, so nothing may change at all. */
static void map_coordinates_lose_nothing(void **state)
{
    const int64_t shifts[][2] = {{500224, 5400064}, {-19999488, 19999488}};
    struct scene *scene = scene_make(SCENE_FIELD, 6), moved = *scene;
    for (size_t i = 0; i < scene->count; i++) {
        scene->points[i].x = TICK * round(scene->points[i].x / TICK);
        scene->points[i].y = TICK * round(scene->points[i].y / TICK);
    }
    float *expected = bake_scene(*state, NULL, scene, around);
    for (size_t s = 0; s < 2; s++) {
        const drumlin_transform shift = {
            {1, 1, 1}, 0, {(double)shifts[s][0], (double)shifts[s][1], 0}};
        drumlin_transform_apply(&shift, scene->points, scene->count, moved.points);
        drumlin_grid grid = around;
        grid.i += shifts[s][0];
        grid.j += shifts[s][1];
        float *heights = bake_scene(*state, NULL, &moved, grid);
        assert_memory_equal(heights, expected, around.width * around.height * sizeof *heights);
        free(heights);
    }
    free(expected);
    free(scene);
}

static void the_corners_of_the_world_work_at_any_spacing(void **state)
{
    const drumlin_point corners[] = {{-DRUMLIN_MAX_XY, -DRUMLIN_MAX_XY, -DRUMLIN_MAX_Z},
                                     {DRUMLIN_MAX_XY, DRUMLIN_MAX_XY, DRUMLIN_MAX_Z}};
    const drumlin_settings settings[] = {
        drumlin_settings_default(0.001), drumlin_settings_default(10000), {1, 0, 1, 1, 2.5, 0}};
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        drumlin_soup *soup = soup_of(&settings[i], corners, 2);
        assert_at_most(largest_miss(*state, soup, corners, 2), 0.001);
        drumlin_soup_destroy(soup);
    }
}

static void a_hundred_thousand_points_in_a_square_metre_cost_little(void **state)
{
    enum { COUNT = 100000 };
    static drumlin_point points[COUNT];
    uint64_t seed = 8;
    for (size_t i = 0; i < COUNT; i++) {
        drumlin_xy at;
        random_places(&seed, 0.5, &at, 1);
        points[i] = (drumlin_point){at.x, at.y, 10 + at.x};
    }
    const uint64_t flops = drumlin_engine_counters(*state).flops;
    drumlin_soup *soup = soup_of(NULL, points, COUNT);
    float *heights = bake_soup(*state, soup, around);
    assert_between(heights, -0.1, 10.6);
    assert_at_most(largest_miss(*state, soup, points, 50), 0.01);
    assert_at_most((double)(drumlin_engine_counters(*state).flops - flops), 1e9);
    free(heights);
    drumlin_soup_destroy(soup);
}

static void impossible_settings_are_refused_by_name(void **state)
{
    (void)state;
    const struct {
        const char *field;
        drumlin_settings settings;
    } cases[] = {{"spacing", {0, 0, 128, 128, 320, 0}},   {"spacing", {NAN, 0, 128, 128, 320, 0}},
                 {"base", {1, 2e5, 128, 128, 320, 0}},    {"range", {1, 0, 0.5, 128, 320, 0}},
                 {"range", {1, 0, 5000, 5000, 2e4, 0}},   {"r0", {1, 0, 128, 10, 320, 0}},
                 {"r1", {1, 0, 128, 128, 130, 0}},        {"r1", {1, 0, 128, 128, INFINITY, 0}},
                 {"smoothness", {1, 0, 128, 128, 320, 2}}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        drumlin_fault fault;
        drumlin_soup *soup;
        assert_int_equal(drumlin_settings_check(&cases[i].settings, &fault), DRUMLIN_INVALID);
        assert_string_equal(fault.field, cases[i].field);
        assert_memory_equal(fault.reason, "must be from ", 13);
        assert_int_equal(drumlin_soup_create(&cases[i].settings, NULL, 0, &soup), DRUMLIN_INVALID);
        assert_null(soup);
    }
}

static void bad_points_and_pages_are_refused(void **state)
{
    (void)state;
    const drumlin_settings settings = drumlin_settings_default(1),
                           other = drumlin_settings_default(2);
    const drumlin_point good = {1, 2, 3};
    const drumlin_point bad[] = {{NAN, 0, 0}, {0, 3e7, 0}, {0, 0, INFINITY}, {-1, 2, 3}};
    drumlin_page *page, *edited;
    drumlin_soup *soup;
    assert_int_equal(drumlin_page_create(&settings, 0, 0, &good, 1, &page), DRUMLIN_OK);
    for (size_t i = 0; i < 3; i++)
        assert_int_equal(drumlin_soup_create(&settings, &bad[i], 1, &soup), DRUMLIN_INVALID);
    for (size_t i = 0; i < 4; i++)
        assert_int_equal(drumlin_page_edit(page, NULL, 0, &bad[i], 1, &edited), DRUMLIN_INVALID);
    assert_int_equal(drumlin_page_edit(page, &(drumlin_point){1, 2, 4}, 1, NULL, 0, &edited),
                     DRUMLIN_INVALID);
    assert_null(edited);
    const drumlin_page *twice[] = {page, page};
    assert_int_equal(drumlin_soup_join(&settings, twice, 2, &soup), DRUMLIN_INVALID);
    assert_int_equal(drumlin_soup_join(&other, twice, 1, &soup), DRUMLIN_INVALID);
    drumlin_page_destroy(page);
}

static void bad_grids_and_places_are_refused(void **state)
{
    drumlin_soup *soup = soup_of(NULL, &(drumlin_point){0, 0, 1}, 1);
    const drumlin_terrain terrain = {.engine = *state, .soup = soup};
    const drumlin_grid grids[] = {
        {0, 0, 0, 2, 2}, {INT64_MIN, 0, 1, 2, 2}, {0, 0, INT64_MAX, 2, 2}};
    const drumlin_xy places[] = {{NAN, 0}, {0, -INFINITY}, {1e30, 0}};
    for (size_t i = 0; i < 3; i++) {
        assert_int_equal(drumlin_terrain_grid(&terrain, &grids[i], (float[4]){0}), DRUMLIN_INVALID);
        assert_int_equal(drumlin_terrain_probe(&terrain, &places[i], 1, &(double){0}, NULL),
                         DRUMLIN_INVALID);
    }
    drumlin_soup_destroy(soup);
}

static void ignore_mark(void *context, drumlin_box area)
{
    (void)context;
    (void)area;
}

/* Calls every function that allocates. The scene's first point is in page (0, 0). */
static drumlin_error use_everything(const struct scene *scene)
{
    const drumlin_settings settings = {1, 0, 16, 9, 18, 0};
    drumlin_engine *engine = NULL;
    drumlin_page *page = NULL;
    drumlin_soup *before = NULL, *after = NULL, *joined = NULL;
    drumlin_error error = drumlin_engine_create(2, 1 << 16, &engine);
    if (!error)
        error = drumlin_page_create(&settings, 0, 0, scene->points, 1, &page);
    if (!error)
        error = drumlin_soup_join(&settings, &(const drumlin_page *){page}, 1, &joined);
    if (!error)
        error = drumlin_soup_create(&settings, scene->points + 1, scene->count - 1, &before);
    if (!error)
        error = drumlin_soup_create(&settings, scene->points, scene->count, &after);
    if (!error)
        error = drumlin_soup_compare(before, after, scene->points, 1, ignore_mark, NULL);
    const drumlin_terrain terrain = {.engine = engine, .soup = after};
    if (!error)
        error = drumlin_terrain_grid(&terrain, &(drumlin_grid){0, 0, 1, 2, 2}, (float[4]){0});
    if (!error)
        error = drumlin_terrain_probe(&terrain, &(drumlin_xy){9, 9}, 1, &(double){0}, NULL);
    drumlin_soup_destroy(joined);
    drumlin_soup_destroy(before);
    drumlin_soup_destroy(after);
    drumlin_page_destroy(page);
    drumlin_engine_destroy(engine);
    return error;
}

static void every_failed_allocation_is_reported(void **state)
{
    (void)state;
    uint64_t seed = 2;
    struct scene *scene = scene_make(SCENE_THREE, 0);
    scene_sprinkle(scene, &seed, 60, (drumlin_xy){4, 4}, 5);
    long successes = 0;
    for (bool failed = true; failed; successes++) {
        allocation_fail_after(successes);
        const drumlin_error error = use_everything(scene);
        failed = allocation_failed();
        assert_int_equal(error, failed ? DRUMLIN_NO_MEMORY : DRUMLIN_OK);
    }
    assert_true(successes > 50);
    free(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_points_give_level_ground),
        cmocka_unit_test(one_point_is_a_hill_as_wide_as_the_range),
        cmocka_unit_test(coincident_points_count_as_their_mean),
        cmocka_unit_test(nearly_coincident_points_are_all_met),
        cmocka_unit_test(collinear_points_make_a_symmetric_ridge),
        cmocka_unit_test(map_coordinates_lose_nothing),
        cmocka_unit_test(the_corners_of_the_world_work_at_any_spacing),
        cmocka_unit_test(a_hundred_thousand_points_in_a_square_metre_cost_little),
        cmocka_unit_test(impossible_settings_are_refused_by_name),
        cmocka_unit_test(bad_points_and_pages_are_refused),
        cmocka_unit_test(bad_grids_and_places_are_refused),
        cmocka_unit_test(every_failed_allocation_is_reported)};
    return cmocka_run_group_tests(tests, engine_set_up, engine_tear_down);
}
