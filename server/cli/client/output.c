#include "cli/client/output.h"

#include "base/file.h"

#include <fcntl.h>
#include <signal.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct output *_Atomic unfinished;

static void abandon(int number)
{
    const struct output *output = unfinished;
    if (output)
        unlinkat(output->folder, output->draft, 0);
    raise(number); /* the handler has been reset, so this ends the program */
}

/* A signal that is ignored, as under nohup, stays so. A file past the size limit is an error. */
static void catch_signals(void)
{
    static const int endings[] = {SIGHUP, SIGINT, SIGTERM};
    struct sigaction action = {.sa_handler = abandon, .sa_flags = (int)SA_RESETHAND}, before;
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
        if (sigaction(endings[i], NULL, &before) == 0 && before.sa_handler == SIG_DFL)
            sigaction(endings[i], &action, NULL);
    signal(SIGXFSZ, SIG_IGN);
}

bool output_open_at(struct output *output, int folder, const char *draft, const char *path,
                    struct problem *problem)
{
    output->path = path;
    output->folder = folder;
    snprintf(output->draft, sizeof output->draft, "%s", draft);
    catch_signals();
    unfinished = output;
    int file = openat(folder, draft, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file >= 0 && (output->file = fdopen(file, "w+")))
        return true;
    fail_file(path, problem);
    if (file >= 0)
        close(file);
    return false;
}

bool output_open(struct output *output, const char *path, struct problem *problem)
{
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        return FAIL(problem, PROBLEM_CONFLICT, "%s is there, and is not a plain file", path);
    if (strlen(path) >= sizeof output->target)
        return FAIL(problem, PROBLEM_BAD_PARAMETER, "the file's path is too long");
    if (!realpath(path, output->target))
        snprintf(output->target, sizeof output->target, "%s", path);
    char draft[sizeof output->draft];
    const char *slash = strrchr(output->target, '/');
    snprintf(draft, sizeof draft, "%.*s.drumlin-%08x.part",
             slash ? (int)(slash + 1 - output->target) : 0, output->target, randombytes_random());
    if (!output_open_at(output, AT_FDCWD, draft, path, problem))
        return false;
    if (exists)
        fchmod(fileno(output->file), status.st_mode & ACCESSPERMS);
    return true;
}

bool output_keep_at(struct output *output, int folder, const char *name, struct problem *problem)
{
    bool written = !ferror(output->file);
    written &= fclose(output->file) == 0;
    output->file = NULL;
    if (!written || renameat(output->folder, output->draft, folder, name) != 0)
        return fail_file(output->path, problem);
    unfinished = NULL;
    *output->draft = '\0';
    return true;
}

bool output_keep(struct output *output, struct problem *problem)
{
    return fflush(output->file) == 0 && fsync(fileno(output->file)) == 0
               ? output_keep_at(output, AT_FDCWD, output->target, problem)
               : fail_file(output->path, problem);
}

void output_close(struct output *output)
{
    if (output->file)
        fclose(output->file);
    if (*output->draft)
        unlinkat(output->folder, output->draft, 0);
    unfinished = NULL;
}
