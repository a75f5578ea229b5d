#include "cli/client/framing.h"

#include "base/area.h"

static drumlin_box extent_of(json_t *world)
{
    drumlin_box box = {0};
    json_unpack(world, "{s[FFFF]}", "bounds", &box.x0, &box.y0, &box.x1, &box.y1);
    return box_grow(box, json_number_value(json_object_get(world, "range")));
}

/* The steps that an axis needs: from a given start, or else from a multiple of the step. */
static double steps_over(double start, double low, double high, double step)
{
    return isnan(start) ? ceil(high / step) - floor(low / step) : ceil((high - start) / step);
}

static double side_needed(const struct sheet *sheet, drumlin_box box, double step)
{
    return 1 + fmax(steps_over(sheet->x, box.x0, box.x1, step),
                    steps_over(sheet->y, box.y0, box.y1, step));
}

/* Samples to spare go equally to both ends. */
static double start_of(double start, double low, double high, const struct sheet *sheet)
{
    double spare = sheet->width - 1 - steps_over(start, low, high, sheet->step);
    return isnan(start) ? (floor(low / sheet->step) - floor(spare / 2)) * sheet->step : start;
}

/* The least legal side of at least `least`, or else the greatest. */
static double legal_side(const struct importer *importer, double least)
{
    const int *side = importer->sides;
    while (*side < least && side[1])
        side++;
    return *side;
}

static bool fail_side(const struct importer *importer, struct problem *problem)
{
    problem_set(problem, PROBLEM_BAD_PARAMETER, "%s takes a square, with a --width of",
                importer->name);
    for (const int *side = importer->sides; *side; side++)
        problem_set(problem, problem->code, "%s %s%d%s", problem->detail, side[1] ? "" : "or ",
                    *side, side[1] && side[2] ? "," : "");
    return false;
}

bool framing_choose(struct sheet *sheet, const struct importer *importer, json_t *world,
                    struct problem *problem)
{
    double side = fmax(sheet->width, sheet->height); /* fmax passes over a NaN */
    bool sized = !isnan(side), placed = !isnan(sheet->x) || !isnan(sheet->y);
    if (sized && (legal_side(importer, side) != side || fmin(sheet->width, sheet->height) != side))
        return fail_side(importer, problem);
    if (fmax(fabs(sheet->x), fabs(sheet->y)) > 2 * DRUMLIN_MAX_XY)
        return FAIL(problem, PROBLEM_BAD_PARAMETER, "--x and --y must lie in the world");
    drumlin_box box = extent_of(world);
    double most = sized ? side : legal_side(importer, INFINITY);
    if (isnan(sheet->step)) {
        /* A multiple of the spacing keeps to the world's own samples. */
        double spacing = json_number_value(json_object_get(world, "spacing"));
        double stride = fmax(1, floor((side_needed(sheet, box, spacing) - 3) / (most - 1)));
        while (side_needed(sheet, box, stride * spacing) > most)
            stride++;
        sheet->step = sized && placed ? spacing : stride * spacing;
    }
    if (!(sheet->step > 0))
        return FAIL(problem, PROBLEM_BAD_PARAMETER, "--step must be above 0");
    double needed = side_needed(sheet, box, sheet->step);
    if (!sized && needed > most)
        return FAIL(problem, PROBLEM_BAD_PARAMETER,
                    "that --step needs %.0f samples a side, and %s takes %.0f: give a longer one, "
                    "or --width for a part",
                    needed, importer->name, most);
    sheet->width = sheet->height = sized ? side : legal_side(importer, needed);
    sheet->x = start_of(sheet->x, box.x0, box.x1, sheet);
    sheet->y = start_of(sheet->y, box.y0, box.y1, sheet);
    return true;
}
