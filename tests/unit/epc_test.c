#include <cjson/cJSON.h>

#include "epc/convert_to_scheme.h"
#include "epc/pattern.h"
#include "epc/scan_or_tag_reading.h"
#include "epc/tid.h"
#include "epc/uri.h"
#include "epc_examples.h"
#include "unit.h"

static void read_valid(const char *text, struct reading *reading)
{
    struct errors errors = {0};
    ck_assert_msg(reading_parse(text, READING_ANY, reading, "", &errors, NULL), "%s: %s", text,
                  errors.count ? errors.items[0].message : "");
}

/* Returns the EPC's hex, or the code of the error. */
static const char *encode(const char *text, const char *scheme, int filter, int prefix_length,
                          const char *host)
{
    static char hex[BITS_HEX_SIZE];
    struct reading reading;
    read_valid(text, &reading);
    struct convert_options wish = {scheme_by_name(scheme), NULL, filter, prefix_length, ""};
    TEXT_SET(wish.hostname, host);
    struct errors errors = {0};
    struct epc epc;
    struct bits bits;
    if (!convert_epc(&reading.epc, &wish, &(struct config){0}, &epc, &bits, &errors, NULL))
        return unit_code(&errors);
    bits_to_hex(&bits, hex);
    return hex;
}

START_TEST(encodes_example_from_every_form)
{
    const struct example *example = &examples[_i];
    const char *forms[] = {example->elements, example->link, example->uri};
    for (size_t i = 0; i < COUNT(forms); i++)
        if (forms[i][0])
            ck_assert_str_eq(encode(forms[i], example->scheme, example->filter,
                                    example->prefix_length, "id.example.com"),
                             example->hex);
    if (example->tag_uri[0])
        ck_assert_str_eq(encode(example->tag_uri, "", -1, 0, ""), example->hex);
}
END_TEST

static void assert_text(struct buf *text, const char *expected)
{
    ck_assert_str_eq(buf_text(text), expected);
    buf_free(text);
}

START_TEST(decodes_example_to_every_form)
{
    const struct example *example = &examples[_i];
    struct reading reading;
    struct buf text = {0};
    read_valid(example->hex, &reading);
    const struct epc *epc = &reading.epc;
    ck_assert_str_eq(epc->scheme->name, example->scheme);
    ck_assert_int_eq(epc->filter, example->filter);
    ck_assert_str_eq(unit_readable(&epc->data), example->elements);
    uri_write_identity(epc, &text);
    assert_text(&text, example->uri);
    uri_write_tag(epc, &text);
    assert_text(&text, example->tag_uri);
    if (example->link[0]) {
        link_write(&epc->data,
                   strstr(example->link, "//example.com") ? "example.com" : epc->hostname, &text);
        assert_text(&text, example->link);
    }
    uri_write_raw(&epc->source, 0, &text);
    ck_assert_str_eq(encode(text.data, "", -1, 0, ""), example->hex);
    buf_free(&text);
}
END_TEST

static const char *const plus_files[] = {"plus-schemes.tsv", "plus-schemes-field.tsv"};

/* Two codings of a text can tie, so the encoder need only be no longer. */
START_TEST(agrees_with_the_translator_of_gs1)
{
    FILE *file = unit_open_vectors(plus_files[_i]);
    if (!file)
        return;
    int rows = 0;
    for (char *cells[3]; unit_next_row(file, cells, 3); rows++) {
        struct reading reading;
        read_valid(cells[1], &reading);
        ck_assert_str_eq(reading.epc.scheme->name, cells[0]);
        cJSON *expected = cJSON_Parse(cells[2]);
        struct buf elements = {0};
        ck_assert_int_eq(cJSON_GetArraySize(expected), (int)reading.epc.data.count);
        for (cJSON *item = expected->child; item; item = item->next) {
            ck_assert_str_eq(gs1_value(&reading.epc.data, item->string), item->valuestring);
            buf_printf(&elements, "[%s]%s", item->string, item->valuestring);
        }
        const char *hex = encode(elements.data, cells[0], 2, 0, "");
        ck_assert_uint_le(strlen(hex), strlen(cells[1]));
        read_valid(hex, &reading);
        for (cJSON *item = expected->child; item; item = item->next)
            ck_assert_str_eq(gs1_value(&reading.epc.data, item->string), item->valuestring);
        buf_free(&elements);
        cJSON_Delete(expected);
    }
    fclose(file);
    ck_assert_int_ge(rows, 15);
}
END_TEST

