#include "support/roads.h"

#include "support/unit.h"

#include <math.h>
#include <stdlib.h>

const drumlin_field road_fields[FIELD_COUNT] = {{DRUMLIN_IDW, 4, 0},
                                                {DRUMLIN_IDW, 2.5, 0},
                                                {DRUMLIN_IDW, 7, 0},
                                                {DRUMLIN_NEAREST, 0, 4},
                                                {DRUMLIN_NEAREST, 0, 0}};

drumlin_path road_through(const drumlin_node *nodes, size_t count)
{
    return (drumlin_path){
        .width = 8, .falloff = 12, .nodes = nodes, .count = count, .transform.scale = {1, 1, 1}};
}

static drumlin_point random_point(uint64_t *seed, double x, double y, double z)
{
    drumlin_point point;
    point.x = random_between(seed, -x, x);
    point.y = random_between(seed, -y, y);
    point.z = random_between(seed, -z, z);
    return point;
}

drumlin_path road_winding(uint64_t *seed, drumlin_node *nodes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        nodes[i] =
            (drumlin_node){.at = random_point(seed, 3, 10, 3), .has_in = true, .has_out = true};
        nodes[i].at.x += 25 * (double)i;
        nodes[i].tilt = random_between(seed, -10, 10);
        nodes[i].out = random_point(seed, 2, 3, 1);
        nodes[i].out.x += 8;
        nodes[i].in = (drumlin_point){-nodes[i].out.x, -nodes[i].out.y, -nodes[i].out.z};
    }
    return road_through(nodes, count);
}

static bool one_in(uint64_t *seed, double count)
{
    return random_between(seed, 0, count) < 1;
}

drumlin_path road_tangled(uint64_t *seed, drumlin_node nodes[ROAD_NODES])
{
    drumlin_path path = road_through(nodes, ROAD_NODES);
    do {
        const bool level = one_in(seed, 3);
        for (size_t i = 0; i < ROAD_NODES; i++) {
            nodes[i] = (drumlin_node){.at = random_point(seed, 45, 45, level ? 0 : 2)};
            nodes[i].tilt = level ? 0 : random_between(seed, -5, 5);
            nodes[i].width = random_between(seed, 0, 16);
            nodes[i].has_width = one_in(seed, 4);
            nodes[i].out = random_point(seed, 15, 15, 0);
            nodes[i].has_out = one_in(seed, 2);
        }
        path.curve = (drumlin_curve)random_between(seed, 0, 3);
        path.effect = one_in(seed, 2) ? DRUMLIN_BOTH : (drumlin_effect)random_between(seed, 0, 3);
        path.closed = one_in(seed, 2);
        path.fill = path.closed && one_in(seed, 2);
        path.priority = one_in(seed, 4);
        path.falloff = one_in(seed, 6) ? 0 : random_between(seed, 1, 12);
    } while (drumlin_path_check(&path, 1, NULL));
    return path;
}

drumlin_spline *road_build(const drumlin_path *path)
{
    drumlin_spline *spline;
    drumlin_fault fault = {.field = ""};
    if (drumlin_spline_create(path, 1, &spline)) {
        drumlin_path_check(path, 1, &fault);
        fail_msg("%s %s", fault.field, fault.reason);
    }
    return spline;
}

double road_height(const drumlin_splines *splines, drumlin_xy place, double ground)
{
    assert_int_equal(drumlin_splines_probe(splines, &place, 1, &ground, NULL), DRUMLIN_OK);
    return ground;
}

double road_height_alone(const drumlin_spline *spline, drumlin_field field, drumlin_xy place,
                         double ground)
{
    return road_height(&(drumlin_splines){&spline, 1, field}, place, ground);
}

float road_ground(int64_t i, int64_t j)
{
    return (float)((i * 7 + j * 13) % 23) / 7;
}

float *road_grid(const drumlin_splines *splines, drumlin_grid grid)
{
    float *heights = malloc(grid.width * grid.height * sizeof *heights);
    assert_non_null(heights);
    for (size_t y = 0; y < grid.height; y++)
        for (size_t x = 0; x < grid.width; x++)
            heights[y * grid.width + x] =
                road_ground(grid.i + (int64_t)x * grid.stride, grid.j + (int64_t)y * grid.stride);
    assert_int_equal(drumlin_splines_grid(splines, &grid, heights), DRUMLIN_OK);
    return heights;
}

static drumlin_point between(drumlin_point a, drumlin_point b, double t)
{
    return (drumlin_point){a.x + t * (b.x - a.x), a.y + t * (b.y - a.y), a.z + t * (b.z - a.z)};
}

/* Barry and Goldman's pyramid. */
static drumlin_point centripetal(drumlin_point p[4], double t)
{
    double knots[4] = {0};
    for (int i = 1; i < 4; i++)
        knots[i] = knots[i - 1] + sqrt(hypot(hypot(p[i].x - p[i - 1].x, p[i].y - p[i - 1].y),
                                             p[i].z - p[i - 1].z));
    const double time = knots[1] + t * (knots[2] - knots[1]);
    for (int level = 1; level < 3; level++)
        for (int i = 0; i + level < 4; i++)
            p[i] = between(p[i], p[i + 1], (time - knots[i]) / (knots[i + level] - knots[i]));
    return between(p[0], p[1], t);
}

drumlin_point road_reference(const drumlin_path *path, size_t span, double t)
{
    const drumlin_node *a = &path->nodes[span], *b = &path->nodes[(span + 1) % path->count];
    drumlin_point p[4] = {a->at,
                          {a->at.x + a->out.x, a->at.y + a->out.y, a->at.z + a->out.z},
                          {b->at.x + b->in.x, b->at.y + b->in.y, b->at.z + b->in.z},
                          b->at};
    if (path->curve == DRUMLIN_POLY)
        return between(a->at, b->at, t);
    if (path->curve == DRUMLIN_CATMULL_ROM) {
        for (size_t i = 0; i < 4; i++)
            p[i] = path->nodes[(span + path->count - 1 + i) % path->count].at;
        return centripetal(p, t);
    }
    for (int level = 1; level < 4; level++)
        for (int i = 0; i + level < 4; i++)
            p[i] = between(p[i], p[i + 1], t);
    return p[0];
}
