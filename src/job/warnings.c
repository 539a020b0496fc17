#include "job/warnings.h"

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "gs1/value_spelling.h"

/* Whether the element is a count or measure that varies from one trade item to the next; a logistic
 * unit's measures are not (General Specifications 3.6). */
static bool is_trade_measure(const struct gs1_element *element)
{
    char kind[4];
    TEXT_SET(kind, element->code);
    bool is_measure = strlen(element->code) == 4 && element->code[0] == '3' &&
                      (text_index("12", kind[1]) >= 0 ||
                       text_word_index("350 351 352 356 357 360 361 364 365 366", kind) >= 0);
    return is_measure || !strcmp(element->code, "30");
}

static void check_measure(const struct job *job, struct errors *warnings)
{
    const struct gs1_data *data = &job->data;
    const struct gs1_element *own = gs1_find(data, "01");
    const struct gs1_element *gtin = own ? own : gs1_find(data, "02");
    const struct gs1_element *measure = NULL;
    for (size_t i = 0; !measure && i < data->count; i++)
        measure = is_trade_measure(&data->items[i]) ? &data->items[i] : NULL;
    /* Step one needs no measure, since its empty carton has no weight yet. */
    if (gtin && gtin->value[0] == '9' && !measure && job->step != 1 && !gs1_find(data, "8001") &&
        !gs1_find(data, "242"))
        errors_add(
            warnings, gtin->field, "no_measure",
            "%s starts with 9, so its measure varies, but the job gives no net weight, count or "
            "other measure",
            gtin->value);
    if (own && text_index("12345678", own->value[0]) >= 0 && measure)
        errors_add(
            warnings, measure->field, "fixed_measure",
            "(%s) %s is for a GTIN that starts with 9, and %s names an item of fixed measure; "
            "check the GTIN, or print the measure as a text",
            measure->code, measure->ai->title, own->value);
}

static void warn_of_weights(const struct gs1_element *one, const struct gs1_element *other,
                            const char *relation, struct errors *warnings)
{
    errors_add(warnings, one->field, "weights_disagree",
               "(%s)%s, the %s, %s (%s)%s, the %s; check both", one->code, one->value,
               one->ai->title, relation, other->code, other->value, other->ai->title);
}

static void check_weights(const struct gs1_data *data, struct errors *warnings)
{
    const struct gs1_element *net[] = {gs1_find(data, "310n"), gs1_find(data, "320n")};
    const struct gs1_element *gross[] = {gs1_find(data, "330n"), gs1_find(data, "340n")};
    if (net[0] && net[1] && gs1_compare_weights(net[1], net[0]))
        warn_of_weights(net[1], net[0], "is another weight than", warnings);
    if (gross[0] && gross[1] && gs1_compare_weights(gross[1], gross[0]))
        warn_of_weights(gross[1], gross[0], "is another weight than", warnings);
    for (size_t i = 0; i < 2; i++) {
        /* Weights in the same unit are compared exactly; across units, rounding is allowed for. */
        bool is_less =
            net[i] ? gross[i] && gs1_measure(gross[i]) < gs1_measure(net[i])
                   : gross[i] && net[1 - i] && gs1_compare_weights(gross[i], net[1 - i]) < 0;
        if (is_less)
            warn_of_weights(gross[i], net[i] ? net[i] : net[1 - i], "is less than", warnings);
    }
}

/* Warns if the job's serial happens to have the guideline's form, which readers will unpack. */
static void check_own_serial(const struct job *job, const struct tag_plan *tag,
                             struct errors *warnings)
{
    const struct gs1_element *serial = gs1_find(&job->data, "21");
    struct attributes attributes;
    if (!serial || !gs1_find(&job->data, "01") || !attribute_decode(serial->value, &attributes))
        return;
    struct gs1_data packed = {0};
    attribute_to_data(&attributes, &packed);
    const struct gs1_element *weight = gs1_net_weight(&packed);
    const struct gs1_element *printed = gs1_net_weight(&job->data);
    if (weight && printed && gs1_compare_weights(weight, printed))
        errors_add(
            warnings, serial->field, "weights_disagree",
            "readers will unpack the serial \"%s\" as (%s)%s, but the barcode says (%s)%s; use a "
            "serial that ends in a letter or a digit",
            serial->value, weight->code, weight->value, printed->code, printed->value);
    /* For an attribute scheme, tag_fill() has given the warning own_serial already. */
    if (tag_is_attribute_scheme(tag->epc.scheme))
        return;
    struct buf text = {0};
    gs1_write_readable(packed.items, packed.count, &text);
    errors_add(
        warnings, serial->field, "own_serial",
        "from a barcode or a URI, readers will unpack the serial \"%s\" as %s; if that is not "
        "meant, use one that ends in a letter or a digit",
        serial->value, text.data);
    buf_free(&text);
}

enum {
    YEAR = 366, /* days */
    ANY = 100 * YEAR,
};

