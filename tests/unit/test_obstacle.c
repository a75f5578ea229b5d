/* What prisms and meshes forbid, and which ones are refused. */
#include "scatter/obstacle.h"
#include "support/allocation.h"
#include "support/solid.h"
#include "support/unit.h"

#include <math.h>
#include <string.h>

enum { SIDE = 7, NODES = SIDE * SIDE, FACES = 2 * (SIDE - 1) * (SIDE - 1) };

static drumlin_obstacle *build(const drumlin_obstacle_spec *spec)
{
    drumlin_obstacle *obstacle;
    assert_int_equal(drumlin_obstacle_create(spec, &obstacle, NULL), DRUMLIN_OK);
    return obstacle;
}

static bool blocks(const drumlin_obstacle *obstacle, drumlin_point foot, double radius,
                   double headroom)
{
    return drumlin_obstacle_blocks(obstacle, &(drumlin_clearance){foot, radius, headroom});
}

static drumlin_point random_point(uint64_t *seed, double low, double high)
{
    const double x = random_between(seed, low, high), y = random_between(seed, low, high);
    return (drumlin_point){x, y, random_between(seed, low, high)};
}

/* A negative half mirrors the box. */
static void boxes_block_what_their_geometry_says(void **state)
{
    (void)state;
    uint64_t seed = 1;
    size_t blocked = 0;
    for (int trial = 0; trial < 100; trial++) {
        solid box = {.centre = random_point(&seed, -1, 1), .as_mesh = trial % 2};
        box.half = random_point(&seed, -3, 3);
        box.degrees = random_between(&seed, 0, 360);
        drumlin_obstacle *obstacle = solid_build(&box);
        for (int i = 0; i < 300; i++) {
            const drumlin_point foot = random_point(&seed, -4, 4);
            const double radius = i % 2 ? random_between(&seed, 0, 2) : 0;
            const double headroom = random_between(&seed, 0, 3);
            const bool expected = solid_blocks(&box, foot, radius, headroom);
            assert_int_equal(blocks(obstacle, foot, radius, headroom), expected);
            blocked += expected;
        }
        drumlin_obstacle_destroy(obstacle);
    }
    assert_in_range(blocked, 3000, 27000);
}

/* A bumpy sheet over a grid, 2 to 3 m up, with its diagonals at random. */
static void weave(uint64_t *seed, bool facing_up, drumlin_point *vertices, uint32_t *triangles)
{
    for (uint32_t j = 0; j < SIDE; j++)
        for (uint32_t i = 0; i < SIDE; i++) {
            const uint32_t node = j * SIDE + i;
            vertices[node] = (drumlin_point){i, j, random_between(seed, 2, 3)};
            if (i + 1 == SIDE || j + 1 == SIDE)
                continue;
            const uint32_t ring[] = {node, node + 1, node + SIDE + 1, node + SIDE};
            const size_t first = random_between(seed, 0, 1) < 0.5, order[] = {0, 1, 2, 0, 2, 3};
            for (size_t k = 0; k < 6; k++)
                *triangles++ = ring[(first + order[facing_up ? k : 5 - k]) % 4];
        }
}

/* A sheet that faces up encloses the ground. One that faces down, with a lid above it, is an
 * overhang. A ray that slips through either gets the opposite verdict. */
static void assert_watertight(uint64_t *seed, bool facing_up, drumlin_transform transform)
{
    drumlin_point vertices[NODES + 3] = {[NODES] = {-20, -9, 9}, {20, -9, 9}, {0, 40, 9}};
    uint32_t triangles[3 * (FACES + 1)] = {[3 * FACES] = NODES, NODES + 1, NODES + 2};
    weave(seed, facing_up, vertices, triangles);
    drumlin_obstacle *sheet = build(&(drumlin_obstacle_spec){.vertices = vertices,
                                                             .vertex_count = NODES + 3,
                                                             .triangles = triangles,
                                                             .triangle_count = FACES + !facing_up,
                                                             .transform = transform});
    for (int j = 1; j < 4 * (SIDE - 1); j++)
        for (int i = 1; i < 4 * (SIDE - 1); i++) {
            drumlin_point foot = {i / 4.0, j / 4.0, 0};
            drumlin_transform_apply(&transform, &foot, 1, &foot);
            assert_int_equal(blocks(sheet, foot, 0, 1.9), facing_up);
            assert_true(blocks(sheet, foot, 0, 3.1));
        }
    drumlin_obstacle_destroy(sheet);
}

