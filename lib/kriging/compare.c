/* Finds the ground that an edit may have changed, from the patches whose rows it touches.
 *
 * The search descends through cells. Each stands for its own patch and for the finer patches
 * inside it, whose weights all lie under its own. */
#include "kriging/neighbourhood.h"

struct comparison {
    const drumlin_soup *before, *after;
    const drumlin_soup *changes;
    drumlin_mark *mark;
    void *context;
};

/* A changed point alters only the sites in its grain, and stays in its grain as a site. */
static bool sees_change(const struct comparison *comparison, struct window window)
{
    window.half += ticks(GRAIN_SHIFT);
    window.radius += 2 * (double)ticks(GRAIN_SHIFT);
    return drumlin_window_exceeds(comparison->changes, &window, 0);
}

static bool both_exceed(const struct comparison *comparison, struct window window, size_t limit)
{
    return drumlin_window_exceeds(comparison->before, &window, limit) &&
           drumlin_window_exceeds(comparison->after, &window, limit);
}

/* Whether every patch in a cell finds a ring that screens it from all changes. Their centres are
 * within half a cell of the cell's, so a site that far inside a ring's cell counts for them all. */
static bool is_sheltered(const struct comparison *comparison, struct square cell)
{
    const int64_t side = ticks(cell.shift);
    const double radius = comparison->before->lattice.reach - (double)side;
    for (int64_t ring_cell = 2 * side; 2.5 * (double)ring_cell < radius; ring_cell *= 2) {
        struct window ring = ring_window(cell, ring_cell, radius);
        if (sees_change(comparison, window_around(cell, ring.half)))
            return false;
        if (drumlin_window_is_ringed(comparison->before, &ring, side / 2))
            return both_exceed(comparison, disc_window(cell, radius), CROWD);
    }
    return false;
}

/* A cell's heights include its west and south edges, so the mark reaches a little beyond those. */
static void mark_window(const struct comparison *comparison, struct window window)
{
    const double tick = metres_per_tick(&comparison->before->lattice);
    const int64_t low = window.half + ticks(GRAIN_SHIFT);
    comparison->mark(comparison->context,
                     (drumlin_box){(double)(window.x - low) * tick, (double)(window.y - low) * tick,
                                   (double)(window.x + window.half) * tick,
                                   (double)(window.y + window.half) * tick});
}

/* A patch with no means among its rows adds nothing to a cell that no site is within range of. */
static void mark_cells_in_range(const struct comparison *comparison, struct square patch)
{
    const double radius = comparison->before->lattice.range + 0.75 * (double)ticks(patch.shift);
    for (int k = 0; k < 9; k++) {
        struct square cell = square_neighbour(patch, k);
        struct window around = disc_window(cell, radius);
        if (drumlin_window_exceeds(comparison->before, &around, 0) ||
            drumlin_window_exceeds(comparison->after, &around, 0))
            mark_window(comparison, window_around(cell, 0));
    }
}

/* Marks what a patch may have changed. Returns true if that is all the ground under its weight. */
static bool compare_patch(const struct comparison *comparison, struct square cell)
{
    const struct window under = window_around(cell, ticks(cell.shift));
    const bool refined = drumlin_patch_is_refined(comparison->before, cell);
    if (!sees_change(comparison, under)) {
        if (refined)
            return false;
    } else if (refined && drumlin_patch_is_refined(comparison->after, cell)) {
        return false;
    }
    const struct outlook before = drumlin_patch_outlook(comparison->before, cell);
    /* With the same sites in its window, a patch finds the same ring, if it still looks for one. */
    const struct window all = disc_window(cell, comparison->before->lattice.reach);
    const bool sparse_after = !drumlin_window_exceeds(comparison->after, &all, CROWD);
    if (before.sparse == sparse_after && !sees_change(comparison, before.window))
        return false;
    if (before.sparse && sparse_after) {
        mark_cells_in_range(comparison, cell);
        return false;
    }
    mark_window(comparison, under);
    return true;
}

/* Whether one of the four patches that can hand weight to a quarter of `cell` does so. Where only
 * the soup after the edit does, that patch is marked. `refined` caches answers: 1, -1, or 0. */
static bool has_weight(const struct comparison *comparison, struct square cell, int quarter,
                       int refined[9])
{
    const int east = quarter & 1 ? 1 : -1, north = quarter & 2 ? 3 : -3;
    const int parents[] = {4, 4 + east, 4 + north, 4 + east + north};
    for (int i = 0; i < 4; i++) {
        int k = parents[i];
        if (refined[k] == 0)
            refined[k] =
                drumlin_patch_is_refined(comparison->before, square_neighbour(cell, k)) ? 1 : -1;
        if (refined[k] > 0)
            return true;
    }
    return false;
}

static void search(const struct comparison *comparison, struct square square)
{
    const struct lattice *lattice = &comparison->before->lattice;
    const bool is_cell = square.shift <= lattice->root_shift;
    if (!sees_change(comparison,
                     disc_window(square, lattice->reach + 0.75 * (double)ticks(square.shift))))
        return;
    if (is_cell && (is_sheltered(comparison, square) || compare_patch(comparison, square)))
        return;
    int refined[9] = {0};
    for (int q = 0; q < 4; q++)
        if (!is_cell || has_weight(comparison, square, q, refined))
            search(comparison, square_quarter(square, q));
}

static bool settings_equal(const drumlin_settings *a, const drumlin_settings *b)
{
    return a->spacing == b->spacing && a->base == b->base && a->range == b->range &&
           a->r0 == b->r0 && a->r1 == b->r1 && a->smoothness == b->smoothness;
}

drumlin_error drumlin_soup_compare(const drumlin_soup *before, const drumlin_soup *after,
                                   const drumlin_point *changed, size_t count, drumlin_mark *mark,
                                   void *context)
{
    if (!settings_equal(&before->lattice.settings, &after->lattice.settings))
        return DRUMLIN_INVALID;
    drumlin_soup *changes;
    drumlin_error error = drumlin_soup_create(&before->lattice.settings, changed, count, &changes);
    if (!error) {
        const int64_t corner = -ticks(WORLD_SHIFT - 1);
        search(&(struct comparison){before, after, changes, mark, context},
               (struct square){corner, corner, WORLD_SHIFT});
    }
    drumlin_soup_destroy(changes);
    return error;
}
