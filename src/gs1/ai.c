#include "gs1/ai.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"

/* Formatting is off so that each row of ai_table stays on one line, however long. */
/* clang-format off */
#define EXACT(set, length, rule) {set, length, length, false, RULE_##rule}
#define UP_TO(set, length, rule) {set, 1, length, false, RULE_##rule}
#define MAYBE_EXACT(set, length, rule) {set, length, length, true, RULE_##rule}
#define MAYBE_UP_TO(set, length, rule) {set, 1, length, true, RULE_##rule}
#define P AI_PREDEFINED
#define Q AI_QUERY
#define K AI_KEY

const struct ai ai_table[] = {
    {"00", "00", P | Q | K, "SSCC", {EXACT('N', 18, KEY)}, NULL, NULL, NULL},
    {"01", "01", P | Q | K, "GTIN", {EXACT('N', 14, KEY)}, NULL, "255 37", "22 10 21 235"},
    {"02", "02", P | Q, "CONTENT", {EXACT('N', 14, KEY)}, "37", "01 03", NULL},
    {"03", "03", P, "MTO GTIN", {EXACT('N', 14, KEY)}, NULL, "01 02 37 235", NULL},
    {"10", "10", Q, "BATCH/LOT", {UP_TO('X', 20, NONE)}, "01 02 03 8006 8026", NULL, NULL},
    {"11", "11", P | Q, "PROD DATE", {EXACT('N', 6, DATE_OR_MONTH)}, "01 02 03 8006 8026", NULL, NULL},
    {"12", "12", P | Q, "DUE DATE", {EXACT('N', 6, DATE_OR_MONTH)}, "8020", NULL, NULL},
    {"13", "13", P | Q, "PACK DATE", {EXACT('N', 6, DATE_OR_MONTH)}, "01 02 03 8006 8026", NULL, NULL},
    {"15", "15", P | Q, "BEST BEFORE or BEST BY", {EXACT('N', 6, DATE_OR_MONTH)}, "01 02 03 8006 8026", NULL, NULL},
    {"16", "16", P | Q, "SELL BY", {EXACT('N', 6, DATE_OR_MONTH)}, "01 02 03 8006 8026", NULL, NULL},
    {"17", "17", P | Q, "USE BY or EXPIRY", {EXACT('N', 6, DATE_OR_MONTH)}, "01 02 03 255 8006 8026", NULL, NULL},
    {"20", "20", P | Q, "VARIANT", {EXACT('N', 2, NONE)}, "01 02 03 8006 8026", NULL, NULL},
    {"21", "21", 0, "SERIAL", {UP_TO('X', 20, NONE)}, "01 03 8006", "235", NULL},
    {"22", "22", 0, "CPV", {UP_TO('X', 20, NONE)}, "01", NULL, NULL},
    {"235", "235", 0, "TPX", {UP_TO('X', 28, NONE)}, "01", NULL, NULL},
    {"240", "240", Q, "ADDITIONAL ID", {UP_TO('X', 30, NONE)}, "01 02 03 8006 8026", NULL, NULL},
    {"241", "241", Q, "CUST. PART No.", {UP_TO('X', 30, NONE)}, "01 02 03 8006 8026", NULL, NULL},
    {"242", "242", Q, "MTO VARIANT", {UP_TO('N', 6, NONE)}, "01 02 8006 8026", NULL, NULL},
    {"243", "243", Q, "PCN", {UP_TO('X', 20, NONE)}, "01 03", NULL, NULL},
    {"250", "250", Q, "SECONDARY SERIAL", {UP_TO('X', 30, NONE)}, "01+21 03+21 8006+21", NULL, NULL},
    {"251", "251", Q, "REF. TO SOURCE", {UP_TO('X', 30, NONE)}, "01 03 8006", NULL, NULL},
    {"253", "253", Q | K, "GDTI", {EXACT('N', 13, KEY), MAYBE_UP_TO('X', 17, NONE)}, NULL, NULL, NULL},
    {"254", "254", 0, "GLN EXTENSION COMPONENT", {UP_TO('X', 20, NONE)}, "414", NULL, NULL},
    {"255", "255", Q | K, "GCN", {EXACT('N', 13, KEY), MAYBE_UP_TO('N', 12, NONE)}, NULL, "01 02 415 8006 8020 8026", NULL},
    {"30", "30", Q, "VAR. COUNT", {UP_TO('N', 8, NONE)}, "01 02", NULL, NULL},
    {"3100", "3105", P | Q, "NET WEIGHT (kg)", {EXACT('N', 6, NONE)}, "01 02", "310n", NULL},
    {"3110", "3115", P | Q, "LENGTH (m)", {EXACT('N', 6, NONE)}, "01 02", "311n", NULL},
    {"3120", "3125", P | Q, "WIDTH (m)", {EXACT('N', 6, NONE)}, "01 02", "312n", NULL},
    {"3130", "3135", P | Q, "HEIGHT (m)", {EXACT('N', 6, NONE)}, "01 02", "313n", NULL},
    {"3140", "3145", P | Q, "AREA (m²)", {EXACT('N', 6, NONE)}, "01 02", "314n", NULL},
    {"3150", "3155", P | Q, "NET VOLUME (l)", {EXACT('N', 6, NONE)}, "01 02", "315n", NULL},
    {"3160", "3165", P | Q, "NET VOLUME (m³)", {EXACT('N', 6, NONE)}, "01 02", "316n", NULL},
    {"3200", "3205", P | Q, "NET WEIGHT (lb)", {EXACT('N', 6, NONE)}, "01 02", "320n", NULL},
    {"3210", "3215", P | Q, "LENGTH (in)", {EXACT('N', 6, NONE)}, "01 02", "321n", NULL},
    {"3220", "3225", P | Q, "LENGTH (ft)", {EXACT('N', 6, NONE)}, "01 02", "322n", NULL},
    {"3230", "3235", P | Q, "LENGTH (yd)", {EXACT('N', 6, NONE)}, "01 02", "323n", NULL},
    {"3240", "3245", P | Q, "WIDTH (in)", {EXACT('N', 6, NONE)}, "01 02", "324n", NULL},
    {"3250", "3255", P | Q, "WIDTH (ft)", {EXACT('N', 6, NONE)}, "01 02", "325n", NULL},
    {"3260", "3265", P | Q, "WIDTH (yd)", {EXACT('N', 6, NONE)}, "01 02", "326n", NULL},
    {"3270", "3275", P | Q, "HEIGHT (in)", {EXACT('N', 6, NONE)}, "01 02", "327n", NULL},
    {"3280", "3285", P | Q, "HEIGHT (ft)", {EXACT('N', 6, NONE)}, "01 02", "328n", NULL},
    {"3290", "3295", P | Q, "HEIGHT (yd)", {EXACT('N', 6, NONE)}, "01 02", "329n", NULL},
    {"3300", "3305", P | Q, "GROSS WEIGHT (kg)", {EXACT('N', 6, NONE)}, "00 01", "330n", NULL},
    {"3310", "3315", P | Q, "LENGTH (m), log", {EXACT('N', 6, NONE)}, "00 01", "331n", NULL},
    {"3320", "3325", P | Q, "WIDTH (m), log", {EXACT('N', 6, NONE)}, "00 01", "332n", NULL},
    {"3330", "3335", P | Q, "HEIGHT (m), log", {EXACT('N', 6, NONE)}, "00 01", "333n", NULL},
    {"3340", "3345", P | Q, "AREA (m²), log", {EXACT('N', 6, NONE)}, "00 01", "334n", NULL},
    {"3350", "3355", P | Q, "VOLUME (l), log", {EXACT('N', 6, NONE)}, "00 01", "335n", NULL},
    {"3360", "3365", P | Q, "VOLUME (m³), log", {EXACT('N', 6, NONE)}, "00 01", "336n", NULL},
    {"3370", "3375", P | Q, "KG PER m²", {EXACT('N', 6, NONE)}, "01", "337n", NULL},
    {"3400", "3405", P | Q, "GROSS WEIGHT (lb)", {EXACT('N', 6, NONE)}, "00 01", "340n", NULL},
    {"3410", "3415", P | Q, "LENGTH (in), log", {EXACT('N', 6, NONE)}, "00 01", "341n", NULL},
    {"3420", "3425", P | Q, "LENGTH (ft), log", {EXACT('N', 6, NONE)}, "00 01", "342n", NULL},
    {"3430", "3435", P | Q, "LENGTH (yd), log", {EXACT('N', 6, NONE)}, "00 01", "343n", NULL},
    {"3440", "3445", P | Q, "WIDTH (in), log", {EXACT('N', 6, NONE)}, "00 01", "344n", NULL},
    {"3450", "3455", P | Q, "WIDTH (ft), log", {EXACT('N', 6, NONE)}, "00 01", "345n", NULL},
    {"3460", "3465", P | Q, "WIDTH (yd), log", {EXACT('N', 6, NONE)}, "00 01", "346n", NULL},
    {"3470", "3475", P | Q, "HEIGHT (in), log", {EXACT('N', 6, NONE)}, "00 01", "347n", NULL},
    {"3480", "3485", P | Q, "HEIGHT (ft), log", {EXACT('N', 6, NONE)}, "00 01", "348n", NULL},
    {"3490", "3495", P | Q, "HEIGHT (yd), log", {EXACT('N', 6, NONE)}, "00 01", "349n", NULL},
    {"3500", "3505", P | Q, "AREA (in²)", {EXACT('N', 6, NONE)}, "01 02", "350n", NULL},
    {"3510", "3515", P | Q, "AREA (ft²)", {EXACT('N', 6, NONE)}, "01 02", "351n", NULL},
    {"3520", "3525", P | Q, "AREA (yd²)", {EXACT('N', 6, NONE)}, "01 02", "352n", NULL},
    {"3530", "3535", P | Q, "AREA (in²), log", {EXACT('N', 6, NONE)}, "00 01", "353n", NULL},
    {"3540", "3545", P | Q, "AREA (ft²), log", {EXACT('N', 6, NONE)}, "00 01", "354n", NULL},
    {"3550", "3555", P | Q, "AREA (yd²), log", {EXACT('N', 6, NONE)}, "00 01", "355n", NULL},
    {"3560", "3565", P | Q, "NET WEIGHT (tr oz)", {EXACT('N', 6, NONE)}, "01 02", "356n", NULL},
    {"3570", "3575", P | Q, "NET VOLUME (oz)", {EXACT('N', 6, NONE)}, "01 02", "357n", NULL},
    {"3600", "3605", P | Q, "NET VOLUME (qt (US))", {EXACT('N', 6, NONE)}, "01 02", "360n", NULL},
    {"3610", "3615", P | Q, "NET VOLUME (gal.)", {EXACT('N', 6, NONE)}, "01 02", "361n", NULL},
    {"3620", "3625", P | Q, "VOLUME (qt (US)), log", {EXACT('N', 6, NONE)}, "00 01", "362n", NULL},
    {"3630", "3635", P | Q, "VOLUME (gal (US)), log", {EXACT('N', 6, NONE)}, "00 01", "363n", NULL},
    {"3640", "3645", P | Q, "NET VOLUME (in³)", {EXACT('N', 6, NONE)}, "01 02", "364n", NULL},
    {"3650", "3655", P | Q, "NET VOLUME (ft³)", {EXACT('N', 6, NONE)}, "01 02", "365n", NULL},
    {"3660", "3665", P | Q, "NET VOLUME (yd³)", {EXACT('N', 6, NONE)}, "01 02", "366n", NULL},
    {"3670", "3675", P | Q, "VOLUME (in³), log", {EXACT('N', 6, NONE)}, "00 01", "367n", NULL},
    {"3680", "3685", P | Q, "VOLUME (ft³), log", {EXACT('N', 6, NONE)}, "00 01", "368n", NULL},
    {"3690", "3695", P | Q, "VOLUME (yd³), log", {EXACT('N', 6, NONE)}, "00 01", "369n", NULL},
    {"37", "37", Q, "COUNT", {UP_TO('N', 8, NONE)}, "00+02 00+8026", NULL, NULL},
    {"3900", "3909", Q, "AMOUNT", {UP_TO('N', 15, DECIMALS)}, "255 8020", "390n 391n 394n 8111", NULL},
    {"3910", "3919", Q, "AMOUNT", {EXACT('N', 3, CURRENCY), UP_TO('N', 15, DECIMALS)}, "8020", "391n", NULL},
    {"3920", "3929", Q, "PRICE", {UP_TO('N', 15, DECIMALS)}, "01+30 01+31nn 01+32nn 01+35nn 01+36nn", "392n 393n", NULL},
    {"3930", "3939", Q, "PRICE", {EXACT('N', 3, CURRENCY), UP_TO('N', 15, DECIMALS)}, "30 31nn 32nn 35nn 36nn", "393n", NULL},
    {"3940", "3943", Q, "PRCNT OFF", {EXACT('N', 4, NONE)}, "255", "394n 8111", NULL},
    {"3950", "3955", Q, "PRICE/UoM", {EXACT('N', 6, NONE)}, "30 31nn 32nn 35nn 36nn", "392n 393n 395n 8005", NULL},
    {"400", "400", Q, "ORDER NUMBER", {UP_TO('X', 30, NONE)}, NULL, NULL, NULL},
    {"401", "401", Q | K, "GINC", {UP_TO('X', 30, PREFIX)}, NULL, NULL, NULL},
    {"402", "402", Q | K, "GSIN", {EXACT('N', 17, KEY)}, NULL, NULL, NULL},
    {"403", "403", Q, "ROUTE", {UP_TO('X', 30, NONE)}, "00", NULL, NULL},
    {"410", "410", P | Q, "SHIP TO LOC", {EXACT('N', 13, KEY)}, NULL, NULL, NULL},
    {"411", "411", P | Q, "BILL TO", {EXACT('N', 13, KEY)}, NULL, NULL, NULL},
    {"412", "412", P | Q, "PURCHASE FROM", {EXACT('N', 13, KEY)}, NULL, NULL, NULL},
    {"413", "413", P | Q, "SHIP FOR LOC", {EXACT('N', 13, KEY)}, NULL, NULL, NULL},
    {"414", "414", P | Q | K, "LOC No.", {EXACT('N', 13, KEY)}, NULL, NULL, "254 7040"},
    {"415", "415", P | Q | K, "PAY TO", {EXACT('N', 13, KEY)}, "8020", NULL, "8020"},
    {"416", "416", P | Q, "PROD/SERV LOC", {EXACT('N', 13, KEY)}, NULL, NULL, NULL},
    {"417", "417", P | Q | K, "PARTY", {EXACT('N', 13, KEY)}, NULL, NULL, "7040"},
    {"420", "420", Q, "SHIP TO POST", {UP_TO('X', 20, NONE)}, NULL, "421", NULL},
    {"421", "421", Q, "SHIP TO POST", {EXACT('N', 3, COUNTRY), UP_TO('X', 9, NONE)}, NULL, "4307", NULL},
    {"422", "422", Q, "ORIGIN", {EXACT('N', 3, COUNTRY)}, "01 02 03 8006 8026", "426", NULL},
    {"423", "423", Q, "COUNTRY - INITIAL PROCESS", {EXACT('N', 3, COUNTRY), MAYBE_EXACT('N', 3, COUNTRY), MAYBE_EXACT('N', 3, COUNTRY), MAYBE_EXACT('N', 3, COUNTRY), MAYBE_EXACT('N', 3, COUNTRY)}, "01 02 03", "426", NULL},
    {"424", "424", Q, "COUNTRY - PROCESS", {EXACT('N', 3, COUNTRY)}, "01 02 03", "426", NULL},
    {"425", "425", Q, "COUNTRY - DISASSEMBLY", {EXACT('N', 3, COUNTRY), MAYBE_EXACT('N', 3, COUNTRY), MAYBE_EXACT('N', 3, COUNTRY), MAYBE_EXACT('N', 3, COUNTRY), MAYBE_EXACT('N', 3, COUNTRY)}, "01 02 03", "426", NULL},
    {"426", "426", Q, "COUNTRY - FULL PROCESS", {EXACT('N', 3, COUNTRY)}, "01 02 03", NULL, NULL},
    {"427", "427", Q, "ORIGIN SUBDIVISION", {UP_TO('X', 3, NONE)}, "01+422 02+422 03+422", NULL, NULL},
    {"4300", "4300", Q, "SHIP TO COMP", {UP_TO('X', 35, PERCENT_ENCODED)}, "00", NULL, NULL},
    {"4301", "4301", Q, "SHIP TO NAME", {UP_TO('X', 35, PERCENT_ENCODED)}, "00", NULL, NULL},
    {"4302", "4302", Q, "SHIP TO ADD1", {UP_TO('X', 70, PERCENT_ENCODED)}, "00", NULL, NULL},
    {"4303", "4303", Q, "SHIP TO ADD2", {UP_TO('X', 70, PERCENT_ENCODED)}, "4302", NULL, NULL},
    {"4304", "4304", Q, "SHIP TO SUB", {UP_TO('X', 70, PERCENT_ENCODED)}, "00", NULL, NULL},
    {"4305", "4305", Q, "SHIP TO LOC", {UP_TO('X', 70, PERCENT_ENCODED)}, "00", NULL, NULL},
    {"4306", "4306", Q, "SHIP TO REG", {UP_TO('X', 70, PERCENT_ENCODED)}, "00", NULL, NULL},
    {"4307", "4307", Q, "SHIP TO COUNTRY", {EXACT('X', 2, COUNTRY_LETTERS)}, "00", NULL, NULL},
    {"4308", "4308", Q, "SHIP TO PHONE", {UP_TO('X', 30, NONE)}, "00", NULL, NULL},
    {"4309", "4309", Q, "SHIP TO GEO", {EXACT('N', 10, LATITUDE), EXACT('N', 10, LONGITUDE)}, "00", NULL, NULL},
    {"4310", "4310", Q, "RTN TO COMP", {UP_TO('X', 35, PERCENT_ENCODED)}, "00", NULL, NULL},
    {"4311", "4311", Q, "RTN TO NAME", {UP_TO('X', 35, PERCENT_ENCODED)}, "00", NULL, NULL},
    {"4312", "4312", Q, "RTN TO ADD1", {UP_TO('X', 70, PERCENT_ENCODED)}, "00", NULL, NULL},
    {"4313", "4313", Q, "RTN TO ADD2", {UP_TO('X', 70, PERCENT_ENCODED)}, "4312", NULL, NULL},
    {"4314", "4314", Q, "RTN TO SUB", {UP_TO('X', 70, PERCENT_ENCODED)}, "00", NULL, NULL},
    {"4315", "4315", Q, "RTN TO LOC", {UP_TO('X', 70, PERCENT_ENCODED)}, "00", NULL, NULL},
    {"4316", "4316", Q, "RTN TO REG", {UP_TO('X', 70, PERCENT_ENCODED)}, "00", NULL, NULL},
    {"4317", "4317", Q, "RTN TO COUNTRY", {EXACT('X', 2, COUNTRY_LETTERS)}, "00", NULL, NULL},
    {"4318", "4318", Q, "RTN TO POST", {UP_TO('X', 20, NONE)}, "00", NULL, NULL},
    {"4319", "4319", Q, "RTN TO PHONE", {UP_TO('X', 30, NONE)}, "00", NULL, NULL},
    {"4320", "4320", Q, "SRV DESCRIPTION", {UP_TO('X', 35, PERCENT_ENCODED)}, "00", NULL, NULL},
    {"4321", "4321", Q, "DANGEROUS GOODS", {EXACT('N', 1, YES_NO)}, "00", NULL, NULL},
    {"4322", "4322", Q, "AUTH TO LEAVE", {EXACT('N', 1, YES_NO)}, "00", NULL, NULL},
    {"4323", "4323", Q, "SIG REQUIRED", {EXACT('N', 1, YES_NO)}, "00", NULL, NULL},
    {"4324", "4324", Q, "NOT BEF DEL DT", {EXACT('N', 6, DATE_OR_MONTH), EXACT('N', 4, HOUR)}, "00", NULL, NULL},
    {"4325", "4325", Q, "NOT AFT DEL DT", {EXACT('N', 6, DATE_OR_MONTH), EXACT('N', 4, HOUR)}, "00", NULL, NULL},
    {"4326", "4326", Q, "REL DATE", {EXACT('N', 6, DATE)}, "00", NULL, NULL},
    {"4330", "4330", Q, "MAX TEMP F.", {EXACT('N', 6, NONE), MAYBE_EXACT('X', 1, HYPHEN)}, "00", "4331", NULL},
    {"4331", "4331", Q, "MAX TEMP C.", {EXACT('N', 6, NONE), MAYBE_EXACT('X', 1, HYPHEN)}, "00", "4330", NULL},
    {"4332", "4332", Q, "MIN TEMP F.", {EXACT('N', 6, NONE), MAYBE_EXACT('X', 1, HYPHEN)}, "00", "4333", NULL},
    {"4333", "4333", Q, "MIN TEMP C.", {EXACT('N', 6, NONE), MAYBE_EXACT('X', 1, HYPHEN)}, "00", "4332", NULL},
    {"7001", "7001", Q, "NSN", {EXACT('N', 13, NONE)}, "01 02 8006 8026", NULL, NULL},
    {"7002", "7002", Q, "MEAT CUT", {UP_TO('X', 30, NONE)}, "01 02", NULL, NULL},
    {"7003", "7003", Q, "EXPIRY TIME", {EXACT('N', 6, DATE), EXACT('N', 4, HOUR)}, "01 02 03", NULL, NULL},
    {"7004", "7004", Q, "ACTIVE POTENCY", {UP_TO('N', 4, NONE)}, "01+10 03+10", NULL, NULL},
    {"7005", "7005", Q, "CATCH AREA", {UP_TO('X', 12, NONE)}, "01 02", NULL, NULL},
    {"7006", "7006", Q, "FIRST FREEZE DATE", {EXACT('N', 6, DATE)}, "01 02", NULL, NULL},
    {"7007", "7007", Q, "HARVEST DATE", {EXACT('N', 6, DATE), MAYBE_EXACT('N', 6, DATE)}, "01 02", NULL, NULL},
    {"7008", "7008", Q, "AQUATIC SPECIES", {UP_TO('X', 3, NONE)}, "01 02", NULL, NULL},
    {"7009", "7009", Q, "FISHING GEAR TYPE", {UP_TO('X', 10, NONE)}, "01 02", NULL, NULL},
    {"7010", "7010", Q, "PROD METHOD", {UP_TO('X', 2, NONE)}, "01 02 03", NULL, NULL},
    {"7011", "7011", Q, "TEST BY DATE", {EXACT('N', 6, DATE), MAYBE_EXACT('N', 4, HOUR)}, "01 02 03", NULL, NULL},
    {"7020", "7020", Q, "REFURB LOT", {UP_TO('X', 20, NONE)}, "01+416 03+416 8006+416", NULL, NULL},
    {"7021", "7021", Q, "FUNC STAT", {UP_TO('X', 20, NONE)}, "01 03 8006", NULL, NULL},
    {"7022", "7022", Q, "REV STAT", {UP_TO('X', 20, NONE)}, "01+7021 03+7021 8006+7021", NULL, NULL},
    {"7023", "7023", Q, "GIAI - ASSEMBLY", {UP_TO('X', 30, PREFIX)}, NULL, NULL, NULL},
    {"7030", "7030", Q, "PROCESSOR # 0", {EXACT('N', 3, COUNTRY_OR_999), UP_TO('X', 27, NONE)}, "01 02", NULL, NULL},
    {"7031", "7031", Q, "PROCESSOR # 1", {EXACT('N', 3, COUNTRY_OR_999), UP_TO('X', 27, NONE)}, "01 02", NULL, NULL},
    {"7032", "7032", Q, "PROCESSOR # 2", {EXACT('N', 3, COUNTRY_OR_999), UP_TO('X', 27, NONE)}, "01 02", NULL, NULL},
    {"7033", "7033", Q, "PROCESSOR # 3", {EXACT('N', 3, COUNTRY_OR_999), UP_TO('X', 27, NONE)}, "01 02", NULL, NULL},
    {"7034", "7034", Q, "PROCESSOR # 4", {EXACT('N', 3, COUNTRY_OR_999), UP_TO('X', 27, NONE)}, "01 02", NULL, NULL},
    {"7035", "7035", Q, "PROCESSOR # 5", {EXACT('N', 3, COUNTRY_OR_999), UP_TO('X', 27, NONE)}, "01 02", NULL, NULL},
    {"7036", "7036", Q, "PROCESSOR # 6", {EXACT('N', 3, COUNTRY_OR_999), UP_TO('X', 27, NONE)}, "01 02", NULL, NULL},
    {"7037", "7037", Q, "PROCESSOR # 7", {EXACT('N', 3, COUNTRY_OR_999), UP_TO('X', 27, NONE)}, "01 02", NULL, NULL},
    {"7038", "7038", Q, "PROCESSOR # 8", {EXACT('N', 3, COUNTRY_OR_999), UP_TO('X', 27, NONE)}, "01 02", NULL, NULL},
    {"7039", "7039", Q, "PROCESSOR # 9", {EXACT('N', 3, COUNTRY_OR_999), UP_TO('X', 27, NONE)}, "01 02", NULL, NULL},
    {"7040", "7040", 0, "UIC+EXT", {EXACT('N', 1, NONE), EXACT('X', 1, NONE), EXACT('X', 1, NONE), EXACT('X', 1, IMPORTER)}, NULL, NULL, NULL},
    {"7041", "7041", 0, "UFRGT UNIT TYPE", {UP_TO('X', 4, NONE)}, "00", NULL, NULL},
    {"710", "710", Q, "NHRN PZN", {UP_TO('X', 20, NONE)}, "01", NULL, NULL},
    {"711", "711", Q, "NHRN CIP", {UP_TO('X', 20, NONE)}, "01", NULL, NULL},
    {"712", "712", Q, "NHRN CN", {UP_TO('X', 20, NONE)}, "01", NULL, NULL},
    {"713", "713", Q, "NHRN DRN", {UP_TO('X', 20, NONE)}, "01", NULL, NULL},
    {"714", "714", Q, "NHRN AIM", {UP_TO('X', 20, NONE)}, "01", NULL, NULL},
    {"715", "715", Q, "NHRN NDC", {UP_TO('X', 20, NONE)}, "01", NULL, NULL},
    {"716", "716", Q, "NHRN AIC", {UP_TO('X', 20, NONE)}, "01", NULL, NULL},
    {"717", "717", Q, "NHRN SRN", {UP_TO('X', 20, NONE)}, "01", NULL, NULL},
    {"7230", "7230", Q, "CERT # 1", {EXACT('X', 2, NONE), UP_TO('X', 28, NONE)}, "01 8004", NULL, NULL},
    {"7231", "7231", Q, "CERT # 2", {EXACT('X', 2, NONE), UP_TO('X', 28, NONE)}, "01 8004", NULL, NULL},
    {"7232", "7232", Q, "CERT # 3", {EXACT('X', 2, NONE), UP_TO('X', 28, NONE)}, "01 8004", NULL, NULL},
    {"7233", "7233", Q, "CERT # 4", {EXACT('X', 2, NONE), UP_TO('X', 28, NONE)}, "01 8004", NULL, NULL},
    {"7234", "7234", Q, "CERT # 5", {EXACT('X', 2, NONE), UP_TO('X', 28, NONE)}, "01 8004", NULL, NULL},
    {"7235", "7235", Q, "CERT # 6", {EXACT('X', 2, NONE), UP_TO('X', 28, NONE)}, "01 8004", NULL, NULL},
    {"7236", "7236", Q, "CERT # 7", {EXACT('X', 2, NONE), UP_TO('X', 28, NONE)}, "01 8004", NULL, NULL},
    {"7237", "7237", Q, "CERT # 8", {EXACT('X', 2, NONE), UP_TO('X', 28, NONE)}, "01 8004", NULL, NULL},
    {"7238", "7238", Q, "CERT # 9", {EXACT('X', 2, NONE), UP_TO('X', 28, NONE)}, "01 8004", NULL, NULL},
    {"7239", "7239", Q, "CERT # 10", {EXACT('X', 2, NONE), UP_TO('X', 28, NONE)}, "01 8004", NULL, NULL},
    {"7240", "7240", Q, "PROTOCOL", {UP_TO('X', 20, NONE)}, "01 8006", "03", NULL},
    {"7241", "7241", Q, "AIDC MEDIA TYPE", {EXACT('N', 2, MEDIA_TYPE)}, "8017 8018", NULL, NULL},
    {"7242", "7242", Q, "VCN", {UP_TO('X', 25, NONE)}, "8017 8018", NULL, NULL},
    {"7250", "7250", Q, "DOB", {EXACT('N', 8, DATE)}, "8018", "7251", NULL},
    {"7251", "7251", Q, "DOB TIME", {EXACT('N', 8, DATE), EXACT('N', 4, HOUR)}, "8018", "7250", NULL},
    {"7252", "7252", Q, "BIO SEX", {EXACT('N', 1, SEX)}, "8018", NULL, NULL},
    {"7253", "7253", Q, "FAMILY NAME", {UP_TO('X', 40, PERCENT_ENCODED)}, "8017 8018", "7256 7259", NULL},
    {"7254", "7254", Q, "GIVEN NAME", {UP_TO('X', 40, PERCENT_ENCODED)}, "8017 8018", "7256 7259", NULL},
    {"7255", "7255", Q, "SUFFIX", {UP_TO('X', 10, NONE)}, "8017 8018", "7256 7259", NULL},
    {"7256", "7256", Q, "FULL NAME", {UP_TO('X', 90, PERCENT_ENCODED)}, "8017 8018", NULL, NULL},
    {"7257", "7257", Q, "PERSON ADDR", {UP_TO('X', 70, PERCENT_ENCODED)}, "8018", NULL, NULL},
    {"7258", "7258", Q, "BIRTH SEQUENCE", {EXACT('X', 3, BIRTH_ORDER)}, "8018+7259", NULL, NULL},
    {"7259", "7259", Q, "BABY", {UP_TO('X', 40, PERCENT_ENCODED)}, "8018", "7256", NULL},
    {"8001", "8001", Q, "DIMENSIONS", {EXACT('N', 4, NOT_ZERO), EXACT('N', 5, NOT_ZERO), EXACT('N', 3, NOT_ZERO), EXACT('N', 1, WINDING), EXACT('N', 1, NONE)}, "01", NULL, NULL},
    {"8002", "8002", Q, "CMT No.", {UP_TO('X', 20, NONE)}, NULL, NULL, NULL},
    {"8003", "8003", Q | K, "GRAI", {EXACT('N', 1, ZERO), EXACT('N', 13, KEY), MAYBE_UP_TO('X', 16, NONE)}, NULL, NULL, NULL},
    {"8004", "8004", Q | K, "GIAI", {UP_TO('X', 30, PREFIX)}, NULL, NULL, "7040"},
    {"8005", "8005", Q, "PRICE PER UNIT", {EXACT('N', 6, NONE)}, "01 02", NULL, NULL},
    {"8006", "8006", Q | K, "ITIP", {EXACT('N', 14, KEY), EXACT('N', 4, PIECE_OF_TOTAL)}, NULL, "01 03 37", "22 10 21"},
    {"8007", "8007", Q, "IBAN", {UP_TO('X', 34, IBAN)}, "415", NULL, NULL},
    {"8008", "8008", Q, "PROD TIME", {EXACT('N', 6, DATE), EXACT('N', 2, HOUR), MAYBE_EXACT('N', 2, SIXTY), MAYBE_EXACT('N', 2, SIXTY)}, "01 02 03", NULL, NULL},
    {"8009", "8009", Q, "OPTSEN", {UP_TO('X', 50, NONE)}, "00 01 03", NULL, NULL},
    {"8010", "8010", Q | K, "CPID", {UP_TO('Y', 30, PREFIX)}, NULL, NULL, "8011"},
    {"8011", "8011", 0, "CPID SERIAL", {UP_TO('N', 12, NO_LEADING_ZERO)}, "8010", NULL, NULL},
    {"8012", "8012", Q, "VERSION", {UP_TO('X', 20, NONE)}, "01 03 8006", NULL, NULL},
    {"8013", "8013", Q | K, "GMN", {UP_TO('X', 25, PAIR)}, NULL, NULL, NULL},
    {"8014", "8014", 0, "MUDI", {UP_TO('X', 25, PAIR_ALPHA)}, "01", NULL, NULL},
    {"8017", "8017", Q | K, "GSRN - PROVIDER", {EXACT('N', 18, KEY)}, NULL, "8018", "8019"},
    {"8018", "8018", Q | K, "GSRN - RECIPIENT", {EXACT('N', 18, KEY)}, NULL, "8017", "8019"},
    {"8019", "8019", 0, "SRIN", {UP_TO('N', 10, NONE)}, "8017 8018", NULL, NULL},
    {"8020", "8020", 0, "REF No.", {UP_TO('X', 25, NONE)}, "415", NULL, NULL},
    {"8026", "8026", Q, "ITIP CONTENT", {EXACT('N', 14, KEY), EXACT('N', 4, PIECE_OF_TOTAL)}, "37", "02 03 8006", NULL},
    {"8030", "8030", Q, "DIGSIG", {UP_TO('Z', 90, NONE)}, "00 01+21 03+21 253 255 8003 8004 8006+21 8010+8011 8017 8018", NULL, NULL},
    {"8040", "8040", 0, "IMEI", {EXACT('N', 15, NONE)}, "01+21", NULL, NULL},
    {"8041", "8041", 0, "IMEI2", {EXACT('N', 15, NONE)}, "01+21+8040", NULL, NULL},
    {"8042", "8042", 0, "ESIM", {EXACT('N', 32, NONE)}, "01+21+8040", NULL, NULL},
    {"8043", "8043", 0, "PSIM", {EXACT('N', 18, NONE), MAYBE_UP_TO('N', 2, NONE)}, "01+21+8040", NULL, NULL},
    {"8110", "8110", Q, "COUPON", {UP_TO('X', 70, NONE)}, NULL, NULL, NULL},
    {"8111", "8111", Q, "POINTS", {EXACT('N', 4, NONE)}, "255", NULL, NULL},
    {"8112", "8112", Q, "COUPON", {UP_TO('X', 70, NONE)}, NULL, NULL, NULL},
    {"8200", "8200", 0, "PRODUCT URL", {UP_TO('X', 70, NONE)}, "01", NULL, NULL},
    {"90", "90", Q, "INTERNAL", {UP_TO('X', 30, NONE)}, NULL, NULL, NULL},
    {"91", "99", Q, "INTERNAL", {UP_TO('X', 90, NONE)}, NULL, NULL, NULL},
};
/* clang-format on */

