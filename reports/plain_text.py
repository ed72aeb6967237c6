"""Keeps users' text as text in terminals and spreadsheets."""

import re

FORMULA_START = r"^[\s]*[=+\-@]|^[\t\r]"
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def for_terminal(text: str) -> str:
    """Control characters are spelled out, so that a name cannot move the cursor or recolour the screen."""
    return _CONTROL.sub(lambda found: found.group().encode("unicode_escape").decode(), text)


def for_csv(text: str) -> str:
    """An apostrophe stops a spreadsheet from running a cell as a formula."""
    return f"'{text}" if re.search(FORMULA_START, text) else text
