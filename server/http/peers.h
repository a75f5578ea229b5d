/* The open connections, for what libmicrohttpd leaves out. It times only silence, so a
 * client could send a byte a second for ever. And it closes on a body that was refused unread,
 * which resets the connection before most clients have read the refusal. */
#ifndef HTTP_PEERS_H
#define HTTP_PEERS_H

#include "base/problem.h"

struct peers;
struct peer;

struct peers *peers_start(struct problem *problem);

/* Accepts NULL. Every peer has left. */
void peers_stop(struct peers *peers);

size_t peers_count(struct peers *peers);

/* Borrows the socket, which stays open until the peer leaves. NULL if memory ran out. */
struct peer *peers_join(struct peers *peers, int socket, double deadline);
void peers_leave(struct peers *peers, struct peer *peer);

/* How many connections were open when this one came, itself included. */
size_t peer_rank(const struct peer *peer);

/* The time, by clock_now, at which the connection is cut. */
double peer_deadline(const struct peer *peer);
void peer_set_deadline(struct peer *peer, double deadline);

/* The kernel queues only about so many bytes that it cannot send yet, instead of megabytes. */
void peer_limit_backlog(struct peer *peer, int bytes);

/* After it leaves, what it still sends is read and dropped for a while. */
void peer_linger(struct peer *peer);

#endif
