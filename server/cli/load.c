/* drumlin load */
#include "base/name.h"
#include "cli/client/dumps.h"
#include "cli/client/upload.h"
#include "cli/console.h"

static const struct flag flags[] = {
    {"replace", NULL, "replace all that the world has; its history stays", NULL, false},
    {"note", "TEXT", "for the history", NULL, false},
    REMOTE_FLAGS,
    {0}};

static double spacing_of(json_t *settings)
{
    return json_number_value(json_object_get(settings, "spacing"));
}

/* With a new spacing all objects must go first, since the old ones may not suit it. */
static bool make_room(struct upload *upload, json_t *settings, json_t *objects, bool replace,
                      struct problem *problem)
{
    struct buffer ids = {0};
    bool ok = remote_ids(upload->remote, upload->revision, &ids, problem) &&
              (ids.size == 0 || replace ||
               FAIL(problem, PROBLEM_CONFLICT, "world %s has objects; --replace replaces them",
                    upload->remote->world));
    bool respaced = spacing_of(settings) != spacing_of(upload->world);
    BUFFER_EACH (const struct name, id, &ids)
        if (ok && (respaced || !json_object_get(objects, id->text)))
            ok = upload_delete(upload, id->text, problem);
    buffer_free(&ids);
    return ok && upload_settings(upload, settings, problem);
}

static bool send_dump(struct upload *upload, json_t *dump, struct problem *problem)
{
    json_t *settings = json_object_get(dump, "settings"),
           *objects = json_object_get(dump, "objects"), *object;
    bool replace = flag_text(upload->remote->arguments, "replace");
    if (upload->world ? !make_room(upload, settings, objects, replace, problem)
                      : !upload_create(upload, settings, problem))
        return false;
    size_t done = 0;
    const char *id;
    json_object_foreach (objects, id, object) {
        console_progress("Loading", (double)done++ / (double)json_object_size(objects));
        if (!upload_put(upload, id, object, replace, problem))
            return false;
    }
    return upload_flush(upload, problem);
}

static bool report(const struct upload *upload, json_int_t objects, struct problem *problem)
{
    json_t *result = json_pack("{sI sI sb}", "revision", upload->revision, "objects", objects,
                               "created", upload->created);
    return console_report(upload->remote->arguments, result, problem,
                          "Loaded %lld object%s into %s, now at revision %lld.", objects,
                          objects == 1 ? "" : "s", upload->remote->world, upload->revision);
}

static bool load(struct remote *remote, struct problem *problem)
{
    struct buffer bytes = {0};
    json_t *dump = upload_read(remote->arguments->operands[1], &bytes, problem)
                       ? dump_parse(&bytes, problem)
                       : NULL;
    buffer_free(&bytes);
    struct upload upload = {0};
    bool sent = dump && upload_begin(&upload, remote, "Load a dump", problem) &&
                send_dump(&upload, dump, problem);
    bool ok =
        sent &&
        report(&upload, (json_int_t)json_object_size(json_object_get(dump, "objects")), problem);
    upload_end(&upload, sent, problem);
    json_decref(dump);
    return ok;
}

static bool run(const struct arguments *arguments, struct problem *problem)
{
    return remote_run(arguments, load, problem);
}

const struct command load_command = {"load", "WORLD FILE", 2, 2, "Make a world from a dump",
                                     flags,  run};
