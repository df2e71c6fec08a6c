"""A scripted SNMP agent on loopback that can misbehave as real ones do."""
import bisect
import collections
import socket
import threading
import time

import ber

UPTIME = "1.3.6.1.2.1.1.3.0"
TOO_BIG, NO_SUCH_NAME, GEN_ERR = 1, 2, 5

Request = collections.namedtuple("Request", "kind id singles repetitions names time sender", defaults=[None])


class Agent:
    """`meddle(request, bindings)` may give other bindings, an error status, a (status, index) pair,
    a whole datagram, or None for silence."""

    def __init__(self, objects=(), host="127.0.0.1", community="public"):
        self.objects, self.order = {}, []
        self.lock = threading.RLock()
        self.community = community.encode()
        self.requests = []
        self.silent = False
        self.meddle = lambda request, bindings: bindings
        self.successors = {}
        self.header = lambda community, request_id: (community, request_id)  # what a reply carries
        self.socket = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind((host, 0))
        self.socket.settimeout(0.2)
        self.replying_socket = self.socket
        self.port = self.socket.getsockname()[1]
        self.address = f"[{host}]:{self.port}" if ":" in host else f"{host}:{self.port}"
        self.running = True
        self.set(dict(objects))
        self.thread = threading.Thread(target=self.serve, daemon=True)
        self.thread.start()

    def set(self, objects):
        """None removes an object. A function is called for each read."""
        with self.lock:
            self.objects.update({ber.arcs(name): item for name, item in objects.items()})
            self.objects = {name: item for name, item in self.objects.items() if item is not None}
            self.order = sorted(self.objects)

    def close(self):
        self.running = False
        self.thread.join()
        self.socket.close()

    def read(self, name, missing=ber.NO_SUCH_OBJECT):
        item = self.objects.get(name, (missing, None))
        return name, item() if callable(item) else item

    def read_next(self, name):
        if name in self.successors:
            return self.read(self.successors[name])
        at = bisect.bisect_right(self.order, name)
        return self.read(self.order[at]) if at < len(self.order) else (name, (ber.END_OF_MIB, None))

    def bindings_for(self, request):
        if request.kind != ber.GETBULK:
            return [(self.read if request.kind == ber.GET else self.read_next)(name) for name in request.names]
        found = [self.read_next(name) for name in request.names[:request.singles]]
        names = request.names[request.singles:]
        for _ in range(request.repetitions):
            row = [self.read_next(name) for name in names]
            found += row
            names = [name for name, _ in row]
        return found

    def answer(self, data, sender=None):
        (_, version), (_, community), (kind, pdu) = ber.split(ber.split(data)[0][1])
        *numbers, (_, pairs) = ber.split(pdu)
        request = Request(kind, *(int.from_bytes(body, "big", signed=True) for _, body in numbers),
                          [ber.read_oid(ber.split(pair)[0][1]) for _, pair in ber.split(pairs)], time.monotonic(), sender)
        self.requests.append(request)
        if self.silent or community != self.community:
            return None
        with self.lock:
            bindings = self.bindings_for(request)
        bindings, status, culprit = self.meddle(request, bindings), 0, 0
        if bindings is None or isinstance(bindings, bytes):
            return bindings
        if isinstance(bindings, tuple):
            bindings, (status, culprit) = [], bindings
        if isinstance(bindings, int):
            bindings, status = [], bindings
        missing = [n for n, (_, item) in enumerate(bindings, 1) if isinstance(item, tuple) and item[0] >= ber.NO_SUCH_OBJECT]
        if version == b"\0" and missing:
            bindings, status, culprit = [(name, (ber.NULL, None)) for name in request.names], NO_SUCH_NAME, missing[0]
        community, request_id = self.header(community, request.id)
        return ber.message(version[0], community, ber.RESPONSE, (request_id, status, culprit), bindings)

    def serve(self):
        while self.running:
            try:
                data, sender = self.socket.recvfrom(65536)
            except TimeoutError:
                continue
            if ber.split(ber.split(data)[0][1])[0][1] != b"\3" and (reply := self.answer(data, sender[0])):
                self.replying_socket.sendto(reply, sender)
