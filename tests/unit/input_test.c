/* The readers of request bodies and of the catalogue. The expected values come from RFC 8259
 * (JSON), RFC 4180 (CSV), the URL Standard (forms), and docs/jobs.md, products.md and reading.md.
 * In the rows, ` stands for a double quote. An error is expected as "field:code". */
#include "unit.h"

#include "input/csv_columns.h"
#include "input/job_input.h"
#include "input/job_or_batch.h"
#include "input/tag_list.h"

struct row {
    const char *input;
    const char *expected;
};

static struct buf unquote(const char *text)
{
    struct buf body = {0};
    buf_add_text(&body, text);
    for (char *at = body.data; (at = strchr(at, '`'));)
        *at = '"';
    return body;
}

/* Adds the errors to the result, compares that with the row's, and frees both. */
static void assert_result(const struct row *row, struct buf *result, struct errors *errors)
{
    for (size_t i = 0; i < errors->count; i++)
        buf_printf(result, "%s%s:%s", i ? " " : "", errors->items[i].field, errors->items[i].code);
    struct buf expected = unquote(row->expected);
    ck_assert_msg(!strcmp(buf_text(result), expected.data), "%s gives %s, not %s", row->input,
                  buf_text(result), expected.data);
    buf_free(&expected);
    buf_free(result);
    errors_free(errors);
}

static const struct row json_values[] = {
    {"{`a`: `x`}", "x"},
    {" \r\n\t{ `A` : ` x ` }\n", "x"},
    {"\xEF\xBB\xBF{`a`: `x`}", "x"},
    {"{`a`: `K\xE4se`}", "Käse"}, /* Windows-1252 */
    {"{`a`: `\\u00e4\\/\\\\\\``}", "ä/\\`"},
    {"{`a`: `\\uD834\\uDD1E`}", "\U0001D11E"}, /* RFC 8259, section 7 */
    {"{`a`: 106141412345678908}", "106141412345678908"},
    {"{`a`: 12.50}", "12.50"},
    {"{`g`: {`b`: 1}, `a`: -2e3}", "-2e3"},
    {"{`g.b`: `1, }`, `a`: 2}", "2"},
    {"{`a`: null}", ""},
    {"{`a`: ` `}", ""},
    {"{`a`: `x\\u0000y`}", "a:bad_character"},
    {"{`a`: true}", "a:bad_type"},
    {"{`a`: [1]}", "a:bad_type"},
    {"{`a`: `12345678901234567890`}", "a:bad_length"},
    {"{`a`: null, `A`: null}", "a:repeated_field"},
    {"{`g`: {`b`: 1}, `g.b`: 1}", "g.b:repeated_field"},
    {"{`g`: {`c`: 1}}", "g.c:unknown_field"},
    {"{`g`: 1}", "g:bad_type"},
    {"[]", ":bad_type"},
    {"", ":not_json"},
    {"{`a`: 1,}", ":not_json"},
    {"{`a`: 1} x", ":not_json"},
    {"{a: 1}", ":not_json"},
    {"{`a`: `x", ":not_json"},
    {"{`a`: `\\u12`}", ":not_json"},
    {"@job.json", ":not_json"},
    {"{`a`: [[[[[[[[[[[[[[[]]]]]]]]]]]]]]]}", "a:bad_type"}, /* 16 levels */
    {"{`a`: [[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]}", ":too_deep"},
};

START_TEST(json_gives_a_field_as_it_was_written)
{
    struct buf body = unquote(json_values[_i].input);
    struct buf result = {0};
    struct errors errors = {0};
    struct input_field fields[] = {{.name = "a"}, {.name = "g.b"}};
    char value[20];
    cJSON *json = input_parse(&body, &errors);
    if (json && input_collect(json, fields, COUNT(fields), &errors) &&
        input_copy(&fields[0], value, sizeof value, &errors))
        buf_add_text(&result, value);
    assert_result(&json_values[_i], &result, &errors);
    cJSON_Delete(json);
    buf_free(&body);
}
END_TEST

