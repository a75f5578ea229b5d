#include "drumlin.h"
#include "support/allocation.h"
#include "support/files.h"
#include "support/unit.h"

#include <math.h>
#include <string.h>
#include <zlib.h>

#define MODEL_PATH "/usr/share/matplotlib/mpl-data/sample_data/jacksboro_fault_dem.npz"

enum { MODEL_WIDTH = 403, MODEL_HEIGHT = 344, MODEL_RELIEF = 840 };
enum { SIDE = 40, MOST = MODEL_WIDTH * MODEL_HEIGHT };

/* A sanitizer would be slow on the whole model, so it gets the middle. */
#ifdef NDEBUG
enum { CROP_WIDTH = MODEL_WIDTH, CROP_HEIGHT = MODEL_HEIGHT };
#else
enum { CROP_WIDTH = 128, CROP_HEIGHT = 128 };
#endif

static drumlin_engine *engine;
static drumlin_settings settings;
static float heights[MOST];
static drumlin_point points[MOST];

static int start(void **state)
{
    (void)state;
    settings = drumlin_settings_default(1);
    return drumlin_engine_create(1, (size_t)16 << 20, &engine) != DRUMLIN_OK;
}

static int stop(void **state)
{
    (void)state;
    drumlin_engine_destroy(engine);
    return 0;
}

static drumlin_raster hills(drumlin_xy origin, drumlin_xy step)
{
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++)
            heights[j * SIDE + i] = (float)(20 + 10 * sin(i / 6.0) * cos(j / 9.0) + i / 4.0);
    return (drumlin_raster){heights, SIDE, SIDE, origin, step};
}

static double true_error(const drumlin_raster *raster, size_t count)
{
    static drumlin_xy places[MOST];
    static double terrain[MOST];
    for (size_t j = 0; j < raster->height; j++)
        for (size_t i = 0; i < raster->width; i++)
            places[j * raster->width + i] =
                (drumlin_xy){raster->origin.x + (double)i * raster->step.x,
                             raster->origin.y + (double)j * raster->step.y};
    const size_t samples = raster->width * raster->height;
    drumlin_soup *soup;
    assert_int_equal(drumlin_soup_create(&settings, points, count, &soup), DRUMLIN_OK);
    assert_int_equal(drumlin_terrain_probe(&(drumlin_terrain){engine, .soup = soup}, places,
                                           samples, terrain, NULL),
                     DRUMLIN_OK);
    drumlin_soup_destroy(soup);
    double worst = 0;
    for (size_t i = 0; i < samples; i++)
        worst = fmax(worst, fabs(terrain[i] - raster->heights[i]));
    return worst;
}

/* Fits, and holds the reported error against the engine. */
static drumlin_fit_result fit(const drumlin_raster *raster, double tolerance, size_t max_points)
{
    const drumlin_fit_options options = {tolerance, .max_points = max_points};
    drumlin_fit_result result;
    assert_int_equal(drumlin_fit(engine, &settings, raster, &options, points, &result, NULL),
                     DRUMLIN_OK);
    assert_true(result.count <= max_points);
    assert_at_most(fabs(result.max_error - true_error(raster, result.count)), 2e-3);
    return result;
}

/* The model's file is a zip of NumPy arrays, north row first. */
static drumlin_raster real_ground(void)
{
    static unsigned char array[256 + 2 * MODEL_WIDTH * MODEL_HEIGHT];
    struct buffer zip = file_bytes(MODEL_PATH);
    unsigned char *name = memmem(zip.data, zip.size, "elevation.npy", 13);
    assert_non_null(name);
    unsigned char *packed = name + 13 + name[-2];
    z_stream stream = {packed, (uInt)(zip.data + zip.size - (char *)packed), .next_out = array,
                       .avail_out = sizeof array};
    assert_int_equal(inflateInit2(&stream, -MAX_WBITS), Z_OK);
    assert_int_equal(inflate(&stream, Z_FINISH), Z_STREAM_END);
    inflateEnd(&stream);
    buffer_free(&zip);
    const unsigned char *values = array + 10 + array[8];
    for (size_t n = 0; n < (size_t)CROP_WIDTH * CROP_HEIGHT; n++) {
        const size_t i = (MODEL_WIDTH - CROP_WIDTH) / 2 + n % CROP_WIDTH;
        const size_t j = (MODEL_HEIGHT + CROP_HEIGHT) / 2 - 1 - n / CROP_WIDTH;
        const unsigned char *value = values + 2 * (j * MODEL_WIDTH + i);
        heights[n] = (float)(value[0] | value[1] << 8);
    }
    return (drumlin_raster){heights, CROP_WIDTH, CROP_HEIGHT, .step = {1, 1}};
}

