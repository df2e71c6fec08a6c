"""Just enough BER for SNMP v1 and v2c, written apart from the product so that it can check it."""

INTEGER, OCTETS, NULL, OID, SEQUENCE = 0x02, 0x04, 0x05, 0x06, 0x30
COUNTER32, TICKS, COUNTER64 = 0x41, 0x43, 0x46
NO_SUCH_OBJECT, END_OF_MIB = 0x80, 0x82
GET, GETNEXT, RESPONSE, GETBULK, TRAP = 0xA0, 0xA1, 0xA2, 0xA5, 0xA7


def arcs(text):
    return tuple(int(arc) for arc in text.strip(".").split("."))


def tlv(tag, body):
    length = bytes([len(body)]) if len(body) < 128 else b"\x82" + len(body).to_bytes(2, "big")
    return bytes([tag]) + length + body


def integer(value, tag=INTEGER):
    return tlv(tag, value.to_bytes(value.bit_length() // 8 + 1, "big", signed=True))


def oid(name):
    body = b""
    for arc in (40 * name[0] + name[1], *name[2:]):
        part = [arc & 0x7F]
        while arc := arc >> 7:
            part.insert(0, 0x80 | arc & 0x7F)
        body += bytes(part)
    return tlv(OID, body)


def value(item):
    """An int, text, bytes, or (tag, int), or (OID, dotted text), or (exception tag, None)."""
    if isinstance(item, int):
        return integer(item)
    if isinstance(item, (str, bytes)):
        return tlv(OCTETS, item.encode() if isinstance(item, str) else item)
    tag, content = item
    if content is None:
        return tlv(tag, b"")
    return oid(arcs(content)) if tag == OID else integer(content, tag)


def split(data):
    """The (tag, body) of each element in a row of them."""
    found = []
    while data:
        length, start = data[1], 2
        if length & 0x80:
            start += length & 0x7F
            length = int.from_bytes(data[2:start], "big")
        found.append((data[0], data[start:start + length]))
        data = data[start + length:]
    return found


def read_oid(body):
    name, arc = [], 0
    for byte in body:
        arc = arc << 7 | byte & 0x7F
        if not byte & 0x80:
            name.append(arc)
            arc = 0
    return (*divmod(name[0], 40), *name[1:])


def message(version, community, kind, numbers, bindings):
    pairs = b"".join(tlv(SEQUENCE, oid(name) + value(item)) for name, item in bindings)
    pdu = tlv(kind, b"".join(map(integer, numbers)) + tlv(SEQUENCE, pairs))
    return tlv(SEQUENCE, integer(version) + tlv(OCTETS, community) + pdu)
