#include "api/stored.h"

#include "http/reply.h"

static void come_back(void *context)
{
    struct request *request = context;
    if (!request->work.error[0]) {
        request->on_stored(request);
        return;
    }
    faults_free(&request->faults);
    reply_fault(request, MHD_HTTP_SERVICE_UNAVAILABLE, "", "store_failed",
                "the store failed (%s), so the request was not carried out; check the disk, then "
                "send the same request again, with the same id",
                request->work.error);
}

static struct store_work *prepare(struct request *request, void (*run)(struct db *, void *),
                                  void (*done)(struct request *))
{
    request->on_stored = done;
    request->work = (struct store_work){
        .run = run, .done = come_back, .context = request, .reply = &request->services->mailbox};
    return &request->work;
}

void stored_write(struct request *request, void (*run)(struct db *, void *),
                  void (*done)(struct request *))
{
    store_write(request->services->store, prepare(request, run, done));
}

void stored_read(struct request *request, void (*run)(struct db *, void *),
                 void (*done)(struct request *))
{
    store_read(request->services->store, prepare(request, run, done));
}
