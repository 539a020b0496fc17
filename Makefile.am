AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/src $(DAEMON_CFLAGS) $(SYSTEMD_CFLAGS)
AM_CFLAGS = -std=c11 -pthread $(WARNINGS)
LDADD = libsmartlabel.a $(DAEMON_LIBS) $(SYSTEMD_LIBS) -lm

bin_PROGRAMS = smartlabeld smartlabel-sim
smartlabeld_SOURCES = src/main.c

# The simulator is linked with src/base alone, so it can share no ZPL code with the daemon.
smartlabel_sim_LDADD = src/base/lib-address.o src/base/lib-buf.o src/base/lib-clock.o \
	src/base/lib-log.o src/base/lib-mem.o src/base/lib-text.o
smartlabel_sim_SOURCES = \
	src/sim/engine.c src/sim/engine.h src/sim/format.c src/sim/format.h src/sim/machine.h \
	src/sim/main.c src/sim/port.c src/sim/port.h

ARFLAGS = cr
noinst_LIBRARIES = libsmartlabel.a
libsmartlabel_a_CFLAGS = $(AM_CFLAGS) -Wconversion
libsmartlabel_a_SHORTNAME = lib
libsmartlabel_a_SOURCES = \
	src/base/address.c src/base/address.h src/base/buf.c src/base/buf.h src/base/clock.c \
	src/base/clock.h src/config/config.c src/config/config.h src/base/embedded.h src/base/faults.c \
	src/base/faults.h src/base/log.c src/base/log.h src/base/mailbox.c src/base/mailbox.h \
	src/base/mem.c src/base/mem.h src/base/service.c src/base/service.h src/base/text.c \
	src/base/text.h src/config/tokens.c src/config/tokens.h src/base/utf8.c src/base/utf8.h \
	src/base/worker.c src/base/worker.h \
	src/epc/aidc.c src/epc/aidc.h src/epc/alnum.c src/epc/alnum.h src/epc/attribute.c \
	src/epc/attribute.h src/epc/bits.c src/epc/bits.h src/epc/classic.c src/epc/classic.h \
	src/epc/convert.c src/epc/convert.h src/epc/epc.c src/epc/epc.h src/epc/hostname.c \
	src/epc/hostname.h src/epc/identity.c src/epc/identity.h src/epc/pattern.c src/epc/pattern.h \
	src/epc/plus.c src/epc/plus.h src/epc/reading.c src/epc/reading.h src/epc/scheme.c \
	src/epc/scheme.h src/epc/select.c src/epc/select.h src/epc/tid.c src/epc/tid.h src/epc/uri.c \
	src/epc/uri.h \
	src/gs1/ai.c src/gs1/ai.h src/gs1/ai_table.c src/gs1/data.c src/gs1/data.h src/gs1/iso_codes.h \
	src/gs1/link.c src/gs1/link.h src/gs1/parse.c src/gs1/parse.h src/gs1/rules.c src/gs1/rules.h \
	src/gs1/spelling.c src/gs1/spelling.h \
	src/api/about_routes.c src/api/about_routes.h src/api/answer.c src/api/answer.h src/http/clients.c \
	src/http/clients.h src/input/data_input.c src/input/data_input.h src/http/guard.c \
	src/http/guard.h src/input/input.c src/input/input.h src/input/job_input.c src/input/job_input.h \
	src/api/job_routes.c src/api/job_routes.h src/base/json.c src/base/json.h src/api/list_routes.c \
	src/api/list_routes.h src/api/masks.c src/api/masks.h src/api/match.c src/api/match.h \
	src/api/metrics.c src/api/metrics.h src/api/printer_view.c src/api/printer_view.h src/http/reply.c \
	src/http/reply.h src/http/request.c src/http/request.h src/http/router.c src/http/router.h \
	src/http/server.c src/http/server.h src/api/stored.c src/api/stored.h src/api/reading_routes.c \
	src/api/reading_routes.h src/api/translate.c src/api/translate.h src/api/view.c src/api/view.h \
	src/api/waiters.c src/api/waiters.h \
	src/layout/barcode.c src/layout/barcode.h src/picture/bitmap.c src/picture/bitmap.h \
	src/picture/canvas.c src/picture/canvas.h src/zpl/field_data.c src/zpl/field_data.h \
	src/layout/fit.c src/layout/fit.h src/zpl/font.c src/zpl/font.h src/zpl/geometry.c \
	src/zpl/geometry.h src/layout/graphic.c src/layout/graphic.h src/job/numbering.c \
	src/job/numbering.h src/job/job.c src/job/job.h src/label/label.c src/label/label.h \
	src/picture/lettering.c src/picture/lettering.h src/layout/part.c src/layout/part.h \
	src/picture/drawing.c src/picture/drawing.h src/layout/placeholder.c src/layout/placeholder.h \
	src/label/plan.h src/label/planner.c src/label/planner.h src/label/render.c src/label/render.h \
	src/label/rfid.c src/label/rfid.h src/label/site.c src/label/site.h src/job/tag.c \
	src/job/tag.h src/layout/template_parse.c src/layout/template.h src/layout/template_check.c \
	src/layout/template_check.h src/layout/textbox.c src/layout/textbox.h src/layout/value.c \
	src/layout/value.h \
	src/printer/courier.c src/printer/courier.h src/printer/delivery.c src/printer/delivery.h \
	src/printer/probe.c src/printer/probe.h src/printer/proof.c src/printer/proof.h \
	src/printer/report.h src/printer/session.c src/printer/session.h src/printer/status.c \
	src/printer/status.h src/printer/transport.c src/printer/transport.h \
	src/store/actions.c src/store/actions.h src/store/backup.c src/store/backup.h src/store/db.c \
	src/store/db.h src/store/event.c src/store/event.h src/store/holds.c src/store/holds.h \
	src/store/identities.c src/store/identities.h src/store/intake.c src/store/intake.h \
	src/store/labels.c src/store/labels.h src/store/prune.c src/store/prune.h src/store/queue.c \
	src/store/queue.h src/store/records.c src/store/records.h src/store/schema.c \
	src/store/schema.h src/store/search.c src/store/search.h src/store/states.c src/store/states.h \
	src/store/store.c src/store/store.h
