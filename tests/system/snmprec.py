"""Reads snmpsim's recording format, apart from the product's own reader."""
import ber

NUMBERS = {2, 65, 66, 67, 70}


def decode(kind, text):
    if kind.endswith("x"):
        return bytes.fromhex(text)
    if int(kind) in NUMBERS:
        return int(kind), int(text)
    return (ber.OID, text) if int(kind) == ber.OID else text


def objects(text):
    """Returns the walk's objects, as an Agent takes them."""
    lines = [line.split("|", 2) for line in text.split("\n") if line.strip() and not line.startswith("#")]
    return {name: decode(kind, value) for name, kind, value in lines}
