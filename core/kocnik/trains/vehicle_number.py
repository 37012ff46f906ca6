"""The twelve-digit number painted on a vehicle, and its check digit."""

import re

LENGTH = 12
_SEPARATOR_BEFORE = {2: " ", 4: " ", 8: " ", 11: "-"}


def digits(number: str | None) -> str:
    return re.sub(r"[^0-9]", "", number or "")


def _is_numeric(number: str) -> bool:
    return re.fullmatch(r"[0-9\s.\-–]+", number) is not None


def grouped(number: str | None) -> str:
    """As painted, `31 78 5375 101-2`, or as much of it as there is. Other text stays as it is."""
    found = digits(number)
    if not number or not _is_numeric(number) or len(found) > LENGTH:
        return number or ""
    return "".join(_SEPARATOR_BEFORE.get(index, "") + digit for index, digit in enumerate(found))


def painted(number: str | None) -> str:
    """A twelve-digit number in its groups; a locomotive's "1141-101" as it was typed."""
    return grouped(number) if len(digits(number)) == LENGTH else number or ""


def check_digit(first_eleven: str) -> int:
    doubled = (int(digit) * (2 - index % 2) for index, digit in enumerate(first_eleven))
    return -sum(product // 10 + product % 10 for product in doubled) % 10


def check_digit_ok(number: str | None) -> bool | None:
    """None where it is not a twelve-digit number."""
    found = digits(number)
    return check_digit(found[:-1]) == int(found[-1]) if len(found) == LENGTH else None