/* Mostly the standard's examples with one field spoiled by hand. */
static const char *const inputs[][2] = {
    {"0x3066 c440 9047 e140 075b cd15 0000 0000", ""},
    {"30:66:C4:40:90:47:E1:40:07:5B:CD:15", ""},
    {"urn:epc:tag:[att=x01][xpc=x0004]:sgtin-96:3.9521141.112345.400", ""},
    {"urn:epc:raw:96.14979517679844044572408401173", ""},
    {"307EC4409047E140075BCD15", "bad_partition"},
    {"3067FFFFFFFFE140075BCD15", "out_of_range"},
    {"3066C4409047E140075B", "cut_off"},
    {"3066C4409047E140075BCD150001", ""},
    {"3066C4409047E140075BCD151", "trailing_data"},
    {"urn:epc:id:bic:CSQU3054383", ""},
    {"urn:epc:id:bic:CSQU3054384", "check_digit"},
    {"urn:epc:id:bic:CSQX3054383", "bad_syntax"},
    {"urn:epc:id:bic:COQU3054383", "bad_syntax"},
    {"urn:epc:id:imovn:9176187", ""},
    {"urn:epc:id:imovn:9176188", "check_digit"},
    {"urn:epc:id:imovn:917618", "bad_syntax"},
    {"urn:epc:id:lgtin:4012345.012345.998877", "bad_syntax"},
    {"urn:epc:class:sgtin:4012345.012345.998877", "bad_syntax"},
    {"urn:epc:class:lgtin:4012345.12345.998877", "bad_length"},
    {"3654257BF4789020B6950614", "cut_off"},
    {"3666C4409047E151B2C2BF100000000000000000000000000000", "bad_character"},
    {"3666C4409047E159B2C2BF100000000000000000000000010000", "bad_character"},
    {"311BA1B300CE0A6A83000001", "out_of_range"},
    {"3F76451FD612640000039907", "out_of_range"},
    {"000000000000000000000000", "unknown_header"},
    {"F73795211411234548566CB0AFC4", "check_digit"},
    {"F7379521141123A538566CB0AFC4", "bad_character"},
    {"F7379521141123453C566CB0AFC4", "bad_coding"},
    {"F7B795211411234538566CB0AFC4", "cut_off"},
    {"F73795211411234538566CB0", "cut_off"},
    {"FB342DDE795211411234538566CB0AFC4000", "bad_date"},
    {"FB3F2CDE795211411234538566CB0AFC4000", "bad_date"},
    {"urn:epc:tag:sgtin-96:3.9521141.112345.0400", "out_of_range"},
    {"urn:epc:tag:sgtin-96:8.9521141.112345.400", "out_of_range"},
    {"urn:epc:id:sgtin:9521141.12345.400", "bad_length"},
    {"urn:epc:id:sgtin:0414141.112345.400", "restricted_gtin"},
    {"urn:epc:id:sgtin:00000250.01093.1", "restricted_gtin"},
    {"urn:epc:id:sgtin:977123.0123456.1", "restricted_gtin"},
    {"urn:epc:id:sgtin:978817525.0766.1", ""},
    {"urn:epc:id:adi:35962.PQ7VZ4.M3%23", "bad_character"},
    {"hello", "bad_syntax"},
};

START_TEST(names_the_cause)
{
    struct reading reading;
    struct errors errors = {0};
    reading_parse(inputs[_i][0], READING_ANY, &reading, "", &errors, NULL);
    const char *code = unit_code(&errors);
    ck_assert_msg(!strcmp(code, inputs[_i][1]), "%s gave \"%s\"", inputs[_i][0], code);
}
END_TEST

/* TDS 7.3.2's example, 00000950.01093 in partition 4, whatever length the request says. */
START_TEST(gtin_8_has_a_prefix_of_eight)
{
    ck_assert_str_eq(encode("(01)00000095010939(21)1", "sgtin-96", 0, 7, ""),
                     "30100001DB01114000000001");
}
END_TEST

/* Worked by hand from TDS 14.5.16: 1, length 5, "www.", "a", "b", then .co.uk in 14 bits;
 * and 0, length 3, "A.B" as 1600 * 1 + 40 * 28 + 2 + 1. */
START_TEST(codes_host_names)
{
    ck_assert_str_eq(encode("(00)095201234567891235", "sscc++", 0, 0, "www.ab.co.uk"),
                     "EF00952012345678912358A7F0E20464");
    ck_assert_str_eq(encode("(00)095201234567891235", "sscc++", 0, 0, "A.B"),
                     "EF00952012345678912350615460");
}
END_TEST

static const struct {
    const char *pattern;
    int result; /* -1 if it is no pattern */
} patterns[] = {
    {"urn:epc:pat:sgtin-96:3.0652642.[102400-204700].*", 1},
    {"urn:epc:pat:sgtin-96:[0-2].0652642.*.*", 0},
    {"urn:epc:pat:sgtin-96:*.*.*.[1-399]", 0},
    {"urn:epc:pat:sgtin-198:*.*.*.*", 0},
    {"urn:epc:idpat:sgtin:0652642.112345.*", 1},
    {"urn:epc:pat:sgtin-96:3.*.112345.*", -1},
    {"urn:epc:pat:sgtin-96:3.[1-2].*.*", -1},
    {"urn:epc:pat:sgtin-96:3.0652642.[9-1].*", -1},
    {"urn:epc:idpat:sgtin:0652642.*.400", -1},
};

START_TEST(applies_pattern)
{
    struct reading reading;
    struct pattern pattern;
    read_valid("urn:epc:tag:sgtin-96:3.0652642.112345.400", &reading);
    bool valid = pattern_parse(patterns[_i].pattern, &pattern, "", NULL);
    ck_assert_int_eq(valid ? pattern_matches(&pattern, &reading.epc) : -1, patterns[_i].result);
}
END_TEST

START_TEST(reads_a_tid)
{
    struct bits bits;
    struct tid tid;
    ck_assert(bits_from_hex("E2801160 2000 74CF085D0931", &bits, "", NULL));
    ck_assert(tid_decode(&bits, &tid, "", NULL));
    ck_assert_str_eq(tid.maker, "Impinj");
    ck_assert_str_eq(tid.model, "Monza R6");
    ck_assert_str_eq(tid.uri, "urn:epc:stid:x801.x160.x74CF085D0931");
    bits.length = 64;
    ck_assert(!tid_decode(&bits, &tid, "", NULL));
}
END_TEST

void epc_tests(TCase *tests)
{
    ADD_ROWS(tests, encodes_example_from_every_form, examples);
    ADD_ROWS(tests, decodes_example_to_every_form, examples);
    ADD_ROWS(tests, agrees_with_the_translator_of_gs1, plus_files);
    ADD_ROWS(tests, names_the_cause, inputs);
    ADD_ROWS(tests, applies_pattern, patterns);
    tcase_add_test(tests, gtin_8_has_a_prefix_of_eight);
    tcase_add_test(tests, codes_host_names);
    tcase_add_test(tests, reads_a_tid);
}
