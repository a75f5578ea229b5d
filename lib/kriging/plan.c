#include "kriging/plan.h"

#include "array.h"

#include <stdlib.h>
#include <string.h>

/* A plan is carried out and started afresh at this size, which bounds a request's memory. */
#define BATCH_PATCHES 8192
#define BATCH_TILES 8192

/* Places that crowd a tile are shared among smaller ones. No tile of a grid has this many. */
#define TILE_SAMPLES 2048

/* A background batch with more keeps no factors. An export would push out those that drags use. */
#define KEPT_PATCHES 1024

#define PATCHES_PER_STEP 4
#define FIRST_SLOT_BITS 8

/* One call's work. Its thread builds it; then the team's steps each fill a part of their own. */
struct plan {
    struct request *request;
    const drumlin_soup *soup;
    int tile_shift;
    struct patch *patches;
    struct layer *layers;
    struct tile *tiles;
    size_t patch_count, layer_count, tile_count;
    size_t patch_capacity, layer_capacity, tile_capacity;
    uint32_t *slots; /* a hash table of patches: an index plus 1, or 0 */
    int slot_bits;
};

/* The layers above a square that are larger than a tile, innermost first. */
struct ancestry {
    const struct ancestry *outer;
    struct layer layer;
};

/* ---- Patches ---- */

static uint32_t *slot_of(const struct plan *plan, struct square cell)
{
    const size_t mask = ((size_t)1 << plan->slot_bits) - 1;
    size_t i = hash_place(cell.x + cell.shift, cell.y) >> (64 - plan->slot_bits);
    for (; plan->slots[i]; i = (i + 1) & mask) {
        const struct square *held = &plan->patches[plan->slots[i] - 1].cell;
        if (held->x == cell.x && held->y == cell.y && held->shift == cell.shift)
            break;
    }
    return &plan->slots[i];
}

static bool resize_slots(struct plan *plan, int bits)
{
    uint32_t *slots = calloc((size_t)1 << bits, sizeof *slots);
    if (!slots)
        return false;
    free(plan->slots);
    plan->slots = slots;
    plan->slot_bits = bits;
    for (size_t i = 0; i < plan->patch_count; i++)
        *slot_of(plan, plan->patches[i].cell) = (uint32_t)i + 1;
    return true;
}

/* Finds the patches in which a layer has a share, and adds those that are new. */
static drumlin_error enlist_patches(struct plan *plan, struct layer *layer)
{
    const size_t most = plan->patch_count + 9;
    struct patch *patches =
        drumlin_array_grow(plan->patches, &plan->patch_capacity, most, sizeof *patches);
    if (!patches)
        return DRUMLIN_NO_MEMORY;
    plan->patches = patches;
    if (2 * most > (size_t)1 << plan->slot_bits && !resize_slots(plan, plan->slot_bits + 2))
        return DRUMLIN_NO_MEMORY;
    for (int k = 0; k < 9; k++) {
        if (layer->shares[k] == 0)
            continue;
        struct square cell = square_neighbour(layer->cell, k);
        uint32_t *slot = slot_of(plan, cell);
        if (!*slot) {
            patches[plan->patch_count++] =
                (struct patch){.cell = cell, .refined = drumlin_patch_is_refined(plan->soup, cell)};
            *slot = (uint32_t)plan->patch_count;
        }
        layer->patches[k] = *slot - 1;
    }
    return DRUMLIN_OK;
}

/* ---- Carrying a plan out ---- */

static drumlin_error solve_step(void *context, size_t index)
{
    const struct plan *plan = context;
    size_t first = index * PATCHES_PER_STEP, left = plan->patch_count - first;
    const drumlin_terrain *terrain = plan->request->terrain;
    return drumlin_patches_solve(terrain, plan->patches + first,
                                 left < PATCHES_PER_STEP ? left : PATCHES_PER_STEP,
                                 !terrain->background || plan->patch_count <= KEPT_PATCHES);
}