nodist_libsmartlabel_a_SOURCES = iso_codes.c page.c templates.c

# Built into the daemon.
templates = \
	zpl/case-4x2.zpl zpl/case-4x6.zpl zpl/pallet-4x6.zpl zpl/pti-4x2.zpl
page = \
	src/page/actions.js src/page/api.js src/page/dom.js src/page/find.js \
	src/page/index.html src/page/main.js src/page/openapi.json \
	src/page/print.js src/page/printers.js src/page/style.css

iso_codes.c: build-aux/iso-codes
	$(AM_V_GEN)sh $(srcdir)/build-aux/iso-codes $(ISO_CODES) >$@.new && mv $@.new $@
templates.c: build-aux/embed $(templates)
	$(AM_V_GEN)(cd $(srcdir) && sh build-aux/embed embedded_templates $(templates)) >$@.new && mv $@.new $@
page.c: build-aux/embed $(page)
	$(AM_V_GEN)(cd $(srcdir) && sh build-aux/embed embedded_page $(page)) >$@.new && mv $@.new $@

doc_files = \
	docs/case-4x2.png docs/case-4x6.png docs/development.md docs/jobs.md docs/operating.md \
	docs/pallet-4x6.png docs/performance.md docs/printers.md docs/pti-4x2.png docs/reading.md \
	docs/schemes.md docs/service.md docs/templates.md
dist_doc_DATA = $(doc_files)

EXTRA_DIST = build-aux/embed build-aux/iso-codes build-aux/prepare $(templates) $(page)
CLEANFILES = $(nodist_libsmartlabel_a_SOURCES)

include packaging.am
include tests/tests.am