/* The plausible range of each date AI. `stage` orders them: harvest, production, packing, etc. */
static const struct date_rule {
    const char *code;
    int stage;
    int days_back; /* a date more days before today than this is unlikely */
    int days_ahead;
} date_rules[] = {
    {"7007", 0, ANY, 31},
    {"11", 1, 4 * YEAR, 31},
    {"8008", 1, 4 * YEAR, 31},
    {"13", 2, 2 * YEAR, 31},
    {"15", 3, 0, 10 * YEAR},
    {"16", 3, 0, 10 * YEAR},
    {"17", 4, 0, 10 * YEAR},
    {"7003", 4, 0, 10 * YEAR},
    /* The freeze date has no stage: meat may be frozen before it is cut, or after it is packed. */
    {"7006", -1, ANY, 31},
};

/* The days that a date covers: a month for day 00, a range for a harvest. */
struct span {
    const struct gs1_element *element;
    const struct date_rule *rule;
    int first; /* YYYYMMDD */
    int last;
};

static struct span read_span(const struct gs1_element *element, const struct date_rule *rule,
                             int this_year)
{
    bool is_range = !strcmp(rule->code, "7007") && strlen(element->value) > 6;
    struct span span = {element, rule, spelling_full_date(element->value, this_year),
                        spelling_full_date(element->value + (is_range ? 6 : 0), this_year)};
    if (span.last % 100 == 0) {
        span.first++;
        span.last += clock_days_in_month(span.last / 10000, span.last / 100 % 100);
    }
    return span;
}

/* Warns and returns false if `span` ends before it starts, or before a date of a lower stage. */
static bool check_order(const struct span *span, const struct span *spans, size_t count,
                        struct errors *warnings)
{
    const struct gs1_element *date = span->element;
    if (span->last < span->first)
        return errors_refuse(warnings, date->field, "date_order",
                             "(%s) %s %s ends before it starts", date->code, date->ai->title,
                             date->value);
    for (const struct span *earlier = spans; earlier < spans + count; earlier++) {
        bool comes_first = earlier->rule->stage < 0 ? span->rule->stage >= 3
                                                    : earlier->rule->stage < span->rule->stage;
        if (comes_first && span->last < earlier->first)
            return errors_refuse(
                warnings, date->field, "date_order",
                "(%s) %s %s is before (%s) %s %s; check both, and that each is year, month, day",
                date->code, date->ai->title, date->value, earlier->element->code,
                earlier->element->ai->title, earlier->element->value);
    }
    return true;
}

static void check_distance(const struct span *span, int today, bool is_in_order,
                           struct errors *warnings)
{
    const struct gs1_element *date = span->element;
    bool is_old = is_in_order && clock_days_between(span->last, today) > span->rule->days_back;
    if (is_old || clock_days_between(today, span->first) > span->rule->days_ahead)
        errors_add(warnings, date->field, "date_unlikely",
                   "(%s) %s %s is in %d-%02d, which is %s; check that it is year, month, day",
                   date->code, date->ai->title, date->value, span->first / 10000,
                   span->first / 100 % 100,
                   !is_old                 ? "far ahead"
                   : span->rule->days_back ? "long ago"
                                           : "past");
}

static void check_dates(const struct gs1_data *data, int today, struct errors *warnings)
{
    struct span spans[COUNT(date_rules)];
    size_t count = 0;
    for (const struct date_rule *rule = date_rules; rule < date_rules + COUNT(date_rules); rule++) {
        const struct gs1_element *element = gs1_find(data, rule->code);
        if (element)
            spans[count++] = read_span(element, rule, today / 10000);
    }
    for (size_t i = 0; i < count; i++)
        check_distance(&spans[i], today, check_order(&spans[i], spans, count, warnings), warnings);
}

static void check_counts(const struct gs1_data *data, struct errors *warnings)
{
    static const char *const codes[] = {"30", "37"};
    for (size_t i = 0; i < COUNT(codes); i++) {
        const struct gs1_element *count = gs1_find(data, codes[i]);
        if (count && text_is_all(count->value, "0"))
            errors_add(warnings, count->field, "zero_count", "(%s) %s is zero; check the count",
                       count->code, count->ai->title);
    }
}

/* Warns of an EPC filter value that TDS section 10 reserves. Families not listed allow only 0. */
static void check_filter(const struct job *job, const struct tag_plan *tag, struct errors *warnings)
{
    static const char *const assigned[][2] = {
        {"sgtin", "0, 1, 2, 4, 6, 7"}, {"sscc", "0, 2, 6"}, {"giai", "0, 1"}, {"gdti", "0, 1"}};
    if (job->filter == JOB_NO_FILTER || !tag->epc.scheme)
        return;
    const char *values = "0";
    for (size_t i = 0; i < COUNT(assigned); i++)
        values = strcmp(assigned[i][0], tag->epc.family->name) ? values : assigned[i][1];
    if (!strchr(values, '0' + job->filter))
        errors_add(warnings, "tag.filter", "reserved_filter",
                   "the filter %d is reserved in %s, and should not be written (TDS 10.1); use %s",
                   job->filter, tag->epc.scheme->name, values);
}

void warnings_find(const struct job *job, const struct tag_plan *tag, int today,
                   struct errors *warnings)
{
    check_measure(job, warnings);
    check_weights(&job->data, warnings);
    check_own_serial(job, tag, warnings);
    check_dates(&job->data, today, warnings);
    check_counts(&job->data, warnings);
    check_filter(job, tag, warnings);
}
