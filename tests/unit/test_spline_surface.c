/* The shape of the ground under one spline. */
#include "support/roads.h"
#include "support/unit.h"

#include <math.h>
#include <stdlib.h>

#define RADIANS (M_PI / 180)
#define TOLERANCE 0.02

/* Also far from the origin, and with nodes at uneven steps. */
static void a_straight_banked_road_is_its_plane(void **state)
{
    uint64_t seed = 1;
    (void)state;
    for (int round = 0; round < 60; round++) {
        const double angle = random_between(&seed, 0, 7), c = cos(angle), s = sin(angle);
        const double grade = random_between(&seed, -0.4, 0.4), origin = round % 2 ? 1.9e7 : 0;
        const double tilt = random_between(&seed, -DRUMLIN_MAX_TILT, DRUMLIN_MAX_TILT);
        const double along[] = {0, random_between(&seed, 1, 199), 200};
        drumlin_node nodes[3];
        for (int i = 0; i < 3; i++)
            nodes[i] = (drumlin_node){
                .at = {origin + along[i] * c, along[i] * s - origin, along[i] * grade},
                .tilt = tilt};
        drumlin_path path = road_through(nodes, 3);
        path.curve = (drumlin_curve)(round % 3);
        drumlin_spline *spline = road_build(&path);
        for (int i = 0; i < 100; i++) {
            const double u = random_between(&seed, 0, 200), left = random_between(&seed, -4, 4);
            const drumlin_xy place = {origin + u * c - left * s, u * s + left * c - origin};
            const double height =
                road_height_alone(spline, road_fields[i % FIELD_COUNT], place, 50);
            assert_at_most(fabs(height - u * grade - left * tan(tilt * RADIANS)), 1e-5);
        }
        drumlin_spline_destroy(spline);
    }
}

static void the_centre_line_is_met(void **state)
{
    const drumlin_field extremes[] = {
        {DRUMLIN_IDW, 1, 0}, {DRUMLIN_IDW, 16, 0}, {DRUMLIN_NEAREST, 0, 100}};
    uint64_t seed = 2;
    (void)state;
    for (int round = 0; round < 36; round++) {
        drumlin_node nodes[ROAD_NODES];
        drumlin_path path = road_winding(&seed, nodes, ROAD_NODES);
        path.curve = (drumlin_curve)(round % 3);
        path.width = round % 4 == 0 ? 500 : random_between(&seed, 0, 20);
        nodes[3].has_width = true;
        nodes[3].width = 12;
        drumlin_spline *spline = road_build(&path);
        for (size_t i = 0; i < 400; i++) {
            const drumlin_point on =
                road_reference(&path, 1 + i / 80, i % 80 ? random_between(&seed, 0, 1) : 0);
            const drumlin_field field =
                i % 8 < FIELD_COUNT ? road_fields[i % 8] : extremes[i % 8 - FIELD_COUNT];
            assert_at_most(
                fabs(road_height_alone(spline, field, (drumlin_xy){on.x, on.y}, 40) - on.z),
                TOLERANCE);
        }
        drumlin_spline_destroy(spline);
    }
}

/* A climbing, banked arc of a circle around the origin. */
static drumlin_spline *build_spiral(double radius, double widening)
{
    drumlin_node nodes[9];
    for (int i = 0; i < 9; i++) {
        const double c = cos(i * M_PI / 8), s = sin(i * M_PI / 8), step = radius * M_PI / 8;
        const double handle = radius * 4 / 3 * tan(M_PI / 32);
        nodes[i] = (drumlin_node){.at = {radius * c, radius * s, 0.08 * step * i},
                                  .out = {-handle * s, handle * c, 0.08 * handle},
                                  .tilt = -6 - i,
                                  .width = 8 + widening * step * i,
                                  .has_out = true,
                                  .has_width = true};
    }
    drumlin_path path = road_through(nodes, 9);
    path.curve = DRUMLIN_BEZIER;
    return road_build(&path);
}

/* How far the slope along an arc, over a metre, strays from the mean of the slopes beside it. */
static double ripple(const drumlin_spline *spline, drumlin_field field, double radius,
                     double widening, double offset)
{
    double z[4] = {0}, worst = 0;
    for (int step = 0; step < radius; step++) {
        const double along = radius + step, angle = along / radius;
        const double r = radius + offset + copysign(0.5 * widening * along, offset);
        const drumlin_xy place = {r * cos(angle), r * sin(angle)};
        z[step % 4] = road_height_alone(spline, field, place, 0.08 * along - 8);
        const double third =
            z[step % 4] - 3 * z[(step + 3) % 4] + 3 * z[(step + 2) % 4] - z[(step + 1) % 4];
        if (step >= 3)
            worst = fmax(worst, fabs(third) / 2);
    }
    return worst;
}

