/* The private PostgreSQL in a data folder, which holds:
 *
 *   postgres/     the cluster and its socket
 *   postgres.log  its log
 *
 * The process that runs the cluster holds a lock on the data folder. */
#ifndef STORE_CLUSTER_H
#define STORE_CLUSTER_H

#include "base/problem.h"

struct cluster;

/* Creates the cluster if need be, starts it, and starts it again whenever it stops. If another
 * process runs it already, that is an error; or with `share`, it is used as it is. */
struct cluster *cluster_open(const char *folder, bool share, struct problem *problem);

/* For libpq in this process. */
const char *cluster_url(const struct cluster *cluster);

/* For a program that is given `cluster_folder` as its folder. */
#define CLUSTER_PROGRAM_URL CLUSTER_URL_START PROGRAM_FOLDER
#define CLUSTER_URL_START "user=drumlin dbname=postgres port=5432 host="
int cluster_folder(const struct cluster *cluster);

/* Stops it, if this process runs it. Accepts NULL. */
void cluster_close(struct cluster *cluster);

#endif
