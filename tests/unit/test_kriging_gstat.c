/* The engine against gstat, through the values that data/gstat.R records. */
#include "support/scene.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* From Debian's python-matplotlib-data: a zip archive whose first member is the elevations. */
#define ARCHIVE "/usr/share/matplotlib/mpl-data/sample_data/jacksboro_fault_dem.npz"
#define NODES 342
#define POINTS 10000

/* That member, on a little-endian machine. */
struct elevation_model {
    char header[80];
    int16_t heights[344][403];
};

/* Reads up to three numbers from each line that starts with `key`. */
static size_t read_records(const char *key, drumlin_point *records)
{
    FILE *file = fopen(TEST_DATA "/gstat.txt", "r");
    assert_non_null(file);
    size_t count = 0;
    for (char line[200]; fgets(line, sizeof line, file);) {
        if (strncmp(line, key, strlen(key)) != 0)
            continue;
        char *rest = line + strlen(key);
        records[count].x = strtod(rest, &rest);
        records[count].y = strtod(rest, &rest);
        records[count++].z = strtod(rest, &rest);
    }
    fclose(file);
    assert_true(count > 0);
    return count;
}

static void read_model(struct elevation_model *model)
{
    static unsigned char zip[1 << 18];
    FILE *file = fopen(ARCHIVE, "rb");
    assert_non_null(file);
    const size_t size = fread(zip, 1, sizeof zip, file);
    fclose(file);
    const size_t start = 30U + zip[26] + zip[28]; /* past the header, its name and its extras */
    z_stream stream = {.next_in = zip + start,
                       .avail_in = (uInt)(size - start),
                       .next_out = (Bytef *)model,
                       .avail_out = sizeof *model};
    assert_int_equal(inflateInit2(&stream, -MAX_WBITS), Z_OK);
    assert_int_equal(inflate(&stream, Z_FINISH), Z_STREAM_END);
    assert_int_equal(stream.avail_out, 0);
    inflateEnd(&stream);
}

static void draw_points(const struct elevation_model *model, drumlin_point *points)
{
    bool drawn[NODES][NODES] = {0};
    int64_t state = 1;
    for (size_t count = 0; count < POINTS;) {
        state = state * 16807 % 2147483647;
        const int i = (int)(state % NODES), j = (int)(state / NODES % NODES);
        if (!drawn[j][i])
            points[count++] = (drumlin_point){3 * i, 3 * j, model->heights[j][i]};
        drawn[j][i] = true;
    }
}

static void real_ground_is_as_accurate_as_with_32_neighbours(void **state)
{
    static struct elevation_model model;
    static drumlin_point points[POINTS], records[SCENE_CAPACITY];
    read_model(&model);
    draw_points(&model, points);
    for (size_t r = 0, count = read_records("rmse", records); r < count; r++) {
        const size_t side = NODES / 2;
        drumlin_settings settings = drumlin_settings_default(1);
        settings.base = records[r].x;
        drumlin_soup *soup = soup_of(&settings, points, POINTS);
        float *heights = bake_soup(*state, soup, (drumlin_grid){0, 0, 6, side, side});
        double sum = 0;
        for (size_t j = 0; j < side; j++)
            for (size_t i = 0; i < side; i++)
                sum += pow((double)heights[j * side + i] - model.heights[2 * j][2 * i], 2);
        const double ratio = sqrt(sum) / (double)side / records[r].y;
        print_message("base %g: %.4f times gstat's RMSE\n", settings.base, ratio);
        assert_at_most(ratio, 1.01);
        assert_at_most(largest_miss(*state, soup, points, 300), 0.001);
        free(heights);
        drumlin_soup_destroy(soup);
    }
}

static void a_sparse_scene_has_gstats_heights(void **state)
{
    static drumlin_point points[SCENE_CAPACITY], heights[SCENE_CAPACITY];
    const size_t point_count = read_records("point", points);
    const size_t height_count = read_records("height", heights);
    /* With these radii every patch holds every point in full, as gstat's one system does. */
    drumlin_soup *soup = soup_of(&(drumlin_settings){1, 10, 128, 700, 900, 0}, points, point_count);
    assert_at_most(largest_miss(*state, soup, heights, height_count), 1e-8);
    drumlin_soup_destroy(soup);
    soup = soup_of(&(drumlin_settings){1, 10, 128, 128, 320, 0}, points, point_count);
    assert_at_most(largest_miss(*state, soup, heights, height_count), 0.006 * 35);
    drumlin_soup_destroy(soup);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(real_ground_is_as_accurate_as_with_32_neighbours),
        cmocka_unit_test(a_sparse_scene_has_gstats_heights)};
    return cmocka_run_group_tests(tests, engine_set_up, engine_tear_down);
}
