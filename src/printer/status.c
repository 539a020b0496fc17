#include "printer/status.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "label/rfid.h"

enum {
    STX = 2,
    ETX = 3,
    FRAME_MAX = 1024,
    FIELDS_MAX = 16
};

const struct code_message status_conditions[CONDITIONS] = {
    [CONDITION_OFFLINE] = {"offline",
                           "The printer cannot be reached. Check its power and its cable."},
    [CONDITION_NO_ANSWER] = {"no_answer", "The printer does not answer. Look at its display, and "
                                          "check that no other program is connected to it."},
    [CONDITION_GARBAGE] =
        {"babbling",
         "The printer sends data that makes no sense. Check its address, and restart it."},
    [CONDITION_BUSY] = {"busy", "The printer is still working on earlier labels."},
    [CONDITION_FOREIGN] = {"foreign_label", "The printer holds a label that is not from this "
                                            "queue. Let it print, or cancel it at the printer."},
    [CONDITION_MEDIA_OUT] = {"media_out", "The printer is out of labels. Load a new roll."},
    [CONDITION_RIBBON_OUT] = {"ribbon_out", "The printer is out of ribbon. Load a new one."},
    [CONDITION_HEAD_OPEN] = {"head_open", "The print head is open. Close it."},
    [CONDITION_HEAD_HOT] = {"head_hot", "The print head is too hot. Let it cool."},
    [CONDITION_HEAD_ELEMENT] =
        {"head_element",
         "The print head has a dead element. Replace the head, or press pause to print with it."},
    [CONDITION_HEAD_DETECTION] =
        {"head_detection", "The printer cannot find its print head. Check the head's cables."},
    [CONDITION_HEAD_THERMISTOR] =
        {"head_thermistor", "The print head's temperature sensor has failed. Call for service."},
    [CONDITION_WITHHELD] = {"status_withheld",
                            "The printer is there but withholds its status, as it does when its "
                            "rewinder is full. Empty that, or read the printer's display."},
    [CONDITION_CUTTER] = {"cutter_fault", "The cutter is jammed. Clear it."},
    [CONDITION_MOTOR_HOT] = {"motor_hot", "The motor is too hot. Let it cool."},
    [CONDITION_FIRMWARE] = {"firmware_config",
                            "The printer's firmware is set up wrongly. Call for service."},
    [CONDITION_PAUSED] = {"paused", "The printer is paused. Press its pause button."},
    [CONDITION_BUFFER_FULL] = {"buffer_full", "The printer's buffer is full. Wait, or restart it."},
    [CONDITION_DIAGNOSTICS] = {"diagnostic_mode",
                               "The printer is in diagnostic mode. Switch that off in its menu."},
    [CONDITION_MEMORY] = {"memory_corrupt", "The printer has lost its settings. Set it up again."},
    [CONDITION_LABEL_WAITING] = {"label_waiting", "A label is waiting to be taken. Take it."},
    [CONDITION_OTHER] = {"printer_error", "The printer reports an error. Look at its display."},
    [CONDITION_CALIBRATE] = {"calibrate_media", "The printer asks for a media calibration."},
    [CONDITION_CLEAN_HEAD] = {"clean_head", "The printer asks for its head to be cleaned."},
    [CONDITION_REPLACE_HEAD] = {"replace_head", "The printer asks for a new print head."},
    [CONDITION_HEAD_COLD] =
        {"head_cold",
         "The print head is cold, so the first labels may be pale. Printing warms it."},
    [CONDITION_ELEMENT_IGNORED] =
        {"head_element", "The print head has a dead element, which may leave a white line "
                         "in the bars. Scan a label, and replace the head."},
};

const struct code_message status_offline_causes[OFFLINE_CAUSES] = {
    [OFFLINE_REFUSED] = {"refused",
                         "The connection is refused. Check the host and port in address. Newer "
                         "Zebra printers have port 9100 off: try address = tls://HOST:9143."},
    [OFFLINE_TLS_REFUSED] = {"tls_refused",
                             "The connection is refused. Check the host and port in address, and "
                             "that the printer has TLS on. If it has no TLS, try address = "
                             "tcp://HOST:9100."},
    [OFFLINE_HUNG_UP] = {"hung_up",
                         "The printer closes the connection without an answer. Check its power, "
                         "and that no other program is connected to it. If this is its TLS port, "
                         "start address with tls://."},
    [OFFLINE_TLS_EXPECTED] = {"tls_expected",
                              "This port of the printer speaks TLS. Start address with tls://."},
    [OFFLINE_NO_TLS] = {"no_tls",
                        "This port of the printer does not answer in TLS. Use its TLS port, "
                        "usually 9143, or start address with tcp://. If the port is right, check "
                        "that no other program is connected to it."},
    [OFFLINE_TLS_FAILED] = {"tls_failed", "The printer does not agree to a TLS connection. Check "
                                          "its TLS settings; it must need no client certificate."},
    [OFFLINE_UNKNOWN_CERTIFICATE] = {"unknown_certificate",
                                     "Nothing prints until the printer's certificate is trusted. "
                                     "Check that the fingerprint is this printer's and set "
                                     "tls_fingerprint to it, or set tls_ca; then reload."},
    [OFFLINE_WRONG_CERTIFICATE] = {"wrong_certificate",
                                   "The printer's certificate is not accepted, so nothing prints. "
                                   "Check that address is this printer's. Then correct its "
                                   "certificate, or tls_ca or tls_fingerprint, and reload."},
};

