/* Takes each knot out in turn, and puts it back where it does most good, if anywhere. The cost of a
 * window is the sum of the eighth powers of its errors: ruled by the worst, yet smooth. */
#include "fit/window.h"

#include <math.h>
#include <stdlib.h>

enum { SWEEPS = 2, NEWTON_STEPS = 3, ADJACENT = 8, KNOTS_BETWEEN_REPORTS = 16384 };

/* The sites that are tried: the knot's own, its window's worst sample, and an adjacent sample. */
enum { SITE_OWN, SITE_WORST, SITE_ADJACENT };

/* A knot is idle if it saves less than an error of the tolerance on this share of its window would
 * cost, and if no error would pass this many tolerances without it. */
#define IDLE_SHARE 0.04
#define IDLE_ERROR 1.2

/* drumlin_draft_relax owns it, and borrows the draft. */
struct relaxation {
    struct draft *draft;
    double max_lift;
    bool mend;
    size_t turn; /* counts the knots, so that each tries another adjacent sample */
    struct stencil stencil;
    struct knot_window window;
    double bare[FIT_DISC]; /* the window's errors without its knot */
};

/* A site, and how far a knot there raises the terrain. */
struct seat {
    size_t site;
    double rise, cost;
    bool dropped;
};

static double sixth_power(double x)
{
    const double square = x * x;
    return square * square * square;
}

static double cost_of(const struct relaxation *relaxation, size_t site, double rise)
{
    double cost = 0;
    for (size_t n = 0; n < relaxation->window.count; n++) {
        const double error = relaxation->bare[n] - rise * relaxation->window.shapes[site][n];
        cost += sixth_power(error) * error * error;
    }
    return cost;
}

/* `exact` is the rise that puts the knot on its sample. */
static struct seat best_rise(const struct relaxation *relaxation, size_t site, double exact,
                             double rise)
{
    const double *shape = relaxation->window.shapes[site];
    for (int step = 0; step < NEWTON_STEPS; step++) {
        double slope = 0, curvature = 0;
        for (size_t n = 0; n < relaxation->window.count; n++) {
            const double error = relaxation->bare[n] - rise * shape[n];
            const double weight = sixth_power(error) * shape[n];
            slope += weight * error;
            curvature += weight * shape[n];
        }
        /* Newton's step divides by 7, and falls short on so high a power. */
        rise += curvature > 0 ? slope / (4.5 * curvature) : 0;
        rise = fmax(exact - relaxation->max_lift, fmin(rise, exact + relaxation->max_lift));
    }
    return (struct seat){site, rise, .cost = cost_of(relaxation, site, rise)};
}

static size_t worst_sample(const struct knot_window *window, const float *errors)
{
    size_t worst = 0;
    for (size_t n = 1; n < window->count; n++)
        if (fabsf(errors[window->samples[n]]) > fabsf(errors[window->samples[worst]]))
            worst = n;
    return worst;
}

/* The model says nothing of what lies beyond the window, which matters beside a cliff or an edge.
 */
static bool spills(const struct knot_window *window, struct seat seat, double limit)
{
    for (size_t n = window->count * 3 / 4; n < window->count; n++)
        if (fabs(seat.rise * window->shapes[seat.site][n] -
                 window->rise * window->shapes[SITE_OWN][n]) > limit)
            return true;
    return false;
}

static bool is_idle(const struct relaxation *relaxation, struct seat seat)
{
    const double tolerance = relaxation->draft->tolerance;
    const size_t count = relaxation->window.count;
    for (size_t n = 0; n < count; n++)
        if (fabs(relaxation->bare[n]) >= IDLE_ERROR * tolerance)
            return false;
    return cost_of(relaxation, SITE_OWN, 0) - seat.cost <
           IDLE_SHARE * (double)count * pow(tolerance, 8);
}

static struct seat best_seat(struct relaxation *relaxation, const size_t sites[FIT_SITES],
                             double worst_error)
{
    const struct knot_window *window = &relaxation->window;
    const double limit = fmax(relaxation->draft->tolerance, worst_error);
    double *bare = relaxation->bare;
    for (size_t n = 0; n < window->count; n++)
        bare[n] = relaxation->draft->residual.errors[window->samples[n]] +
                  window->rise * window->shapes[SITE_OWN][n];
    struct seat best = {SITE_OWN, window->rise,
                        .cost = cost_of(relaxation, SITE_OWN, window->rise)};
    for (size_t site = 0; site < FIT_SITES; site++) {
        const double exact = bare[sites[site]];
        const double guess = site == SITE_WORST ? 0.7 * exact : window->rise;
        const struct seat seat = best_rise(relaxation, site, exact, guess);
        if (seat.cost < best.cost && !spills(window, seat, limit))
            best = seat;
    }
    const struct seat none = {.dropped = true};
    const bool drop =
        !relaxation->mend && is_idle(relaxation, best) && !spills(window, none, limit);
    return drop ? none : best;
}

/* Returns false to drop the knot. */
static bool reseat(struct relaxation *relaxation, struct knot *knot)
{
    const struct draft *draft = relaxation->draft;
    const struct residual *residual = &draft->residual;
    struct knot_window *window = &relaxation->window;
    if (!drumlin_knot_window_open(window, &relaxation->stencil, residual, *knot))
        return true;
    const size_t adjacent = (1 + relaxation->turn % ADJACENT) % window->count;
    const size_t sites[FIT_SITES] = {0, worst_sample(window, residual->errors), adjacent};
    const double worst_error = fabsf(residual->errors[window->samples[sites[SITE_WORST]]]);
    if ((relaxation->mend && worst_error <= draft->tolerance) ||
        !drumlin_knot_window_solve(window, &relaxation->stencil, draft, sites))
        return true;
    const struct seat seat = best_seat(relaxation, sites, worst_error);
    for (size_t n = 0; n < window->count; n++)
        residual->errors[window->samples[n]] =
            (float)(relaxation->bare[n] - seat.rise * window->shapes[seat.site][n]);
    const size_t sample = window->samples[sites[seat.site]];
    residual->marks[window->samples[0]] = MARK_FREE;
    residual->marks[sample] = seat.dropped ? MARK_FREE : MARK_KNOT;
    *knot = (struct knot){(uint32_t)(sample % residual->width * residual->stride),
                          (uint32_t)(sample / residual->width * residual->stride),
                          -residual->errors[sample]};
    return !seat.dropped;
}

static drumlin_error sweep(struct relaxation *relaxation)
{
    struct draft *draft = relaxation->draft;
    size_t kept = 0;
    for (size_t n = 0; n < draft->count; n++) {
        if (++relaxation->turn % KNOTS_BETWEEN_REPORTS == 0 && !draft_may_go_on(draft))
            return DRUMLIN_STOPPED;
        if (reseat(relaxation, &draft->knots[n]))
            draft->knots[kept++] = draft->knots[n];
    }
    draft->count = kept;
    return DRUMLIN_OK;
}

drumlin_error drumlin_draft_relax(struct draft *draft, double max_lift, bool mend)
{
    if (draft->count <= FIT_NEIGHBOURS)
        return DRUMLIN_OK;
    struct relaxation *relaxation = malloc(sizeof *relaxation);
    if (!relaxation)
        return DRUMLIN_NO_MEMORY;
    relaxation->draft = draft;
    relaxation->max_lift = max_lift;
    relaxation->mend = mend;
    relaxation->turn = draft->count;
    drumlin_error error = drumlin_stencil_init(&relaxation->stencil, draft);
    for (int i = 0; i < SWEEPS && !error; i++)
        error = sweep(relaxation);
    free(relaxation);
    return error;
}