static drumlin_error evaluate_step(void *context, size_t index)
{
    const struct plan *plan = context;
    const struct tile *tile = &plan->tiles[index];
    return plan->request->evaluate(plan->request, tile, plan->layers + tile->first_layer,
                                   plan->patches);
}

static void forget_patches(struct plan *plan)
{
    for (size_t i = 0; i < plan->patch_count; i++)
        free(plan->patches[i].terms);
    plan->patch_count = 0;
}

static drumlin_error carry_out(struct plan *plan)
{
    const drumlin_terrain *terrain = plan->request->terrain;
    drumlin_team *team = terrain->engine->team;
    size_t steps = (plan->patch_count + PATCHES_PER_STEP - 1) / PATCHES_PER_STEP;
    drumlin_error error = drumlin_team_run(team, terrain->background, steps, solve_step, plan);
    if (!error)
        error = drumlin_team_run(team, terrain->background, plan->tile_count, evaluate_step, plan);
    forget_patches(plan);
    memset(plan->slots, 0, sizeof *plan->slots << plan->slot_bits);
    plan->layer_count = plan->tile_count = 0;
    return error;
}

/* ---- Planning ---- */

static bool any_share(const double shares[9])
{
    double sum = 0;
    for (int k = 0; k < 9; k++)
        sum += shares[k];
    return sum > 0;
}

/* Adds a layer, whose patches are enlisted, to the newest tile. */
static drumlin_error add_layer(struct plan *plan, const struct layer *layer)
{
    struct layer *layers = drumlin_array_grow(plan->layers, &plan->layer_capacity,
                                              plan->layer_count + 1, sizeof *layers);
    if (!layers)
        return DRUMLIN_NO_MEMORY;
    plan->layers = layers;
    layers[plan->layer_count++] = *layer;
    plan->tiles[plan->tile_count - 1].layer_count++;
    return DRUMLIN_OK;
}

static drumlin_error inherit_layers(struct plan *plan, const struct ancestry *ancestry,
                                    struct span span)
{
    if (!ancestry)
        return DRUMLIN_OK;
    struct layer layer = ancestry->layer;
    layer.span = span;
    drumlin_error error = inherit_layers(plan, ancestry->outer, span);
    if (!error)
        error = enlist_patches(plan, &layer);
    return error ? error : add_layer(plan, &layer);
}

static drumlin_error add_tile(struct plan *plan, struct square square, struct span span,
                              const struct ancestry *ancestry)
{
    if (plan->patch_count >= BATCH_PATCHES || plan->tile_count >= BATCH_TILES) {
        drumlin_error error = carry_out(plan);
        if (error)
            return error;
    }
    struct tile *tiles =
        drumlin_array_grow(plan->tiles, &plan->tile_capacity, plan->tile_count + 1, sizeof *tiles);
    if (!tiles)
        return DRUMLIN_NO_MEMORY;
    plan->tiles = tiles;
    tiles[plan->tile_count++] = (struct tile){square, span, plan->layer_count, 0};
    return inherit_layers(plan, ancestry, span);
}

/* Turns the shares of a cell's refined patches into shares of the patches over one quarter of it.
 * A quadratic B-spline is the sum of four of half its width, times 1/4, 3/4, 3/4 and 1/4. */
static void hand_down(const double handed[9], int quarter, double shares[9])
{
    static const double two_scale[2][3][3] = {{{0.75, 0.25, 0}, {0.25, 0.75, 0}, {0, 0.75, 0.25}},
                                              {{0.25, 0.75, 0}, {0, 0.75, 0.25}, {0, 0.25, 0.75}}};
    const double(*across)[3] = two_scale[quarter & 1], (*along)[3] = two_scale[quarter >> 1];
    double rows[3][3];
    for (size_t j = 0; j < 3; j++)
        for (size_t i = 0; i < 3; i++)
            rows[j][i] = across[i][0] * handed[3 * j] + across[i][1] * handed[3 * j + 1] +
                         across[i][2] * handed[3 * j + 2];
    for (size_t j = 0; j < 3; j++)
        for (size_t i = 0; i < 3; i++)
            shares[3 * j + i] =
                along[j][0] * rows[0][i] + along[j][1] * rows[1][i] + along[j][2] * rows[2][i];
}

