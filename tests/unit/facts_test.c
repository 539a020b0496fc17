/* A job's stored form. The strings come from tests/system/format-1.sql, format-1-kinds.sql and
 * format-2.sql, which releases wrote; here | stands for the separator, ASCII RS. */
#include "unit.h"

#include <stdlib.h>

#include "input/job_fields.h"
#include "job/job.h"

static void replace_all(char *text, char from, char to)
{
    while ((text = strchr(text, from)))
        *text = to;
}

static bool read_facts(const char *text, struct job *job)
{
    char *facts = mem_copy_string(text);
    replace_all(facts, '|', '\036');
    bool is_read = job_read_facts(facts, job);
    free(facts);
    return is_read;
}

/* Frees the job. */
static void assert_facts(struct job *job, const char *expected)
{
    struct buf facts = {0};
    job_write_facts(job, &facts);
    replace_all(facts.data, '\036', '|');
    ck_assert_str_eq(facts.data, expected);
    buf_free(&facts);
    job_free(job);
}

static const char *const released[] = {
    "|0110614141234568|17210720|10ABC12|c7|s1B3*|",
    "|00000000000000000000|tpallet-4x6|d300|u1|msscc++|f0|ha.org|Tto=A\nB|",
    "|0109520000000004|10TEST|pskipping|e10|c7|Tdescription=TEST LABEL - DO NOT SHIP|",
    "|0110614141123459|11261201|16270115|10S2|400PO-4711|g1|a11 |f1|",
    "|0110614141123459|tmatrix-only|q2|r1|",
    "|0190614141234564|13260720|3202004235|10O2|q2|b1|",
    "|0110614141123459|10A4|s4U;:|o2|",
    "|0110614141123459|10U1|l3|w2|",
    "|0110614141123459|10U1|400PO-1|w3|i400 |",
    "|0110614141123459|10D4|pasking|q2|k1|",
    "|0190614141234564|13260720|3202004235|10A2|y320n 10 |",
    "|0110614141123459|10A1|Mnote==\"Привет\", 日本語|Morder=PO-1|Mshift=day|",
    ("|0190614141234564|13260721|15260811|3202004235|1026202A|pline1|tmeat-6x4|n4711|v44.20 lb|"
     "x1.85 lb|zbeef|Tdescription=Beef striploin|Morder=PO-1|Mshift=night|"),
};

START_TEST(released_facts_are_written_again_byte_for_byte)
{
    struct job *job = job_new();
    ck_assert(read_facts(released[_i], job));
    assert_facts(job, released[_i]);
}
END_TEST

/* The keys and their order are those of the table in src/job/job.c of release d5445d6. */
START_TEST(released_members_keep_their_keys_and_their_order)
{
    struct job *job = job_new();
    *job = (struct job){
        .printer = "line1",
        .template = "meat",
        .dpi = 300,
        .quantity = 4,
        .expires_in = 60,
        .prefix_length = 7,
        .sscc_auto = 1,
        .sequence = "1B3*",
        .add_sequence = 1,
        .add_serial = 1,
        .scheme = "none",
        .ais_given = 1,
        .ais = "17 ",
        .filter = 6,
        .step = 2,
        .hostname = "a.org",
        .lock = LOCK_PASSWORD,
        .write = EPC_WRITE_AUTO,
        .copies = 2,
        .sku = "4711",
        .weight = "9 kg",
        .tare = "1 kg",
        .split = "10 ",
        .pallet = "P1",
        .user = "400 ",
    };
    assert_facts(job, "|pline1|tmeat|d300|q4|e60|c7|u1|s1B3*|b1|r1|mnone|g1|a17 |f6|o2|ha.org|l1|"
                      "w3|k2|n4711|v9 kg|x1 kg|y10 |zP1|i400 |");
}
END_TEST

#define STRING_ROW(key, name, size) {key, offsetof(struct job, name), size, 0, 0},
#define NUMBER_ROW(key, name, absent, min, max) {key, offsetof(struct job, name), 0, min, max},

static const struct {
    const char *key;
    size_t offset;
    size_t size; /* 0 for a number */
    int min;
    int max;
} members[] = {JOB_MEMBERS(STRING_ROW, NUMBER_ROW)};

static void assert_round_trip(const struct job *job)
{
    struct buf facts = {0};
    struct job *copy = job_new();
    job_write_facts(job, &facts);
    ck_assert(job_read_facts(facts.data, copy));
    for (size_t i = 0; i < COUNT(members); i++)
        ck_assert_mem_eq((char *)copy + members[i].offset, (const char *)job + members[i].offset,
                         members[i].size ? members[i].size : sizeof(int));
    buf_free(&facts);
    job_free(copy);
}

START_TEST(each_member_survives_the_store_at_its_limits)
{
    struct job *job = job_new();
    void *member = (char *)job + members[_i].offset;
    if (members[_i].size) {
        memset(member, '=', members[_i].size - 1);
    } else {
        *(int *)member = members[_i].min;
        assert_round_trip(job);
        *(int *)member = members[_i].max;
    }
    assert_round_trip(job);
    job_free(job);
}
END_TEST