/* A slope of 1 in 200 is about one grey level of a hillshade. */
static void no_ripple_shows_on_the_road_or_its_banks(void **state)
{
    const double radii[] = {30, 70, 250}, offsets[] = {-11, -3.5, 0.3, 2, 3.9, 7, 10, 15};
    (void)state;
    for (size_t round = 0; round < 2 * COUNT_OF(radii); round++) {
        const double radius = radii[round / 2], widening = round % 2 ? 0.1 : 0;
        drumlin_spline *spline = build_spiral(radius, widening);
        for (size_t f = 0; f < FIELD_COUNT; f++)
            for (size_t i = 0; i < COUNT_OF(offsets); i++)
                assert_at_most(ripple(spline, road_fields[f], radius, widening, offsets[i]), 0.005);
        drumlin_spline_destroy(spline);
    }
}

static void the_falloff_fades_smoothly_and_then_changes_no_bit(void **state)
{
    const drumlin_node nodes[] = {{.at = {0, 0, 10}}, {.at = {100, 0, 10}}};
    const drumlin_path path = road_through(nodes, 2);
    drumlin_spline *spline = road_build(&path);
    (void)state;
    for (size_t f = 0; f < FIELD_COUNT; f++) {
        for (int step = 0; step <= 80; step++) {
            const double y = step / 4.0, t = fmin(fmax((16 - y) / 12, 0), 1);
            const drumlin_xy beside = {37, y}, past_the_end = {100 + 0.6 * y, -0.8 * y};
            const double height = road_height_alone(spline, road_fields[f], beside, 0.1);
            assert_at_most(fabs(height - 0.1 - 9.9 * t * t * (3 - 2 * t)), y < 16 ? 1e-9 : 0);
            assert_at_most(
                fabs(road_height_alone(spline, road_fields[f], past_the_end, 0.1) - height), 1e-9);
        }
    }
    drumlin_spline_destroy(spline);
}

static void a_road_without_a_falloff_includes_its_edges(void **state)
{
    const drumlin_node nodes[] = {{.at = {-50, 0, 10}}, {.at = {50, 0, 10}}};
    drumlin_path path = road_through(nodes, 2);
    path.falloff = 0;
    drumlin_spline *spline = road_build(&path);
    (void)state;
    for (size_t f = 0; f < FIELD_COUNT; f++)
        for (int i = 0; i < 80; i++) {
            const drumlin_xy edge = {i - 40, i % 2 ? 4 : -4}, outside = {edge.x, edge.y * 1.001};
            assert_at_most(fabs(road_height_alone(spline, road_fields[f], edge, 1) - 10), 1e-9);
            assert_true(road_height_alone(spline, road_fields[f], outside, 1) == 1);
        }
    drumlin_spline_destroy(spline);
}

static void tilt_and_width_follow_the_nodes(void **state)
{
    const drumlin_node nodes[] = {{.at = {0, 0, 5}, .tilt = -10},
                                  {.at = {100, 0, 5}, .tilt = 20, .width = 20, .has_width = true},
                                  {.at = {200, 0, 5}, .tilt = 20, .width = 20, .has_width = true}};
    drumlin_path path = road_through(nodes, 3);
    (void)state;
    for (int curve = 0; curve < 3; curve++) {
        path.curve = (drumlin_curve)curve;
        drumlin_spline *spline = road_build(&path);
        const double start = road_height_alone(spline, road_fields[0], (drumlin_xy){0, 3}, 0);
        const double edge = road_height_alone(spline, road_fields[0], (drumlin_xy){150, 10}, 0);
        assert_at_most(fabs(start - 5 + 3 * tan(10 * RADIANS)), TOLERANCE);
        assert_at_most(fabs(edge - 5 - 10 * tan(20 * RADIANS)), TOLERANCE);
        assert_true(road_height_alone(spline, road_fields[0], (drumlin_xy){0, 16.1}, 0) == 0);
        assert_true(road_height_alone(spline, road_fields[0], (drumlin_xy){150, 21.9}, 0) > 0);
        assert_true(road_height_alone(spline, road_fields[0], (drumlin_xy){150, 22}, 0) == 0);
        drumlin_spline_destroy(spline);
    }
}