/* Each job is expected as {key=value;...}, or as - if it cannot be read. */
static const struct row bundles[] = {
    {"{`sku`: 1}", "{sku=1;}"},
    {"[{`sku`: `a,]`}, {`sku`: 2}]", "{sku=a,];}{sku=2;}"},
    {"[]", ""},
    {"[{`sku`: 1}, {sku}]", "{sku=1;}-:not_json"},
    {"[{`sku`: 1},]", ":not_json"},
    {"[{`sku`: 1}", ":not_json"},
    {"[{`sku`: 1}] x", ":not_json"},
    {"PK\003\004", ":not_json"},
    {"--x\r\nContent-Disposition: form-data; name=sku\r\n", ":not_json"},

    {"sku=2208&text.description=Yogurt", "{sku=2208;text.description=Yogurt;}"},
    {"lot=a+b%2Bc%26d%3D", "{lot=a b+c&d=;}"},
    {"lot=a=b&&sku=", "{lot=a=b;sku=;}"},
    {"text%5Ba%5D=K%C3%A4se&tag[ais][]=17", "{text.a=Käse;tag.ais=17;}"},
    {"text.a=100% pure", "{text.a=100% pure;}"},
    {"text.a=K%E4se", "{text.a=Käse;}"},
    {"text.a=100%BEEF", "{}text.a:bad_character"},
    {"lot=a%00b", "{}lot:bad_character"},
    {"text.a=salt&pepper", "{text.a=salt;}pepper:bad_syntax"},

    {"sku,lot\r\n1,A\r\n2,B", "{sku=1;lot=A;}{sku=2;lot=B;}"},
    {"`sku`,`text.a`\r\n`1`,`b``b,b`\r\n", "{sku=1;text.a=b`b,b;}"}, /* RFC 4180, 2.6 and 2.7 */
    {"sku,text.a\n1,`b\nb`\n", "{sku=1;text.a=b\nb;}"},
    {"sku,text.a\n1,12` pizza\n", "{sku=1;text.a=12` pizza;}"},
    {"sku;lot\n1;A,B\n", "{sku=1;lot=A,B;}"},
    {"sku\tlot\n1\tA\n", "{sku=1;lot=A;}"},
    {"sep=|\nsku|lot\n1|A\n", "{sku=1;lot=A;}"},
    {"Today's run\n\nSKU,Best Before Date\n\n1,today\nSKU,Best Before Date\n2,today\n",
     "{sku=1;best_before_date=today;}{sku=2;best_before_date=today;}"},
    {"sku,lot\n1", "{sku=1;}"},
    {"sku,lot\n1,`A\n", "-:bad_syntax"},
    {"sku,weight\n1,12,5\n", "-:bad_syntax"},
    {"1,A\nsku,lot\n2,B\n", ":bad_syntax"},
    {"sku,lot1,A2,B", ":not_json"}, /* as curl -d sends a file */
    {"sku,colour\n1,red\n2,red\n", "{sku=1;}{sku=2;}colour:unknown_field"},

    {"sku,lot\n=`0047`,'007\n", "{sku=0047;lot=007;}"},
    {"sku,lot\n1,NULL\n", "{sku=1;}"},
    {"sku;weight\n1;1,250\n", "{sku=1;weight=1.250;}"},
    {"sku,gtin\n1,10614141123459.0\n", "{sku=1;gtin=10614141123459;}"},
    {"sku,gtin\n1,9.06141E+13\n", "-gtin:inexact_number"},
    {"sku,gtin\n1,90614100000000\n", "-gtin:inexact_number"},
    {"sku,lot\n1,#N/A\n", "-lot:bad_value"},
};

START_TEST(a_body_gives_its_jobs)
{
    struct buf body = unquote(bundles[_i].input);
    struct buf result = {0};
    struct errors errors = {0};
    struct bundle bundle;
    bool is_open = bundle_open(&body, &bundle, &errors);
    for (size_t i = 0; is_open && i < bundle.count; i++) {
        cJSON *json = bundle_next(&bundle, &errors);
        buf_add_text(&result, json ? "{" : "-");
        for (const cJSON *item = json ? json->child : NULL; item; item = item->next)
            buf_printf(&result, "%s=%s;", item->string, item->valuestring);
        buf_add_text(&result, json ? "}" : "");
        cJSON_Delete(json);
    }
    assert_result(&bundles[_i], &result, &errors);
    bundle_free(&bundle);
}
END_TEST

