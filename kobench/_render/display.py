"""What a `Displayed` result looks like."""

from typing import Any

from rich.console import RenderableType

from kobench._benchmark.compare import Comparison
from kobench._formats.folder import Results
from kobench._render import comparisons, markup, phenotypes, screens, shortlists, worlds
from kobench._render.output import Format, View, renderable
from kobench._study.functions import Screen
from kobench._study.phenotypes import PhenotypeScreen
from kobench._study.rank import Ranking

_MOST_ROWS = 50


def for_rich(result: Any) -> RenderableType:
    return renderable(_view(result, Format.TABLE))


def as_records(result: Any) -> list[dict[str, Any]]:
    return _view(result, Format.CSV).records


def as_html(result: Any) -> str:
    sheets = _view(result, Format.MARKDOWN).sheets
    for sheet in (each for each in sheets if len(each.rows) > 2 * _MOST_ROWS):
        sheet.notes.insert(0, f"{len(sheet.rows) - _MOST_ROWS:,} more; .records() has all")
        del sheet.rows[_MOST_ROWS:]
    return "\n".join(map(markup.html, sheets))


def _view(result: Any, form: Format) -> View:
    match result:
        case Results():
            return worlds.overview(result.leaderboards, result.sweeps, form)
        case Comparison():
            return comparisons.comparison(result)
        case Screen():
            return screens.screening(result, 0)
        case PhenotypeScreen():
            return phenotypes.phenotype_screening(result, 0)
        case Ranking():
            return shortlists.ranking(result, form, None)
    return shortlists.prediction(result, form)
