/* Simulates many SNMPv2c agents for the benchmarks, on one socket that is bound to loopback.
 *
 *   responder PORT ROWS CHANGES_A_DAY DEAD_SHARE DELAY_MS LOSS_SHARE
 *
 * Agent n has the address 127.78.0.1 + n. It serves a table of ROWS devices, with the columns
 * state, current, temperature and serial. Each device changes state CHANGES_A_DAY times a day.
 * DEAD_SHARE is the fraction of agents that never answer, and LOSS_SHARE is the fraction of
 * requests that are dropped. Each reply is delayed by DELAY_MS.
 *
 * For each line on standard input, the program prints how many values it has served. Only the first
 * three columns count, and only in walks that reached the end of the third column. The program
 * exits when its input is closed. */
#include "snmp/netsnmp.h"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/random.h"
#include "base/units.h"
#include "clock.h"
#include "snmp/codec.h"

#define FIRST_ADDRESS 0x7f4e0001

enum { COLUMNS = 4, MAX_VALUES = 54, MAX_REPEATERS = 16, QUEUE = 16384 };

static const oid uptime[] = { 1, 3, 6, 1, 2, 1, 1, 3, 0 };
static const oid entry[] = { 1, 3, 6, 1, 4, 1, 8072, 9999, 9999, 77, 1, 1 };

/* A reply that is queued until the monotonic time `due`. */
struct datagram {
    int64_t due;
    struct sockaddr_in to;
    _Alignas(struct cmsghdr) char from[CMSG_SPACE(sizeof(struct in_pktinfo))];
    struct buf packet;
};

struct responder {
    int fd;
    long rows;
    double changes_a_day, dead, delay, loss;
    int64_t started, served;
    uint64_t seed;
    struct datagram queue[QUEUE];
    size_t head, tail;
};

/* Returns the number of the first object after the varbind's OID. Objects are numbered in OID
 * order: sysUpTime is -1, and the table's cells count from 0, column by column. */
static long object_after(const struct responder *r, const netsnmp_variable_list *var)
{
    const oid *rest = var->name + COUNT(entry);

    if (snmp_oid_compare(var->name, var->name_length, uptime, COUNT(uptime)) < 0)
        return -1;
    if (snmp_oid_compare(var->name, var->name_length, entry, COUNT(entry)) <= 0)
        return 0;
    if (netsnmp_oid_is_subtree(entry, COUNT(entry), var->name, var->name_length) != 0)
        return COLUMNS * r->rows;
    if (!rest[0])
        return 0;
    return ((long)rest[0] - 1) * r->rows +
           (var->name_length > COUNT(entry) + 1 ? MIN((long)rest[1], r->rows) : 0);
}

static void add_object(struct responder *r, netsnmp_pdu *reply, uint32_t agent, long object)
{
    int64_t now = clock_now();
    long column = object / r->rows, row = object % r->rows, ticks = (now - r->started) / 10;
    uint64_t device = (uint64_t)agent << 32 | (uint64_t)row, noise = random_next(&device) >> 32;
    double phase = (double)now / DAY * r->changes_a_day + (double)(noise % 100000) / 50000;
    long values[] = { 1 + (long)phase % 2, 11000 + (long)((noise + (uint64_t)now / SECOND) % 47),
                      40 + row % 9 };
    oid name[COUNT(entry) + 2] = { [COUNT(entry)] = (oid)column + 1, (oid)row + 1 };
    char serial[24];

    memcpy(name, entry, sizeof entry);
    if (object < 0)
        snmp_pdu_add_variable(reply, uptime, COUNT(uptime), ASN_TIMETICKS, &ticks, sizeof ticks);
    else if (column >= COLUMNS)
        snmp_pdu_add_variable(reply, name, COUNT(name), SNMP_ENDOFMIBVIEW, NULL, 0);
    else if (column == COLUMNS - 1)
        snmp_pdu_add_variable(reply, name, COUNT(name), ASN_OCTET_STR, serial,
                              (size_t)snprintf(serial, sizeof serial, "SIM%05X%04lX", agent, row));
    else
        snmp_pdu_add_variable(reply, name, COUNT(name), ASN_INTEGER, &values[column], sizeof(long));
    r->served += object >= 0 && row == r->rows - 1 && column == 2 ? 3 * r->rows : 0;
}

