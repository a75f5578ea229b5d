/* What must stay the same, bit for bit: across grids, across orders, and outside an edit. */
#include "support/roads.h"
#include "support/unit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SIDE 70
#define SPLINES 4
#define WHOLE ((drumlin_grid){-SIDE, -SIDE, 2, SIDE, SIDE})

/* It owns its splines. */
struct scene {
    drumlin_node nodes[SPLINES][ROAD_NODES];
    drumlin_path paths[SPLINES];
    drumlin_spline *items[SPLINES];
    drumlin_splines splines;
};

static void scene_init(struct scene *scene, uint64_t *seed, size_t count, drumlin_field field)
{
    for (size_t i = 0; i < count; i++) {
        scene->paths[i] = road_tangled(seed, scene->nodes[i]);
        scene->items[i] = road_build(&scene->paths[i]);
    }
    scene->splines = (drumlin_splines){(const drumlin_spline *const *)scene->items, count, field};
}

static void scene_free(struct scene *scene)
{
    for (size_t i = 0; i < scene->splines.count; i++)
        drumlin_spline_destroy(scene->items[i]);
}

static size_t random_below(uint64_t *seed, size_t limit)
{
    return (size_t)random_between(seed, 0, (double)limit);
}

static void check_part(const struct scene *scene, const float *whole, uint64_t *seed)
{
    const size_t stride = 1 + random_below(seed, 7), x0 = random_below(seed, SIDE / 2);
    const size_t y0 = random_below(seed, SIDE / 2), most = SIDE / 2 / stride;
    drumlin_grid grid = {2 * (int64_t)x0 - SIDE, 2 * (int64_t)y0 - SIDE, 2 * (int64_t)stride, 1, 1};
    grid.width += random_below(seed, most);
    grid.height += random_below(seed, most);
    float *part = road_grid(&scene->splines, grid);
    for (size_t y = 0; y < grid.height; y++)
        for (size_t x = 0; x < grid.width; x++)
            assert_memory_equal(&part[y * grid.width + x],
                                &whole[(y0 + y * stride) * SIDE + x0 + x * stride], sizeof *part);
    free(part);
}

static void every_grid_and_probe_gives_the_same_bits(void **state)
{
    uint64_t seed = 1;
    (void)state;
    for (int round = 0; round < 2 * FIELD_COUNT; round++) {
        struct scene scene;
        scene_init(&scene, &seed, 3, road_fields[round % FIELD_COUNT]);
        float *whole = road_grid(&scene.splines, WHOLE);
        for (int i = 0; i < 6; i++)
            check_part(&scene, whole, &seed);
        for (int i = 0; i < SIDE * SIDE; i += 37) {
            const int x = 2 * (i % SIDE) - SIDE, y = 2 * (i / SIDE) - SIDE;
            const double height =
                road_height(&scene.splines, (drumlin_xy){x, y}, road_ground(x, y));
            assert_true((float)height == whole[i]);
        }
        free(whole);
        scene_free(&scene);
    }
}

/* In doubles, which show the rounding that a float hides. */
static void the_order_of_splines_changes_no_bit(void **state)
{
    uint64_t seed = 2;
    (void)state;
    for (int round = 0; round < 4 * FIELD_COUNT; round++) {
        struct scene scene;
        scene_init(&scene, &seed, SPLINES, road_fields[round % FIELD_COUNT]);
        for (int i = 0; i < 60; i++) {
            const drumlin_xy at = {random_between(&seed, -30, 30), random_between(&seed, -30, 30)};
            const double height = road_height(&scene.splines, at, 1);
            const size_t other = 1 + random_below(&seed, SPLINES - 1);
            drumlin_spline *first = scene.items[0];
            scene.items[0] = scene.items[other];
            scene.items[other] = first;
            assert_true(road_height(&scene.splines, at, 1) == height);
        }
        scene_free(&scene);
    }
}

struct marks {
    drumlin_box boxes[2048];
    size_t count;
};

static void collect(void *context, drumlin_box area)
{
    struct marks *marks = context;
    assert_true(marks->count < COUNT_OF(marks->boxes));
    marks->boxes[marks->count++] = area;
}

static bool is_marked(const struct marks *marks, drumlin_xy at)
{
    for (size_t i = 0; i < marks->count; i++) {
        const drumlin_box box = marks->boxes[i];
        if (at.x > box.x0 && at.x < box.x1 && at.y > box.y0 && at.y < box.y1)
            return true;
    }
    return false;
}

static void edit(drumlin_path *path, drumlin_node *nodes, int kind, uint64_t *seed)
{
    drumlin_node *node = &nodes[random_below(seed, ROAD_NODES)];
    const drumlin_node first = nodes[0];
    switch (kind) {
    case 0:
        node->at.x += random_between(seed, -25, 25);
        break;
    case 1:
        node->at.z += 1;
        break;
    case 2:
        node->tilt += 3;
        break;
    case 3:
        node->has_width = true;
        node->width = 20;
        break;
    case 4:
        memmove(node, node + 1, (size_t)(nodes + --path->count - node) * sizeof *node);
        break;
    case 5:
        memmove(nodes, nodes + 1, (ROAD_NODES - 1) * sizeof *nodes);
        nodes[ROAD_NODES - 1] = first;
        break;
    case 6:
        path->closed = path->fill || !path->closed;
        path->fill = false;
        break;
    case 7:
        path->priority--;
        break;
    case 8:
        path->effect = (drumlin_effect)((path->effect + 1) % 3);
        break;
    default:
        path->falloff += 1;
    }
}

