#include "layout/template_parse.h"
#include "unit.h"

#define BARS "{{barcode x=0 y=50 width=100 height=40}}"
#define START "^XA^PW{{100mm}}^LL{{100mm}}{{rfid}}" BARS "\n"

/* The place of the first error, and a word of its message. */
static const char *const templates[][3] = {
    {START "^XZ", "", ""},
    {"CT~~CD,~CC^~CT~\r\n^XA^MMT^JZN^XZ\r\n" START "^PQ1,0,1,Y^XZ^XA^ID0.GRF^FS^XZ", "", ""},
    {"^XA" BARS "^PQ3^XZ", "", ""},
    {START "\n^PQ2^XZ", "t:3", "^PQ"},
    {START "^PQ1,0,5^XZ", "t:2", "^PQ"},
    {START "^rfw,h^FD00^FS^XZ", "t:2", "{{rfid}}"},
    {START "^JZY^XZ", "t:2", "repeat"},
    {START "~CC!^XZ", "t:2", "characters"},
    {START "^XZ\n^XA^FDsecond^FS^XZ", "t:3", "second format"},
    {START "^FD{{lott}}^FS^XZ", "t:2", "nearest is lot"},
    {START "^FD{{lot^FS^XZ", "t:2", "no }}"},
    {START "^FO1,1{{lot}}^XZ", "t:2", "^FD"},
    {START "^BCN^FD{{lot}}^FS^XZ", "t:2", "reinterpret"},
    {START "{{# a\ncomment with ^PQ9 }}\n{{box lot x=1 y=60 width=9 height=9}}^XZ", "t:4",
     "quiet zone"},
    {START "{{box lot x=95 y=1 width=9 height=9}}^XZ", "t:2", "off the label"},
    {START "{{box lot x=1 y=1 widht=9 height=9}}^XZ", "t:2", "width="},
    {START "{{if lot}}^XZ", "t:2", "{{end}}"},
    {START "{{rfid}}^XZ", "t:2", "already"},
    {START, "t:2", "^XZ"},
    {"^XA{{barcode width=100 height=20}}^XZ", "t:1", "too low"},
    {START "{{symbol pdf417 lot width=40 height=40}}^XZ", "t:2", "itf-14"},
    {START "{{symbol qr width=40 height=40}}^XZ", "t:2", "something to print"},
    {START "{{symbol ean-13 gtin width=28 height=20}}^XZ", "t:2", "28.3 mm"},
    {START "{{symbol ean-13 gtin width=40 height=6}}^XZ", "t:2", "too low"},
    {START "{{symbol gs1-128 text.zip width=40 height=20}}^XZ", "t:2", "needs its AI"},
    {START "{{symbol gs1-128 \"(420)\" width=40 height=20}}^XZ", "t:2", "must follow"},
    {START "{{symbol gs1-128 \"420\" text.zip width=40 height=20}}^XZ", "t:2", "an AI"},
    {START "{{symbol gs1-128 \"(00)\" text.a width=40 height=20}}^XZ", "t:2", "write ai.00"},
    {START "{{symbol gs1-128 \"(10)\" text.a width=40 height=20}}^XZ", "t:2", "recall"},
    {START "{{symbol gs1-128 \"(17)300101\" width=40 height=20}}^XZ", "t:2", "recall"},
    {START "^MUm{{box lot width=9 height=9}}^XZ", "t:2", "^MUd"},
    {START "^MUm^FO1,1^GB9,9^FS^MUd{{box lot width=9 height=9}}^XZ", "", ""},
    {START "^FD{{lot}}^A0N,60^FS^XZ", "t:2", "before ^FD"},
    {START "{{symbol qr link y=30 width=40 height=40}}^XZ", "t:2", "quiet zone"},
    {START "{{symbol qr link width=40 height=40}}\n{{box lot x=39 width=9 height=9}}^XZ", "t:3",
     "quiet zone"},
    {START "{{if lot and gtin}}{{end}}^XZ", "t:2", "or VALUE"},
    {"^XA{{barcode width=100 height=40 split=10,x}}^XZ", "t:1", "310n"},
    {"^XA{{barcode width=100 height=40 bars=20 min_bars=21}}^XZ", "t:1", "min_bars takes"},
    {"^XA{{barcode width=100 height=40 min_bars=1}}^XZ", "t:1", "min_bars takes"},
    {"^XA{{barcode width=100 height=20 min_bars=10}}^XZ", "t:1", "too low"},
    {"^XA{{barcode width=100 height=40 warn_under=0.5}}^XZ", "t:1", "warn_under takes"},
    {"^XA{{barcode width=100 height=40 warn_under=0.2}}^XZ", "t:1", "warn_under takes"},
    {"^XA^XZ", "t:1", "{{barcode}}"},
};

START_TEST(reports_error_with_its_line)
{
    struct template template = {0};
    struct errors errors = {0};
    bool valid = template_parse(templates[_i][0], &template, "t", &errors);
    ck_assert_msg(valid == !templates[_i][1][0], "%s",
                  valid ? "no fault" : errors.items[0].message);
    if (!valid) {
        ck_assert_str_eq(errors.items[0].field, templates[_i][1]);
        ck_assert_msg(strstr(errors.items[0].message, templates[_i][2]), "%s",
                      errors.items[0].message);
    }
    errors_free(&errors);
    template_free(&template);
}
END_TEST

void template_tests(TCase *tests)
{
    ADD_ROWS(tests, reports_error_with_its_line, templates);
}
