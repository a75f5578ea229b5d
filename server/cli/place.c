#include "cli/place.h"

#include <stdio.h>
#include <stdlib.h>

static bool find_usual_folder(struct place *place, struct problem *problem)
{
    const char *shared = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
    if (shared && *shared)
        snprintf(place->folder, sizeof place->folder, "%s/drumlin", shared);
    else if (home && *home)
        snprintf(place->folder, sizeof place->folder, "%s/.local/share/drumlin", home);
    else
        return FAIL(problem, PROBLEM_BAD_PARAMETER, "HOME is not set, so give --data or --db");
    place->database.data = place->folder;
    return true;
}

bool place_read(struct place *place, const struct arguments *arguments, struct problem *problem)
{
    struct database_place *database = &place->database;
    *database = (struct database_place){.url = flag_text(arguments, "db"),
                                        .data = flag_text(arguments, "data")};
    if (database->url && database->data)
        return FAIL(problem, PROBLEM_BAD_PARAMETER,
                    "give --data or --db, not both; DRUMLIN_DATA and DRUMLIN_DB count too");
    const char *given = database->url ? database->url : database->data;
    if (given && !*given)
        return FAIL(problem, PROBLEM_BAD_PARAMETER, "--%s is empty", database->url ? "db" : "data");
    return given || find_usual_folder(place, problem);
}

bool place_open(struct database *database, const struct arguments *arguments, enum place_need need,
                struct problem *problem)
{
    *database = (struct database){0};
    struct place place;
    if (!place_read(&place, arguments, problem))
        return false;
    place.database.share = true;
    place.database.existing = need == PLACE_EXISTING;
    return database_open(database, &place.database, 1, problem);
}
