#include "kriging/patch.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

/* LAPACK's Cholesky factorisation, which OpenBLAS exports without a C wrapper. */
void dpotrf_(const char *triangle, const blasint *order, double *matrix, const blasint *pitch,
             blasint *failed_pivot);

/* One patch's arrays, in a single block that `x` points to and that serves many patches in turn.
 * They are aligned, because OpenBLAS may round differently when its arguments move. */
struct system {
    size_t order, pitch, capacity;
    double *x, *y, *nugget; /* all that the matrix depends on, and contiguous for hashing */
    double *weights;        /* heights above the level, until it is solved */
    double *factor;         /* packed by columns */
    double *matrix;
    bool keep_factor;
};

static size_t triangle(size_t order)
{
    return order * (order + 1) / 2;
}

static bool lay_out(struct system *system, size_t order)
{
    const size_t pitch = padded(order), needed = pitch * (4 + order) + padded(triangle(order));
    if (needed > system->capacity) {
        free(system->x);
        system->x = aligned_alloc(MAX_LANES * sizeof(double), needed * sizeof(double));
        system->capacity = system->x ? needed : 0;
    }
    if (!system->x)
        return false;
    system->order = order;
    system->pitch = pitch;
    system->y = system->x + pitch;
    system->nugget = system->y + pitch;
    system->weights = system->nugget + pitch;
    system->matrix = system->weights + pitch;
    system->factor = system->matrix + pitch * order;
    memset(system->x, 0, 4 * pitch * sizeof(double));
    return true;
}

/* How much a row is distrusted: without bound towards the reach, so that points enter smoothly. */
static double nugget_of(const struct lattice *lattice, const struct row *row)
{
    const double square = row->x * row->x + row->y * row->y;
    if (square <= lattice->r0 * lattice->r0)
        return 0;
    double fade = fmin((sqrt(square) - lattice->r0) / (lattice->reach - lattice->r0), 1 - 1e-6);
    return 0.1 * fade * fade * fade / ((1 - fade) * (1 - fade));
}

static struct cache_key hash_of(const void *data, size_t bytes, struct cache_key context)
{
    XXH128_hash_t hash = XXH3_128bits(data, bytes);
    const struct cache_key both[] = {{hash.low64, hash.high64}, context};
    hash = XXH3_128bits(both, sizeof both);
    return (struct cache_key){hash.low64, hash.high64};
}

/* Distinct ticks keep every pivot above 1e-10, far from rounding error, so this should not fail. */
static bool factorise(const struct kernel *kernel, const struct covariance *covariance,
                      struct system *system, drumlin_counters *work)
{
    const size_t n = system->order, pitch = system->pitch;
    kernel->fill_matrix(covariance, system->x, system->y, n, pitch, system->matrix);
    for (size_t i = 0; i < n; i++)
        system->matrix[i * pitch + i] = 1 + system->nugget[i];
    blasint failed_pivot;
    dpotrf_("L", &(blasint){(blasint)n}, system->matrix, &(blasint){(blasint)pitch}, &failed_pivot);
    double *column = system->factor;
    for (size_t i = 0; i < n; column += n - i, i++)
        memcpy(column, &system->matrix[i * pitch + i], (n - i) * sizeof *column);
    work->factorisations++;
    work->covariances += triangle(n);
    work->flops += triangle(n) * COVARIANCE_FLOPS + n * n * n / 3;
    return failed_pivot == 0;
}

static void substitute(struct system *system, drumlin_counters *work)
{
    const blasint n = (blasint)system->order;
    cblas_dtpsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, n, system->factor,
                system->weights, 1);
    cblas_dtpsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, n, system->factor,
                system->weights, 1);
    work->solves++;
    work->flops += 2 * system->order * system->order;
}

/* Places are relative to the patch, so any world or patch with the same layout shares a factor. */
static drumlin_error find_weights(drumlin_engine *engine, const struct covariance *covariance,
                                  struct system *system, drumlin_counters *work)
{
    const size_t n = system->order;
    struct cache_key model = hash_of(covariance, sizeof *covariance, (struct cache_key){n, 0});
    struct cache_key layout = hash_of(system->x, 3 * system->pitch * sizeof(double), model);
    struct cache_key content = hash_of(system->weights, n * sizeof(double), layout);
    if (drumlin_cache_get(engine->cache, content, system->weights, n)) {
        work->cache_hits++;
        return DRUMLIN_OK;
    }
    if (drumlin_cache_get(engine->cache, layout, system->factor, triangle(n)))
        work->cache_hits++;
    else if (!factorise(engine->kernel, covariance, system, work))
        return DRUMLIN_INVALID;
    else if (system->keep_factor)
        drumlin_cache_put(engine->cache, layout, system->factor, triangle(n));
    substitute(system, work);
    drumlin_cache_put(engine->cache, content, system->weights, n);
    return DRUMLIN_OK;
}

/* An enclosed patch is kriged around the mean of its rows. Around the base it would take the ground
 * behind its screens to fall away there, and would bulge between its sites to make up for that. */
static double level_of(const struct lattice *lattice, const struct outlook *outlook,
                       const struct rows *rows)
{
    if (!is_enclosed(outlook, lattice))
        return 0;
    double sum = 0;
    for (size_t i = 0; i < rows->count; i++)
        sum += rows->items[i].z;
    return sum / (double)rows->count - lattice->settings.base;
}

static drumlin_error solve(const drumlin_terrain *terrain, const struct rows *rows,
                           struct system *system, struct patch *patch, drumlin_counters *work)
{
    const struct lattice *lattice = &terrain->soup->lattice;
    patch->terms = malloc(rows->count * sizeof *patch->terms);
    if (!patch->terms || !lay_out(system, rows->count))
        return DRUMLIN_NO_MEMORY;
    for (size_t i = 0; i < rows->count; i++) {
        system->x[i] = rows->items[i].x;
        system->y[i] = rows->items[i].y;
        system->nugget[i] = nugget_of(lattice, &rows->items[i]);
        system->weights[i] = rows->items[i].z - lattice->settings.base - patch->level;
    }
    drumlin_error error = find_weights(terrain->engine, &lattice->covariance, system, work);
    const struct window centre = window_around(patch->cell, 0);
    for (size_t i = 0; i < rows->count; i++)
        patch->terms[i] = (struct term){centre.x + (int64_t)system->x[i],
                                        centre.y + (int64_t)system->y[i], system->weights[i]};
    patch->count = rows->count;
    return error;
}

drumlin_error drumlin_patches_solve(const drumlin_terrain *terrain, struct patch *patches,
                                    size_t count, bool keep_factors)
{
    struct rows rows = {0};
    struct system system = {.keep_factor = keep_factors};
    drumlin_counters work = {0};
    drumlin_error error = DRUMLIN_OK;
    for (size_t i = 0; i < count && !error; i++) {
        if (patches[i].refined)
            continue;
        const struct neighbourhood neighbourhood =
            drumlin_neighbourhood_survey(terrain->soup, patches[i].cell);
        error = drumlin_neighbourhood_rows(&neighbourhood, terrain->soup, NULL, &rows);
        if (error || rows.count == 0)
            continue;
        patches[i].level = level_of(&terrain->soup->lattice, &neighbourhood.outlook, &rows);
        error = solve(terrain, &rows, &system, &patches[i], &work);
    }
    drumlin_engine_count(terrain->engine, &work);
    free(rows.items);
    free(system.x);
    return error;
}
