"""A seeded few of the random damaged tables."""

from tests.reading import damaged_days
from tests.reading.damaged_tables import SOUND, outcome


def test_each_gives_the_truth_or_a_message_and_most_give_the_truth():
    outcomes = {seed: outcome(seed) for seed in [*range(80), 479, 1758]}
    assert {seed: each for seed, each in outcomes.items() if each not in SOUND} == {}
    assert list(outcomes.values()).count("true") >= 64


def test_so_do_daily_counts():
    outcomes = {seed: damaged_days.outcome(seed) for seed in range(40)}
    assert {seed: outcome for seed, outcome in outcomes.items() if outcome not in SOUND} == {}
    assert list(outcomes.values()).count("true") >= 30
