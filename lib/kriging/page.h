/* A page: its points as given, the sites that they merge into, and a quadtree over the sites. */
#ifndef DRUMLIN_PAGE_H
#define DRUMLIN_PAGE_H

#include "kriging/lattice.h"

/* The most sites that a square holds without a node, and the most that a grain holds at all. */
#define LEAF_SITES 3

/* A place where kriging knows the height. x and y are ticks from the page's corner. */
struct site {
    int32_t x, y;
    double z;
};

/* Sums over sites. They are integers, so that the shape of the tree cannot reach their last bits:
 * x and y are grains from the page's corner, and z is in steps of MOMENT_Z metres. */
struct moments {
    int64_t count, x, y, z;
    int64_t square; /* of x and y */
};

#define MOMENT_Z 0x1p-20

struct node {
    uint32_t start[5]; /* quarter q holds the sites from start[q] up to start[q + 1] */
    uint32_t child[4]; /* the nodes of those quarters that have more than LEAF_SITES */
    struct moments moments;
};

/* Immutable. It owns its arrays, which are in Morton order. */
struct drumlin_page {
    struct lattice lattice;
    int64_t px, py;
    struct entry *entries;
    struct site *sites;
    struct node *nodes; /* the root is first */
    size_t entry_count, site_count, node_count;
};

static inline void moments_add(struct moments *sum, struct moments more)
{
    sum->count += more.count;
    sum->x += more.x;
    sum->y += more.y;
    sum->z += more.z;
    sum->square += more.square;
}

static inline struct moments site_moments(const struct site *site)
{
    int64_t x = site->x >> GRAIN_SHIFT, y = site->y >> GRAIN_SHIFT;
    return (struct moments){1, x, y, llrint(site->z / MOMENT_Z), x * x + y * y};
}

static inline bool point_is_legal(drumlin_point point)
{
    return fabs(point.z) <= DRUMLIN_MAX_Z && fabs(point.x) <= DRUMLIN_MAX_XY &&
           fabs(point.y) <= DRUMLIN_MAX_XY;
}

#endif
