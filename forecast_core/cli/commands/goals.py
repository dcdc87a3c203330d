"""The `goals` command."""

import json
from contextlib import suppress
from dataclasses import replace
from math import isnan
from pathlib import Path
from typing import Annotated

import typer

from forecast_core.cli import options
from forecast_core.cli.notices import print_update_offer
from forecast_core.cli.output import Destination
from forecast_core.data.dataset import Dataset
from forecast_core.data.typed_numbers import parse_fish
from forecast_core.display.blocks import Block, ChartBlock, for_paper
from forecast_core.display.stamp import stamp
from forecast_core.display.table import Table
from forecast_core.engine import pipeline
from forecast_core.errors import InputError
from forecast_core.export import text
from forecast_core.formatting import listed
from forecast_core.models.methods import ensemble
from forecast_core.reading.questions import RETURN_AGE, NeedsAnswer
from forecast_core.settings import Proposal, Settings, changed
from forecast_core.storage.csv_text import as_csv
from forecast_core.topics import yields
from forecast_core.topics.yields import numbers, sentences
from forecast_core.topics.yields.numbers import Review
from forecast_core.version import __version__

_ANY_AGE = "5"
_PROPOSAL = "'STOCK=LOWER:UPPER'"


@options.with_reader_flags
def goals(
    answers: options.Answers,
    data: options.Data,
    first: Annotated[int | None, typer.Option("--from", help="The first brood year to fit.")] = None,
    last: Annotated[int | None, typer.Option("--to", help="The last brood year to fit.")] = None,
    proposed: Annotated[
        list[str] | None, typer.Option("--propose", metavar=_PROPOSAL, help="A goal to compare with today's.")
    ] = None,
    assignments: options.Set = None,
    style: options.Style = None,
    output: Annotated[
        Path | None, typer.Option(help="Write to this file: csv, json, text or, for the goal review, docx.")
    ] = None,
) -> None:
    """Estimate the escapement that yields most, and simulate a proposed goal."""
    choices = options.chosen(assignments, broods_from=first, broods_to=last)
    options.asks_for_years(choices.get("broods_from"), choices.get("broods_to"), {})
    if (destination := Destination(style, output)).is_document and destination.form != "docx":
        raise InputError(f"A .{destination.form} file holds a whole forecast. The goal review is a .docx file.")
    dataset, _, settings = _load(data, answers, choices, needs_ages=bool(proposed or choices.get("proposal")))
    print_update_offer(data)
    if not (names := list(numbers.reviews(dataset, settings))):
        raise InputError(f"{dataset.name}: {sentences.NO_ESCAPEMENTS}")
    proposals = _checked([*settings.proposal, *(_proposal(typed) for typed in proposed or ())], names)
    reviewed = _reviewed(dataset, replace(settings, year=None, proposal=proposals), destination.is_document)
    if not any(review.has_finding for review in reviewed):
        raise InputError(" ".join(sentences.headline(review) for review in reviewed[:3]))

    remarks = sentences.remarks(reviewed)
    if not destination.is_text:
        options.print_messages(remarks)
    if destination.is_document:
        from forecast_core.export import goal_review  # Word and Matplotlib are slow to import

        with_proposals = tuple(review for review in reviewed if review.proposal)
        destination.put(goal_review.write(reviewed, with_proposals or reviewed))
    elif destination.form == "csv":
        destination.put(as_csv(numbers.rows(reviewed), for_spreadsheet=output is not None))
    elif destination.form == "json":
        destination.put(_as_json(reviewed, remarks))
    else:
        destination.put(_as_text(reviewed))


def _load(data: list[str], answers: options.Answers, choices: options.Choices, needs_ages: bool) -> options.Loaded:
    """A brood table of total recruits needs no age at return, unless its future is to be simulated."""
    try:
        return options.load_data(data, answers, choices, ensemble.METHOD.name)
    except NeedsAnswer as doubt:
        if needs_ages or RETURN_AGE.key in answers or [asked.key for asked in doubt.questions] != [RETURN_AGE.key]:
            raise
    options.print_messages([f"The recruits have no ages. No estimate here depends on them, so {_ANY_AGE} stands in."])
    return options.load_data(data, answers | {RETURN_AGE.key: _ANY_AGE}, choices, ensemble.METHOD.name)


def _proposal(typed: str) -> Proposal:
    stock, equals, goal = typed.rpartition("=")
    if not equals or goal.count(":") != 1 or not goal.strip(": "):
        raise InputError(f"--propose takes {_PROPOSAL}, such as 'Wood=700000:3M', and not '{typed[:60]}'.")
    lower, upper = (parse_fish(end, f"--propose {stock[:60]}") for end in goal.split(":"))
    if lower is not None and upper is not None and lower > upper:
        raise InputError(f"--propose {stock[:60]}: The lower goal cannot be above the upper goal.")
    return Proposal(stock.strip(), lower, upper)


def _checked(proposals: list[Proposal], names: list[str]) -> tuple[Proposal, ...]:
    """With each stock spelled as in the data."""
    spelling, found = {name.casefold(): name for name in names} | {name: name for name in names}, {}
    for proposal in proposals:
        if not (name := spelling.get(proposal.stock) or spelling.get(proposal.stock.casefold())):
            raise InputError(f"There is no stock '{proposal.stock[:60]}' with escapements. There are: {listed(names)}.")
        if name in found:
            raise InputError(f"{name} is given two proposals. Give one at a time.")
        found[name] = proposal._replace(stock=name)
    return tuple(found.values())


def _reviewed(dataset: Dataset, settings: Settings, for_word: bool) -> tuple[Review, ...]:
    """The run is forecast only for the Word review, a proposal, or a rule that has no issued forecast to read."""
    found = numbers.reviews(dataset, settings)
    if for_word or settings.what_if or any(review.proposal or isnan(review.added_by_rule) for review in found.values()):
        with suppress(InputError):  # the data may allow no forecast
            found = numbers.reviews(pipeline.forecast(dataset, settings), settings)
    return tuple(found.values())


def _as_json(reviewed: tuple[Review, ...], remarks: list[str]) -> str:
    dataset, settings, rows = reviewed[0].dataset, reviewed[0].settings, numbers.rows(reviewed)
    document = {
        "runcast": __version__,
        "data": dataset.name,
        "simulated": dataset.simulated,
        "settings": {"mean_correction": settings.mean_correction} | changed(settings),
        "notes": remarks,
        "rows": rows.astype(object).where(rows.notna(), None).to_dict("records"),
    }
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def _as_text(reviewed: tuple[Review, ...]) -> str:
    blocks: list[Block] = [*yields.every_stock(reviewed)]
    for review in reviewed:
        blocks += [*yields.opening(review), *yields.basis(review), *yields.parameters(review), *yields.long_run(review)]
    pieces = (
        text.as_text(block) if isinstance(block, Table) else f"{block.text}\n"
        for block in for_paper(blocks)
        if not isinstance(block, ChartBlock)
    )
    return "\n".join([f"{stamp(reviewed[0].dataset)}\n", *pieces])