const char *status_mode_name(char mode)
{
    static const char *const names[] = {
        "rewind",      "peel-off",       "tear-off",         "cutter",         "applicator",
        "delayed-cut", "linerless-peel", "linerless-rewind", "partial-cutter", "rfid"};
    if (!mode)
        return "";
    return text_is_digit(mode) ? names[mode - '0'] : "other";
}

/* Parses the three numbers after `word` in an ~HQES answer, as in "ERRORS: 1 00000000 00010003". */
static bool read_flags(const char *text, const char *word, bool *any, unsigned long *bits)
{
    const char *at = strstr(text, word);
    unsigned long numbers[3];
    at = at ? at + strlen(word) : "";
    for (size_t i = 0; i < COUNT(numbers); i++) {
        char *end;
        numbers[i] = strtoul(at, &end, 16);
        if (end == at)
            return false;
        at = end;
    }
    *any = numbers[0] || numbers[1] || numbers[2];
    *bits = numbers[2];
    return true;
}

static void read_errors(const char *text, struct printer_answer *answer)
{
    static const struct {
        unsigned long bit;
        enum condition condition;
    } errors[] = {
        {0x1, CONDITION_MEDIA_OUT},        {0x2, CONDITION_RIBBON_OUT},
        {0x4, CONDITION_HEAD_OPEN},        {0x8, CONDITION_CUTTER},
        {0x10, CONDITION_HEAD_HOT},        {0x20, CONDITION_MOTOR_HOT},
        {0x40, CONDITION_ELEMENT_IGNORED}, {0x80, CONDITION_HEAD_DETECTION},
        {0x100, CONDITION_FIRMWARE},       {0x200, CONDITION_HEAD_THERMISTOR},
        {0x10000, CONDITION_PAUSED},
    };
    bool any;
    unsigned long bits;
    if (!read_flags(text, "ERRORS:", &any, &bits))
        return;
    answer->kind = ANSWER_ERRORS;
    for (size_t i = 0; i < COUNT(errors); i++) {
        answer->conditions |= bits & errors[i].bit ? 1u << errors[i].condition : 0;
        bits &= ~errors[i].bit;
    }
    if (any && !(answer->conditions & CONDITIONS_BLOCKING) && (bits || !answer->conditions))
        answer->conditions |= CONDITION(OTHER);
    if (read_flags(text, "WARNINGS:", &any, &bits))
        answer->conditions |= (unsigned)(bits & 7) << CONDITION_CALIBRATE;
}

static void read_status(char **fields, enum answer_kind kind, struct printer_answer *answer)
{
    static const struct {
        enum answer_kind kind;
        int field;
        enum condition condition;
    } flags[] = {
        {ANSWER_STATUS_1, 1, CONDITION_MEDIA_OUT},     {ANSWER_STATUS_1, 2, CONDITION_PAUSED},
        {ANSWER_STATUS_1, 4, CONDITION_BUSY},          {ANSWER_STATUS_1, 5, CONDITION_BUFFER_FULL},
        {ANSWER_STATUS_1, 6, CONDITION_DIAGNOSTICS},   {ANSWER_STATUS_1, 9, CONDITION_MEMORY},
        {ANSWER_STATUS_1, 10, CONDITION_HEAD_COLD},    {ANSWER_STATUS_1, 11, CONDITION_HEAD_HOT},
        {ANSWER_STATUS_2, 2, CONDITION_HEAD_OPEN},     {ANSWER_STATUS_2, 3, CONDITION_RIBBON_OUT},
        {ANSWER_STATUS_2, 7, CONDITION_LABEL_WAITING}, {ANSWER_STATUS_2, 8, CONDITION_BUSY},
    };
    for (size_t i = 0; i < COUNT(flags); i++) {
        if (flags[i].kind != kind)
            continue;
        if (!text_is_digits(fields[flags[i].field]))
            return;
        answer->conditions |=
            text_is_all(fields[flags[i].field], "0") ? 0 : 1u << flags[i].condition;
    }
    /* A direct thermal printer has no ribbon to run out of. */
    if (kind == ANSWER_STATUS_2 && !strcmp(fields[4], "0"))
        answer->conditions &= ~CONDITION(RIBBON_OUT);
    if (kind == ANSWER_STATUS_2)
        answer->mode = fields[5][0];
    else
        answer->has_half_format = !strcmp(fields[7], "1");
    answer->kind = kind;
}

