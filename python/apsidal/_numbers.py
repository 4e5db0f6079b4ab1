"""Python's numbers as text and back, exactly. Integers go through Decimal, since `int` refuses long ones."""

import math
import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._native import Error

# A number of more bits is written in hexadecimal, since its decimal would take long.
LONGEST_DECIMAL = 20_000


def integer(value: Any) -> str:
    return hex(value) if int(value).bit_length() > LONGEST_DECIMAL else str(Decimal(int(value)))


def is_masked(value: Any) -> bool:
    return "numpy.ma" in sys.modules and bool(sys.modules["numpy.ma"].is_masked(value))


def binary(mantissa: int, exponent: int) -> str:
    """mantissa * 2^exponent."""
    if max(abs(exponent), mantissa.bit_length()) > LONGEST_DECIMAL:
        return f"{mantissa:#x}p{exponent}"
    if exponent >= 0:
        return str(Decimal(mantissa << exponent))
    sign, digits, _ = Decimal(mantissa * 5**-exponent).as_tuple()
    return str(Decimal((sign, digits, exponent)))


def spelt(value: Any) -> str | None:
    """A real number, which may be infinite or NaN; or None for anything else."""
    if is_masked(value):
        return "NaN"
    if getattr(value, "ndim", None) == 0 and hasattr(value, "__len__"):
        value = value[()]
    # A NumPy time would lose its unit, and a constant of mpmath, which is callable, all but its first digits.
    if isinstance(value, bool) or callable(value) or getattr(getattr(value, "dtype", None), "kind", "") in ("m", "M"):
        return None
    if isinstance(value, numbers.Integral):
        return integer(value)
    if isinstance(value, numbers.Rational):
        return f"{integer(value.numerator)}/{integer(value.denominator)}"
    if isinstance(value, (Decimal, float)):
        return str(Decimal.from_float(value) if isinstance(value, float) else value)
    if hasattr(value, "_mpf_"):  # mpmath's and SymPy's
        is_negative, mantissa, exponent, _ = value._mpf_
        return binary(int(-mantissa if is_negative else mantissa), int(exponent)) if mantissa else spelt(float(value))
    if isinstance(value, numbers.Real) and hasattr(value, "as_integer_ratio"):  # NumPy's other widths
        if value != value or abs(value) == math.inf:  # noqa: PLR0124
            return spelt(float(value))
        above, below = value.as_integer_ratio()
        return binary(above, 1 - below.bit_length())
    return None


def finite(text: str) -> str:
    if text.lstrip("-s").startswith(("Infinity", "NaN")):
        raise Error(f"{text} is not a finite number")
    return text


def fraction(text: str) -> Fraction:
    above, _, below = text.partition("/")
    return Fraction(Decimal(above)) / Fraction(Decimal(below or 1))


def whole(name: str, value: object, least: int = 0, most: int = 2**32 - 1) -> int:
    if not isinstance(value, numbers.Integral) or spelt(value) is None or not least <= int(value) <= most:
        raise Error(f"{name} must be a whole number from {least} to {most}, not {spelt(value) or repr(value):.80}")
    return int(value)