/* The SKUs are expected in order; an error of the file "f" as f:LINE:bad_file. */
static const struct row catalogues[] = {
    {"sku,gtin\nb,1\n047,2\n47,3\nB,4\n", "047 47 B b "},
    {"Price list\nSKU;GTIN;Colour\n1;2;red\n", "1 "},
    {"sku,gtin\n1,2", "1 "},
    {"sku,gtin,lot\n1,2,A\n3,4", "f:3:bad_file"},
    {"sku,gtin\n1,2\n1,3\n", "f:3:bad_file"},
    {"sku,gtin\n1,2\n,3\n", "f:3:bad_file"},
    {"sku,gtin\n1,2\nTotal,\n", "f:3:bad_file"},
    {"sku,gtin\n1,9.06141E+13\n", "f:2:bad_file"},
    {"sku,text.a\n1,`a\nb`\n1,c\n", "f:4:bad_file"},
    {"1,2\nsku,gtin\n3,4\n", "f:1:bad_file"},
    {"gtin,lot\n1,A\n", "f:1:bad_file"},
    {"sku,gtin,gtin\n1,2,3\n", "f:1:bad_file"},
    {"sku,gtni\n1,2\n", "f:1:bad_file"},
    {"sku,weight,max_weight\n1,2,3\n", "f:1:bad_file"},
    {"sku,gtin\n", "f:bad_file"},
    {"", "f:bad_file"},
};

START_TEST(a_catalogue_lists_its_products_or_the_line_of_an_error)
{
    struct buf text = unquote(catalogues[_i].input);
    struct buf result = {0};
    struct errors errors = {0};
    struct catalogue catalogue = {0};
    catalogue_parse("f", &text, &catalogue, &errors);
    for (size_t i = 0; !errors.count && i < catalogue.count; i++) {
        const char *sku = catalogue_sku(&catalogue, &catalogue.products[i]);
        ck_assert_ptr_eq(catalogue_find(&catalogue, sku, NULL), &catalogue.products[i]);
        buf_printf(&result, "%s ", sku);
    }
    assert_result(&catalogues[_i], &result, &errors);
    catalogue_free(&catalogue);
    buf_free(&text);
}
END_TEST

/* A column beside sku and lot, and the field that it is a mistake for. */
static const struct row misnamed_columns[] = {
    {"EAN", "gtin"},
    {"Use By", "expiration_date"},
    {"Tare (kg)", "tare"},
    {"Case Min Wt", "min_weight"},
    {"Shelf life (days)", "best_before_date"},
    {"txt.description", "text.NAME"},
    {"Batch", ""}, /* the lot has its own column */
    {"Height", ""},
    {"Price", ""},
};

START_TEST(a_misnamed_column_is_told_from_a_foreign_one)
{
    struct buf text = {0};
    buf_printf(&text, "sku,lot,%s\n1,A,2\n", misnamed_columns[_i].input);
    struct table *table = table_open(text.data, fields_has);
    const char *meant = columns_find_mistaken(table, table_cell(&table->header, 2));
    ck_assert_str_eq(meant ? meant : "", misnamed_columns[_i].expected);
    table_free(table);
    buf_free(&text);
}
END_TEST

static const struct row synonyms[] = {
    {"use-by", "expiration_date"},
    {"bestbefore", "best_before_date"},
    {"batch_no", "lot"},
    {"upc", "gtin"},
    {"qty", "quantity"},
    {"scheme", "tag.scheme"},
    {"pritner", "printer"},
    {"templat", "template"},
    {"description", "text"},
    {"lop", ""},
    {"colour", ""},
};

START_TEST(an_unknown_key_finds_the_field_that_is_meant)
{
    const char *meant = fields_find_meant(synonyms[_i].input).field;
    ck_assert_str_eq(meant ? meant : "", synonyms[_i].expected);
}
END_TEST

