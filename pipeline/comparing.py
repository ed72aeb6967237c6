"""What moved between any two versions, and why. The versions between them play no part."""

from collections.abc import Sequence

import polars as pl

from landledger.methods.errors import InputError
from landledger.pipeline import causes
from landledger.pipeline.baseline import Baseline
from landledger.pipeline.drafting import stored_draft
from landledger.pipeline.run import BaseRun
from landledger.reports import changes
from landledger.warehouse.store import Store


def names_the_draft(store: Store, version: int | str) -> bool:
    """A release that is called so keeps its name."""
    return version == "draft" and version not in store.releases()


def named_version(run: BaseRun, version: int | str) -> Baseline:
    if not names_the_draft(run.store, version):
        return run.read_back(run.store, run.store.resolve(version))
    draft = stored_draft(run)
    if draft.failure:
        raise InputError(["The draft failed, so it cannot be compared.", draft.failure])
    if not draft.checked:
        raise InputError("The draft is unfinished, so it cannot be compared. `landledger check` finishes it.")
    return run.read_back(draft.store, draft.manifest)


def changes_between(old: Baseline, new: Baseline) -> pl.DataFrame:
    """Each cause has the same size in both directions: the split always starts from the earlier version."""
    if _place(new) < _place(old):
        return changes_between(new, old).with_columns(-pl.col(changes.CHANGES))
    if _place(new) == _place(old):
        return changes.recorded(new.store, new.manifest.version, new.manifest.version)
    first, last = old.manifest.version, new.manifest.version
    if last == first + 1 and not old.is_draft:
        return changes.recorded(new.store, first, last)
    if last > first and not old.is_draft and not (old.same_software and new.same_software):
        # Today's code may not give these versions' figures. What their own code recorded serves, unless it
        # names a change that was later undone.
        steps = changes.recorded(new.store, first, last)
        if set(steps["cause"]) <= causes.differences(old, new):
            return steps
    return causes.split_between(old, new)


def only(versions: Sequence[Baseline], years: Sequence[int], countries: Sequence[str]) -> pl.Expr:
    """Picks some years and countries; none named is all. One that no version covers is an error, not "no change"."""
    scopes, codes = [version.scope for version in versions], [code.strip().upper() for code in countries]
    absent = [str(year) for year in years if not any(s.first_year <= year <= s.last_year for s in scopes)]
    absent += [code for code in codes if not any(code in scope.countries for scope in scopes)]
    if absent:
        raise InputError(f"Neither version covers {', '.join(absent)}.")
    in_years = pl.col("year").is_in(years) if years else pl.lit(True)
    return in_years & (pl.col("country").is_in(codes) if codes else pl.lit(True))


def _place(version: Baseline) -> tuple[int, bool]:
    """A draft comes after the version whose number it has."""
    return version.manifest.version, version.is_draft
