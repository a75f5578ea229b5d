#include "kriging/blend.h"

#include <stdlib.h>
#include <string.h>

/* The sources of a blend, and a hash table of them by place: an index plus 1, or 0. */
struct pool {
    struct source *sources;
    uint32_t count;
    uint32_t *slots;
    int slot_bits;
};

static bool make_room(struct blend *blend, size_t terms, struct pool *pool)
{
    pool->slot_bits = 4;
    while ((size_t)1 << pool->slot_bits < 2 * terms)
        pool->slot_bits++;
    const size_t slot_bytes = sizeof *pool->slots << pool->slot_bits;
    const size_t bytes = terms * (sizeof *pool->sources + 2 * sizeof *blend->listed) + slot_bytes;
    if (bytes > blend->capacity) {
        free(blend->memory);
        blend->memory = malloc(bytes);
        blend->capacity = blend->memory ? bytes : 0;
    }
    if (!blend->memory)
        return false;
    pool->sources = blend->memory;
    blend->listed = (const struct source **)(pool->sources + terms);
    pool->slots = memset(blend->listed + 2 * terms, 0, slot_bytes);
    return true;
}

static void add_patch(struct pool *pool, const struct layer *layer, int neighbour,
                      const struct patch *patch)
{
    const double per_cell = 1 / (double)ticks(layer->cell.shift);
    const size_t mask = ((size_t)1 << pool->slot_bits) - 1;
    for (size_t t = 0; t < patch->count; t++) {
        const struct term *term = &patch->terms[t];
        double u = (double)(term->x - layer->cell.x) * per_cell;
        double v = (double)(term->y - layer->cell.y) * per_cell;
        size_t i = hash_place(term->x, term->y) >> (64 - pool->slot_bits);
        while (pool->slots[i] && (pool->sources[pool->slots[i] - 1].u != u ||
                                  pool->sources[pool->slots[i] - 1].v != v))
            i = (i + 1) & mask;
        if (!pool->slots[i]) {
            pool->sources[pool->count++] = (struct source){.u = u, .v = v};
            pool->slots[i] = pool->count;
        }
        pool->sources[pool->slots[i] - 1].weights[neighbour] +=
            layer->shares[neighbour] * term->weight;
    }
}

/* In a cell of no size, every distance is 0. */
static void list_levels(struct blend *blend, const struct covariance *covariance,
                        const struct layer *layer, const struct patch *patches)
{
    bool any = false;
    for (int k = 0; k < 9; k++) {
        blend->level.weights[k] =
            layer->shares[k] > 0 ? layer->shares[k] * patches[layer->patches[k]].level : 0;
        any |= blend->level.weights[k] != 0;
    }
    blend->level_list = &blend->level;
    blend->levels = (struct field){covariance, 0, &blend->level_list, any};
}

drumlin_error drumlin_blend_fill(struct blend *blend, const struct lattice *lattice,
                                 const struct layer *layer, const struct patch *patches)
{
    size_t terms = 0, count = 0;
    for (int k = 0; k < 9; k++)
        terms += layer->shares[k] > 0 ? patches[layer->patches[k]].count : 0;
    struct pool pool = {0};
    if (!make_room(blend, terms, &pool))
        return DRUMLIN_NO_MEMORY;
    for (int k = 0; k < 9; k++)
        if (layer->shares[k] > 0)
            add_patch(&pool, layer, k, &patches[layer->patches[k]]);
    const double cell = (double)ticks(layer->cell.shift) / lattice->range;
    for (size_t i = 0; i < pool.count; i++) {
        double x = gap_to(pool.sources[i].u, 0.5, 0.5), y = gap_to(pool.sources[i].v, 0.5, 0.5);
        blend->listed[count] = &pool.sources[i];
        count += (x * x + y * y) * cell * cell < 1;
    }
    blend->field = (struct field){&lattice->covariance, cell, blend->listed, count};
    list_levels(blend, &lattice->covariance, layer, patches);
    return DRUMLIN_OK;
}

void drumlin_blend_free(struct blend *blend)
{
    free(blend->memory);
}