static void real_ground_needs_few_points(void **state)
{
    (void)state;
    const drumlin_raster raster = real_ground();
    const drumlin_fit_result result = fit(&raster, 0.02 * MODEL_RELIEF, MOST);
    assert_at_most(result.max_error, 0.02 * MODEL_RELIEF);
    print_message("%zu points, max_error %.2f\n", result.count, result.max_error);
    if (raster.width * raster.height == MOST) /* the figure is the whole model's */
        assert_at_most((double)result.count / MOST, 0.06);
}

static void the_tolerance_is_met_on_and_off_the_grid(void **state)
{
    (void)state;
    static const drumlin_xy places[][2] = {{{-20, 7}, {1, 1}},
                                           {{64, -64}, {2, 2}},
                                           {{500000.5, 4000000.25}, {1, 1}},
                                           {{0, 0}, {0.3, 0.7}}};
    for (size_t i = 0; i < COUNT(places); i++) {
        const drumlin_raster raster = hills(places[i][0], places[i][1]);
        const drumlin_fit_result result = fit(&raster, 0.5, MOST);
        assert_at_most(result.max_error, 0.5);
        assert_at_most((double)result.count, 0.1 * SIDE * SIDE);
    }
}

static void a_larger_budget_gives_a_closer_fit(void **state)
{
    (void)state;
    const drumlin_raster raster = hills((drumlin_xy){0, 0}, (drumlin_xy){1, 1});
    double error = fit(&raster, 0, 1).max_error;
    for (size_t budget = 20; budget <= 80; budget *= 4) {
        const double next = fit(&raster, 0, budget).max_error;
        assert_at_most(next, error / 2);
        error = next;
    }
}

static void no_point_lands_where_there_are_no_data(void **state)
{
    (void)state;
    const drumlin_raster raster = hills((drumlin_xy){0, 0}, (drumlin_xy){1, 1});
    for (int n = 0; n < SIDE * SIDE; n++)
        if (n % SIDE < 15 || n % 7 == 0)
            heights[n] = NAN;
    const drumlin_fit_result result = fit(&raster, 0.5, MOST);
    assert_at_most(result.max_error, 0.5);
    for (size_t i = 0; i < result.count; i++)
        assert_at_most(fabs(heights[lround(points[i].y * SIDE + points[i].x)] - points[i].z), 0.5);
}

static void cliffs_noise_and_single_samples_come_to_an_end(void **state)
{
    (void)state;
    uint64_t seed = 1;
    drumlin_raster raster = {heights, 12, 12, .step = {1, 1}};
    for (int n = 0; n < 144; n++)
        heights[n] = n % 12 < 6 ? 0 : 100;
    assert_at_most(fit(&raster, 1, MOST).max_error, 1);
    raster.width = raster.height = 7;
    for (int n = 0; n < 49; n++)
        heights[n] = (float)random_between(&seed, 1, 50);
    assert_at_most(fit(&raster, 0, MOST).max_error, 1e-3);
    raster.step = (drumlin_xy){1e-7, 1e-7}; /* all in one place, for the engine */
    assert_true(fit(&raster, 1, MOST).max_error > 1);
    raster.width = raster.height = 1;
    assert_int_equal(fit(&raster, 0, MOST).count, 1);
    heights[0] = (float)settings.base;
    assert_int_equal(fit(&raster, 0, MOST).count, 0);
}

