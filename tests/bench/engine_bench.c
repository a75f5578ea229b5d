/* Times the kriging engine alone, and prints one JSON object.
 *
 * Usage: engine_bench POINTS [SIZE]
 * POINTS holds raw little-endian x, y, z doubles. The job is SIZE by SIZE samples (1025 by default)
 * from sample (0, 0), at default settings. Every time is the best of several runs. */
#include "drumlin.h"
#include "kriging/engine.h"

#include <cblas.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define CACHE_BYTES ((size_t)256 << 20)
#define RUNS 7
#define EDITS 21
#define GEMM_ORDER 1000

struct job {
    drumlin_settings settings;
    drumlin_point *points;
    size_t count;
    drumlin_grid grid;
    float *heights;
};

/* The time and the work of something done on an engine. */
struct cost {
    double seconds, compare_seconds;
    int64_t blocks;
    drumlin_counters work;
};

static void require(bool condition, const char *complaint)
{
    if (!condition) {
        fprintf(stderr, "engine_bench: %s\n", complaint);
        exit(EXIT_FAILURE);
    }
}

static void check(drumlin_error error)
{
    require(!error, drumlin_error_text(error));
}

static void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    require(memory, "out of memory");
    return memory;
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static void read_points(const char *path, struct job *job)
{
    FILE *file = fopen(path, "rb");
    require(file && fseek(file, 0, SEEK_END) == 0, "cannot open the file of points");
    long bytes = ftell(file);
    job->count = bytes > 0 ? (size_t)bytes / sizeof *job->points : 0;
    require(job->count > 0 && (size_t)bytes % sizeof *job->points == 0,
            "the file must hold three doubles for each point");
    job->points = allocate(job->count, sizeof *job->points);
    rewind(file);
    require(fread(job->points, sizeof *job->points, job->count, file) == job->count,
            "cannot read the file of points");
    fclose(file);
}

/* From the points to the heights. */
static double bake(const struct job *job, drumlin_engine *engine)
{
    double start = now();
    drumlin_soup *soup;
    check(drumlin_soup_create(&job->settings, job->points, job->count, &soup));
    check(drumlin_terrain_grid(&(drumlin_terrain){.engine = engine, .soup = soup}, &job->grid,
                               job->heights));
    drumlin_soup_destroy(soup);
    return now() - start;
}

/* Keeps in `best` the cost of a bake on a new engine, if it is the lowest so far. */
static void bake_cold(const struct job *job, unsigned threads, struct cost *best)
{
    drumlin_engine *engine;
    check(drumlin_engine_create(threads, CACHE_BYTES, &engine));
    best->seconds = fmin(best->seconds, bake(job, engine));
    best->work = drumlin_engine_counters(engine);
    drumlin_engine_destroy(engine);
}

/* Widens a rectangle of blocks to hold an area of a world whose spacing is 1. */
static void mark_blocks(void *context, drumlin_box area)
{
    drumlin_rect *blocks = context;
    *blocks = rect_including(*blocks, drumlin_block_of(1, area.x0), drumlin_block_of(1, area.y0));
    *blocks = rect_including(*blocks, (int64_t)ceil(area.x1 / DRUMLIN_BLOCK) - 1,
                             (int64_t)ceil(area.y1 / DRUMLIN_BLOCK) - 1);
}

/* Shifts a point, then finds and recomputes the rectangle of blocks that this may have changed. */
static struct cost edit(struct job *job, drumlin_engine *engine, size_t index, drumlin_point shift)
{
    drumlin_soup *before, *after;
    const drumlin_point old = job->points[index];
    const drumlin_point changed[] = {old, {old.x + shift.x, old.y + shift.y, old.z + shift.z}};
    check(drumlin_soup_create(&job->settings, job->points, job->count, &before));
    job->points[index] = changed[1];
    check(drumlin_soup_create(&job->settings, job->points, job->count, &after));

    const drumlin_counters earlier = drumlin_engine_counters(engine);
    drumlin_rect blocks = {INT64_MAX, INT64_MAX, INT64_MIN, INT64_MIN};
    const double start = now();
    check(drumlin_soup_compare(before, after, changed, 2, mark_blocks, &blocks));
    struct cost cost = {.compare_seconds = now() - start};
    const int64_t columns = blocks.x1 - blocks.x0 + 1, rows = blocks.y1 - blocks.y0 + 1;
    const drumlin_grid grid = {blocks.x0 * DRUMLIN_BLOCK, blocks.y0 * DRUMLIN_BLOCK, 1,
                               (size_t)columns * DRUMLIN_BLOCK + 1,
                               (size_t)rows * DRUMLIN_BLOCK + 1};
    float *heights = allocate(grid.width * grid.height, sizeof *heights);
    check(
        drumlin_terrain_grid(&(drumlin_terrain){.engine = engine, .soup = after}, &grid, heights));
    cost.seconds = now() - start;
    cost.blocks = columns * rows;
    cost.work = drumlin_engine_counters(engine);
    cost.work.factorisations -= earlier.factorisations;
    cost.work.solves -= earlier.solves;
    free(heights);
    drumlin_soup_destroy(before);
    drumlin_soup_destroy(after);
    return cost;
}

