/* One pass over a plot. Everything random about a candidate is a hash of seed, pass and cell. */
#include "scatter/sowing.h"

#include "array.h"
#include "scatter/lanes.h"
#include "scatter/seedbed.h"

#include <math.h>
#include <stdlib.h>

/* Chance ranks candidates that lie against no disc. It counts for little against snugness. */
static const float LUCK = 0.01F;

/* Owns its bed and its list, and borrows the rest. */
typedef struct sower {
    const drumlin_plot *plot;
    const drumlin_pass *pass;
    const drumlin_survey *survey;
    const drumlin_scale_map *scales;
    uint64_t key;
    float sparsity; /* cells for each candidate, at radius scale 1 */
    drumlin_seedbed bed;
    uint32_t *columns; /* room to list the candidates of one row */
} sower;

/* The finaliser of SplitMix64. */
static uint64_t scramble(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

/* The nth number of the sequence that starts from `bits`. */
static uint64_t nth(uint64_t bits, int64_t n)
{
    return scramble(bits + (uint64_t)n * 0x9e3779b97f4a7c15U);
}

/* The top half of `bits` as a number between 0 and 1. */
static double fraction(uint64_t bits)
{
    return ((double)(uint32_t)(bits >> 32) + 0.5) * 0x1p-32;
}

static uint64_t row_key(const sower *sow, size_t row)
{
    return nth(sow->key, sow->bed.lattice.j + (int64_t)row);
}

static uint64_t cell_bits(const sower *sow, uint64_t key, size_t column)
{
    return nth(key, sow->bed.lattice.i + (int64_t)column);
}

/* Four numbers between 0 and 1, from the lowest `count` bits of each lane. */
static floats fractions(integers bits, int count)
{
    const integers kept = bits & (int32_t)((1U << count) - 1);
    return (__builtin_convertvector(kept, floats) + 0.5F) / (float)(1U << count);
}

static floats radii_of(const drumlin_round *round, floats draws)
{
    floats radii = {0};
    for (size_t i = 0; i < round->band_count; i++) {
        const drumlin_band *band = &round->bands[i];
        radii = choose(draws >= band->first_draw,
                       (float)band->radius.low + (draws - band->first_draw) * band->rise, radii);
    }
    return radii;
}

/* Looks the scale up only in lanes whose `draws` could leave a candidate at the least scale. */
static floats scales_of(const sower *sow, size_t column, size_t row, floats east, floats north,
                        floats draws)
{
    const float least = (float)sow->scales->least_radius_scale;
    floats scales = (floats){0} + least;
    if (!drumlin_scale_map_varies(sow->scales))
        return scales;
    const integers possible = draws * least * least < 1;
    for (size_t lane = 0; lane < LANES; lane++)
        if (possible[lane]) {
            const drumlin_spot spot = {column + lane, row, east[lane], north[lane]};
            scales[lane] = (float)drumlin_scale_map_radius(
                sow->scales, sow->plot->layer, drumlin_lattice_place(&sow->bed.lattice, spot));
        }
    return scales;
}

/* One draw decides whether a cell has a candidate and, if it is below 1, picks the radius. Where
 * radii are scaled up, candidates thin out to match. Returns the largest radius in each lane. The
 * last lanes of a row spill into the next, which is thrown afterwards. */
static floats throw_row(const sower *sow, size_t row, floats largest)
{
    const drumlin_seedbed bed = sow->bed;
    const uint64_t key = row_key(sow, row);
    const float per_metre = (float)(1 / bed.lattice.step);
    for (size_t column = 0; column < bed.lattice.width; column += LANES) {
        const uint64_t a = cell_bits(sow, key, column), b = cell_bits(sow, key, column + 1),
                       c = cell_bits(sow, key, column + 2), d = cell_bits(sow, key, column + 3);
        const integers low = {(int32_t)a, (int32_t)b, (int32_t)c, (int32_t)d};
        const integers high = {(int32_t)(a >> 32), (int32_t)(b >> 32), (int32_t)(c >> 32),
                               (int32_t)(d >> 32)};
        const floats east = fractions(low, 16), north = fractions(low >> 16, 16);
        const floats unscaled = fractions(high, 31) * sow->sparsity;
        const floats scale = scales_of(sow, column, row, east, north, unscaled);
        const floats draw = unscaled * scale * scale;
        /* Luck takes bits that neither place nor radius depends on, or the lattice would show. */
        const floats luck = LUCK * fractions(high, 16);
        const integers present = draw < 1;
        const floats radius = only(radii_of(sow->pass->round, draw) * scale * per_metre, present);
        const size_t cell = row * bed.lattice.width + column;
        store_lanes(&bed.east[cell], east);
        store_lanes(&bed.north[cell], north);
        store_lanes(&bed.draw[cell], draw);
        store_lanes(&bed.radius[cell], radius);
        store_lanes(&bed.merit[cell], only(luck, present));
        largest = choose(radius > largest, radius, largest);
    }
    return largest;
}

static void throw_candidates(sower *sow)
{
    floats largest = {0};
    for (size_t row = 0; row < sow->bed.lattice.height; row++)
        largest = throw_row(sow, row, largest);
    for (size_t lane = 0; lane < LANES; lane++)
        sow->bed.largest = fmaxf(sow->bed.largest, largest[lane]);
}

/* Lists a row's candidates that are still in, without a branch that a CPU would guess wrong. */
static size_t list_row(const sower *sow, size_t row)
{
    const float *merits = &sow->bed.merit[row * sow->bed.lattice.width];
    size_t count = 0;
    for (uint32_t column = 0; column < sow->bed.lattice.width; column++) {
        sow->columns[count] = column;
        count += merits[column] > 0;
    }
    return count;
}

static drumlin_spot spot_of(const drumlin_seedbed *bed, size_t column, size_t row)
{
    const size_t cell = row * bed->lattice.width + column;
    return (drumlin_spot){column, row, bed->east[cell], bed->north[cell]};
}

static inline bool lies_within(const sower *sow, drumlin_spot spot, double margin)
{
    const drumlin_xy place = drumlin_lattice_place(&sow->bed.lattice, spot);
    return drumlin_plot_near(sow->plot, drumlin_layer_to_world(sow->plot->layer, place), margin);
}

/* Puts out the candidates that the region or the surveyed ground refuses, and those too far out. */
static void weed_row(sower *sow, size_t row)
{
    drumlin_seedbed *bed = &sow->bed;
    for (size_t i = 0, count = list_row(sow, row); i < count; i++) {
        const drumlin_spot spot = spot_of(bed, sow->columns[i], row);
        const size_t cell = drumlin_lattice_index(&bed->lattice, spot);
        const double sphere = bed->radius[cell] * bed->lattice.step - sow->plot->layer->spec.nudge;
        if (!lies_within(sow, spot, sow->pass->candidate_margin) ||
            !drumlin_survey_admits(sow->survey, sow->plot,
                                   drumlin_lattice_place(&bed->lattice, spot), sphere))
            bed->merit[cell] = 0;
    }
}

/* The direction in the world, in degrees, of one in the layer's frame. */
static double world_rotation(const drumlin_layer *layer, double degrees)
{
    const drumlin_transform *transform = &layer->spec.transform;
    degrees = transform->scale.x < 0 ? 180 - degrees : degrees;
    degrees = transform->scale.y < 0 ? -degrees : degrees;
    const double turns = (degrees + transform->rotate) / 360 + 2;
    return 360 * (turns - (double)(int)turns);
}

/* Works out a winner in full, with its radius in double precision. */
static drumlin_disc germinate(const sower *sow, drumlin_spot spot)
{
    const drumlin_layer *layer = sow->plot->layer;
    const drumlin_round *round = sow->pass->round;
    const float draw = sow->bed.draw[drumlin_lattice_index(&sow->bed.lattice, spot)];
    const drumlin_band *band = round->bands;
    for (size_t i = 1; i < round->band_count; i++)
        band += draw >= round->bands[i].first_draw;
    const double radius =
        lesser(band->radius.low + (draw - band->first_draw) * band->rise, band->radius.high);

    const uint64_t bits = cell_bits(sow, row_key(sow, spot.row), spot.column);
    const size_t item =
        drumlin_items_pick(layer->items, layer->spec.item_count, band, fraction(nth(bits, 1)));
    const drumlin_interval size = layer->items[item].size;
    const drumlin_xy place = drumlin_lattice_place(&sow->bed.lattice, spot);
    const drumlin_xy world = drumlin_layer_to_world(layer, place);
    return (drumlin_disc){place,
                          {.item = item,
                           .position = {world.x, world.y, 0},
                           .radius = radius * drumlin_scale_map_radius(sow->scales, layer, place),
                           .rotation = world_rotation(layer, 360 * fraction(nth(bits, 2))),
                           .scale = lerp(size.low, size.high, fraction(nth(bits, 3))) *
                                    drumlin_scale_map_size(sow->scales, layer, place)}};
}

static drumlin_error append(drumlin_discs *discs, drumlin_disc disc)
{
    drumlin_disc *all =
        drumlin_array_grow(discs->all, &discs->capacity, discs->count + 1, sizeof *all);
    if (!all)
        return DRUMLIN_NO_MEMORY;
    discs->all = all;
    discs->all[discs->count++] = disc;
    return DRUMLIN_OK;
}

static drumlin_error gather_row(const sower *sow, size_t row, drumlin_discs *discs)
{
    for (size_t i = 0, count = list_row(sow, row); i < count; i++) {
        const drumlin_spot spot = spot_of(&sow->bed, sow->columns[i], row);
        if (lies_within(sow, spot, sow->pass->disc_margin) &&
            drumlin_seedbed_wins(&sow->bed, spot.column, row) &&
            append(discs, germinate(sow, spot)))
            return DRUMLIN_NO_MEMORY;
    }
    return DRUMLIN_OK;
}

static drumlin_error run_contest(sower *sow, drumlin_discs *discs)
{
    const size_t rows = sow->bed.lattice.height;
    throw_candidates(sow);
    for (size_t i = 0; i < discs->count; i++)
        drumlin_seedbed_press(&sow->bed, discs->all[i].place, discs->all[i].instance.radius);
    if (!sow->plot->inside || drumlin_plot_has_rules(sow->plot))
        for (size_t row = 0; row < rows; row++)
            weed_row(sow, row);
    drumlin_error error = DRUMLIN_OK;
    for (size_t row = 0; !error && row < rows; row++)
        error = gather_row(sow, row, discs);
    return error;
}

drumlin_error drumlin_sow(const drumlin_plot *plot, const drumlin_pass *pass,
                          const drumlin_survey *survey, const drumlin_scale_map *scales,
                          drumlin_discs *discs)
{
    const drumlin_layer *layer = plot->layer;
    const double chance = pass->round->intensity * pass->cell * pass->cell;
    sower sow = {.plot = plot,
                 .pass = pass,
                 .survey = survey,
                 .scales = scales,
                 .key = nth(scramble(layer->spec.seed), 1 + (pass - layer->passes)),
                 .sparsity = (float)lesser(1 / chance, 1e30)};
    drumlin_error error = drumlin_seedbed_open(
        &sow.bed, drumlin_lattice_cover(plot, pass->candidate_margin, pass->cell));
    sow.columns = calloc(sow.bed.lattice.width, sizeof *sow.columns);
    if (!error)
        error = sow.columns ? run_contest(&sow, discs) : DRUMLIN_NO_MEMORY;
    free(sow.columns);
    drumlin_seedbed_free(&sow.bed);
    return error;
}