static void threads_and_caches_do_not_change_the_points(void **state)
{
    (void)state;
    static drumlin_point others[SIDE * SIDE];
    const drumlin_raster raster = hills((drumlin_xy){0, 0}, (drumlin_xy){1, 1});
    const drumlin_fit_options options = {0.5, .max_points = MOST, .background = true};
    drumlin_fit_result result;
    drumlin_engine *other;
    assert_int_equal(drumlin_engine_create(3, 0, &other), DRUMLIN_OK);
    assert_int_equal(drumlin_fit(other, &settings, &raster, &options, others, &result, NULL), 0);
    drumlin_engine_destroy(other);
    assert_int_equal(fit(&raster, 0.5, MOST).count, result.count);
    assert_memory_equal(points, others, result.count * sizeof *points);
}

static bool until_twenty_points(void *context, drumlin_fit_result so_far)
{
    *(size_t *)context += so_far.count >= 20;
    return so_far.count < 20;
}

static void the_callback_stops_it_at_once(void **state)
{
    (void)state;
    const drumlin_raster raster = hills((drumlin_xy){0, 0}, (drumlin_xy){1, 1});
    size_t refusals = 0;
    const drumlin_fit_options options = {0, MOST, false, until_twenty_points, &refusals};
    drumlin_fit_result result;
    assert_int_equal(drumlin_fit(engine, &settings, &raster, &options, points, &result, NULL),
                     DRUMLIN_STOPPED);
    assert_int_equal(refusals, 1);
}

static void bad_input_is_named(void **state)
{
    (void)state;
    const float infinite = INFINITY, one = 1;
    const struct {
        drumlin_raster raster;
        drumlin_fit_options options;
        const char *field;
    } cases[] = {
        {{&one, 0, 1, {0, 0}, {1, 1}}, {.max_points = 1}, "width"},
        {{&one, 1, 0, {0, 0}, {1, 1}}, {.max_points = 1}, "height"},
        {{&one, 1, 1, {0, 0}, {1, NAN}}, {.max_points = 1}, "step"},
        {{&one, 1, 1, {0, 0}, {1, 33}}, {.max_points = 1}, "step"},
        {{&one, 1, 1, {3e7, 0}, {1, 1}}, {.max_points = 1}, "origin"},
        {{&infinite, 1, 1, {0, 0}, {1, 1}}, {.max_points = 1}, "heights"},
        {{&one, 1, 1, {0, 0}, {1, 1}}, {-1, .max_points = 1}, "tolerance"},
        {{&one, 1, 1, {0, 0}, {1, 1}}, {.max_points = 0}, "max_points"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        drumlin_fit_result result;
        drumlin_fault fault;
        assert_int_equal(drumlin_fit(engine, &settings, &cases[i].raster, &cases[i].options, points,
                                     &result, &fault),
                         DRUMLIN_INVALID);
        assert_string_equal(fault.field, cases[i].field);
    }
}

static void a_lack_of_memory_is_reported(void **state)
{
    (void)state;
    drumlin_raster raster = hills((drumlin_xy){0.5, 0}, (drumlin_xy){1, 1});
    raster.width = raster.height = 5;
    const drumlin_fit_options options = {0, .max_points = 16};
    size_t refusals = 0;
    for (long successes = 0;; successes += 1 + successes / 16) {
        drumlin_fit_result result;
        allocation_fail_after(successes);
        const drumlin_error error =
            drumlin_fit(engine, &settings, &raster, &options, points, &result, NULL);
        if (!allocation_failed())
            break;
        /* The engine does without a cache entry that it cannot allocate. */
        assert_true(error == DRUMLIN_NO_MEMORY || error == DRUMLIN_OK);
        refusals += error == DRUMLIN_NO_MEMORY;
    }
    assert_true(refusals > 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(real_ground_needs_few_points),
        cmocka_unit_test(the_tolerance_is_met_on_and_off_the_grid),
        cmocka_unit_test(a_larger_budget_gives_a_closer_fit),
        cmocka_unit_test(no_point_lands_where_there_are_no_data),
        cmocka_unit_test(cliffs_noise_and_single_samples_come_to_an_end),
        cmocka_unit_test(threads_and_caches_do_not_change_the_points),
        cmocka_unit_test(the_callback_stops_it_at_once),
        cmocka_unit_test(bad_input_is_named),
        cmocka_unit_test(a_lack_of_memory_is_reported),
    };
    return cmocka_run_group_tests(tests, start, stop);
}
