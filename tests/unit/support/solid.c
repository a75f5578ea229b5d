#include "support/solid.h"

#include "support/unit.h"

#include <math.h>

drumlin_obstacle_spec solid_cube(bool as_mesh)
{
    static const drumlin_xy square[] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    static const drumlin_point vertices[] = {{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1},
                                             {-1, -1, 1},  {1, -1, 1},  {1, 1, 1},  {-1, 1, 1}};
    static const uint32_t triangles[] = {0, 1, 5, 0, 5, 4, 1, 2, 6, 1, 6, 5, 2, 3, 7, 2, 7, 6,
                                         3, 0, 4, 3, 4, 7, 4, 5, 6, 4, 6, 7, 0, 2, 1, 0, 3, 2};
    const drumlin_obstacle_spec prism = {
        .footprint = square, .footprint_count = 4, .bottom = -1, .top = 1};
    const drumlin_obstacle_spec mesh = {.vertices = vertices,
                                        .vertex_count = SOLID_VERTICES,
                                        .triangles = triangles,
                                        .triangle_count = SOLID_TRIANGLES};
    drumlin_obstacle_spec spec = as_mesh ? mesh : prism;
    spec.transform.scale = (drumlin_point){1, 1, 1};
    return spec;
}

drumlin_obstacle *solid_build(const solid *box)
{
    drumlin_obstacle_spec spec = solid_cube(box->as_mesh);
    spec.transform = (drumlin_transform){box->half, box->degrees, box->centre};
    drumlin_obstacle *obstacle;
    assert_int_equal(drumlin_obstacle_create(&spec, &obstacle, NULL), DRUMLIN_OK);
    return obstacle;
}

bool solid_blocks(const solid *box, drumlin_point foot, double radius, double headroom)
{
    const double c = cos(box->degrees * M_PI / 180), s = sin(box->degrees * M_PI / 180);
    const double x = foot.x - box->centre.x, y = foot.y - box->centre.y, z = foot.z - box->centre.z;
    const double along = fmax(fabs(x * c + y * s) - fabs(box->half.x), 0);
    const double across = fmax(fabs(y * c - x * s) - fabs(box->half.y), 0);
    const double up = fmax(fabs(z) - fabs(box->half.z), 0);
    if (along == 0 && across == 0 && (up == 0 || (z < 0 && up < headroom)))
        return true;
    return sqrt(along * along + across * across + up * up) < radius;
}
