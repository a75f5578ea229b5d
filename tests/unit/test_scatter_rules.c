/* Where instances may stand, and how place changes their radius and size. */
#include "support/meadow.h"
#include "support/unit.h"

#include <math.h>
#include <stdlib.h>

typedef double measure(drumlin_point position);

/* By the winding number, in the world. */
static bool in_region(const meadow *scene, drumlin_xy place)
{
    drumlin_point ring[MEADOW_MOST];
    for (size_t i = 0; i < scene->corners; i++)
        ring[i] = (drumlin_point){scene->region[i].x, scene->region[i].y, 0};
    drumlin_transform_apply(&scene->spec.transform, ring, scene->corners, ring);
    double angle = 0;
    for (size_t i = 0; i < scene->corners; i++) {
        const drumlin_point from = ring[i], to = ring[(i + 1) % scene->corners];
        const drumlin_xy a = {from.x - place.x, from.y - place.y};
        const drumlin_xy b = {to.x - place.x, to.y - place.y};
        angle += atan2(a.x * b.y - a.y * b.x, a.x * b.x + a.y * b.y);
    }
    return fabs(angle) > M_PI;
}

/* Counts half-metre squares. */
static double open_area(const meadow *scene)
{
    const drumlin_point origin = scene->spec.transform.translate;
    double area = 0;
    for (int j = -40; j < 40; j++)
        for (int i = -40; i < 40; i++) {
            const drumlin_xy place = {origin.x + i / 2.0, origin.y + j / 2.0};
            area += in_region(scene, place) && meadow_allows(scene, place, 0) ? 0.25 : 0;
        }
    return area;
}

static void random_meadows_keep_every_rule_and_fill_open_ground(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 40; seed++) {
        const meadow scene = meadow_random(seed);
        const crop result = meadow_plant(&scene);
        crop_assert_spaced(&result);
        double covered = 0;
        for (const drumlin_instance *it = result.all; it < result.all + result.count; it++) {
            const drumlin_xy place = {it->position.x, it->position.y};
            drumlin_point normal;
            assert_true(it->position.z == meadow_ground(&scene, place, &normal));
            assert_memory_equal(&it->normal, &normal, sizeof normal);
            assert_true(in_region(&scene, place));
            assert_true(meadow_allows(&scene, place, it->radius - scene.spec.nudge));
            covered += M_PI * it->radius * it->radius;
        }
        assert_at_most(0.45, covered / open_area(&scene));
        free(result.all);
    }
}

/* Trees stand so far apart that their survey misses the crests of the hills. */
static void spheres_clear_a_ceiling_on_the_true_ground(void **state)
{
    (void)state;
    meadow scene = meadow_square(200, 2, 2);
    scene.swell = 1.5;
    scene.solids[0] = (solid){{100, 100, 3.5}, {200, 200, 1}, 0, true};
    const crop result = meadow_plant(&scene);
    assert_true(result.count > 1000);
    for (size_t i = 0; i < result.count; i++)
        assert_at_most(result.all[i].position.z + result.all[i].radius, 2.5);
    free(result.all);
}

/* The least and the greatest value of a measure over all instances. */
static drumlin_interval extremes(const meadow *scene, measure *value_at)
{
    const crop result = meadow_plant(scene);
    drumlin_interval all = {INFINITY, -INFINITY};
    for (size_t i = 0; i < result.count; i++) {
        const double value = value_at(result.all[i].position);
        all = (drumlin_interval){fmin(all.low, value), fmax(all.high, value)};
    }
    free(result.all);
    return all;
}

static void assert_just_above(double value, double limit, double tolerance)
{
    assert_at_most(limit, value);
    assert_at_most(value, limit + tolerance);
}

static double from_middle(drumlin_point position)
{
    return fabs(position.y - 16);
}

static double height(drumlin_point position)
{
    return position.z;
}

static double from_summit(drumlin_point position)
{
    return hypot(position.x - 16, position.y - 16);
}

static void nudge_lets_grass_creep_up_to_a_wall(void **state)
{
    (void)state;
    const double nudges[] = {0, 0.2, 5};
    for (size_t i = 0; i < 6; i++) {
        meadow scene = meadow_square(32, 0.3, 0.3);
        scene.solids[0] = (solid){{16, 16, 0}, {20, 1, 2}, 0, i % 2};
        scene.spec.nudge = nudges[i / 2];
        assert_just_above(extremes(&scene, from_middle).low, 1 + fmax(0.3 - nudges[i / 2], 0),
                          0.05);
    }
}

static void grass_grows_under_an_overhang_with_headroom(void **state)
{
    (void)state;
    for (int as_mesh = 0; as_mesh < 2; as_mesh++) {
        meadow scene = meadow_square(32, 0.3, 0.3);
        scene.solids[0] = (solid){{16, 16, 3}, {20, 2, 1}, 0, as_mesh};
        scene.spec.headroom = 1.99;
        assert_just_above(extremes(&scene, from_middle).low, 0, 0.05);
        scene.spec.headroom = 2.01;
        assert_just_above(extremes(&scene, from_middle).low, 2, 0.05);
    }
}

static void instances_come_right_up_to_each_terrain_rule(void **state)
{
    (void)state;
    meadow scene = meadow_square(32, 0.3, 0.3);
    scene.road_y = 16;
    scene.road_width = 4;
    assert_just_above(extremes(&scene, from_middle).low, 0, 0.05);
    for (int margin = 0; margin < 4; margin += 3) {
        scene.spec.spline_margin = margin;
        assert_just_above(extremes(&scene, from_middle).low, 2 + margin, 0.05);
    }

    scene = meadow_square(32, 0.3, 0.3);
    scene.tilt.x = 1;
    scene.spec.height = (drumlin_interval){5, 9};
    const drumlin_interval heights = extremes(&scene, height);
    assert_just_above(heights.low, 5, 0.05);
    assert_just_above(9, heights.high, 0.05);

    scene = meadow_square(32, 0.1, 0.1);
    scene.mound = (drumlin_point){16, 16, 2};
    scene.spec.slope.low = 10;
    assert_just_above(MEADOW_MOUND_RADIUS, extremes(&scene, from_summit).high, 0.2);
}

