#include "http/reply.h"

#include "base/shared.h"
#include "format/gzip.h"
#include "format/json_write.h"
#include "http/routes.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* Less than this takes about as long to send as to compress. */
enum { COMPRESS_BYTES = 16 << 10 };

void reply_header(struct request *request, const char *name, const char *value)
{
    MHD_add_response_header(request->response, name, value);
}

bool reply_with(struct request *request, unsigned status, struct MHD_Response *response)
{
    if (request->response)
        MHD_destroy_response(request->response);
    request->response = allocated(response, &request->problem);
    request->status = status;
    return response;
}

bool reply_empty(struct request *request)
{
    return reply_with(request, MHD_HTTP_NO_CONTENT,
                      MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT));
}

static void release(void *spool)
{
    shared_release(spool);
}

static struct MHD_Response *response_of(const struct spool *spool)
{
    struct MHD_Response *response;
    if (spool->file >= 0) {
        int file = fcntl(spool->file, F_DUPFD_CLOEXEC, 0);
        response = file >= 0 ? MHD_create_response_from_fd64(spool->size, file) : NULL;
        if (!response && file >= 0)
            close(file);
        return response;
    }
    response = MHD_create_response_from_buffer_with_free_callback_cls(
        spool->size, spool->bytes.data, release, (void *)spool);
    if (response)
        shared_retain(spool);
    return response;
}

static bool accepts_gzip(const struct request *request)
{
    const char *header = request_header(request, "Accept-Encoding");
    const char *after = header ? strcasestr(header, "gzip") : NULL;
    if (!after)
        return false;
    after += strlen("gzip");
    after += strspn(after, "; \t");
    return strncasecmp(after, "q=", 2) != 0 || strtod(after + 2, NULL) > 0;
}

static bool write_gzip(void *plain, FILE *out, struct spool *spool, struct problem *problem)
{
    (void)spool;
    FILE *in = spool_read(plain, problem);
    bool ok = in && gzip_file(in, out, problem);
    if (in)
        fclose(in);
    return ok;
}

/* A 304 has the headers of the 200 that it stands for, its length included. */
static void add_validators(struct request *request, const struct digest *digest, bool gzip,
                           bool immutable)
{
    char etag[sizeof(struct digest_text) + sizeof ETAG_GZIP + 2] = "\"";
    char *end = stpcpy(stpcpy(etag + 1, digest_hex(digest).text), gzip ? ETAG_GZIP : "");
    const char *cached = request_header(request, "If-None-Match");
    if (cached && etag_listed(cached, etag + 1, true))
        request->status = MHD_HTTP_NOT_MODIFIED;
    stpcpy(end, "\"");
    reply_header(request, "ETag", etag);
    const char *lasting = *request->caller.name.text ? "private, max-age=31536000, immutable"
                                                     : "public, max-age=31536000, immutable";
    reply_header(request, "Cache-Control", immutable ? lasting : "no-cache");
}

bool reply_spool(struct request *request, const struct spool *spool,
                 struct presentation presentation)
{
    if (!spool)
        return false;
    bool negotiable =
        presentation.compressible && spool->size >= COMPRESS_BYTES && request->lane != LANE_NONE;
    bool gzip = negotiable && accepts_gzip(request);
    const struct spool *sent =
        gzip ? spool_write(write_gzip, (void *)spool, &request->problem) : shared_retain(spool);
    unsigned status = presentation.status ? presentation.status : MHD_HTTP_OK;
    bool ok = sent && reply_with(request, status, response_of(sent));
    if (ok) {
        reply_header(request, "Content-Type", presentation.media_type);
        if (negotiable)
            reply_header(request, "Vary", "Accept-Encoding");
        if (gzip)
            reply_header(request, "Content-Encoding", "gzip");
        if (status == MHD_HTTP_OK && strcmp(request->route->method, "GET") == 0)
            add_validators(request, presentation.digest ? presentation.digest : &spool->digest,
                           gzip, presentation.immutable);
        else
            reply_header(request, "Cache-Control", "no-store");
    }
    shared_release(sent);
    shared_release(spool);
    return ok;
}

static void add_pair(struct request *request, const char *name, double first, double second)
{
    char text[2 * sizeof(struct number_text)];
    stpcpy(stpcpy(stpcpy(text, number_text(first).text), ","), number_text(second).text);
    reply_header(request, name, text);
}

bool reply_picture(struct request *request, const struct spool *spool,
                   const struct picture *picture, struct presentation presentation)
{
    presentation.media_type = picture->format->media_type;
    presentation.compressible &= picture->format->compressible;
    bool ok = reply_spool(request, shared_retain(spool), presentation);
    if (ok) {
        const struct frame *frame = &picture->frame;
        add_pair(request, "Drumlin-Size", (double)frame->grid.width, (double)frame->grid.height);
        add_pair(request, "Drumlin-Origin", frame->x, frame->y);
        reply_header(request, "Drumlin-Step", number_text(frame->step).text);
        if (picture->format->ranged)
            add_pair(request, "Drumlin-Range", picture->min, picture->max);
        if (picture->format->ranged || spool->clipped > 0)
            reply_header(request, "Drumlin-Clipped", number_text((double)spool->clipped).text);
        if (spool->lowest <= spool->highest) /* outward, to the millimetre */
            add_pair(request, "Drumlin-Heights", floor((double)spool->lowest * 1000) / 1000,
                     ceil((double)spool->highest * 1000) / 1000);
    }
    shared_release(spool);
    return ok;
}

bool reply_json(struct request *request, struct buffer *json, struct presentation presentation)
{
    buffer_text(json, "\n");
    if (!presentation.media_type)
        presentation.media_type = "application/json";
    presentation.compressible = true;
    return reply_spool(request, spool_of(json, &request->problem), presentation);
}

bool reply_members(struct request *request, bool ok, struct buffer *members)
{
    buffer_text(members, "}");
    ok = ok && reply_json(request, members, (struct presentation){0});
    buffer_free(members);
    return ok;
}

bool reply_problem(struct request *request)
{
    const struct problem *problem = &request->problem;
    const struct problem_class *class = problem_class(problem->code);
    struct buffer json = {0};
    buffer_printf(&json, "{\"type\":\"urn:drumlin:problem:%s\"", class->name);
    json_put_string(json_key(&json, "title"), class->title);
    json_put_integer(json_key(&json, "status"), class->status);
    json_put_string(json_key(&json, "code"), class->name);
    json_put_string(json_key(&json, "detail"), problem->detail);
    if (!request->remarks.failed)
        buffer_append(&json, request->remarks.data, request->remarks.size);
    buffer_text(&json, "}");
    if (!reply_json(request, &json,
                    (struct presentation){class->status, .media_type = "application/problem+json"}))
        return false;
    if (problem_may_pass(problem))
        reply_header(request, "Retry-After", "1");
    if (problem->code == PROBLEM_UNAUTHORIZED)
        reply_header(request, "WWW-Authenticate", "Bearer");
    if (problem->code == PROBLEM_METHOD_NOT_ALLOWED)
        reply_header(request, "Allow", route_methods(request->path).text);
    return true;
}
