{{# A case label of 4 by 6 inches, with GS1-128 at full distribution size. }}
^XA^CI28^PW{{101.6mm}}^LL{{152.4mm}}^LRN^FWN^MCY
{{rfid}}
{{if symbols > 2}}
  {{# Three symbols leave only 39 mm for the text. }}
  {{box text.description x=4 y=2.5 width=93.6 height=9 size=8 min=3 lines=3}}
  ^FO{{4mm}},{{12mm}}^GB{{93.6mm}},{{0.5mm}},{{0.5mm}}^FS
  {{box gtin_title x=4 y=13.3 width=40 height=2.8}}
  {{box gtin x=4 y=16.1 width=38 height=5.5}}
  {{box date_title x=44.5 y=13.3 width=25 height=2.8}}
  {{box date x=44.5 y=16.1 width=25 height=5.5 size=4.3}}
  {{box second_date_title x=72.6 y=13.3 width=25 height=2.8}}
  {{box second_date x=72.6 y=16.1 width=25 height=5.5 size=4.3}}
  {{if lot}}{{box "BATCH/LOT" x=4 y=22.8 width=40 height=2.8}}{{end}}
  {{box lot x=4 y=25.6 width=54 height=7.5 size=7 min=2.5}}
  {{if weight}}{{box "NET WEIGHT" x=60 y=22.8 width=37.6 height=2.8}}{{end}}
  {{box weight x=60 y=25.6 width=37.6 height=7.5}}
  {{box "SERIAL  " serial x=4 y=34.2 width=93.6 height=3.8}}
{{else}}
  {{box text.description x=4 y=3 width=93.6 height=19 size=11 min=3.5 lines=4}}
  ^FO{{4mm}},{{23mm}}^GB{{93.6mm}},{{0.8mm}},{{0.8mm}}^FS
  {{box gtin_title x=4 y=25.3 width=52 height=3.4}}
  {{box gtin x=4 y=29 width=54 height=7.5}}
  {{box date_title x=61 y=25.3 width=36.6 height=3.4}}
  {{box date x=61 y=29 width=36.6 height=7.5 size=6.3}}
  {{if lot}}{{box "BATCH/LOT" x=4 y=38.3 width=52 height=3.4}}{{end}}
  {{box lot x=4 y=42 width=54 height=7.5 min=2.5}}
  {{box second_date_title x=61 y=38.3 width=36.6 height=3.4}}
  {{box second_date x=61 y=42 width=36.6 height=7.5 size=6.3}}
  {{if weight}}{{box "NET WEIGHT" x=4 y=51.3 width=52 height=3.4}}{{end}}
  {{box weight x=4 y=55 width=93.6 height=13}}
  ^FO{{4mm}},{{68.6mm}}^GB{{93.6mm}},{{0.3mm}},{{0.3mm}}^FS
  {{box "SERIAL  " serial x=4 y=70 width=93.6 height=4.6}}
{{end}}
{{barcode x=0 y=39.4 width=101.6 height=110.6 bars=31.75 module=0.495}}
^PQ1^XZ
