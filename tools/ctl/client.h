/* client.h: asks the daemon. Each call gives NULL, with a fault in the command, if it fails. */
#ifndef CLIENT_H
#define CLIENT_H
#include "ctl/command.h"

/* Text made safe for a path or a query. */
const char *client_escape(struct command *command, const char *text);

/* The command's options as a query, less those named. Ends in "&" unless it is empty. */
const char *client_query(struct command *command, const char *const *except);

/* The command's options as a body. */
json_t *client_body(const struct command *command);

/* The path follows "/api/v1/". A body, which may be NULL, is taken over. */
json_t *client_call(struct command *command, const char *method, const char *path, json_t *body);

/* Posts the file as it is read, showing progress on a terminal. */
json_t *client_upload(struct command *command, const char *path, FILE *file);

/* A list, with the query's filters, joined from its pages: all of it, or as much
 * as --limit says. */
json_t *client_list(struct command *command, const char *name, const char *query);

/* The same, for a list that is not named as its route. */
json_t *client_pages(struct command *command, const char *path, const char *name,
                     const char *query);

/* Writes the answer to the file as it comes. */
bool client_download(struct command *command, const char *path, FILE *to);

#endif