/* Within `half_width` of the x axis, up to x = 175. */
static void check_carried(drumlin_path path, drumlin_transform transform, double half_width)
{
    uint64_t seed = 3;
    drumlin_spline *plain = road_build(&path);
    path.transform = transform;
    drumlin_spline *moved = road_build(&path);
    for (int i = 0; i < 300; i++) {
        drumlin_point at = {random_between(&seed, 0, 175), 0, 0};
        at.y = random_between(&seed, -half_width, half_width);
        at.z = road_height_alone(plain, road_fields[0], (drumlin_xy){at.x, at.y}, 0);
        drumlin_transform_apply(&transform, &at, 1, &at);
        const drumlin_xy place = {at.x, at.y};
        assert_at_most(
            fabs(road_height_alone(moved, road_fields[0], place, transform.translate.z) - at.z),
            1e-6);
    }
    drumlin_spline_destroy(plain);
    drumlin_spline_destroy(moved);
}

static void a_transform_carries_the_surface_along(void **state)
{
    const drumlin_node ramp[] = {{.at = {0, 0, 0}, .tilt = 9}, {.at = {175, 0, 20}, .tilt = 9}};
    uint64_t seed = 3;
    drumlin_node nodes[ROAD_NODES];
    (void)state;
    check_carried(road_winding(&seed, nodes, ROAD_NODES),
                  (drumlin_transform){{-1, 1, 1}, 70, {5e5, -4e6, 100}}, 25);
    check_carried(road_through(ramp, 2), (drumlin_transform){{3, 3, 0.5}, 20, {1, 2, 3}}, 20);
    check_carried(road_through(ramp, 2), (drumlin_transform){{4, -1, 2}, 200, {1, 2, 3}}, 4);
}

static void effects_only_raise_or_only_lower(void **state)
{
    const drumlin_grid grid = {0, -30, 1, 100, 60};
    uint64_t seed = 4;
    drumlin_node nodes[5];
    drumlin_path path = road_winding(&seed, nodes, 5);
    float *heights[3];
    (void)state;
    for (int effect = 0; effect < 3; effect++) {
        path.effect = (drumlin_effect)effect;
        drumlin_spline *spline = road_build(&path);
        const drumlin_spline *item = spline;
        heights[effect] = road_grid(&(drumlin_splines){&item, 1, road_fields[0]}, grid);
        drumlin_spline_destroy(spline);
    }
    int raised = 0, lowered = 0;
    for (int i = 0; i < 6000; i++) {
        const float ground = road_ground(i % 100, i / 100 - 30), both = heights[DRUMLIN_BOTH][i];
        assert_true(heights[DRUMLIN_RAISE][i] == fmaxf(ground, both));
        assert_true(heights[DRUMLIN_LOWER][i] == fminf(ground, both));
        raised += both > ground;
        lowered += both < ground;
    }
    assert_true(raised > 500 && lowered > 500);
    for (int effect = 0; effect < 3; effect++)
        free(heights[effect]);
}

/* An L, whose nodes lie in the plane z = 17.3 + slope * (x - y / 2). */
static drumlin_spline *build_pad(drumlin_curve curve, double slope, bool clockwise)
{
    const drumlin_xy corners[] = {{0, 0}, {200, 0}, {200, 90}, {90, 90}, {90, 200}, {0, 200}};
    drumlin_node nodes[6];
    for (int i = 0; i < 6; i++) {
        const drumlin_xy at = corners[clockwise ? 5 - i : i];
        nodes[i] = (drumlin_node){.at = {at.x, at.y, 17.3 + slope * (at.x - at.y / 2)}};
    }
    drumlin_path path = road_through(nodes, 6);
    path.curve = curve;
    path.closed = path.fill = true;
    return road_build(&path);
}

static void a_fill_is_the_plane_of_its_nodes_and_exact_when_level(void **state)
{
    uint64_t seed = 5;
    (void)state;
    for (int round = 0; round < 12; round++) {
        const double slope = round % 2 ? 0.05 : 0;
        drumlin_spline *pad = build_pad((drumlin_curve)(round % 3), slope, round >= 6);
        for (int i = 0; i < 100; i++) {
            const double a = random_between(&seed, 1, 190),
                         b = i < 20 ? 0 : random_between(&seed, 1, 75);
            const drumlin_xy place = i % 2 ? (drumlin_xy){a, b} : (drumlin_xy){b, a};
            const double height = road_height_alone(pad, road_fields[i % FIELD_COUNT], place, -3);
            assert_at_most(fabs(height - 17.3 - slope * (place.x - place.y / 2)), slope * 0.01);
        }
        assert_true(road_height_alone(pad, road_fields[0], (drumlin_xy){160, 160}, -3) == -3);
        drumlin_spline_destroy(pad);
    }
}

