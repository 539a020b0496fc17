/* A request's trip to the store and back. */
#ifndef HTTP_STORED_H
#define HTTP_STORED_H

#include "http/request.h"

/* Calls run(db, request) on a thread of the store, then done(request) here. If the store fails,
 * the reply is 503 instead. */
void stored_write(struct request *request, void (*run)(struct db *, void *),
                  void (*done)(struct request *));
void stored_read(struct request *request, void (*run)(struct db *, void *),
                 void (*done)(struct request *));

#endif