static void rays_through_edges_and_vertices_do_not_leak(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 40; trial++) {
        drumlin_transform transform = {{1, 1, 1}, 45 * trial, {0, 0, 0}};
        if (trial >= 16)
            transform = (drumlin_transform){{0.1, -0.7, 1}, 17.3 * trial, {0.3, 0.1, 0}};
        if (trial >= 28)
            transform.translate = (drumlin_point){512345.6, 6712345.7, 0};
        assert_watertight(&seed, true, transform);
        assert_watertight(&seed, false, transform);
    }
}

static void a_box_encloses_the_ground_that_it_rests_on(void **state)
{
    (void)state;
    for (int as_mesh = 0; as_mesh < 2; as_mesh++) {
        drumlin_obstacle *box = solid_build(&(solid){{0, 0, 1}, {2, 2, 1}, 0, as_mesh});
        assert_true(blocks(box, (drumlin_point){0, 0, 0}, 0, 0));
        assert_false(blocks(box, (drumlin_point){0, 0, 2}, 0, 5));
        assert_false(blocks(box, (drumlin_point){0, 0, -1}, 1, 1));
        const drumlin_box bounds = drumlin_obstacle_bounds(box), expected = {-2, -2, 2, 2};
        assert_memory_equal(&bounds, &expected, sizeof bounds);
        drumlin_obstacle_destroy(box);
    }
}

static void a_mesh_needs_no_floor(void **state)
{
    (void)state;
    drumlin_obstacle_spec spec = solid_cube(true);
    spec.triangle_count -= 2;
    drumlin_obstacle *cup = build(&spec);
    assert_true(blocks(cup, (drumlin_point){0, 0, -5}, 0, 0));
    drumlin_obstacle_destroy(cup);
}

/* The first face above the foot is the floor of the small box, which faces it. */
static void a_shell_inside_another_makes_no_room(void **state)
{
    (void)state;
    drumlin_obstacle_spec spec = solid_cube(true);
    drumlin_point vertices[2 * SOLID_VERTICES];
    uint32_t triangles[2][3 * SOLID_TRIANGLES];
    memcpy(vertices, spec.vertices, sizeof vertices / 2);
    drumlin_transform_apply(&(drumlin_transform){.scale = {9, 9, 9}}, spec.vertices, SOLID_VERTICES,
                            vertices + SOLID_VERTICES);
    for (size_t i = 0; i < 3 * spec.triangle_count; i++) {
        triangles[0][i] = spec.triangles[i];
        triangles[1][i] = spec.triangles[i] + SOLID_VERTICES;
    }
    spec.vertices = vertices;
    spec.triangles = (const uint32_t *)triangles;
    spec.vertex_count *= 2;
    spec.triangle_count *= 2;
    drumlin_obstacle *nested = build(&spec);
    assert_true(blocks(nested, (drumlin_point){0, 0, -5}, 0, 1));
    assert_false(blocks(nested, (drumlin_point){0, 0, -15}, 0, 1));
    drumlin_obstacle_destroy(nested);
}

static void a_concave_footprint_may_wind_either_way_and_repeat_corners(void **state)
{
    (void)state;
    drumlin_obstacle_spec spec = solid_cube(false);
    spec.footprint = (drumlin_xy[]){{0, 0}, {0, 4}, {0, 4}, {2, 2}, {4, 4}, {4, 0}, {2, 0}, {0, 0}};
    spec.footprint_count = 8;
    drumlin_obstacle *notched = build(&spec);
    assert_true(blocks(notched, (drumlin_point){1, 2, 0}, 0, 0));
    assert_false(blocks(notched, (drumlin_point){-1, 2, 0}, 0, 0));
    assert_false(blocks(notched, (drumlin_point){2, 3, 0}, 0.70, 0));
    assert_true(blocks(notched, (drumlin_point){2, 3, 0}, 0.71, 0));
    drumlin_obstacle_destroy(notched);
}