/* A digit starts an element, and T or M a named text. */
START_TEST(no_key_can_be_taken_for_another_record)
{
    const char *key = members[_i].key;
    ck_assert(*key && !strchr(TEXT_DIGITS "TM", *key));
    for (int other = 0; other < (int)COUNT(members); other++)
        ck_assert_msg(other == _i || strncmp(key, members[other].key, strlen(key)) != 0,
                      "%s starts with %s", members[other].key, key);
}
END_TEST

/* The limits are those of docs/jobs.md. The record is followed by `padding` more characters. */
static const struct {
    const char *record;
    size_t padding;
} damaged[] = {
    {"j1", 0},
    {"Z1", 0},
    {"#nothing=1", 0},
    {"\377", 0},
    {"q", 0},
    {"qx", 0},
    {"q2x", 0},
    {"q-2", 0},
    {"q 2", 0},
    {"q0", 0},
    {"q10001", 0},
    {"q4294967298", 0},
    {"q", 30},
    {"k4", 0},
    {"l4", 0},
    {"w4", 0},
    {"d202", 0},
    {"d601", 0},
    {"f8", 0},
    {"f-1", 0},
    {"o3", 0},
    {"c5", 0},
    {"c13", 0},
    {"e31622401", 0},
    {"u2", 0},
    {"b2", 0},
    {"r2", 0},
    {"g2", 0},
    {"p", 33},
    {"n", 65},
    {"Tno sign", 0},
    {"Ta=", 1025},
    {"Ma=", 1025},
    {"0", 0},
    {"05123", 0},
    {"91", 91},
    {"T12345678901234567890123456789012345678901234567890123456789012345=a", 0},
};

START_TEST(a_damaged_record_is_refused_and_leaves_the_rest)
{
    struct buf text = {0};
    buf_printf(&text, "|0110614141123459|%s", damaged[_i].record);
    for (size_t i = 0; i < damaged[_i].padding; i++)
        buf_add_char(&text, '1');
    buf_add_text(&text, "|zP1|");
    struct job *job = job_new();
    ck_assert(!read_facts(text.data, job));
    assert_facts(job, "|0110614141123459|zP1|");
    buf_free(&text);
}
END_TEST

static const char *const impossible[] = {"|d250|", "|q10000|k1|", "|Ta=1|Ta=2|",
                                         "|911|911|911|911|911|911|911|911|911|911|911|911|911"
                                         "|911|911|911|911|911|911|911|911|911|911|911|911|"};

START_TEST(facts_that_intake_refuses_are_refused)
{
    struct job *job = job_new();
    ck_assert(!read_facts(impossible[_i], job));
    job_free(job);
}
END_TEST

/* The requests are in format-2.jsonl, and their digests in the column `request` of format-2.sql. */
static const struct {
    const char *json;
    int64_t digest;
} digests[] = {
    {"{'id': 'batch-1', 'sku': '0815', 'weight': '11.05'}", 4611949372754777875},
    {"{'id': 'before-jump', 'printer': 'line1', 'weight': '12.45', 'sku': '0815'}",
     1983791737202230291},
    {"{'id': 'mixed-1', 'printer': 'line1', 'weight': '12.95', 'pallet': 'mixed/№ 2', "
     "'sku': '0815'}",
     8427474812085790807},
    {"{'id': 'beef-1', 'printer': 'line1', 'weight': '44.20', 'pallet': 'beef', "
     "'meta': {'order': 'PO-1', 'shift': 'night'}, 'sku': '4711'}",
     1535594094385046885},
    /* The last request again, spelled otherwise. */
    {"{'SKU': 4711, 'meta.shift': 'night', 'meta.order': 'PO-1', 'pallet': ' beef', 'lot': null, "
     "'weight': 44.20, 'printer': 'line1'}",
     1535594094385046885},
};

START_TEST(a_request_has_the_digest_that_the_release_stored)
{
    struct buf body = {0};
    buf_add_text(&body, digests[_i].json);
    replace_all(body.data, '\'', '"');
    cJSON *json = input_parse(&body, NULL);
    struct input_field fields[FIELD_COUNT];
    ck_assert(fields_collect(json, fields, NULL));
    ck_assert_int_eq(fields_digest(fields), digests[_i].digest);
    cJSON_Delete(json);
    buf_free(&body);
}
END_TEST

void facts_tests(TCase *tests)
{
    ADD_ROWS(tests, released_facts_are_written_again_byte_for_byte, released);
    tcase_add_test(tests, released_members_keep_their_keys_and_their_order);
    ADD_ROWS(tests, each_member_survives_the_store_at_its_limits, members);
    ADD_ROWS(tests, no_key_can_be_taken_for_another_record, members);
    ADD_ROWS(tests, a_damaged_record_is_refused_and_leaves_the_rest, damaged);
    ADD_ROWS(tests, facts_that_intake_refuses_are_refused, impossible);
    ADD_ROWS(tests, a_request_has_the_digest_that_the_release_stored, digests);
}
