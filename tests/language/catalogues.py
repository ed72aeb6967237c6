"""`make messages`: brings the catalogues in line with the source. A new message gets an empty wording, to be filled."""

import csv
import re
from functools import cache
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from landledger._language import LANGUAGES
from landledger._language.catalogues import FOLDER, catalogue
from landledger.methods import vocabulary
from landledger.methods.factors.names import FACTORS
from landledger.pipeline.settings import Land, Method
from landledger.sources.accounts import STATES
from landledger.sources.own.tables import TABLES
from landledger.warehouse.tables import SOURCES
from tests.language.extracting import ROOT, in_file, sources

HERE = Path(__file__).parent
OTHER_LANGUAGES = [code for code in LANGUAGES if code != "en"]
_HEADER = """\
# landledger's messages in {}. A language model made the translations, and no translator has read them.
# The English wording is the identifier. A gap may move. A gap marked `:code` keeps a value that users type in English.
# One marked `:names` is the name of a series, whose words are translated one by one."""


def _listed(name):
    """The lines of a file beside this one, without its remarks."""
    lines = (HERE / name).read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("## ")]


def _column(path, name):
    with path.open(encoding="utf-8", newline="") as file:
        return [row[name] for row in csv.DictReader(file) if row.get(name)]


def _assumptions(folder):
    """Sentence by sentence, since the same few are put together in many ways."""
    texts = (text for path in sorted(folder.glob("*/*.csv")) for text in _column(path, "assumption"))
    sentences = (sentence for text in texts for sentence in text.split(". "))
    return [re.sub("^(The name is printed as) .*", r"\1 {0}", sentence) for sentence in sentences]


def _names():
    """The inventory's own words, which stand in messages as values."""
    columns = [column for table in TABLES for column in table.columns.values()]
    words = [
        *(table.name for table in TABLES),
        *(re.sub(r"(?<!_per)_(t_ha|ha|m3|cm|m|t|percent)$", "", column.name) for column in columns),
        *(word for column in columns if column.name not in ("factor", "unit") for word in column.words),
        *(table.kind for table in SOURCES.values() if table.kind),
        *vocabulary.POOLS,
        *STATES,
        *Method.model_fields,
        *Land.model_fields,
    ]
    return [word.replace("_", " ") for word in words]


@cache
def identifiers():
    """Each message, with the file in which it first stands."""
    data = ROOT / "methods" / "data"
    places = {
        "vocabulary": [*_names(), *_listed("other_messages.txt")],
        "methods/data/categories.csv": _column(data / "categories.csv", "name"),
        "methods/factors/names.py": [text for described in FACTORS.values() for text in described],
        "methods/data/factors": _assumptions(data / "factors"),
        **{path.relative_to(ROOT).as_posix(): in_file(path) for path in sources() if path.name != "names.py"},
    }
    found = {}
    for place, messages in places.items():
        for message in messages:
            found.setdefault(message, place)
    no_messages = set(_listed("not_messages.txt"))
    return {message: place for message, place in found.items() if message and message not in no_messages}


def write(code, wordings):
    written = Catalog(code, header_comment=_HEADER.format(LANGUAGES[code]), project="landledger", fuzzy=False)
    for identifier, place in identifiers().items():
        written.add(identifier, wordings.get(identifier, ""), [(place, None)]).flags.clear()
    with (FOLDER / f"{code}.po").open("wb") as file:
        write_po(file, written, width=0, include_lineno=False)
    text = (FOLDER / f"{code}.po").read_text(encoding="utf-8")
    # Babel's dates and placeholders for an author would change the file each time.
    unwanted = r'^"(PO-|POT-|Report-|Last-|Language-Team|Generated|Project-Id).*\n'
    (FOLDER / f"{code}.po").write_text(re.sub(unwanted, "", text, flags=re.MULTILINE), encoding="utf-8")


if __name__ == "__main__":
    for language in OTHER_LANGUAGES:
        write(language, catalogue(language))