static void assert_refused(const drumlin_obstacle_spec *spec, const char *field, size_t index,
                           const char *words)
{
    drumlin_obstacle *obstacle;
    drumlin_fault fault;
    assert_int_equal(drumlin_obstacle_create(spec, &obstacle, &fault), DRUMLIN_INVALID);
    assert_null(obstacle);
    assert_string_equal(fault.field, field);
    assert_int_equal(fault.index, index);
    assert_non_null(strstr(fault.reason, words));
}

static void bad_meshes_are_refused(void **state)
{
    (void)state;
    drumlin_obstacle_spec spec = solid_cube(true);
    spec.triangles = (uint32_t[]){0, 1, 2, 3, 8, 4};
    spec.triangle_count = 2;
    assert_refused(&spec, "triangles", 1, "names vertex 8, but the vertices run from 0 to 7");
    spec.triangle_count = 0;
    assert_refused(&spec, "triangles", DRUMLIN_NO_INDEX, "must number");
    spec.triangle_count = 1;
    spec.vertices = (drumlin_point[]){{0, 0, 0}, {1, 0, 0}, {0, NAN, 0}};
    spec.vertex_count = 3;
    assert_refused(&spec, "vertices", 2, "must lie in the world");
    spec.vertex_count = 0;
    assert_refused(&spec, "vertices", DRUMLIN_NO_INDEX, "must number");
    spec.transform.scale.z = 0;
    assert_refused(&spec, "transform", DRUMLIN_NO_INDEX, "not zero");
}

static void bad_prisms_are_refused(void **state)
{
    (void)state;
    drumlin_obstacle_spec spec = solid_cube(false);
    spec.footprint = (drumlin_xy[]){{0, 0}, {4, 4}, {4, 0}, {0, 4}};
    assert_refused(&spec, "footprint", 0, "must not cross itself");
    spec.top = spec.bottom;
    assert_refused(&spec, "top", DRUMLIN_NO_INDEX, "above the bottom");
    spec.bottom = -INFINITY;
    assert_refused(&spec, "bottom", DRUMLIN_NO_INDEX, "must lie in the world");
    spec.vertex_count = 3;
    assert_refused(&spec, "footprint", DRUMLIN_NO_INDEX, "cannot be combined");
}

static void every_allocation_may_fail(void **state)
{
    (void)state;
    for (int as_mesh = 0; as_mesh < 2; as_mesh++) {
        const drumlin_obstacle_spec spec = solid_cube(as_mesh);
        drumlin_obstacle *obstacle = NULL;
        long successes = 0;
        for (; !obstacle; successes++) {
            allocation_fail_after(successes);
            const drumlin_error error = drumlin_obstacle_create(&spec, &obstacle, NULL);
            assert_int_equal(error, allocation_failed() ? DRUMLIN_NO_MEMORY : DRUMLIN_OK);
        }
        assert_true(successes > 3);
        assert_true(drumlin_obstacle_bytes(obstacle) > SOLID_VERTICES * sizeof(drumlin_point));
        drumlin_obstacle_destroy(obstacle);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boxes_block_what_their_geometry_says),
        cmocka_unit_test(rays_through_edges_and_vertices_do_not_leak),
        cmocka_unit_test(a_box_encloses_the_ground_that_it_rests_on),
        cmocka_unit_test(a_mesh_needs_no_floor),
        cmocka_unit_test(a_shell_inside_another_makes_no_room),
        cmocka_unit_test(a_concave_footprint_may_wind_either_way_and_repeat_corners),
        cmocka_unit_test(bad_meshes_are_refused),
        cmocka_unit_test(bad_prisms_are_refused),
        cmocka_unit_test(every_allocation_may_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
