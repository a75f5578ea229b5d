/* Heights and normals at scattered places. A span is one row: a range of the reordered places. */
#include "kriging/blend.h"
#include "kriging/kriging.h"

#include <stdlib.h>

/* Places are planned this many at a time, which bounds the memory for sorting them. */
#define BATCH_PLACES ((size_t)1 << 20)

struct place {
    int64_t at[2]; /* x and y, in ticks */
    size_t index;
};

struct probe_request {
    struct request request;
    struct place *places;
    double *heights;
    drumlin_point *normals;
};

/* Moves the places that lie before `limit` on an axis to the front, and returns their end. */
static size_t partition(struct place *places, size_t start, size_t end, int axis, int64_t limit)
{
    for (size_t i = start; i < end; i++) {
        struct place place = places[i];
        places[i] = places[start];
        places[start] = place;
        start += place.at[axis] < limit;
    }
    return start;
}

static void divide(struct request *request, struct square square, struct span span,
                   struct span quarters[4])
{
    struct place *places = ((struct probe_request *)request)->places;
    const struct square north_east = square_quarter(square, 3);
    size_t cuts[5] = {span.x0, 0, partition(places, span.x0, span.x1, 1, north_east.y), 0, span.x1};
    cuts[1] = partition(places, cuts[0], cuts[2], 0, north_east.x);
    cuts[3] = partition(places, cuts[2], cuts[4], 0, north_east.x);
    for (int q = 0; q < 4; q++)
        quarters[q] = (struct span){cuts[q], cuts[q + 1], 0, 1};
}

/* Stores the results for a place, from its sum in z and its slopes in x and y. */
static void finish(const struct probe_request *probe, size_t place, drumlin_point total)
{
    const size_t index = probe->places[place].index;
    probe->heights[index] = probe->request.terrain->soup->lattice.settings.base + total.z;
    if (probe->normals) {
        double up = 1 / sqrt(1 + total.x * total.x + total.y * total.y);
        probe->normals[index] = (drumlin_point){(0 - total.x) * up, (0 - total.y) * up, up};
    }
}

static void flatten(const struct request *request, struct span span)
{
    for (size_t i = span.x0; i < span.x1; i++)
        finish((const struct probe_request *)request, i, (drumlin_point){0, 0, 0});
}

/* Adds a layer's blend to the totals of its places. */
static void add_layer(const struct probe_request *probe, const struct layer *layer,
                      const struct blend *blend, drumlin_point *totals)
{
    const drumlin_terrain *terrain = probe->request.terrain;
    const struct place *places = probe->places + layer->span.x0;
    const size_t count = layer->span.x1 - layer->span.x0;
    const double per_cell = 1 / (double)ticks(layer->cell.shift);
    const double cells_per_metre = per_cell / metres_per_tick(&terrain->soup->lattice);
    for (size_t first = 0; first < count; first += MAX_LANES) {
        const size_t lanes = count - first < MAX_LANES ? count - first : MAX_LANES;
        struct packet packet = {0};
        for (size_t i = 0; i < lanes; i++) {
            packet.u[i] = (double)(places[first + i].at[0] - layer->cell.x) * per_cell;
            packet.v[i] = (double)(places[first + i].at[1] - layer->cell.y) * per_cell;
        }
        terrain->engine->kernel->probe(&blend->field, probe->normals, &packet);
        terrain->engine->kernel->probe(&blend->levels, probe->normals, &packet);
        for (size_t i = 0; i < lanes; i++) {
            totals[first + i].x += packet.du[i] * cells_per_metre;
            totals[first + i].y += packet.dv[i] * cells_per_metre;
            totals[first + i].z += packet.sum[i];
        }
    }
}

static drumlin_error evaluate(const struct request *request, const struct tile *tile,
                              const struct layer *layers, const struct patch *patches)
{
    const struct probe_request *probe = (const struct probe_request *)request;
    const size_t first = tile->span.x0, count = tile->span.x1 - first;
    struct blend blend = {0};
    drumlin_counters work = {0};
    drumlin_point *totals = calloc(count, sizeof *totals);
    drumlin_error error = totals ? DRUMLIN_OK : DRUMLIN_NO_MEMORY;
    for (size_t i = 0; i < tile->layer_count && !error; i++) {
        const struct span span = layers[i].span;
        error = drumlin_blend_fill(&blend, &request->terrain->soup->lattice, &layers[i], patches);
        if (!error)
            add_layer(probe, &layers[i], &blend, totals + (span.x0 - first));
        count_pairs(&work, blend.field.count * (span.x1 - span.x0));
    }
    for (size_t i = 0; i < count && !error; i++)
        finish(probe, first + i, totals[i]);
    drumlin_engine_count(request->terrain->engine, &work);
    drumlin_blend_free(&blend);
    free(totals);
    return error;
}

/* Probes the places from `first` up to `end`. */
static drumlin_error run_batch(struct probe_request *probe, const drumlin_xy *places, size_t first,
                               size_t end)
{
    const struct lattice *lattice = &probe->request.terrain->soup->lattice;
    const double limit = (double)ticks(WORLD_SHIFT - 1) * metres_per_tick(lattice);
    drumlin_rect bounds = {INT64_MAX, INT64_MAX, INT64_MIN, INT64_MIN};
    for (size_t i = first; i < end; i++) {
        if (!(fabs(places[i].x) <= limit && fabs(places[i].y) <= limit))
            return DRUMLIN_INVALID;
        int64_t x = snap(lattice->settings.spacing, places[i].x);
        int64_t y = snap(lattice->settings.spacing, places[i].y);
        probe->places[i - first] = (struct place){{x, y}, i};
        bounds = rect_including(bounds, x, y);
    }
    probe->request.bounds = bounds;
    probe->request.all = (struct span){0, end - first, 0, 1};
    return drumlin_request_run(&probe->request);
}

drumlin_error drumlin_kriging_probe(const drumlin_terrain *terrain, const drumlin_xy *places,
                                    size_t count, double *heights, drumlin_point *normals)
{
    const size_t batch = count < BATCH_PLACES ? count : BATCH_PLACES;
    struct probe_request probe = {
        {.terrain = terrain, .divide = divide, .flatten = flatten, .evaluate = evaluate},
        malloc((batch + 1) * sizeof *probe.places),
        heights,
        normals};
    drumlin_error error = probe.places ? DRUMLIN_OK : DRUMLIN_NO_MEMORY;
    for (size_t first = 0; first < count && !error; first += batch)
        error = run_batch(&probe, places, first, count - first < batch ? count : first + batch);
    free(probe.places);
    return error;
}
