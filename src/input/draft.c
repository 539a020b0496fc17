#include "input/draft.h"

#include "base/text.h"

void draft_list_elements(const struct draft *draft, struct gs1_data *data)
{
    data->count = 0;
    data_input_read(draft->fields + FIELD_DATA, data, &(int){0}, NULL, NULL);
}

bool draft_is_default(const struct draft *draft, int field)
{
    return draft->fields[field].item && draft->fields[field].item == draft->product[field].item;
}

void draft_set(struct draft *draft, int field, const char *text)
{
    if (!draft->values)
        draft->values = cJSON_CreateObject();
    draft->fields[field].item = text ? cJSON_AddStringToObject(draft->values, "", text) : NULL;
}

/* Whether the job's own elements make the product's value of an AI needless. An empty carton has
 * no date, lot or weight yet. */
static bool is_settled(const struct draft *draft, const struct gs1_data *own, const char *code,
                       bool is_empty_carton)
{
    bool is_weight = ai_is_net_weight(code);
    if (is_empty_carton && (is_weight || code[0] == '1'))
        return true;
    if (is_weight)
        return draft->fields[FIELD_WEIGHT].item || gs1_net_weight(own);
    struct gs1_element element = {.ai = ai_find(code)};
    TEXT_SET(element.code, code);
    return element.ai && gs1_counterpart(own, &element);
}

static void check_gtin(const struct draft *draft, const struct gs1_data *own)
{
    const struct gs1_element *given =
        gs1_find(own, "01") ? gs1_find(own, "01") : gs1_find(own, "02");
    const char *text = input_text(&draft->product[FIELD_DATA + DATA_GTIN], NULL);
    char gtin[AI_VALUE_SIZE];
    if (given && given->value[0] && text &&
        data_input_spell_key(text, "01", false, gtin, "", NULL) && strcmp(gtin, given->value) != 0)
        errors_add(draft->errors, given->field, "conflict",
                   "the GTIN is %s here, but %s for SKU %s; check both, or leave one out",
                   given->value, gtin, draft->job->sku);
}

static void take_ais(struct draft *draft, const struct gs1_data *own, bool is_empty_carton)
{
    struct input_field *field = &draft->fields[FIELD_DATA + DATA_AIS];
    cJSON *offered = draft->product[FIELD_DATA + DATA_AIS].item;
    if (!offered || (field->item && !cJSON_IsObject(field->item)))
        return;
    if (!field->item)
        field->item = cJSON_AddObjectToObject(draft->values, "");
    for (cJSON *item = offered->child; item; item = item->next) {
        if (is_settled(draft, own, item->string, is_empty_carton))
            continue;
        /* It may be there as a blank. */
        cJSON_DeleteItemFromObject(field->item, item->string);
        cJSON_AddStringToObject(field->item, item->string, item->valuestring);
    }
}

static bool is_step_one(const struct draft *draft)
{
    const struct input_field *own = &draft->fields[FIELD_STEP];
    int step = 0;
    input_integer(own->item ? own : &draft->product[FIELD_STEP], 1, 2, &step, NULL);
    return step == 1;
}

static bool is_wanted(const struct draft *draft, int field, const struct gs1_data *own,
                      bool is_empty_carton)
{
    if (field == FIELD_TEXT || field == FIELD_META || field == FIELD_DATA + DATA_AIS)
        return false;
    /* Attributes and locks wait for step two. */
    if (field == FIELD_AIS || field == FIELD_USER || field == FIELD_LOCK)
        return !is_empty_carton;
    /* A pallet of this product names it as its content. */
    if (field == FIELD_DATA + DATA_GTIN)
        return !gs1_find(own, "01") && !gs1_find(own, "02");
    const char *code = field == FIELD_WEIGHT ? "310n"
                       : field >= FIELD_DATA ? data_input_code(draft->fields[field].name)
                                             : NULL;
    return !code || !is_settled(draft, own, code, is_empty_carton);
}

void draft_take_product(struct draft *draft, cJSON *row)
{
    draft->values = row;
    fields_collect(row, draft->product, draft->errors);
    struct gs1_data own;
    draft_list_elements(draft, &own);
    check_gtin(draft, &own);
    bool is_empty_carton = is_step_one(draft);
    take_ais(draft, &own, is_empty_carton);
    for (int field = 0; field < FIELD_COUNT; field++)
        if (!draft->fields[field].item && draft->product[field].item &&
            is_wanted(draft, field, &own, is_empty_carton))
            draft->fields[field].item = draft->product[field].item;
}
