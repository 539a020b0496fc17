/* The answer of /v1/select: the Gen2 Select masks that find a GTIN, a date or a lot. */
#include "api/decode_answers.h"
#include "base/json.h"
#include "epc/select_masks.h"
#include "input/gs1_fields.h"
#include "input/job_input.h"

enum {
    SCHEME,
    PREFIX_LENGTH,
    DATA,
    FIELDS = DATA + DATA_INPUT_FIELDS
};
enum {
    EPC_BANK = 1
};

static void add_mask(cJSON *object, const struct select_mask *mask)
{
    char hex[BITS_HEX_SIZE];
    bits_to_hex(&mask->bits, hex);
    hex[(size_t)(mask->bits.length + 7) / 8 * 2] = '\0';
    json_add_number(object, "bank", EPC_BANK);
    json_add_number(object, "pointer", (int64_t)mask->pointer);
    json_add_number(object, "length", mask->bits.length);
    json_add_text(object, "mask", hex);
}

static cJSON *view_list(const struct select_list *list, bool has_attributes,
                        struct errors *warnings)
{
    cJSON *answer = cJSON_CreateObject();
    cJSON *masks = cJSON_AddArrayToObject(answer, "masks");
    for (const struct select_choice *choice = list->choices; choice < list->choices + list->count;
         choice++) {
        cJSON *object = json_append(masks);
        json_add_text(object, "scheme", choice->scheme->name);
        add_mask(object, &choice->masks[0]);
        cJSON *further = cJSON_AddArrayToObject(object, "and");
        for (size_t i = 1; i < choice->mask_count; i++)
            add_mask(json_append(further), &choice->masks[i]);
        json_add_text(object, "also_matches", choice->also_matches);
    }
    if (has_attributes)
        errors_add(
            warnings, "", "tags_only",
            "masks find only what a tag carries: in an attribute serial its one date and its lot, "
            "in a DSGTIN+ its leading date; to find cases whose tags lack these, select by the "
            "GTIN alone");
    json_add_errors(answer, "warnings", warnings);
    return answer;
}

static void check_wanted(const struct gs1_data *wanted, struct errors *errors)
{
    if (!gs1_find(wanted, "01") && !errors_mention(errors, "gs1"))
        errors_add(errors, "gtin", "required", "gtin is missing; masks start from a GTIN");
    for (const struct gs1_element *element = wanted->items; element < wanted->items + wanted->count;
         element++)
        if (element != gs1_main_date(wanted) && strcmp(element->code, "01") != 0 &&
            strcmp(element->code, "10") != 0)
            errors_add(errors, element->field, "bad_value",
                       "masks cover a GTIN, one date and a lot; leave (%s) out", element->code);
}

static cJSON *find_masks(cJSON *json, const struct config *config, struct errors *errors,
                         struct errors *warnings)
{
    struct input_field fields[FIELDS] = {{.name = "scheme"}, {.name = "company_prefix_length"}};
    data_input_declare(fields + DATA);
    if (!input_collect(json, fields, FIELDS, errors))
        return NULL;
    struct gs1_data wanted;
    wanted.count = 0;
    int unused;
    data_input_read(fields + DATA, &wanted, &unused, errors, warnings);
    check_wanted(&wanted, errors);
    int given_length = 0;
    job_input_prefix_length(&fields[PREFIX_LENGTH], &given_length, errors);
    const struct epc_scheme *asked = job_input_scheme(&fields[SCHEME], errors);
    if (asked && !select_knows(asked))
        errors_add(errors, "scheme", "wrong_scheme",
                   "%s holds no GTIN; use sgtin-198, dsgtin+ or another SGTIN scheme", asked->name);
    const struct epc_scheme *first = asked ? asked : scheme_by_name("sgtin-198");
    size_t length = (size_t)given_length;
    struct select_list list = {0};
    if (errors->count ||
        !identity_find_prefix(first->family, gs1_find(&wanted, "01"), config,
                              !(first->flags & SCHEME_PLUS), &length, errors) ||
        !select_add(first, &wanted, length, &list, errors) ||
        (!asked && !select_add(scheme_by_name("dsgtin+"), &wanted, length, &list, errors)))
        return NULL;
    return view_list(&list, wanted.count > 1, warnings);
}

cJSON *select_answer(cJSON *json, const struct config *config, struct errors *errors)
{
    struct errors warnings = {0};
    cJSON *answer = find_masks(json, config, errors, &warnings);
    errors_free(&warnings);
    return answer;
}
