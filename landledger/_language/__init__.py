"""Private. Words messages in English, French or Spanish.

A message is an identifier and its values. As in gettext, the identifier is the English wording with a gap for each
value: `{0} line {1}: class '{2}' is not defined.` The catalogues in `data/` word it in the other languages.
"""

from landledger._language.choosing import LANGUAGES, VARIABLE, chosen_language
from landledger._language.wording import Language

__all__ = ["LANGUAGES", "VARIABLE", "Language", "chosen_language"]
