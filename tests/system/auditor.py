"""The formulas of docs/audit.md, as an auditor would write them from that page."""
import hashlib
import struct


def encode_value(value):
    if value is None:
        return b"n" + bytes(8)
    if isinstance(value, int):
        return b"i" + struct.pack(">q", value)
    if isinstance(value, float):
        return b"r" + struct.pack(">d", value)
    letter, data = (b"t", value.encode()) if isinstance(value, str) else (b"b", value)
    return letter + struct.pack(">q", len(data)) + data


def encode(values):
    return b"".join(map(encode_value, values))


def columns(db, table):
    """Those that are stored. A generated column is not among them."""
    return [column[1] for column in db.execute(f"PRAGMA table_info({table})")]


def checksum(db, table):
    """The number of rows, and the sum of their hashes."""
    def whole(value):
        return int(value) if isinstance(value, float) and value.is_integer() and -2 ** 63 <= value < 2 ** 63 else value

    condition = "name != 'checksums'" if table == "checksums" else "true"
    found = db.execute(f"SELECT {', '.join(columns(db, table))} FROM {table} WHERE {condition}").fetchall()
    total = sum(int.from_bytes(hashlib.sha256(encode(map(whole, values))).digest()[:16], "big") for values in found)
    return len(found), f"{total % 2 ** 128:032x}"


def store_checksums(db, *tables):
    """Makes the stored checksums of these tables right again, as a forger would."""
    for table in *tables, "checksums":
        db.execute("REPLACE INTO checksums VALUES (?, ?, ?)", (table, *checksum(db, table)))
