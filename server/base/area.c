#include "base/area.h"

drumlin_rect blocks_owning(drumlin_box box, double spacing)
{
    if (box_empty(box))
        return RECT_EMPTY;
    return (drumlin_rect){drumlin_block_of(spacing, box.x0), drumlin_block_of(spacing, box.y0),
                          drumlin_block_of(spacing, box.x1), drumlin_block_of(spacing, box.y1)};
}

drumlin_rect blocks_covering(drumlin_box box, double spacing)
{
    if (box_empty(box))
        return RECT_EMPTY;
    double side = DRUMLIN_BLOCK * spacing;
    int64_t x0 = (int64_t)floor(box.x0 / side), y0 = (int64_t)floor(box.y0 / side);
    return (drumlin_rect){x0, y0, greater(x0, (int64_t)ceil(box.x1 / side) - 1),
                          greater(y0, (int64_t)ceil(box.y1 / side) - 1)};
}

drumlin_box box_of_blocks(drumlin_rect blocks, double spacing)
{
    double side = DRUMLIN_BLOCK * spacing;
    return (drumlin_box){(double)blocks.x0 * side, (double)blocks.y0 * side,
                         (double)(blocks.x1 + 1) * side, (double)(blocks.y1 + 1) * side};
}

drumlin_box box_of_points(const drumlin_point *points, size_t count)
{
    drumlin_box box = BOX_EMPTY;
    for (size_t i = 0; i < count; i++)
        box = box_union(box, box_at(points[i].x, points[i].y));
    return box;
}
