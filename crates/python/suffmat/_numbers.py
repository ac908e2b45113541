"""Single numbers, to the native module and back without loss, and as doubles or short text."""

import math
import numbers
from fractions import Fraction
from typing import Any

from . import _native

ZERO = Fraction(0)
# Python converts at least so many decimal digits.
SHORT_DIGITS = 600


def _ratio(value: Any) -> tuple[int, int]:
    if isinstance(value, str):
        return Fraction(value).as_integer_ratio()
    if isinstance(value, numbers.Rational):
        return int(value.numerator), int(value.denominator)
    if getattr(getattr(value, "dtype", None), "kind", None) == "b":
        return int(value.item()), 1
    # The floats of SymPy and mpmath. Their constants, such as pi, have no digits of their own.
    if type(value).__name__ in ("Float", "mpf"):
        is_negative, mantissa, exponent, _ = value._mpf_
        if exponent and not mantissa:
            raise ValueError
        return (int(-mantissa if is_negative else mantissa) * Fraction(2) ** int(exponent)).as_integer_ratio()
    numerator, denominator = value.as_integer_ratio()
    return numerator, denominator


def encode(value: Any) -> float | str:
    if isinstance(value, float):
        return value
    if isinstance(value, numbers.Integral):
        return f"{int(value):x}/1"
    try:
        numerator, denominator = _ratio(value)
    except (AttributeError, OverflowError, ValueError, ZeroDivisionError):
        raise ValueError(f"{value!r} is not a finite real number") from None
    return f"{numerator:x}/{denominator:x}"


def from_hexadecimal(text: str) -> Fraction:
    numerator, denominator = text.split("/")
    return Fraction(int(numerator, 16), int(denominator, 16))


def as_word(value: Any) -> str:
    """The exact value, as an option takes it."""
    encoded = encode(Fraction(value) if isinstance(value, float) and math.isfinite(value) else value)
    if isinstance(encoded, float):
        raise ValueError(f"{value!r} is not a finite real number")
    return "/".join(_native.rebase(part, False) for part in encoded.split("/"))


def _integer(digits: str) -> int:
    return int(digits) if len(digits) < SHORT_DIGITS else int(_native.rebase(digits, True), 16)


def decode(text: str) -> Fraction:
    """An integer, a fraction or a decimal of the command's JSON."""
    if text == "0":
        return ZERO
    if "." in text:
        whole, places = text.split(".")
        return Fraction(_integer(whole + places), 10 ** len(places))
    return Fraction(*map(_integer, text.split("/")))


def decode_end(text: str) -> Fraction | float:
    return float(text) if text.endswith("inf") else decode(text)


def to_double(value: Fraction | float, direction: int = 0) -> float:
    """The nearest double, or with a direction of -1 or 1 a true lower or upper bound."""
    try:
        nearest = float(value)
    except OverflowError:
        nearest = math.inf if value > 0 else -math.inf
    is_wrong_side = direction < 0 and nearest > value or direction > 0 and nearest < value
    return math.nextafter(nearest, direction * math.inf) if is_wrong_side else nearest


def short(value: Fraction) -> str:
    """The number itself if it is short, and otherwise about nine digits of it."""
    bits = [abs(part).bit_length() for part in value.as_integer_ratio()]
    if sum(bits) <= 40:
        return str(value)
    exponent = int((bits[0] - bits[1]) * math.log10(2)) if abs(bits[0] - bits[1]) > 1000 else 0
    return f"~{float(value / Fraction(10) ** exponent):.9g}" + (f"e{exponent}" if exponent else "")