/* Returns the number of places that the change of the first spline moved. */
static int check_marks(const struct scene *scene, const drumlin_spline *after, uint64_t *seed)
{
    const drumlin_spline *items[] = {scene->items[1], after};
    const drumlin_splines edited = {items, after ? 2 : 1, scene->splines.field};
    struct marks marks = {.count = 0};
    int moved = 0;
    drumlin_spline_compare(&edited.field, scene->items[0], after, collect, &marks);
    for (int i = 0; i < 250; i++) {
        const drumlin_xy at = {random_between(seed, -70, 70), random_between(seed, -70, 70)};
        const bool marked = is_marked(&marks, at);
        if (marked && moved > 0)
            continue;
        const bool same = road_height(&scene->splines, at, 1) == road_height(&edited, at, 1);
        assert_true(same || marked);
        moved += !same;
    }
    return moved;
}

static void no_bit_changes_outside_the_marks(void **state)
{
    uint64_t seed = 3;
    int seen = 0;
    (void)state;
    for (int round = 0; round < 165; round++) {
        struct scene scene;
        drumlin_spline *after = NULL;
        scene_init(&scene, &seed, 2, road_fields[round % FIELD_COUNT]);
        edit(&scene.paths[0], scene.nodes[0], round % 11, &seed);
        if (round % 11 == 10 || !drumlin_spline_create(&scene.paths[0], 1, &after))
            seen += check_marks(&scene, after, &seed);
        drumlin_spline_destroy(after);
        scene_free(&scene);
    }
    assert_true(seen > 130);
}

/* A ring of 100 nodes, 25 m apart. A node bends two spans on each side. */
static void moving_a_node_marks_only_its_neighbourhood(void **state)
{
    drumlin_node nodes[100];
    (void)state;
    for (int i = 0; i < 100; i++)
        nodes[i] = (drumlin_node){.at = {400 * cos(i * M_PI / 50), 400 * sin(i * M_PI / 50), 3}};
    for (size_t round = 0; round < 12; round++) {
        drumlin_path path = road_through(nodes, 100);
        drumlin_point *at = &nodes[round * 33 % 132].at;
        struct marks marks = {.count = 0};
        const drumlin_field *field = &road_fields[round % FIELD_COUNT];
        path.closed = round >= 4;
        path.fill = round >= 8;
        drumlin_spline *before = road_build(&path), *same = road_build(&path);
        at->x += 2;
        drumlin_spline *after = road_build(&path);
        drumlin_spline_compare(field, before, same, collect, &marks);
        assert_int_equal(marks.count, 0);
        drumlin_spline_compare(field, before, after, collect, &marks);
        assert_true(is_marked(&marks, (drumlin_xy){at->x, at->y}));
        for (size_t i = 0; i < marks.count; i++) {
            const drumlin_box box = marks.boxes[i];
            assert_at_most(fmax(at->x - box.x0, box.x1 - at->x), 3 * 25 + 17);
            assert_at_most(fmax(at->y - box.y0, box.y1 - at->y), 3 * 25 + 17);
        }
        drumlin_spline_destroy(before);
        drumlin_spline_destroy(same);
        drumlin_spline_destroy(after);
    }
}

static void nothing_changes_beyond_the_falloff(void **state)
{
    uint64_t seed = 4;
    (void)state;
    for (int round = 0; round < 4 * FIELD_COUNT; round++) {
        struct scene scene;
        scene_init(&scene, &seed, 1, road_fields[round % FIELD_COUNT]);
        const drumlin_box bounds = drumlin_spline_bounds(scene.items[0]);
        float *heights = road_grid(&scene.splines, WHOLE);
        for (int i = 0; i < SIDE * SIDE; i++) {
            const int x = 2 * (i % SIDE) - SIDE, y = 2 * (i / SIDE) - SIDE;
            double distance;
            if (heights[i] == road_ground(x, y))
                continue;
            drumlin_splines_distance(&scene.splines, &(drumlin_xy){x, y}, 1, 13, &distance);
            assert_at_most(distance, scene.paths[0].falloff + 1e-5);
            assert_true(x > bounds.x0 && x < bounds.x1 && y > bounds.y0 && y < bounds.y1);
        }
        free(heights);
        scene_free(&scene);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_grid_and_probe_gives_the_same_bits),
        cmocka_unit_test(the_order_of_splines_changes_no_bit),
        cmocka_unit_test(no_bit_changes_outside_the_marks),
        cmocka_unit_test(moving_a_node_marks_only_its_neighbourhood),
        cmocka_unit_test(nothing_changes_beyond_the_falloff),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
