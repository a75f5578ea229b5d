/* An object's placement in the world. */
#include "drumlin.h"

#include <math.h>

/* Quarter turns are exact, so that a grid of points turned by one stays on the grid. */
static drumlin_xy direction(double degrees)
{
    static const drumlin_xy axes[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    double turn = fmod(degrees, 360);
    if (fmod(turn, 90) == 0)
        return axes[((int)(turn / 90) + 4) % 4];
    return (drumlin_xy){cos(turn * (M_PI / 180)), sin(turn * (M_PI / 180))};
}

void drumlin_transform_apply(const drumlin_transform *transform, const drumlin_point *local,
                             size_t count, drumlin_point *world)
{
    const drumlin_point scale = transform->scale, shift = transform->translate;
    const drumlin_xy east = direction(transform->rotate);
    for (size_t i = 0; i < count; i++) {
        double x = local[i].x * scale.x, y = local[i].y * scale.y, z = local[i].z * scale.z;
        world[i] = (drumlin_point){x * east.x - y * east.y + shift.x,
                                   x * east.y + y * east.x + shift.y, z + shift.z};
    }
}
