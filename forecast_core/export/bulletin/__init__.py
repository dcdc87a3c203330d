"""The bulletin: a small static site of the latest issued forecast, the season under way, and then the review."""

import io
import zipfile

from forecast_core.export.bulletin import data_files, page
from forecast_core.export.bulletin.edition import Edition

MOST_BYTES = 200_000  # of the whole site


def files(edition: Edition) -> dict[str, bytes]:
    """By name, in the order in which they are put in place."""
    site = {data_files.CSV: data_files.forecast_csv(edition.issue), data_files.JSON: data_files.forecast_json(edition)}
    # With hundreds of stocks the data files alone can pass the limit, and a reader of the page does not fetch them.
    room = max(MOST_BYTES - sum(map(len, site.values())), MOST_BYTES // 2)
    return site | {page.NAME: page.write(edition, room)}


def zipped(edition: Edition) -> bytes:
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in files(edition).items():
            entry = zipfile.ZipInfo(name, edition.updated.timetuple()[:6])
            entry.external_attr = 0o100644 << 16  # a web server must be able to read it
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
