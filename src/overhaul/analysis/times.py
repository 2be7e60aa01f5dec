"""A time that a flag or an argument gives."""

from overhaul.errors import FieldError, InputError
from overhaul.units import HOURS_PER_YEAR, parse_length


def hours_of(value: object, place: str, hours_per_year: float = HOURS_PER_YEAR) -> float:
    try:
        return parse_length(value, hours_per_year)
    except FieldError as error:
        raise InputError(error.cause, place=place, cure=error.cure) from None