static void normals_match_the_slope_of_the_heights(void **state)
{
    const drumlin_point tilted = {-0.6, 0, 0.8}; /* the ground is z = 0.75 x */
    uint64_t seed = 6;
    drumlin_node nodes[3];
    const drumlin_path path = road_winding(&seed, nodes, 3);
    drumlin_spline *spline = road_build(&path);
    const drumlin_spline *item = spline;
    const drumlin_splines splines = {&item, 1, road_fields[0]};
    (void)state;
    for (int i = 0; i < 500; i++) {
        const drumlin_xy at = {random_between(&seed, 0, 20), random_between(&seed, -30, 30)};
        const double step = 1e-5, x = at.x + step, ground = 0.75 * at.x;
        double height = ground;
        drumlin_point normal = tilted;
        assert_int_equal(drumlin_splines_probe(&splines, &at, 1, &height, &normal), DRUMLIN_OK);
        const double east = road_height(&splines, (drumlin_xy){x, at.y}, 0.75 * x) - height;
        const double north =
            road_height(&splines, (drumlin_xy){at.x, at.y + step}, ground) - height;
        assert_at_most(hypot(east / step + normal.x / normal.z, north / step + normal.y / normal.z),
                       0.005);
        assert_at_most(fabs(hypot(hypot(normal.x, normal.y), normal.z) - 1), 1e-12);
        if (height == ground)
            assert_memory_equal(&normal, &tilted, sizeof normal);
    }
    drumlin_spline_destroy(spline);
}

static void distances_are_to_the_paved_edge(void **state)
{
    uint64_t seed = 7;
    drumlin_node nodes[ROAD_NODES];
    drumlin_path path = road_winding(&seed, nodes, ROAD_NODES);
    path.curve = DRUMLIN_BEZIER;
    drumlin_spline *road = road_build(&path), *pad = build_pad(DRUMLIN_POLY, 0, false);
    const drumlin_spline *items[] = {road, pad};
    (void)state;
    for (int i = 0; i < 100; i++) {
        const drumlin_xy at = {random_between(&seed, -40, 200), random_between(&seed, -50, 50)};
        double distance, expected = 30;
        for (size_t span = 0; span + 1 < ROAD_NODES; span++)
            for (int step = 0; step <= 100; step++) {
                const drumlin_point on = road_reference(&path, span, step / 100.0);
                expected = fmin(expected, fmax(hypot(on.x - at.x, on.y - at.y) - 4, 0));
            }
        drumlin_splines_distance(&(drumlin_splines){items, 1, road_fields[0]}, &at, 1, 30,
                                 &distance);
        assert_at_most(fabs(distance - expected), TOLERANCE);
    }
    const drumlin_xy places[] = {{45, 150}, {150, 140}, {-1000, 150}};
    double distances[3];
    drumlin_splines_distance(&(drumlin_splines){items, 2, road_fields[0]}, places, 3, INFINITY,
                             distances);
    assert_true(distances[0] == 0);
    assert_at_most(fabs(distances[1] - 46) + fabs(distances[2] - 996), 1e-9);
    drumlin_spline_destroy(road);
    drumlin_spline_destroy(pad);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_straight_banked_road_is_its_plane),
        cmocka_unit_test(the_centre_line_is_met),
        cmocka_unit_test(no_ripple_shows_on_the_road_or_its_banks),
        cmocka_unit_test(the_falloff_fades_smoothly_and_then_changes_no_bit),
        cmocka_unit_test(a_road_without_a_falloff_includes_its_edges),
        cmocka_unit_test(tilt_and_width_follow_the_nodes),
        cmocka_unit_test(a_transform_carries_the_surface_along),
        cmocka_unit_test(effects_only_raise_or_only_lower),
        cmocka_unit_test(a_fill_is_the_plane_of_its_nodes_and_exact_when_level),
        cmocka_unit_test(normals_match_the_slope_of_the_heights),
        cmocka_unit_test(distances_are_to_the_paved_edge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