/* Each tag is expected as ROW=TEXT, and a text that is no tag as ROW? */
static const struct row tag_lists[] = {
    {"30AA\r\n\r\n 30BB \n30AA\n", "1=30AA 3=30BB "},
    {"`30AA`\n", "1=30AA "},
    {"[01]10614141123459\n", "1=[01]10614141123459 "},
    {"[`30AA`, `30BB`, `30AA`]", "1=30AA 2=30BB "},
    {"{`tags`: [`30AA`]}", "1=30AA "},
    {"{`tags`: []}", ""},
    {"[{`tagInventoryEvent`: {`epc`: `MKo=`, `epcHex`: `30AA`}}]", "1=30AA "},
    {"{`antennaConnectedEvent`: {}}\n{`tagInventoryEvent`: {`epcHex`: `30AA`}}", "2=30AA "},
    {"{`type`: `SIMPLE`, `data`: {`idHex`: `30aa`}}", "1=30aa "},
    {"{`type`: `heartbeat`, `data`: {}}", ""},
    {"[{`tagInventoryEvent`: {`antennaPort`: 1}}, 30AA, `30BB`]", "1? 2? 3=30BB "},
    {"[`30AA`, `30BB`", ":not_json"},
    {"{`tags`: [`30AA`]", ":not_json"},
    {"@tags.txt", ":bad_syntax"},
    {"PK\003\004", ":bad_syntax"},
};

START_TEST(a_reader_s_list_gives_each_tag_once)
{
    struct buf body = unquote(tag_lists[_i].input);
    struct buf result = {0};
    struct errors errors = {0};
    struct tag_list list = {0};
    bool is_read = tag_list_read(&body, &list, &errors);
    for (size_t i = 0; is_read && i < list.count; i++) {
        const struct listed_tag *tag = list.items[i];
        buf_printf(&result, "%d%s%s ", tag->row, tag->flaw ? "?" : "=", tag->flaw ? "" : tag->text);
    }
    assert_result(&tag_lists[_i], &result, &errors);
    tag_list_free(&list);
    buf_free(&body);
}
END_TEST

/* Reads a job with those members on 20 July 2026, with the catalogue of docs/products.md. */
static struct job *read_job(const char *members, struct errors *errors)
{
    struct buf products = unquote(
        "sku,gtin,text.description,unit,tare,min_weight,max_weight,weight_decimals,packaging_date,"
        "best_before_date,lot\n"
        "4711,90614141234564,Beef striploin,lb,1.85,30,60,2,today,21 days,{yy}{jjj}A\n");
    struct catalogue catalogue = {0};
    catalogue_parse("f", &products, &catalogue, errors);
    char text[1000];
    snprintf(text, sizeof text, "{%s}", members);
    struct buf body = unquote(text);
    cJSON *json = input_parse(&body, errors);
    struct job *job = job_new();
    job_input_read(json, &(struct job_input){.catalogue = &catalogue, .today = 20260720}, job,
                   errors);
    cJSON_Delete(json);
    buf_free(&body);
    catalogue_free(&catalogue);
    buf_free(&products);
    return job;
}