static void read_model(char **fields, struct printer_answer *answer)
{
    int64_t dots_per_mm;
    if (text_is_digits(fields[0]) || !text_to_integer(fields[2], 1, 100, &dots_per_mm))
        return;
    answer->kind = ANSWER_MODEL;
    answer->dpi = dots_per_mm == 8 ? 203 : 25 * (int)dots_per_mm;
    TEXT_SET(answer->model, fields[0]);
    TEXT_SET(answer->firmware, fields[1]);
}

/* Parses the text between STX and ETX. Its number of fields tells which command it answers. */
static void read_frame(struct printer_answer *answer)
{
    char copy[STATUS_TEXT_SIZE];
    char *fields[FIELDS_MAX];
    size_t count = 0;
    TEXT_SET(copy, answer->text);
    for (char *rest = copy; rest && count < FIELDS_MAX;)
        fields[count++] = text_trim(strsep(&rest, ","));
    if (count == 1)
        read_errors(answer->text, answer);
    else if (count >= 11)
        read_status(fields, count == 11 ? ANSWER_STATUS_2 : ANSWER_STATUS_1, answer);
    else if (count >= 4)
        read_model(fields, answer);
    else if (count == 2)
        answer->kind = ANSWER_STATUS_3;
    /* The third string of ~HS starts with the printer's password, so its text is not kept. */
    if (answer->kind == ANSWER_STATUS_3)
        answer->text[0] = '\0';
}

static void read_tag(struct printer_answer *answer)
{
    char *rest = answer->text + strlen(RFID_REPLY_START) - 1;
    const char *attempt = strsep(&rest, ":");
    const char *what = strsep(&rest, ":");
    if (!rest || strlen(what) != 1 || !strchr("EUT", what[0]) ||
        !TEXT_SET(answer->attempt, attempt))
        return;
    answer->kind = what[0] == 'E' ? ANSWER_EPC : what[0] == 'U' ? ANSWER_USER : ANSWER_TID;
    /* Some makers' printers echo ^HV's later parameters, up to an L, before the data; skip them. */
    if (rest[0] == ',' && strchr(rest, 'L'))
        rest = strchr(rest, 'L') + 1;
    char *out = answer->text;
    for (; *rest; rest++)
        if (*rest != ' ')
            *out++ = (char)toupper((unsigned char)*rest);
    *out = '\0';
}

/* Copies the printable bytes to `out`, with one space for each run of other bytes. */
static void keep_text(const char *bytes, size_t length, char *out)
{
    size_t count = 0;
    for (size_t i = 0; i < length && count + 1 < STATUS_TEXT_SIZE; i++) {
        if (bytes[i] > ' ' && bytes[i] < 0x7F)
            out[count++] = bytes[i];
        else if (count && out[count - 1] != ' ')
            out[count++] = ' ';
    }
    out[count - (count && out[count - 1] == ' ')] = '\0';
}

/* Whether an answer starts at bytes[at]. A quote inside a status or a setting starts none. */
static bool is_start(const char *bytes, size_t at)
{
    if (bytes[at] == '"')
        return !at || (bytes[0] != STX && bytes[0] != '"');
    return bytes[at] == STX || bytes[at] == '<';
}

/* Whether bytes[at] ends the answer. A > after a comma is only an echoed parameter of ^HV. */
static bool is_closer(const char *bytes, size_t at)
{
    if (bytes[0] == STX)
        return bytes[at] == ETX;
    if (bytes[0] == '"')
        return bytes[at] == '"';
    return bytes[0] == '<' && bytes[at] == '>' && bytes[at - 1] != ',';
}

size_t status_read(const char *bytes, size_t length, struct printer_answer *answer)
{
    *answer = (struct printer_answer){0};
    size_t end = 1;
    while (end < length && end < FRAME_MAX && !is_start(bytes, end) && !is_closer(bytes, end))
        end++;
    if (!length || (is_start(bytes, 0) && end == length))
        return 0;
    if (!is_start(bytes, 0) || end == FRAME_MAX)
        return end;
    /* The next answer's start also ends a read-back; but a status cut off like that is noise. */
    bool is_closed = is_closer(bytes, end);
    keep_text(bytes + 1, end - 1, answer->text);
    if (bytes[0] == STX && is_closed)
        read_frame(answer);
    else if (bytes[0] == '"' && is_closed)
        answer->kind = ANSWER_SETTING;
    else if (bytes[0] == '<' &&
             !strncmp(answer->text, &RFID_REPLY_START[1], strlen(RFID_REPLY_START) - 1))
        read_tag(answer);
    return end + is_closed;
}