/* The region's outline ends the ground on three sides, and something else at y = cut. Away from the
 * corners, scales must follow the distance to the nearest side. */
static void assert_fades_to_edges(meadow scene, double cut)
{
    scene.spec.edge = (drumlin_edge){3, {2, 0.5}};
    const crop result = meadow_plant(&scene);
    size_t near_cut = 0;
    for (const drumlin_instance *it = result.all; it < result.all + result.count; it++) {
        const double x = fmin(it->position.x, 32 - it->position.x);
        const double y = fmin(it->position.y, cut - it->position.y);
        if (x < 4 && y < 4)
            continue;
        const double nearness = 1 - fmin(fmin(x, y) / 3, 1),
                     tolerance = fmin(x, y) > 4.2 ? 0 : 0.15;
        assert_at_most(fabs(it->radius - 0.2 * (1 + nearness)), 0.2 * tolerance);
        assert_at_most(fabs(it->scale - (1 - nearness / 2)), tolerance / 2);
        near_cut += it->position.y > cut - 1;
    }
    assert_true(near_cut > 10);
    free(result.all);
}

static void edges_follow_whatever_ends_the_ground(void **state)
{
    (void)state;
    for (int step = 0; step < 4; step++) {
        const double cut = 24 + 0.15 * step;
        const meadow open = meadow_square(32, 0.2, 0.2);
        meadow walled = open, paved = open, high = open;
        walled.solids[0] = (solid){{16, cut + 6, 0}, {20, 6, 2}, 0, step % 2};
        assert_fades_to_edges(walled, cut);
        paved.road_width = 12;
        for (int margin = 0; margin < 2; margin++) {
            paved.road_y = cut + margin + 6;
            paved.spec.spline_margin = margin;
            assert_fades_to_edges(paved, cut);
        }
        high.tilt.y = 0.5;
        high.spec.height.high = cut / 2;
        assert_fades_to_edges(high, cut);
    }
}

static void a_thin_fence_is_an_edge_and_a_high_bridge_is_not(void **state)
{
    (void)state;
    meadow scene = meadow_square(32, 0.2, 0.2);
    scene.spec.edge = (drumlin_edge){3, {1, 0}};
    scene.solids[0] = (solid){{10.1, 16, 0}, {0.01, 20, 1}, 0, false};
    scene.solids[1] = (solid){{22, 16, 3}, {2, 20, 1}, 0, true};
    const crop result = meadow_plant_box(&scene, (drumlin_box){5, 5, 27, 27});
    assert_true(result.count > 1000);
    for (const drumlin_instance *it = result.all; it < result.all + result.count; it++)
        assert_at_most(fabs(it->scale - fmin(fabs(it->position.x - 10.1) / 3, 1)), 0.2);
    free(result.all);
}

static void scales_run_from_centre_to_rim(void **state)
{
    (void)state;
    meadow scene = meadow_square(40, 0.2, 0.2);
    scene.spec.centre = (drumlin_scales){1, 3};
    scene.spec.rim = (drumlin_scales){2, 1};
    const crop result = meadow_plant(&scene);
    crop_assert_spaced(&result);
    for (const drumlin_instance *it = result.all; it < result.all + result.count; it++) {
        const double outward = fmax(fabs(it->position.x - 20), fabs(it->position.y - 20)) / 20;
        assert_at_most(fabs(it->radius / 0.2 - (1 + outward)), 0.04);
        assert_at_most(fabs(it->scale - (3 - 2 * outward)), 0.08);
    }
    free(result.all);
}

static void scales_pass_through_the_controls(void **state)
{
    (void)state;
    meadow scene = meadow_square(20, 0.2, 0.2);
    scene.spec.transform.scale.x = 2;
    scene.controls[0] = (drumlin_control){{2, 10}, {1, 4}};
    scene.controls[1] = (drumlin_control){{18, 10}, {3, 2}};
    const crop result = meadow_plant(&scene);
    crop_assert_spaced(&result);
    for (const drumlin_instance *it = result.all; it < result.all + result.count; it++) {
        const double west = pow(it->position.x - 4, 2) + pow(it->position.y - 10, 2);
        const double east = pow(it->position.x - 36, 2) + pow(it->position.y - 10, 2);
        assert_at_most(fabs(it->radius / 0.2 - (1 + 2 * west / (west + east))), 0.01);
        assert_at_most(fabs(it->scale - (4 - 2 * west / (west + east))), 0.01);
    }
    free(result.all);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_meadows_keep_every_rule_and_fill_open_ground),
        cmocka_unit_test(spheres_clear_a_ceiling_on_the_true_ground),
        cmocka_unit_test(nudge_lets_grass_creep_up_to_a_wall),
        cmocka_unit_test(grass_grows_under_an_overhang_with_headroom),
        cmocka_unit_test(instances_come_right_up_to_each_terrain_rule),
        cmocka_unit_test(edges_follow_whatever_ends_the_ground),
        cmocka_unit_test(a_thin_fence_is_an_edge_and_a_high_bridge_is_not),
        cmocka_unit_test(scales_run_from_centre_to_rim),
        cmocka_unit_test(scales_pass_through_the_controls)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
