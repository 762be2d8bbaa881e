import pytest

from refkmodes.cli.present.profiles import (
    ClusterProfile,
    ModeValue,
    choose_distinguishing_columns,
    format_share,
)


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0, "0%"),
        (0.0001, "<1%"),
        (0.009, "<1%"),
        (1 / 100, "1%"),
        (2 / 3, "67%"),
        (99 / 100, "99%"),
        (0.991, ">99%"),
        (1, "100%"),
    ],
)
def test_a_share_is_never_rounded_at_either_end(share, text):
    assert format_share(share) == text


def make_profile(values, leads):
    """Return a cluster with this mode, whose values are this much more common inside than out."""
    mode = [
        ModeValue(index, value, share_inside=lead, share_outside=0, is_held_by_one_row=False)
        for index, (value, lead) in enumerate(zip(values, leads, strict=True))
    ]
    leading_values = sorted(mode, key=lambda value: -value.lead)
    return ClusterProfile(size=10, cost=0, mode=mode, leading_values=leading_values)


def test_every_cluster_gets_its_best_column_before_any_gets_its_second():
    strong = make_profile("aaaa", leads=[0.8, 0.9, 0.1, 0.1])
    weaker = make_profile("bbbb", leads=[0.1, 0.1, 0.1, 0.4])
    assert choose_distinguishing_columns([strong, weaker]) == [1, 3, 0]


def test_a_column_in_which_all_modes_agree_is_passed_over():
    profiles = [make_profile(values, leads=[0.4, 0.3]) for values in ("ab", "ac")]
    assert choose_distinguishing_columns(profiles) == [1]


def test_weak_clusters_still_get_their_best_columns():
    profiles = [make_profile(values, leads=[0.01, 0.15, 0.1]) for values in ("aaa", "bbb")]
    assert choose_distinguishing_columns(profiles) == [1, 2]
