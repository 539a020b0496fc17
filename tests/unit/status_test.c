#include "printer/readback.h"
#include "printer/status_poll.h"
#include "unit.h"

/* Captured from a ZM400 and a ZT410. */
#define HS                                                                                         \
    "\002014,0,0,0420,000,0,0,0,000,0,0,0\003\r\n\002001,0,0,0,1,2,6,0,00000000,1,"                \
    "000\003\r\n\0021234,0\003\r\n"
#define HS_2 "\002001,0,0,0,1,2,6,0,00000000,1,000\003"
#define HS_HOLDING "\002030,0,0,1225,001,0,0,0,000,0,0,0\003" HS_2
#define HI "\002ZM400-200dpi ,V53.17.24Z,8,10840KB\003\r\n"
#define HQES(errors, warnings)                                                                     \
    "\002\r\n\r\n  PRINTER STATUS   \r\n   ERRORS:         " errors                                \
    "\r\n   WARNINGS:       " warnings "\r\n\003"
#define CLEAR "0 00000000 00000000"

static const struct {
    const char *bytes;
    unsigned conditions;
    bool is_prompt; /* settled without waiting for more */
} exchanges[] = {
    {HI HQES(CLEAR, CLEAR) HS, 0, true},
    {HS "noise <b> \003\002" HQES(CLEAR, "1 00000000 00000002") HI, CONDITION(CLEAN_HEAD), true},
    {HS, 0, false},
    {HI HQES("1 00000000 00010003", CLEAR),
     CONDITION(MEDIA_OUT) | CONDITION(RIBBON_OUT) | CONDITION(PAUSED), false},
    {HI HQES("1 00000000 00001000", CLEAR) HS, CONDITION(OTHER), true},
    {"\002030,1,1,1225,000,0,0,0,000,0,0,0\003\002001,0,1,0,1,2,6,0,00000000,1,000\003",
     CONDITION(MEDIA_OUT) | CONDITION(PAUSED) | CONDITION(HEAD_OPEN), false},
    {"\002030,0,0,1225,002,0,0,0,000,0,0,0\003\002001,0,0,1,0,K,6,0,00000000,1,000\003",
     CONDITION(BUSY), false},
    {HI HQES(CLEAR, CLEAR), CONDITION(WITHHELD), false},
    {"", CONDITION(NO_ANSWER), false},
    {HI HQES("1 00000000 00000040", CLEAR) HS, CONDITION(ELEMENT_IGNORED), true},
    {HI HQES("1 00000000 00010040", CLEAR) HS, CONDITION(HEAD_ELEMENT) | CONDITION(PAUSED), true},
    {HI HQES("1 00000000 00001040", CLEAR) HS, CONDITION(ELEMENT_IGNORED) | CONDITION(OTHER), true},
    {"\002030,0,0,1225,000,0,0,0,000,0,1,0\003" HS_2, CONDITION(HEAD_COLD), false},
    {"\002030,x,0,1225,000,0,0,0,000,0,0,0\003\002001,0,0,0,1,2,6,0,00000000,1,000\003",
     CONDITION(NO_ANSWER), false},
};

static void feed(struct status_poll *poll, const char *bytes, size_t piece)
{
    struct buf in = {0};
    struct printer_answer answer;
    while (*bytes) {
        size_t count = strnlen(bytes, piece);
        buf_add(&in, bytes, count);
        bytes += count;
        for (size_t length; (length = status_read(in.data, in.length, &answer));
             buf_drop(&in, length))
            status_poll_add_answer(poll, &answer, 1);
    }
    buf_free(&in);
}

START_TEST(gives_the_same_conditions_however_the_bytes_are_cut)
{
    for (size_t piece = 1; piece <= strlen(exchanges[_i].bytes) + 1; piece++) {
        struct status_poll poll = {0};
        struct buf out = {0};
        unsigned conditions = 0;
        status_poll_ask(&poll, false, &out, 1);
        feed(&poll, exchanges[_i].bytes, piece);
        ck_assert_int_eq(status_poll_finish(&poll, 1, &conditions), exchanges[_i].is_prompt);
        status_poll_finish(&poll, 60000, &conditions);
        ck_assert_uint_eq(conditions, exchanges[_i].conditions);
        buf_free(&out);
    }
}
END_TEST

static const struct {
    const char *bytes;
    enum withdrawal withdrawal;
} withdrawals[] = {
    {HI HQES(CLEAR, CLEAR) HS_HOLDING HS, WITHDRAWAL_DONE},
    {HI HQES(CLEAR, CLEAR) HS HS, WITHDRAWAL_NONE},
    {HI HQES(CLEAR, CLEAR) HS_HOLDING HS_HOLDING, WITHDRAWAL_PENDING},
    {HI HQES("1 00000000 00000002", CLEAR), WITHDRAWAL_BLIND},
    {"", WITHDRAWAL_NONE},
};

