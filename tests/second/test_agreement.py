"""The pipeline and the second implementation agree on random projects, in each pool, category and year."""

import pytest

from tests.second.comparison import (
    EDITIONS,
    POOLS,
    SETTINGS,
    by_the_second,
    described,
    differences,
    disagreements,
    random_run,
)


@pytest.mark.parametrize(("edition", "settings"), list(zip(EDITIONS, SETTINGS, strict=True)))
def test_they_agree(edition, settings):
    failed = disagreements(random_run(f"sample {edition}", 40, edition, *settings))
    assert not failed, min((described(*each) for each in failed), key=len)


def test_the_projects_move_every_pool_and_a_tonne_of_difference_shows():
    gains = [by_the_second(project) for project in random_run("sample", 40, "2019")]
    assert {pool for each in gains for (_, _, pool, _), tonnes in each.items() if tonnes} == set(POOLS)
    key = next(iter(gains[0]))
    assert list(differences(gains[0], gains[0] | {key: gains[0][key] + 1})) == [key[:3]]