/* Converts a request PDU into its response, in place. */
static void answer(struct responder *r, netsnmp_pdu *pdu, uint32_t agent)
{
    netsnmp_variable_list *asked = pdu->variables;
    bool bulk = pdu->command == SNMP_MSG_GETBULK;
    long next[MAX_REPEATERS], n = 0, singles = bulk ? pdu->non_repeaters : MAX_VALUES, given = 0;

    pdu->variables = NULL;
    for (const netsnmp_variable_list *var = asked; var; var = var->next_variable) {
        long object = object_after(r, var) - (pdu->command == SNMP_MSG_GET);

        if (given < singles) {
            add_object(r, pdu, agent, object);
            given++;
        } else if (n < MAX_REPEATERS) {
            next[n++] = object;
        }
    }
    for (long i = 0; i < n * pdu->max_repetitions && given + i < MAX_VALUES; i++)
        add_object(r, pdu, agent, next[i % n]++);
    snmp_free_varbind(asked);
    pdu->command = SNMP_MSG_RESPONSE;
    pdu->errstat = pdu->errindex = 0;
}

static struct msghdr envelope(struct datagram *datagram, struct iovec *part)
{
    return (struct msghdr){ &datagram->to,   sizeof datagram->to,   part, 1,
                            &datagram->from, sizeof datagram->from, 0 };
}

static bool receive(struct responder *r)
{
    struct datagram *datagram = &r->queue[r->tail % QUEUE];
    unsigned char data[2048];
    struct iovec part = { data, sizeof data };
    struct msghdr message = envelope(datagram, &part);
    ssize_t length = r->tail - r->head < QUEUE ? recvmsg(r->fd, &message, MSG_DONTWAIT) : -1;
    struct in_pktinfo *info = (void *)CMSG_DATA((struct cmsghdr *)datagram->from);
    uint32_t agent = ntohl(info->ipi_addr.s_addr) - FIRST_ADDRESS;
    int error;

    if (length < 0 || agent % 100 < 100 * r->dead || random_between(&r->seed, 0, 1) < r->loss)
        return length >= 0;

    netsnmp_pdu *pdu = codec_parse(data, (size_t)length, &error);

    buf_clear(&datagram->packet);
    if (!error)
        answer(r, pdu, agent);
    r->tail += !error && codec_build(pdu, &datagram->packet);
    snmp_free_pdu(pdu);
    info->ipi_spec_dst = info->ipi_addr;
    datagram->due = clock_monotonic() + (int64_t)r->delay;
    return true;
}

static void send_due(struct responder *r)
{
    for (; r->head < r->tail && r->queue[r->head % QUEUE].due <= clock_monotonic(); r->head++) {
        struct datagram *datagram = &r->queue[r->head % QUEUE];
        struct iovec part = { datagram->packet.data, datagram->packet.length };
        struct msghdr message = envelope(datagram, &part);

        sendmsg(r->fd, &message, 0);
    }
}

static bool open_socket(struct responder *r, uint16_t port)
{
    struct sockaddr_in address = { .sin_family = AF_INET, .sin_port = htons(port) };

    r->fd = socket(AF_INET, SOCK_DGRAM, 0);
    setsockopt(r->fd, SOL_SOCKET, SO_RCVBUF, &(int){ 4 << 20 }, sizeof(int));
    return setsockopt(r->fd, SOL_SOCKET, SO_BINDTODEVICE, "lo", 3) == 0 &&
           setsockopt(r->fd, IPPROTO_IP, IP_PKTINFO, &(int){ 1 }, sizeof(int)) == 0 &&
           bind(r->fd, (struct sockaddr *)&address, sizeof address) == 0;
}

int main(int argc, char **argv)
{
    static struct responder r;
    char line[64];

    if (argc != 7 || !open_socket(&r, (uint16_t)strtol(argv[1], NULL, 10))) {
        fputs("responder: cannot start; give six numbers, of which the first is a free port\n",
              stderr);
        return EXIT_FAILURE;
    }
    r.rows = MAX(strtol(argv[2], NULL, 10), 1);
    r.changes_a_day = strtod(argv[3], NULL);
    r.dead = strtod(argv[4], NULL);
    r.delay = strtod(argv[5], NULL);
    r.loss = strtod(argv[6], NULL);
    clock_start(NEVER);
    r.started = clock_now() / YEAR * YEAR;
    for (;;) {
        struct pollfd watched[] = { { r.fd, POLLIN, 0 }, { STDIN_FILENO, POLLIN, 0 } };

        poll(watched, COUNT(watched), r.head < r.tail ? 1 : -1);
        while (receive(&r))
            send_due(&r);
        send_due(&r);
        if (watched[1].revents && read(STDIN_FILENO, line, sizeof line) <= 0)
            return EXIT_SUCCESS;
        if (watched[1].revents)
            dprintf(STDOUT_FILENO, "%lld\n", (long long)r.served);
    }
}
