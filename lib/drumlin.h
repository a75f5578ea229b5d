/* libdrumlin: terrain from control points and splines.
 *
 * Lengths are metres, with x east, y north and z up. Angles are degrees, anticlockwise.
 * Results come back through out-parameters, in buffers that the caller owns. Whatever a `_create`
 * function returns has a `_destroy` function that accepts NULL. Nothing changes after it is
 * created, except an engine, which locks itself: any number of threads may share any of it. */
#ifndef DRUMLIN_H
#define DRUMLIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors ---- */

typedef enum drumlin_error {
    DRUMLIN_OK,
    DRUMLIN_INVALID,
    DRUMLIN_NO_MEMORY,
    DRUMLIN_STOPPED /* a callback asked to stop */
} drumlin_error;

const char *drumlin_error_text(drumlin_error error);

#define DRUMLIN_NO_INDEX SIZE_MAX

/* The cause of a DRUMLIN_INVALID. Functions that take one accept NULL. */
typedef struct drumlin_fault {
    const char *field; /* such as "r1" or "nodes" */
    size_t index;      /* the element of that field, or DRUMLIN_NO_INDEX */
    char reason[160];  /* reads on from the field's name: "must be at least 196" */
} drumlin_fault;

/* ---- Geometry ---- */

#define DRUMLIN_BLOCK 32   /* samples from one block to the next */
#define DRUMLIN_MAX_XY 2e7 /* the largest |x| and |y| of anything placed in a world */
#define DRUMLIN_MAX_Z 1e5  /* the largest |z| */

typedef struct drumlin_xy {
    double x, y;
} drumlin_xy;

typedef struct drumlin_point {
    double x, y, z;
} drumlin_point;

/* An area in metres, edges included. */
typedef struct drumlin_box {
    double x0, y0, x1, y1;
} drumlin_box;

/* A rectangle of blocks, pages or samples, both corners included. */
typedef struct drumlin_rect {
    int64_t x0, y0, x1, y1;
} drumlin_rect;

/* Every `stride`-th sample from sample (i, j), which lies at (i, j) * spacing. Its heights are
 * `width` * `height` floats, x fastest, south row first. */
typedef struct drumlin_grid {
    int64_t i, j, stride;
    size_t width, height;
} drumlin_grid;

/* Scales, then turns about the origin, then moves. */
typedef struct drumlin_transform {
    drumlin_point scale;
    double rotate;
    drumlin_point translate;
} drumlin_transform;

/* `local` and `world` may be the same array. */
void drumlin_transform_apply(const drumlin_transform *transform, const drumlin_point *local,
                             size_t count, drumlin_point *world);

/* ---- Settings ---- */

typedef struct drumlin_settings {
    double spacing;    /* from one sample to the next */
    double base;       /* the height of ground that no point reaches */
    double range;      /* the radius of the hill that a lone point makes */
    double r0;         /* points this near count fully */
    double r1;         /* points this far do not count at all */
    double smoothness; /* 0 for pointed tops, up to 1 for round ones that overshoot more */
} drumlin_settings;

/* The default settings for a spacing. */
drumlin_settings drumlin_settings_default(double spacing);
drumlin_error drumlin_settings_check(const drumlin_settings *settings, drumlin_fault *fault);

/* ---- Control points ---- */

/* A soup is a set of control points, indexed for the settings that it was made with. */
typedef struct drumlin_soup drumlin_soup;

drumlin_error drumlin_soup_create(const drumlin_settings *settings, const drumlin_point *points,
                                  size_t count, drumlin_soup **soup);
void drumlin_soup_destroy(drumlin_soup *soup);

/* A world too large to hold or to index at once is kept as pages: aligned squares of blocks.
 * Heights in an area need only the pages within `r1` of it, and an edit replaces only the pages
 * that it touches. */
typedef struct drumlin_page drumlin_page;

/* The side of a page in blocks, a power of two. */
int64_t drumlin_page_blocks(const drumlin_settings *settings);

/* The block that holds a coordinate. Its page is this divided by the side, rounded down. */
int64_t drumlin_block_of(double spacing, double coordinate);

/* Every point must lie in page (px, py). */
drumlin_error drumlin_page_create(const drumlin_settings *settings, int64_t px, int64_t py,
                                  const drumlin_point *points, size_t count, drumlin_page **page);

/* A new page with one copy fewer of each point in `removed`, and with those in `added`. */
drumlin_error drumlin_page_edit(const drumlin_page *page, const drumlin_point *removed,
                                size_t removed_count, const drumlin_point *added,
                                size_t added_count, drumlin_page **edited);
size_t drumlin_page_bytes(const drumlin_page *page);
void drumlin_page_destroy(drumlin_page *page);

/* A soup of distinct pages, in any order, which must outlive it. Pages left out count as empty. */
drumlin_error drumlin_soup_join(const drumlin_settings *settings, const drumlin_page *const *pages,
                                size_t count, drumlin_soup **soup);

/* Receives areas that may overlap. */
typedef void drumlin_mark(void *context, drumlin_box area);

/* Marks areas outside which, and on whose edges, the two soups give the same heights, bit for bit.
 * They must differ only at the places in `changed`, and hold all pages within 2 * `r1` of those. */
drumlin_error drumlin_soup_compare(const drumlin_soup *before, const drumlin_soup *after,
                                   const drumlin_point *changed, size_t count, drumlin_mark *mark,
                                   void *context);

/* ---- The engine ---- */

/* Threads, and a cache of factored matrices that any number of worlds can share. */
typedef struct drumlin_engine drumlin_engine;

/* `threads` includes the calling thread; 0 means one for each core.
 * This sets OpenBLAS to one thread for the whole process. */
drumlin_error drumlin_engine_create(unsigned threads, size_t cache_bytes, drumlin_engine **engine);
void drumlin_engine_destroy(drumlin_engine *engine);

/* Totals since the engine was created, but for `cache_bytes`. */
typedef struct drumlin_counters {
    uint64_t factorisations; /* Cholesky decompositions */
    uint64_t solves;         /* pairs of triangular solves */
    uint64_t cache_hits;     /* patches that found their factor or their weights in the cache */
    uint64_t covariances;
    uint64_t flops;
    uint64_t cache_bytes; /* held now */
} drumlin_counters;

drumlin_counters drumlin_engine_counters(drumlin_engine *engine);

/* Names the vector kernel and the OpenBLAS kernel in use, for a log. */
const char *drumlin_engine_kernels(const drumlin_engine *engine);

/* ---- Heights ---- */

/* What to compute heights from. It borrows everything that it points to. */
typedef struct drumlin_terrain {
    drumlin_engine *engine;
    const drumlin_soup *soup;
    bool background; /* give way to the engine's other callers */
} drumlin_terrain;

/* A sample has the same bits in every grid that holds it. */
drumlin_error drumlin_terrain_grid(const drumlin_terrain *terrain, const drumlin_grid *grid,
                                   float *heights);

/* Heights and unit normals anywhere. `normals` may be NULL. */
drumlin_error drumlin_terrain_probe(const drumlin_terrain *terrain, const drumlin_xy *places,
                                    size_t count, double *heights, drumlin_point *normals);

#ifdef __cplusplus
}
#endif

#endif