START_TEST(judges_a_withdrawal_by_the_status_before_and_after)
{
    struct status_poll poll = {0};
    struct buf out = {0};
    unsigned conditions;
    status_poll_ask(&poll, true, &out, 1);
    ck_assert_ptr_nonnull(strstr(out.data, "~HS\n~JA\n~HS"));
    feed(&poll, withdrawals[_i].bytes, 9);
    ck_assert(status_poll_finish(&poll, 60000, &conditions));
    ck_assert_int_eq(poll.withdrawal, withdrawals[_i].withdrawal);
    buf_free(&out);
}
END_TEST

/* At 9600 baud, a string of ~HS takes about 40 ms. */
START_TEST(waits_for_a_paused_printers_status_on_a_serial_line)
{
    const char *bytes = HI HQES("1 00000000 00010000", CLEAR) HS_HOLDING HS;
    struct status_poll poll = {0};
    struct buf out = {0};
    struct printer_answer answer;
    unsigned conditions;
    status_poll_ask(&poll, true, &out, 1);
    for (int64_t now = 1; !status_poll_finish(&poll, now, &conditions); now += 40) {
        do
            bytes += status_read(bytes, strlen(bytes), &answer);
        while (answer.kind == ANSWER_NOISE && bytes[0] == '\002');
        status_poll_add_answer(&poll, &answer, now);
    }
    ck_assert_int_eq(poll.withdrawal, WITHDRAWAL_DONE);
    buf_free(&out);
}
END_TEST

START_TEST(takes_no_late_status_for_the_next_one)
{
    struct status_poll poll = {0};
    struct buf out = {0};
    unsigned conditions;
    status_poll_ask(&poll, false, &out, 1);
    feed(&poll, HI HQES(CLEAR, CLEAR), 9);
    ck_assert(status_poll_finish(&poll, 60000, &conditions));
    status_poll_ask(&poll, false, &out, 1);
    feed(&poll, HS HQES(CLEAR, CLEAR), 9);
    ck_assert(!status_poll_finish(&poll, 1, &conditions));
    feed(&poll, HS_HOLDING, 9);
    ck_assert(status_poll_finish(&poll, 1, &conditions));
    ck_assert_int_eq(poll.holding, HOLDING_SOME);
    buf_free(&out);
}
END_TEST

/* Each is followed by the start of another reply. */
static const char *const framings[] = {
    "<SLAB:T:E2801160>\r\n<",       "<SLAB:T:E2801160<",           "<SLAB:T:E2801160\r\n\002",
    "<SLAB:T:,>\r\n,LE2801160\002", "<SLAB:T:,>_0D_0A,LE2801160<",
};

START_TEST(reads_back_with_or_without_a_terminator)
{
    struct printer_answer answer;
    ck_assert_uint_eq(status_read(framings[_i], strlen("<SLAB:T:E2801160"), &answer), 0);
    status_read(framings[_i], strlen(framings[_i]), &answer);
    ck_assert_int_eq(answer.kind, ANSWER_TID);
    ck_assert_str_eq(answer.text, "E2801160");
}
END_TEST

START_TEST(reads_the_model)
{
    struct printer_answer answer;
    status_read(HI, strlen(HI), &answer);
    ck_assert_str_eq(answer.model, "ZM400-200dpi");
    ck_assert_str_eq(answer.firmware, "V53.17.24Z");
    ck_assert_int_eq(answer.dpi, 203);
}
END_TEST

#define EPC "3066C4409047E140075BCD15"
#define BEFORE "3066C4409047E140075BCD14"
#define TID "E2801160200074CF085D0931"

/* The state is queued while the label is still open. A chip sets PC bit 0400 by itself. */
static const struct {
    const char *epc;
    const char *tid;
    enum label_state state;
    enum label_reason reason;
} read_backs[] = {
    {"3000" EPC, TID, LABEL_VERIFIED, REASON_NONE},
    {"3400 3066c4409047e140075bcd15", TID, LABEL_VERIFIED, REASON_NONE},
    {"3000" EPC, NULL, LABEL_QUEUED, REASON_NONE},
    {NULL, TID, LABEL_QUEUED, REASON_NONE},
    {"3000" EPC, "", LABEL_VOID, REASON_NO_TID},
    {"", NULL, LABEL_VOID, REASON_NO_READ_BACK},
    {"NO TAG FOUND", NULL, LABEL_VOID, REASON_NO_READ_BACK},
    {"2800" EPC, NULL, LABEL_VOID, REASON_WRONG_LENGTH},
    {"3100" EPC, NULL, LABEL_VOID, REASON_WRONG_LENGTH},
    {"3000" BEFORE, NULL, LABEL_VOID, REASON_PREVIOUS_EPC},
    {"30003066C4409047", NULL, LABEL_VOID, REASON_WRONG_EPC},
};

