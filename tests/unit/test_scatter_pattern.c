/* The pattern on open ground: spacing, cover, proportions and spectrum. */
#include "support/meadow.h"
#include "support/unit.h"

#include <math.h>
#include <stdlib.h>

/* Two to four items, on a square that holds some 6,000 of them. */
static meadow random_mixture(uint64_t seed)
{
    drumlin_item items[4] = {0};
    const double spread = random_between(&seed, 1, 6);
    double total = 0, area = 0;
    for (size_t i = 0, count = (size_t)random_between(&seed, 2, 5); i < count; i++) {
        const double low = 0.2 * pow(spread, random_between(&seed, 0, 1));
        const double high = low * fmax(random_between(&seed, 0, 2), 1);
        items[i] = (drumlin_item){random_between(&seed, 1, 5) / low, {low, high}, {1, 1}};
        total += items[i].weight;
        area += items[i].weight * M_PI * low * high;
    }
    meadow scene = meadow_square(sqrt(6000 * area / total / 0.55), 0, 0);
    scene.spec.seed = seed;
    for (size_t i = 0; i < 4; i++) {
        scene.items[i] = items[i];
        scene.items[i].weight /= total;
    }
    return scene;
}

static double cover(const meadow *scene, const crop *result)
{
    double area = 0;
    for (size_t i = 0; i < result->count; i++)
        area += M_PI * result->all[i].radius * result->all[i].radius;
    return area / (scene->region[2].x * scene->region[2].y);
}

static void mixtures_fill_the_ground_in_proportion(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 20; seed++) {
        const meadow scene = random_mixture(seed);
        const crop result = meadow_plant(&scene);
        crop_assert_spaced(&result);
        assert_at_most(0.45, cover(&scene, &result));
        double shares[MEADOW_MOST] = {0};
        for (const drumlin_instance *it = result.all; it < result.all + result.count; it++) {
            assert_at_most(scene.items[it->item].radius.low, it->radius);
            assert_at_most(it->radius, scene.items[it->item].radius.high);
            shares[it->item] += 1 / (double)result.count;
        }
        for (size_t i = 0; i < MEADOW_MOST; i++)
            assert_at_most(fabs(shares[i] - scene.items[i].weight), 0.05);
        free(result.all);
    }
}

static void the_least_and_the_greatest_radii_fill_the_ground(void **state)
{
    (void)state;
    const double cases[][3] = {
        {0.1, 0.001, 0.001}, {30, 0.3, 0.3}, {1e5, 1000, 1000}, {300, 0.01, 10}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const meadow scene = meadow_square(cases[i][0], cases[i][1], cases[i][2]);
        const crop result = meadow_plant(&scene);
        crop_assert_spaced(&result);
        assert_at_most(0.45, cover(&scene, &result));
        free(result.all);
    }
}

static void rare_trees_keep_their_share_and_weightless_items_get_none(void **state)
{
    (void)state;
    meadow scene = meadow_square(160, 0.3, 0.5);
    scene.items[1] = (drumlin_item){0, {0.4, 0.4}, {1, 1}};
    scene.items[2] = (drumlin_item){0.01, {2, 3}, {1, 1}};
    const crop result = meadow_plant(&scene);
    double counts[3] = {0};
    for (size_t i = 0; i < result.count; i++)
        counts[result.all[i].item]++;
    assert_true(counts[1] == 0);
    assert_at_most(fabs(counts[2] / counts[0] - 0.01), 0.002);
    free(result.all);
}

static void radius_size_and_rotation_are_drawn_evenly(void **state)
{
    (void)state;
    meadow scene = meadow_square(64, 0.2, 0.4);
    scene.items[0].size = (drumlin_interval){2, 3};
    const crop result = meadow_plant(&scene);
    double quarters[3][4] = {0};
    for (const drumlin_instance *it = result.all; it < result.all + result.count; it++) {
        const double draws[] = {(it->radius - 0.2) / 0.2, it->scale - 2, it->rotation / 360};
        for (size_t i = 0; i < 3; i++) {
            assert_true(draws[i] >= 0 && draws[i] < 1);
            quarters[i][(size_t)(4 * draws[i])] += 1 / (double)result.count;
        }
    }
    for (size_t i = 0; i < 12; i++)
        assert_at_most(fabs(quarters[i / 4][i % 4] - 0.25), 0.03);
    free(result.all);
}

enum { FREQUENCIES = 512 };

/* Adds the periodogram along a direction, at 1, 2, 3 ... cycles in `side`. White noise has 1. */
static void add_power(const crop *result, drumlin_xy direction, double side, double *power)
{
    double real[FREQUENCIES] = {0}, imaginary[FREQUENCIES] = {0};
    for (const drumlin_instance *it = result->all; it < result->all + result->count; it++) {
        const double along = it->position.x * direction.x + it->position.y * direction.y;
        const double c = cos(2 * M_PI * along / side), s = sin(2 * M_PI * along / side);
        double x = 1, y = 0;
        for (size_t k = 0; k < FREQUENCIES; k++) {
            const double turned = x * c - y * s;
            y = x * s + y * c;
            x = turned;
            real[k] += x;
            imaginary[k] += y;
        }
    }
    for (size_t k = 0; k < FREQUENCIES; k++)
        power[k] += (real[k] * real[k] + imaginary[k] * imaginary[k]) / (double)result->count;
}

/* A lattice shows as a spike along an axis or a diagonal. Blue noise peaks at about 2, and the
 * mean of six periodograms strays by a factor of 4 less than once in 100,000. */
static void the_spectrum_is_blue_and_has_no_spikes(void **state)
{
    (void)state;
    enum { SEEDS = 6, SIDE = 32, LOW = 16 };
    const drumlin_xy directions[] = {{1, 0}, {0, 1}, {1, 1}};
    double power[3][FREQUENCIES] = {0};
    meadow scene = meadow_square(3 * SIDE, 0.25, 0.35);
    const drumlin_box middle = {SIDE, SIDE, 2 * SIDE, 2 * SIDE}; /* discs line up on the outline */
    for (scene.spec.seed = 0; scene.spec.seed < SEEDS; scene.spec.seed++) {
        const crop result = meadow_plant_box(&scene, middle);
        for (size_t i = 0; i < 3; i++)
            add_power(&result, directions[i], SIDE, power[i]);
        free(result.all);
    }
    for (size_t i = 0; i < 3; i++) {
        double low = 0;
        for (size_t k = 0; k < FREQUENCIES; k++) {
            assert_at_most(power[i][k] / SEEDS, 8);
            low += k < LOW ? power[i][k] / SEEDS / LOW : 0;
        }
        assert_at_most(low, 0.25);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mixtures_fill_the_ground_in_proportion),
        cmocka_unit_test(the_least_and_the_greatest_radii_fill_the_ground),
        cmocka_unit_test(rare_trees_keep_their_share_and_weightless_items_get_none),
        cmocka_unit_test(radius_size_and_rotation_are_drawn_evenly),
        cmocka_unit_test(the_spectrum_is_blue_and_has_no_spikes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
