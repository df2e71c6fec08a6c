/* daemon.h: the running parts, for those that need to see several of them. */
#ifndef DAEMON_H
#define DAEMON_H
#include "alarm/alarms.h"

struct daemon {
    struct event_base *base;
    struct config *config;
    struct fleet fleet;
    struct alarms alarms;
    struct store *store;
    struct poller *poller;
    struct notifier *notifier;
    struct forwarder *forwarder;
    struct server *server;
    struct jobs *jobs, *audits; /* exports, backups and checks have a thread of their own */
    size_t audits_open;
    bool stopping;

    struct import *imports; /* the one that is running, and those that wait */
    unsigned imports_begun;
    size_t forecasts_wanted, renewals; /* devices; and renewals under way */
    int64_t renewed_at;

    int64_t started;
    struct diag reload_error; /* why the last reload was refused */
    size_t rounds_at;         /* the next device on the rounds */
};

#endif
