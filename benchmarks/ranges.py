"""How every quick method's ranges and odds have held on Bristol Bay: the table in docs/ranges.md."""

from forecast_core import Settings, forecast, load
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.models.methods import METHODS
from forecast_core.topics.goals.numbers import record
from forecast_core.topics.hindcasts.calibration import LEVELS, Tally, range_tally, tail_tallies
from forecast_core.topics.hindcasts.numbers import range_scores

FIRST_YEAR = 1995
HEADINGS = (
    "Method | Rivers inside the 50%, 80% and 95% ranges | Below and above the 80% range | Interval score, millions"
    " | Bay inside its 80% range | Below the goal in 2005-25: expected, seen | Above it"
)


def percents(*tallies: Tally) -> str:
    return ", ".join(f"{100 * each.happened / each.cases:.0f}%" for each in tallies)


def main() -> None:
    bay = load("bristol-bay")
    print(f"| {HEADINGS} |\n|---|{'--:|' * HEADINGS.count('|')}")
    for name in (name for name, method in METHODS.items() if not method.slow):
        result = forecast(bay, Settings(method=name))
        years = range(FIRST_YEAR, result.year)
        total = range_tally(result, TOTAL_RUN, years, 0.8)
        cases = record(result, TOTAL_RUN, range(2005, 2026))
        cells = (
            f"`{name}`",
            percents(*(range_tally(result, None, years, level) for level in LEVELS)),
            percents(*tail_tallies(result, None, years)),
            f"{range_scores({name: result}, None, years)[name].interval_score / 1e6:.2f}",
            f"{total.happened} of {total.cases}",
            *(f"{cases[end].sum():.1f}, {cases[f'ended_{end}'].sum()}" for end in ("below", "above")),
        )
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
