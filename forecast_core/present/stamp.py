"""The line under a chart or table that says where its numbers came from."""

from __future__ import annotations

from forecast_core.version import __version__

_SEPARATOR = " · "


class Stamp(str):
    """The data, any details of how the numbers were made, and the version, as one line of text."""

    data: str
    details: tuple[str, ...]
    version = f"Runcast {__version__}"

    def __new__(cls, data: str, *details: str) -> Stamp:
        stamp = super().__new__(cls, _SEPARATOR.join([data, *details, cls.version]))
        stamp.data, stamp.details = data, details
        return stamp

    def __getnewargs__(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.data, *self.details

    @property
    def two_lines(self) -> list[str]:
        """The data and version, and then the details, for a narrow chart."""
        return [_SEPARATOR.join([self.data, self.version]), _SEPARATOR.join(self.details)]
