#include "input/weight_input.h"

#include <sys/param.h>

#include "job/weight.h"

enum {
    DECIMALS = FIELD_DATA + DATA_DECIMALS,
    NET_KG = FIELD_DATA + DATA_NET_KG,
    NOT_ASKED = -1,
    USUAL_DECIMALS = 2, /* of a scale */
    BARCODE_STEPS_MAX = 999999,
};

/* The unit of a bare number in that field; NULL with an error. What a product gives stays in the
 * product's unit, whatever the job's. fallback may be NULL. */
static const char *find_unit(const struct draft *draft, int field, const char *fallback)
{
    bool is_products = draft_is_default(draft, field) && draft->product[FIELD_UNIT].item;
    const struct input_field *given = &(is_products ? draft->product : draft->fields)[FIELD_UNIT];
    const char *unit = input_text(given, draft->errors);
    if (unit)
        return weight_check_unit(unit, given->name, draft->errors) ? unit : NULL;
    if (!fallback && !given->item)
        errors_add(draft->errors, draft->fields[field].name, "required",
                   "the unit is missing; write it behind the number, or give unit: kg or lb");
    return fallback;
}

/* False if the field is absent; or bad, with an error. */
static bool read_weight(const struct draft *draft, int field, const char *fallback,
                        struct weight *weight)
{
    const struct input_field *given = &draft->fields[field];
    if (!input_text(given, draft->errors))
        return false;
    char room[INPUT_NUMBER_SIZE];
    const char *text = input_decimal(given->item, room);
    const char *unit = weight_names_unit(text) ? "" : find_unit(draft, field, fallback);
    return unit && weight_read(text, unit, weight, given->name, draft->errors);
}

static bool check_limit(const struct draft *draft, int field, const struct weight *net,
                        const char *source)
{
    struct weight limit;
    if (!read_weight(draft, field, weight_unit_name(net->unit), &limit))
        return true;
    bool is_least = field == FIELD_MIN_WEIGHT;
    if (is_least ? net->mass >= limit.mass : net->mass <= limit.mass)
        return true;
    char net_text[JOB_WEIGHT_SIZE] = "100,000 or more";
    char limit_text[JOB_WEIGHT_SIZE];
    if (net->mass != UINT64_MAX)
        weight_write(net, net_text);
    weight_write(&limit, limit_text);
    return errors_refuse(draft->errors, source, "weight_range",
                         "the net weight is %s, and the %s allowed is %s; check the scale, the "
                         "decimal point and the product",
                         net_text, is_least ? "least" : "most", limit_text);
}

static bool check_limits(const struct draft *draft, const struct weight *net, const char *source)
{
    return check_limit(draft, FIELD_MIN_WEIGHT, net, source) &&
           check_limit(draft, FIELD_MAX_WEIGHT, net, source);
}

static int asked_decimals(const struct draft *draft)
{
    int decimals = NOT_ASKED;
    input_integer(&draft->fields[DECIMALS], 0, WEIGHT_DECIMALS_MAX, &decimals, NULL);
    return decimals;
}

static bool check_decimals(const struct draft *draft, const struct weight *weight)
{
    return !weight->was_in_grams || asked_decimals(draft) != 0 ||
           errors_refuse(draft->errors, "weight_decimals", "ambiguous",
                         "grams are printed as kg, so 0 would round to whole kilograms; give 3 for "
                         "whole grams");
}

/* Without a tare, it is zero. */
static bool read_tare(const struct draft *draft, enum weight_unit unit, struct weight *tare)
{
    const struct input_field *given = &draft->fields[FIELD_TARE];
    *tare = (struct weight){.unit = unit};
    if (given->item && !read_weight(draft, FIELD_TARE, weight_unit_name(unit), tare))
        return false;
    if (!tare->mass || tare->unit == unit)
        return true;
    bool is_bare = !weight_names_unit(given->item->valuestring);
    if (is_bare && !draft_is_default(draft, FIELD_TARE))
        return errors_refuse(draft->errors, "tare", "ambiguous",
                             "it may be in %s or in %s; write its unit behind the number",
                             weight_unit_name(unit), weight_unit_name(tare->unit));
    return asked_decimals(draft) != NOT_ASKED ||
           errors_refuse(draft->errors, "weight", "conflict",
                         "it is in %s and the tare in %s, so the net weight must be rounded; give "
                         "weight_decimals",
                         weight_unit_name(unit), weight_unit_name(tare->unit));
}

static bool subtract(const struct draft *draft, const struct weight *gross,
                     const struct weight *tare, struct weight *net)
{
    const struct job *job = draft->job;
    int asked = asked_decimals(draft);
    int needed = MAX(gross->least_decimals, tare->least_decimals);
    if (tare->mass && tare->mass >= gross->mass)
        return errors_refuse(draft->errors, "weight", "weight_range",
                             "%s is no more than the tare of %s; check the scale", job->weight,
                             job->tare);
    if (!check_decimals(draft, gross))
        return false;
    if (asked == NOT_ASKED && needed > WEIGHT_DECIMALS_MAX)
        return errors_refuse(draft->errors, "weight", "out_of_range",
                             "the net weight has %d decimals, and a barcode at most %d; give "
                             "weight_decimals, to round it",
                             needed, WEIGHT_DECIMALS_MAX);
    *net = *gross;
    net->decimals =
        asked == NOT_ASKED ? MIN(MAX(needed, gross->decimals), WEIGHT_DECIMALS_MAX) : asked;
    uint64_t step = weight_step(net->unit, net->decimals);
    net->mass = (gross->mass - tare->mass + step / 2) / step * step;
    return true;
}