static const struct row elements[] = {
    /* Weights. AI 310n is kg and 320n is lb, with n decimals. */
    {"`net_weight_kg`: `12.50`", "(3102)001250"},
    {"`net_weight_kg`: 12.50", "(3101)000125"},
    {"`net_weight_lb`: `42,35`", "(3202)004235"},
    {"`net_weight_kg`: `12.345`, `weight_decimals`: 2", "(3102)001235"},
    {"`weight`: `+0041,20 kg`", "(3102)004120"},
    {"`weight`: `44.20`, `unit`: `lb`, `tare`: `1.85`", "(3202)004235"},
    {"`weight`: `0.3 kg`, `tare`: 0.1", "(3101)000002"},
    {"`weight`: `1250 g`, `weight_decimals`: 3", "(3103)001250"},
    {"`weight`: `10 kg`, `tare`: `1 lb`, `weight_decimals`: 3", "(3103)009546"}, /* 0.45359237 */
    {"`weight`: `10 kg`, `tare`: `1 lb`", "weight:conflict"},
    {"`weight`: 10", "weight:required"},
    {"`weight`: `10 oz`", "weight:bad_weight"},
    {"`weight`: `1 kg`, `tare`: 1", "weight:weight_range"},
    {"`weight`: `1 kg`, `net_weight_kg`: 1", "weight:conflict"},
    {"`weight`: `5.004 kg`, `max_weight`: 5, `weight_decimals`: 2", "(3102)000500"},
    {"`weight`: `5.005 kg`, `max_weight`: 5, `weight_decimals`: 2", "weight:weight_range"},
    {"`ai`: {`3102`: `000499`}, `min_weight`: 5", "ai.3102:weight_range"},
    {"`tare`: `1 kg`", "tare:conflict"},

    /* Dates and lots. */
    {"`production_date`: `yesterday`, `sell_by_date`: `tomorrow`", "(11)260719(16)260721"},
    {"`expiration_date`: `6 weeks`", "(17)260831"},
    {"`production_date`: `2026-01-31`, `expiration_date`: `1 month`", "(11)260131(17)260228"},
    {"`production_date`: `2028-02-29`, `expiration_date`: `2 years`", "(11)280229(17)300228"},
    {"`production_date`: 260701, `packaging_date`: `2026-07-10`, `sell_by_date`: `2 days`",
     "(11)260701(13)260710(16)260712"},
    {"`ai`: {`13`: `261231`}, `best_before_date`: `1 day`", "(13)261231(15)270101"},
    {"`expiration_date`: `2026-07`", "(17)260700"},
    {"`packaging_date`: `2026-07`, `expiration_date`: `2 days`", "expiration_date:bad_date"},
    {"`expiration_date`: `03/04/2026`", "expiration_date:ambiguous"},
    {"`expiration_date`: `2026-02-29`", "expiration_date:bad_date"},
    {"`lot`: `{yyyy}{mm}{dd}-{y}{jjj}`", "(10)20260720-6201"},
    {"`packaging_date`: `2027-01-01`, `lot`: `{gg}W{ww}`", "(13)270101(10)26W53"}, /* ISO 8601 */
    {"`lot`: `{meta.shift}1`, `meta.shift`: `N`", "(10)N1"},
    {"`lot`: `{meta.shift}1`", "meta.shift:required"},
    {"`lot`: `{month}`", "lot:bad_pattern"},

    /* Keys, and the order of elements. */
    {"`gtin`: 614141123452", "(01)00614141123452"},
    {"`gtin`: `10614141123458`", "gtin:check_digit"},
    {"`lot`: `A`, `ai`: {`400`: `P`}, `expiration_date`: 270101, `gtin`: `10614141123459`",
     "(01)10614141123459(17)270101(10)A(400)P"},
    {"`gs1`: `(01)10614141123459(10)A(17)270101`, `lot`: `A`", "(01)10614141123459(10)A(17)270101"},
    {"`gs1`: `(01)10614141123459(10)A`, `lot`: `B`", "lot:conflict"},

    /* A product. */
    {"`sku`: 4711, `weight`: `44.20`",
     "(01)90614141234564(13)260720(15)260810(3202)004235(10)26201A"},
    {"`sku`: 4711, `net_weight_lb`: 40, `lot`: `L`, `packaging_date`: 260701",
     "(01)90614141234564(13)260701(15)260722(3202)004000(10)L"},
    {"`sku`: 4711, `tag.step`: 1", "(01)90614141234564"},
    {"`sku`: 4711, `weight`: `61.86`", "weight:weight_range"},
    {"`sku`: 4711, `gtin`: `10614141123459`", "gtin:conflict"},
    {"`sku`: `04711`", "sku:unknown_sku"},

    /* Values just outside the limits of docs/jobs.md. */
    {"`quantity`: 0, `copies`: 4", "quantity:out_of_range copies:out_of_range"},
    {"`quantity`: 10001", "quantity:out_of_range"},
    {"`quantity`: 5001, `copies`: 1", "copies:too_many"},
    {"`dpi`: 250", "dpi:bad_value"},
    {"`company_prefix_length`: 13", "company_prefix_length:out_of_range"},
    {"`tag`: {`filter`: 8, `step`: 3}", "tag.filter:out_of_range tag.step:out_of_range"},
    {"`tag`: {`lock`: `yes`, `write`: `learn`}", "tag.lock:bad_value tag.write:bad_value"},
    {"`tag.scheme`: `sgtin-97`", "tag.scheme:unknown_scheme"},
    {"`barcode.add`: [`10`]", "barcode.add:bad_value"},
    {"`text`: `a`", "text:bad_type"},
};

START_TEST(a_job_gives_its_barcode_or_its_errors)
{
    struct buf result = {0};
    struct errors errors = {0};
    struct job *job = read_job(elements[_i].input, &errors);
    if (!errors.count)
        buf_add_text(&result, unit_readable(&job->data));
    assert_result(&elements[_i], &result, &errors);
    job_free(job);
}
END_TEST

