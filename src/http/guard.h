/* Access control: checks a request's Origin, Host and token before it is served. */
#ifndef HTTP_GUARD_H
#define HTTP_GUARD_H

#include "http/request.h"

/* Checks Origin, Host and the token, and sets request->actor. Replies if it returns false. */
bool guard_admit(struct request *request, enum role needed);

/* Checks a running request again after a reload of the config or the tokens. Returns false, without
 * replying, if the request's access is now revoked. */
bool guard_review(struct request *request, const struct config *config,
                  const struct tokens *tokens);

/* Whether a request loses its answer, because its access was revoked and it only reads. One that
 * may have changed something is still answered, or its client could not know what was done. */
bool guard_withholds_answer(const struct request *request);

/* Replies to a request whose access was revoked. No other thread may be working for it. */
void guard_refuse_revoked(struct request *request);

#endif