static int compare_costs(const void *left, const void *right)
{
    const struct cost *a = left, *b = right;
    return (a->seconds > b->seconds) - (a->seconds < b->seconds);
}

/* Prints the median of several edits, each of a point that is being dragged already. */
static void print_edits(const char *name, struct job *job, drumlin_engine *engine,
                        drumlin_point shift)
{
    struct cost costs[EDITS];
    for (size_t i = 0; i < EDITS; i++) {
        edit(job, engine, i * job->count / EDITS, shift);
        costs[i] = edit(job, engine, i * job->count / EDITS, shift);
    }
    qsort(costs, EDITS, sizeof *costs, compare_costs);
    const struct cost *median = &costs[EDITS / 2];
    printf(" \"%s\": {\"seconds\": %.6f, \"compare_seconds\": %.6f, \"blocks\": %" PRId64
           ", \"factorisations\": %" PRIu64 ", \"solves\": %" PRIu64 "},\n",
           name, median->seconds, median->compare_seconds, median->blocks,
           median->work.factorisations, median->work.solves);
}

/* Covariances a second on one thread, with everything in the first-level cache. */
static double kernel_limit(const struct job *job, const struct kernel *kernel)
{
    enum { SOURCES = 4096 };
    struct lattice lattice;
    check(drumlin_lattice_init(&lattice, &job->settings));
    const struct source source = {-1, -1, {1, 2, 3, 4, 5, 6, 7, 8, 9}}, *sources[SOURCES];
    _Alignas(64) double lines[DRUMLIN_BLOCK] = {0}, sums[DRUMLIN_BLOCK * DRUMLIN_BLOCK] = {0};
    for (size_t i = 0; i < SOURCES; i++)
        sources[i] = &source;
    double best = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        double start = now();
        kernel->sweep(&(struct field){&lattice.covariance, 0.125, sources, SOURCES},
                      &(struct mesh){lines, lines, DRUMLIN_BLOCK, DRUMLIN_BLOCK, sums});
        best = fmin(best, now() - start);
    }
    return (double)SOURCES * DRUMLIN_BLOCK * DRUMLIN_BLOCK / best;
}

/* Flops a second on one thread. */
static double gemm_limit(void)
{
    const size_t size = (size_t)GEMM_ORDER * GEMM_ORDER;
    double *factor = allocate(2 * size, sizeof *factor), best = INFINITY;
    for (size_t i = 0; i < size; i++)
        factor[i] = 1 / (double)(i + 1);
    for (int run = 0; run < RUNS; run++) {
        double start = now();
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, GEMM_ORDER, GEMM_ORDER, GEMM_ORDER,
                    1, factor, GEMM_ORDER, factor, GEMM_ORDER, 0, factor + size, GEMM_ORDER);
        best = fmin(best, now() - start);
    }
    free(factor);
    return 2.0 * GEMM_ORDER * (double)size / best;
}

int main(int argc, char **argv)
{
    require(argc == 2 || argc == 3, "usage: engine_bench POINTS [SIZE]");
    const size_t size = argc == 3 ? strtoul(argv[2], NULL, 10) : 1025;
    require(size >= 1 && size <= 16385, "SIZE must be from 1 to 16385");
    struct job job = {.settings = drumlin_settings_default(1), .grid = {0, 0, 1, size, size}};
    read_points(argv[1], &job);
    job.heights = allocate(size * size, sizeof *job.heights);

    struct cost one = {.seconds = INFINITY}, two = one;
    for (int run = 0; run < RUNS; run++) {
        bake_cold(&job, 1, &one);
        bake_cold(&job, 2, &two);
    }
    drumlin_engine *engine;
    check(drumlin_engine_create(2, CACHE_BYTES, &engine));
    bake(&job, engine);
    printf("{\"points\": %zu, \"samples\": %zu, \"kernels\": \"%s\",\n", job.count, size * size,
           drumlin_engine_kernels(engine));
    printf(" \"seconds_one_thread\": %.6f, \"seconds_two_threads\": %.6f,\n", one.seconds,
           two.seconds);
    printf(" \"factorisations\": %" PRIu64 ", \"covariances\": %" PRIu64 ", \"flops\": %" PRIu64
           ",\n",
           one.work.factorisations, one.work.covariances, one.work.flops);
    print_edits("raise", &job, engine, (drumlin_point){0, 0, 1});
    print_edits("move", &job, engine, (drumlin_point){0.3, 0.2, 0});
    printf(" \"covariances_per_second\": %.4g, \"limit_covariances_per_second\": %.4g,\n",
           (double)one.work.covariances / one.seconds, kernel_limit(&job, engine->kernel));
    printf(" \"flops_per_second\": %.4g, \"limit_flops_per_second\": %.4g}\n",
           (double)one.work.flops / one.seconds, gemm_limit());
    drumlin_engine_destroy(engine);
    free(job.heights);
    free(job.points);
    return EXIT_SUCCESS;
}