/* Moves the shares of a layer's refined patches to `handed`. */
static drumlin_error refine(struct plan *plan, struct layer *layer, double handed[9])
{
    drumlin_error error = enlist_patches(plan, layer);
    for (int k = 0; k < 9 && !error; k++) {
        if (layer->shares[k] > 0 && plan->patches[layer->patches[k]].refined) {
            handed[k] = layer->shares[k];
            layer->shares[k] = 0;
        }
    }
    return error;
}

static bool is_barren(const struct plan *plan, struct square square)
{
    struct window window = window_around(square, (int64_t)plan->soup->lattice.range + 2);
    return !drumlin_window_exceeds(plan->soup, &window, 0);
}

static bool makes_a_tile(const struct plan *plan, struct square square, struct span span)
{
    const size_t samples = (span.x1 - span.x0) * (span.y1 - span.y0);
    return square.shift <= plan->tile_shift &&
           (samples <= TILE_SAMPLES || square.shift <= GRAIN_SHIFT);
}

/* Plans the samples of a square. `layer` holds the shares that coarser patches have handed it. */
static drumlin_error descend(struct plan *plan, struct layer layer, const struct ancestry *ancestry,
                             bool in_tile)
{
    const struct square square = layer.cell;
    const int root_shift = plan->soup->lattice.root_shift;
    if (square.shift > root_shift && is_barren(plan, square)) {
        plan->request->flatten(plan->request, layer.span);
        return DRUMLIN_OK;
    }
    for (int k = 0; k < 9 && square.shift == root_shift; k++)
        layer.shares[k] = 1;
    double handed[9] = {0};
    drumlin_error error = DRUMLIN_OK;
    if (!in_tile && makes_a_tile(plan, square, layer.span)) {
        in_tile = true;
        error = add_tile(plan, square, layer.span, ancestry);
    }
    if (!error)
        error = refine(plan, &layer, handed);
    const bool counts = any_share(layer.shares);
    if (!error && in_tile && counts)
        error = add_layer(plan, &layer);
    if (error || (in_tile && !any_share(handed)))
        return error;

    const struct ancestry heir = {ancestry, layer};
    struct span spans[4];
    plan->request->divide(plan->request, square, layer.span, spans);
    for (int q = 0; q < 4 && !error; q++) {
        if (spans[q].x0 == spans[q].x1 || spans[q].y0 == spans[q].y1)
            continue;
        struct layer finer = {.cell = square_quarter(square, q), .span = spans[q]};
        hand_down(handed, q, finer.shares);
        error = descend(plan, finer, counts ? &heir : ancestry, in_tile);
    }
    return error;
}

drumlin_error drumlin_request_run(struct request *request)
{
    const struct lattice *lattice = &request->terrain->soup->lattice;
    struct plan plan = {.request = request, .soup = request->terrain->soup};
    plan.tile_shift = lattice->root_shift < BLOCK_SHIFT ? lattice->root_shift : BLOCK_SHIFT;
    const struct layer top = {.cell = drumlin_lattice_enclose(lattice, request->bounds),
                              .span = request->all};
    drumlin_error error =
        resize_slots(&plan, FIRST_SLOT_BITS) ? descend(&plan, top, NULL, false) : DRUMLIN_NO_MEMORY;
    if (!error)
        error = carry_out(&plan);
    forget_patches(&plan);
    free(plan.patches);
    free(plan.layers);
    free(plan.tiles);
    free(plan.slots);
    return error;
}
