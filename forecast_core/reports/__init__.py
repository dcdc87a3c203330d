"""The five published forecasts, recomputed from their printed figures by the code that makes every forecast."""

from forecast_core.reports import bristol_bay, chignik, egegik, egegik_checks, kenai, pink
from forecast_core.reports.base import Report

REPORTS: dict[str, Report] = {
    "bristol-bay": bristol_bay.REPORT,
    "egegik": Report(
        "Brannian, Mathisen & McCaughran (1982)",
        egegik.WORKSHEET,
        "The report prints no escapements, and no early counts of jacks. Its spawner-recruit estimates, and its "
        "sibling estimates of ages 1.2 and 2.2, are therefore taken as printed.",
        egegik_checks.checks,
        egegik.TOOLS,
    ),
    "chignik": chignik.REPORT,
    "southeast-pink": pink.REPORT,
    "kenai": kenai.REPORT,
}
