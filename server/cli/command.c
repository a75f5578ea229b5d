#include "cli/command.h"

#include "base/name.h"
#include "base/number.h"

#include <ctype.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What getopt returns for the first flag, past all characters. */
enum { FIRST_FLAG = 256 };

static struct name variable_of(const struct flag *flag)
{
    struct name variable;
    snprintf(variable.text, sizeof variable.text, "DRUMLIN_%s", flag->name);
    for (char *at = variable.text; *at; at++)
        *at = (char)(*at == '-' ? '_' : toupper((unsigned char)*at));
    return variable;
}

static const char *preset(const struct flag *flag)
{
    const char *value = flag->environment ? getenv(variable_of(flag).text) : NULL;
    if (!value || !*value || (!flag->value && word_index("0 false no", value) >= 0))
        return flag->fallback;
    return value;
}

bool arguments_parse(struct arguments *arguments, const struct command *command, int argc,
                     char **argv, bool *help, struct problem *problem)
{
    *arguments = (struct arguments){.command = command};
    struct option options[FLAG_LIMIT + 2] = {{"help", no_argument, NULL, 'h'}};
    for (int i = 0; i < FLAG_LIMIT && command->flags[i].name; i++) {
        const struct flag *flag = &command->flags[i];
        options[i + 1] = (struct option){flag->name, flag->value ? required_argument : no_argument,
                                         NULL, FIRST_FLAG + i};
        arguments->values[i] = preset(flag);
    }
    for (int found; (found = getopt_long(argc, argv, ":h", options, NULL)) != -1;) {
        const char *word = argv[optind - 1];
        if (found == 'h')
            *help = true;
        else if (found < FIRST_FLAG) /* without its value, which may be a secret */
            return FAIL(problem, PROBLEM_BAD_PARAMETER, "%.*s %s", (int)strcspn(word, "="), word,
                        found == ':' ? "needs a value" : "is not a flag of this command");
        else
            arguments->values[found - FIRST_FLAG] = optarg ? optarg : "1";
    }
    arguments->operands = argv + optind;
    arguments->operand_count = (size_t)(argc - optind);
    return *help ||
           (arguments->operand_count >= command->least &&
            arguments->operand_count <= command->most) ||
           FAIL(problem, PROBLEM_BAD_PARAMETER, "%s takes %s", command->name,
                command->most ? command->operands : "only flags");
}

void command_print_help(const struct command *command)
{
    printf("Usage: drumlin %s %s%s[FLAGS]\n\n%s.\n\n", command->name, command->operands,
           *command->operands ? " " : "", command->summary);
    for (const struct flag *flag = command->flags; flag->name; flag++) {
        int width = printf("  --%s %s", flag->name, flag->value ? flag->value : "");
        printf("%*s%s", width < 26 ? 26 - width : 1, "", flag->help);
        if (flag->fallback)
            printf(" (default %s)", flag->fallback);
        if (flag->environment)
            printf(" [%s]", variable_of(flag).text);
        printf("\n");
    }
}

const char *flag_text(const struct arguments *arguments, const char *name)
{
    for (size_t i = 0; arguments->command->flags[i].name; i++)
        if (strcmp(arguments->command->flags[i].name, name) == 0)
            return arguments->values[i];
    return NULL;
}

bool flag_integer(const struct arguments *arguments, const char *name, int64_t min, int64_t max,
                  int64_t *result, struct problem *problem)
{
    const char *text = flag_text(arguments, name);
    return !text || integer_parse(text, min, max, result) ||
           FAIL(problem, PROBLEM_BAD_PARAMETER,
                "--%s must be a whole number from %" PRId64 " to %" PRId64 ", not %s", name, min,
                max, text);
}

bool flag_number(const struct arguments *arguments, const char *name, double *result,
                 struct problem *problem)
{
    const char *text = flag_text(arguments, name);
    return !text || numbers_parse(text, 1, result) ||
           FAIL(problem, PROBLEM_BAD_PARAMETER, "--%s must be a number, not %s", name, text);
}

bool argument_name(const char *what, const char *text, struct problem *problem)
{
    return name_valid(text) || FAIL(problem, PROBLEM_BAD_PARAMETER, "%s must be " NAME_RULE, what);
}
