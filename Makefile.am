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
	src/base/clock.h src/base/config.c src/base/config.h src/base/embedded.h src/base/faults.c \
	src/base/faults.h src/base/log.c src/base/log.h src/base/mailbox.c src/base/mailbox.h \
	src/base/mem.c src/base/mem.h src/base/service.c src/base/service.h src/base/text.c \
	src/base/text.h src/base/tokens.c src/base/tokens.h src/base/utf8.c src/base/utf8.h \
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
	src/http/about.c src/http/about.h src/http/answer.c src/http/answer.h src/http/clients.c \
	src/http/clients.h src/http/data_input.c src/http/data_input.h src/http/guard.c \
	src/http/guard.h src/http/input.c src/http/input.h src/http/job_input.c src/http/job_input.h \
	src/http/jobs.c src/http/jobs.h src/http/json.c src/http/json.h src/http/lists.c \
	src/http/lists.h src/http/masks.c src/http/masks.h src/http/match.c src/http/match.h \
	src/http/metrics.c src/http/metrics.h src/http/printers.c src/http/printers.h src/http/reply.c \
	src/http/reply.h src/http/request.c src/http/request.h src/http/routes.c src/http/routes.h \
	src/http/server.c src/http/server.h src/http/stored.c src/http/stored.h src/http/tags.c \
	src/http/tags.h src/http/translate.c src/http/translate.h src/http/view.c src/http/view.h \
	src/http/waiters.c src/http/waiters.h \
	src/label/barcode.c src/label/barcode.h src/label/bitmap.c src/label/bitmap.h \
	src/label/canvas.c src/label/canvas.h src/label/field_data.c src/label/field_data.h \
	src/label/fit.c src/label/fit.h src/label/font.c src/label/font.h src/label/geometry.c \
	src/label/geometry.h src/label/graphic.c src/label/graphic.h src/label/issue.c \
	src/label/issue.h src/label/job.c src/label/job.h src/label/label.c src/label/label.h \
	src/label/lettering.c src/label/lettering.h src/label/node.c src/label/node.h \
	src/label/picture.c src/label/picture.h src/label/placeholder.c src/label/placeholder.h \
	src/label/plan.h src/label/planner.c src/label/planner.h src/label/render.c src/label/render.h \
	src/label/rfid.c src/label/rfid.h src/label/site.c src/label/site.h src/label/tag.c \
	src/label/tag.h src/label/template.c src/label/template.h src/label/template_check.c \
	src/label/template_check.h src/label/textbox.c src/label/textbox.h src/label/value.c \
	src/label/value.h \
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
	src/http/page/actions.js src/http/page/api.js src/http/page/dom.js src/http/page/find.js \
	src/http/page/index.html src/http/page/main.js src/http/page/openapi.json \
	src/http/page/print.js src/http/page/printers.js src/http/page/style.css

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