static bool hear(struct readback *readback, const char *attempt, char what, const char *data)
{
    char bytes[128];
    struct printer_answer answer;
    if (!data)
        return false;
    snprintf(bytes, sizeof bytes, "<SL%s:%c:%s>\r\n", attempt, what, data);
    status_read(bytes, strlen(bytes), &answer);
    return readback_add_answer(readback, &answer);
}

static void start(struct readback *readback, const char *epc)
{
    struct bits bits;
    bits_from_hex(epc, &bits, "", NULL);
    readback_start(readback, &bits, "", 12);
}

START_TEST(judges_read_back)
{
    struct readback readback = {0};
    start(&readback, BEFORE);
    const struct readback earlier = readback;
    start(&readback, EPC);
    ck_assert(!hear(&readback, earlier.attempt, 'E', "3000" EPC) &&
              !hear(&readback, earlier.attempt, 'T', TID));
    bool ended = hear(&readback, readback.attempt, 'E', read_backs[_i].epc) ||
                 hear(&readback, readback.attempt, 'T', read_backs[_i].tid);
    ck_assert_int_eq(ended ? readback.outcome.state : LABEL_QUEUED, read_backs[_i].state);
    ck_assert_int_eq(readback.outcome.reason, read_backs[_i].reason);
    readback_free(&readback);
}
END_TEST

/* A whole TID verifies, so each of its beginnings fails for its length alone. */
START_TEST(verifies_no_read_back_that_is_cut_off)
{
    char epc[] = "3000" EPC;
    char tid[] = TID;
    size_t cut = (size_t)_i;
    if (cut < strlen(epc))
        epc[cut] = '\0';
    else
        tid[cut - strlen(epc)] = '\0';
    struct readback readback = {0};
    start(&readback, EPC);
    ck_assert(hear(&readback, readback.attempt, 'E', epc) ||
              hear(&readback, readback.attempt, 'T', tid));
    bool is_whole = !strcmp(epc, "3000" EPC) && !strcmp(tid, TID);
    ck_assert_int_eq(readback.outcome.state, is_whole ? LABEL_VERIFIED : LABEL_VOID);
    ck_assert(!readback.outcome.tid[0] || !strcmp(readback.outcome.tid, TID));
    readback_free(&readback);
}
END_TEST

START_TEST(notices_the_same_tag_twice)
{
    struct readback readback = {0};
    for (int i = 0; i < 2; i++) {
        start(&readback, EPC);
        hear(&readback, readback.attempt, 'E', "3000" EPC);
        ck_assert(hear(&readback, readback.attempt, 'T', TID));
        ck_assert_int_eq(readback.outcome.state, i ? LABEL_VOID : LABEL_VERIFIED);
    }
    readback_free(&readback);
}
END_TEST

/* Prints a label that takes print_ms, with questions 100 ms apart around the one that is aimed.
 * Gives the time by which the question that finds it out is late. */
static int64_t print_label(struct pace *pace, int64_t print_ms)
{
    int64_t asked = pace_aim_ms(pace) % 100;
    while (asked < print_ms)
        asked += 100;
    pace_learn(pace, (struct pace){asked - 100, asked});
    return asked - print_ms;
}

START_TEST(aims_at_the_end_of_the_print_as_its_time_changes)
{
    static const int64_t print_times[] = {530, 1210, 515, 260, 285};
    struct pace pace = {0};
    for (size_t i = 0; i < sizeof print_times / sizeof *print_times; i++) {
        int64_t late_ms = 0;
        for (int label = 0; label < 100; label++)
            late_ms += print_label(&pace, print_times[i]);
        /* Questions that are not aimed are 50 ms late on average. */
        ck_assert_int_lt(late_ms / 100, 25);
    }
}
END_TEST

void status_tests(TCase *tests)
{
    ADD_ROWS(tests, gives_the_same_conditions_however_the_bytes_are_cut, exchanges);
    ADD_ROWS(tests, judges_read_back, read_backs);
    ADD_ROWS(tests, judges_a_withdrawal_by_the_status_before_and_after, withdrawals);
    ADD_ROWS(tests, reads_back_with_or_without_a_terminator, framings);
    tcase_add_test(tests, takes_no_late_status_for_the_next_one);
    tcase_add_loop_test(tests, verifies_no_read_back_that_is_cut_off, 0, sizeof "3000" EPC TID);
    tcase_add_test(tests, waits_for_a_paused_printers_status_on_a_serial_line);
    tcase_add_test(tests, reads_the_model);
    tcase_add_test(tests, aims_at_the_end_of_the_print_as_its_time_changes);
    tcase_add_test(tests, notices_the_same_tag_twice);
}
