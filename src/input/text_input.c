#include "input/text_input.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "base/utf8.h"

/* Tabs and line breaks are the only control characters that a text may have. */
static bool check_controls(const char *text, const char *field, struct errors *errors)
{
    char *line = mem_copy_string(text);
    for (char *at = line; (at = strpbrk(at, "\t\r\n"));)
        *at = ' ';
    bool is_plain = input_check_plain(line, field, errors);
    free(line);
    return is_plain;
}

/* A line break stays, as \n; a tab is a space. */
static void add_text(const struct input_field *member, const char *name, struct job_texts *texts,
                     struct errors *errors)
{
    const char *given = input_text(member, errors);
    if (!given || !check_controls(given, member->name, errors))
        return;
    struct buf text = {0};
    for (const char *at = given; *at; at++)
        if (*at != '\r' || at[1] != '\n')
            buf_add_char(&text, (char)(*at == '\t' ? ' ' : *at == '\r' ? '\n' : *at));
    /* Joining is slow, and cannot save a text that is far too long. */
    if (text.length / UTF8_SHRINK_MAX <= JOB_TEXT_MAX)
        utf8_compose(&text);
    if (text.length > JOB_TEXT_MAX)
        errors_add(errors, member->name, "bad_length",
                   "\"%.40s\" has %zu bytes, and a text has at most %d; shorten it", given,
                   text.length, JOB_TEXT_MAX);
    else
        job_add_text(texts, name, buf_text(&text));
    buf_free(&text);
}

void text_input_read(const struct input_field *field, int most, struct job_texts *texts,
                     struct errors *errors)
{
    if (!cJSON_IsObject(field->item) || cJSON_GetArraySize(field->item) > most) {
        errors_add(errors, field->name, "bad_type",
                   "%s must be an object of at most %d texts, such as {\"description\": \"Beef\"}",
                   field->name, most);
        return;
    }
    for (cJSON *item = field->item->child; item; item = item->next) {
        const char *trimmed = text_trim(item->string);
        const char *name = text_lower(memmove(item->string, trimmed, strlen(trimmed) + 1));
        char path[JOB_NAME_SIZE + 8];
        char *member = stpcpy(stpcpy(path, field->name), ".");
        bool fits = text_copy(member, JOB_NAME_SIZE, name, strlen(name));
        const cJSON *earlier = field->item->child;
        while (earlier != item && strcmp(earlier->string, name) != 0)
            earlier = earlier->next;
        if (!fits || !*name || strchr(name, '=') || !input_check_plain(name, "", NULL))
            errors_add(errors, path, "bad_value",
                       "a text's name has 1 to 64 bytes, and no = or control character");
        else if (earlier != item)
            errors_add(errors, path, "repeated_field", "\"%s\" is given twice; give it once", path);
        else if (!input_is_absent(item))
            add_text(&(struct input_field){path, item, true}, name, texts, errors);
    }
}
