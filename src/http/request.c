#include "http/request.h"

#include "base/mem.h"
#include "base/text.h"
#include "base/utf8.h"

void *request_keep(struct request *request, size_t size, void (*release)(void *))
{
    request->state = mem_alloc(size);
    request->free_state = release;
    return request->state;
}

void request_suspend(struct request *request)
{
    request->suspended = true;
    request->services->suspended++;
    MHD_suspend_connection(request->connection);
}

void request_resume(struct request *request)
{
    if (!request->suspended)
        return;
    request->suspended = false;
    request->services->suspended--;
    MHD_resume_connection(request->connection);
}

int request_socket(const struct request *request)
{
    return MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CONNECTION_FD)
        ->connect_fd;
}

const char *request_header(const struct request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

bool request_parameter(struct request *request, const char *name, char *out, size_t size)
{
    const char *escaped =
        MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
    out[0] = '\0';
    if (!escaped)
        return false;
    struct buf text = {0};
    bool readable = text_unescape(escaped, strlen(escaped), &text) && utf8_is_valid(text.data);
    const char *value = text_trim(text.data);
    if (!readable)
        faults_add(&request->faults, name, "bad_syntax",
                   "\"%.60s\" is not UTF-8 in %%XX escapes; write %% as %%25", escaped);
    else if (strlen(value) >= size)
        faults_add(&request->faults, name, "bad_length", "\"%.60s\" is longer than %zu characters",
                   value, size - 1);
    else
        text_copy(out, size, value, strlen(value));
    buf_free(&text);
    return out[0] != '\0';
}

void request_number(struct request *request, const char *name, int min, int max, int *out)
{
    char text[32];
    int64_t number;
    if (!request_parameter(request, name, text, sizeof text))
        return;
    if (text_to_integer(text, min, max, &number))
        *out = (int)number;
    else
        faults_add(&request->faults, name, "out_of_range",
                   "\"%s\" must be a whole number from %d to %d", text, min, max);
}

struct parameter_check {
    struct request *request;
    const char *names;
    unsigned seen;
};

static enum MHD_Result check_parameter(void *context, enum MHD_ValueKind kind, const char *name,
                                       const char *value)
{
    (void)kind;
    (void)value;
    struct parameter_check *check = context;
    int place = text_word_index(check->names, name);
    if (place < 0 && *name)
        faults_add(&check->request->faults, name, "unknown_field",
                   "this route has no parameter \"%.40s\"; it takes %s", name,
                   *check->names ? check->names : "none");
    if (place >= 0 && check->seen >> place & 1)
        faults_add(&check->request->faults, name, "repeated_field",
                   "%s is given twice; give it once", name);
    check->seen |= place >= 0 ? 1u << place : 0;
    return MHD_YES;
}

void request_check_parameters(struct request *request, const char *names)
{
    struct parameter_check check = {request, names, 0};
    MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, check_parameter, &check);
}
