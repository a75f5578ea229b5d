#include "spline/check.h"

#include "error.h"
#include "spline/curve.h"

#define MAX_WIDTH 65536.0 /* in spacings; also of a falloff and a blur */
#define MIN_POWER 1.0
#define MAX_POWER 16.0
#define MIN_SCALE 1e-9
#define MAX_SCALE 1e9
#define MAX_LOCAL 1e12 /* of a coordinate before its transform */

static bool between(double value, double low, double high)
{
    return value >= low && value <= high;
}

static bool in_range(drumlin_point point)
{
    return fabs(point.x) <= MAX_LOCAL && fabs(point.y) <= MAX_LOCAL && fabs(point.z) <= MAX_LOCAL;
}

static drumlin_error check_between(const char *field, double value, double low, double high,
                                   drumlin_fault *fault)
{
    if (between(value, low, high))
        return DRUMLIN_OK;
    return drumlin_refuse(fault, field, DRUMLIN_NO_INDEX, "must be from %g to %g", low, high);
}

static drumlin_error check_transform(const drumlin_transform *transform, drumlin_fault *fault)
{
    const drumlin_point scale = transform->scale;
    if (!between(fabs(scale.x), MIN_SCALE, MAX_SCALE) ||
        !between(fabs(scale.y), MIN_SCALE, MAX_SCALE))
        return drumlin_refuse(fault, "transform", DRUMLIN_NO_INDEX,
                              "must scale x and y by %g to %g, or mirror them", MIN_SCALE,
                              MAX_SCALE);
    if (!in_range(scale) || !in_range(transform->translate) || !isfinite(transform->rotate))
        return drumlin_refuse(fault, "transform", DRUMLIN_NO_INDEX, "has a number out of range");
    return DRUMLIN_OK;
}

static drumlin_error check_node(const drumlin_node *node, size_t index, double max_width,
                                drumlin_fault *fault)
{
    if (!in_range(node->at))
        return drumlin_refuse(fault, "nodes", index, "lies outside the world");
    if ((node->has_in && !in_range(node->in)) || (node->has_out && !in_range(node->out)))
        return drumlin_refuse(fault, "nodes", index, "has a handle outside the world");
    if (!(fabs(node->tilt) <= DRUMLIN_MAX_TILT))
        return drumlin_refuse(fault, "nodes", index, "must have a tilt from %g to %g degrees",
                              -DRUMLIN_MAX_TILT, DRUMLIN_MAX_TILT);
    if (node->has_width && !between(node->width, 0, max_width))
        return drumlin_refuse(fault, "nodes", index, "must have a width from 0 to %g", max_width);
    return DRUMLIN_OK;
}

static drumlin_error check_choices(const drumlin_path *path, drumlin_fault *fault)
{
    if ((unsigned)path->curve > DRUMLIN_BEZIER)
        return drumlin_refuse(fault, "curve", DRUMLIN_NO_INDEX,
                              "must be catmull-rom, poly or bezier");
    if ((unsigned)path->effect > DRUMLIN_LOWER)
        return drumlin_refuse(fault, "effect", DRUMLIN_NO_INDEX, "must be both, raise or lower");
    if (path->fill && !path->closed)
        return drumlin_refuse(fault, "fill", DRUMLIN_NO_INDEX, "needs a closed spline");
    if (path->count < 2 || path->count > DRUMLIN_MAX_NODES)
        return drumlin_refuse(fault, "nodes", DRUMLIN_NO_INDEX, "must number from 2 to %d",
                              DRUMLIN_MAX_NODES);
    return DRUMLIN_OK;
}

drumlin_error drumlin_path_check_numbers(const drumlin_path *path, double spacing,
                                         drumlin_fault *fault)
{
    const drumlin_settings settings = drumlin_settings_default(spacing);
    if (drumlin_settings_check(&settings, fault) || check_choices(path, fault) ||
        check_transform(&path->transform, fault))
        return DRUMLIN_INVALID;
    const double max_width = MAX_WIDTH * spacing / drumlin_path_growth(path);
    if (check_between("width", path->width, 0, max_width, fault) ||
        check_between("falloff", path->falloff, 0, max_width, fault))
        return DRUMLIN_INVALID;
    for (size_t i = 0; i < path->count; i++)
        if (check_node(&path->nodes[i], i, max_width, fault))
            return DRUMLIN_INVALID;
    return DRUMLIN_OK;
}

drumlin_error drumlin_field_check(const drumlin_field *field, double spacing, drumlin_fault *fault)
{
    if (field->blend == DRUMLIN_IDW)
        return check_between("power", field->power, MIN_POWER, MAX_POWER, fault);
    if (field->blend == DRUMLIN_NEAREST)
        return check_between("blur", field->blur, 0, MAX_WIDTH * spacing, fault);
    return drumlin_refuse(fault, "blend", DRUMLIN_NO_INDEX, "must be idw or nearest");
}