static void put_net(struct draft *draft, const struct weight *net)
{
    int field = NET_KG + (int)net->unit;
    char text[JOB_WEIGHT_SIZE];
    weight_write(net, text);
    draft_set(draft, field, text);
    draft->fields[field].name = "weight";
}

static bool has_variable_gtin(const struct draft *draft)
{
    struct gs1_data data;
    draft_list_elements(draft, &data);
    return gs1_value(&data, "01")[0] == '9' && !gs1_net_weight(&data) && !gs1_find(&data, "30");
}

static bool expects_weight(const struct draft *draft)
{
    const struct input_field *fields = draft->fields;
    return fields[FIELD_TARE].item || fields[FIELD_MIN_WEIGHT].item ||
           fields[FIELD_MAX_WEIGHT].item || has_variable_gtin(draft);
}

/* The heaviest or the lightest net weight that a job could have. */
static void put_trial_weight(struct draft *draft)
{
    struct weight least = {0};
    struct weight most = {.mass = UINT64_MAX};
    struct weight net = {0};
    struct weight tare;
    const char *unit = input_text(&draft->fields[FIELD_UNIT], NULL);
    bool has_least = read_weight(draft, FIELD_MIN_WEIGHT, NULL, &least);
    bool has_most = read_weight(draft, FIELD_MAX_WEIGHT, NULL, &most);
    bool has_tare = read_weight(draft, FIELD_TARE, NULL, &tare);
    net.unit = has_most ? most.unit : has_least ? least.unit : has_tare ? tare.unit : WEIGHT_KG;
    if ((unit && !weight_read("0", unit, &net, "unit", draft->errors)) ||
        !check_decimals(draft, &net) || !read_tare(draft, net.unit, &tare))
        return;
    if (least.mass > most.mass) {
        errors_add(draft->errors, "min_weight", "conflict", "it is more than max_weight");
        return;
    }
    int asked = asked_decimals(draft);
    int written =
        MAX(MAX(tare.least_decimals, most.least_decimals), MAX(net.decimals, USUAL_DECIMALS));
    net.decimals = asked == NOT_ASKED ? MIN(written, WEIGHT_DECIMALS_MAX) : asked;
    uint64_t step = weight_step(net.unit, net.decimals);
    uint64_t most_steps = net.decimals ? BARCODE_STEPS_MAX : BARCODE_STEPS_MAX / 10;
    if (draft->trial == DRAFT_LIGHTEST && !has_most)
        net.mass = (least.mass / step + 1) * step;
    else
        net.mass = (has_most ? most.mass / step : most_steps) * step;
    put_net(draft, &net);
    weight_write(&net, draft->job->weight);
}

static bool check_alone(const struct draft *draft)
{
    for (int field = NET_KG; field <= NET_KG + WEIGHT_LB; field++)
        if (draft->fields[field].item)
            return errors_refuse(draft->errors, "weight", "conflict",
                                 "%s is given too; give what the scale shows, or the net weight",
                                 draft->fields[field].name);
    return true;
}

static void weigh(struct draft *draft)
{
    struct weight gross;
    struct weight tare;
    struct weight net;
    if (!check_alone(draft) || !read_weight(draft, FIELD_WEIGHT, NULL, &gross) ||
        !read_tare(draft, gross.unit, &tare))
        return;
    weight_write(&gross, draft->job->weight);
    if (tare.mass)
        weight_write(&tare, draft->job->tare);
    if (subtract(draft, &gross, &tare, &net) && check_limits(draft, &net, "weight"))
        put_net(draft, &net);
}

void weight_input_work_out(struct draft *draft)
{
    const struct input_field *fields = draft->fields;
    bool has_net = fields[NET_KG].item || fields[NET_KG + WEIGHT_LB].item;
    if (fields[FIELD_WEIGHT].item)
        weigh(draft);
    else if (fields[FIELD_TARE].item && !draft_is_default(draft, FIELD_TARE))
        errors_add(draft->errors, "tare", "conflict",
                   "a tare is taken only off weight, which the job does not give");
    else if (draft->trial && !has_net && expects_weight(draft))
        put_trial_weight(draft);
}

void weight_input_check_limits(const struct draft *draft)
{
    const struct gs1_data *data = &draft->job->data;
    for (const struct gs1_element *element = data->items; element < data->items + data->count;
         element++) {
        if (!ai_is_net_weight(element->code) || !element->value[0] ||
            !strcmp(element->field, "weight"))
            continue;
        struct weight net = weight_of_element(element);
        check_limits(draft, &net, element->field);
    }
}