const size_t ai_table_count = COUNT(ai_table);

const char *const ai_dates[AI_DATE_COUNT] = {"17", "16", "15", "13", "11"};

static int compare_row(const void *data, const void *row)
{
    const struct ai *ai = row;
    if (strncmp(data, ai->first, strlen(ai->first)) < 0)
        return -1;
    return strncmp(data, ai->last, strlen(ai->last)) > 0;
}

const struct ai *ai_find_start(const char *data)
{
    const struct ai *ai = bsearch(data, ai_table, ai_table_count, sizeof *ai, compare_row);
    for (size_t i = 0; ai && ai->first[i]; i++)
        if (!text_is_digit(data[i]))
            return NULL;
    return ai;
}

const struct ai *ai_find(const char *code)
{
    const struct ai *ai = ai_find_start(code);
    return ai && strlen(code) == strlen(ai->first) ? ai : NULL;
}

bool ai_is_code_or_pattern(const char *text)
{
    char example[AI_CODE_SIZE];
    bool fits = TEXT_SET(example, text);
    if (strlen(example) == 4 && example[3] == 'n')
        example[3] = '0';
    return fits && ai_find(example);
}

bool ai_matches(const char *code, const char *pattern, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (!code[i] || (pattern[i] != 'n' && pattern[i] != code[i]))
            return false;
    return !code[length];
}

/* An AI's bit index is its code as a number; codes such as 01 and 001 never both exist. A pattern
 * has 10000 plus its digits: 310n has bit 10310. */
bool ai_set_add(struct ai_set *set, const char *code)
{
    size_t digits = strspn(code, TEXT_DIGITS);
    uint64_t place = text_digits_value(code, digits) + (code[digits] == 'n' ? 10000 : 0);
    uint8_t bit = (uint8_t)(1u << place % 8);
    bool is_new = !(set->bits[place / 8] & bit);
    set->bits[place / 8] |= bit;
    return is_new;
}

size_t ai_max_length(const struct ai *ai)
{
    size_t length = 0;
    for (size_t i = 0; i < AI_PARTS_MAX; i++)
        length += ai->parts[i].max;
    return length;
}

bool ai_is_net_weight(const char *code)
{
    return ai_matches(code, "310n", 4) || ai_matches(code, "320n", 4);
}

int ai_date_rank(const char *code)
{
    if (code[0] != '1' || !code[1] || code[2])
        return -1;
    for (int i = 0; i < AI_DATE_COUNT; i++)
        if (code[1] == ai_dates[i][1])
            return i;
    return -1;
}