static const struct {
    const char *members;
    bool is_advised;
} bad_dates[] = {
    {"`sell_by_date`: `soon`", true},        {"`sell_by_date`: `21 dys`", true},
    {"`sell_by_date`: `2026-02-30`", false}, {"`sell_by_date`: `261301`", false},
    {"`sell_by_date`: `03/04/2026`", false}, {"`ai`: {`16`: `261301`}", false},
};

START_TEST(only_a_text_that_is_no_date_is_told_of_relative_dates)
{
    struct errors errors = {0};
    job_free(read_job(bad_dates[_i].members, &errors));
    ck_assert_uint_eq(errors.count, 1);
    ck_assert_int_eq(strstr(errors.items->message, "6 weeks") != NULL, bad_dates[_i].is_advised);
    errors_free(&errors);
}
END_TEST

START_TEST(each_field_reaches_its_member)
{
    struct errors errors = {0};
    struct job *job = read_job(
        "`id`: `j1`, `printer`: `line1`, `template`: `meat`, `dpi`: `300`, `quantity`: 4, "
        "`copies`: 2, `expires_in`: 60, `sku`: 4711, `weight`: `44.20`, `pallet`: `P1`, "
        "`sscc`: `auto`, `sequence`: `1B3*`, `company_prefix_length`: 7, `meta`: {`Shift`: `N`}, "
        "`text.note`: `a\\r\\nb\\tc`, `barcode`: {`add`: [90, 21], `split`: `lot`}, "
        "`tag`: {`scheme`: `SGTIN++`, `ais`: `(15) 320n`, `user`: true, `filter`: 0, `step`: 2, "
        "`hostname`: `a.org`, `lock`: `permanent`, `write`: `pc-umi`}",
        &errors);
    ck_assert_str_eq(unit_code(&errors), "");
    const char *const texts[][2] = {
        {job->id, "j1"},
        {job->printer, "line1"},
        {job->template, "meat"},
        {job->sku, "4711"},
        {job->weight, "44.20 lb"},
        {job->tare, "1.85 lb"},
        {job->pallet, "P1"},
        {job->sequence, "1B3*"},
        {job->split, "10 "},
        {job->scheme, "sgtin++"},
        {job->ais, "15 320n "},
        {job->user, "15 3202 10 "},
        {job->hostname, "a.org"},
        {job_text(&job->meta, "shift"), "N"},
        {job_text(&job->texts, "note"), "a\nb c"},
        {job_text(&job->texts, "description"), "Beef striploin"},
    };
    const int numbers[][2] = {
        {job->dpi, 300},
        {job->quantity, 4},
        {job->copies, 2},
        {job->expires_in, 60},
        {job->prefix_length, 7},
        {job->sscc_auto, 1},
        {job->add_sequence, 1},
        {job->add_serial, 1},
        {job->ais_given, 1},
        {job->filter, 0},
        {job->step, 2},
        {job->lock, LOCK_PERMANENT},
        {job->write, EPC_WRITE_PC_UMI},
    };
    for (size_t i = 0; i < COUNT(texts); i++)
        ck_assert_str_eq(texts[i][0], texts[i][1]);
    for (size_t i = 0; i < COUNT(numbers); i++)
        ck_assert_msg(numbers[i][0] == numbers[i][1], "number %zu is %d", i, numbers[i][0]);
    job_free(job);
}
END_TEST

void input_tests(TCase *tests)
{
    ADD_ROWS(tests, json_gives_a_field_as_it_was_written, json_values);
    ADD_ROWS(tests, a_body_gives_its_jobs, bundles);
    ADD_ROWS(tests, a_catalogue_lists_its_products_or_the_line_of_an_error, catalogues);
    ADD_ROWS(tests, a_misnamed_column_is_told_from_a_foreign_one, misnamed_columns);
    ADD_ROWS(tests, an_unknown_key_finds_the_field_that_is_meant, synonyms);
    ADD_ROWS(tests, a_reader_s_list_gives_each_tag_once, tag_lists);
    ADD_ROWS(tests, a_job_gives_its_barcode_or_its_errors, elements);
    ADD_ROWS(tests, only_a_text_that_is_no_date_is_told_of_relative_dates, bad_dates);
    tcase_add_test(tests, each_field_reaches_its_member);
}
