"""Start the dashboard."""

import ctypes
import ipaddress
import json
import os
import socket
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress

from forecast_core.errors import InputError
from forecast_core.paths import bundled

DATA_VARIABLE = "RUNCAST_DATA"  # the data named on the command line, one to a line
ANSWERS_VARIABLE = "RUNCAST_ANSWERS"  # the reader's flags, as JSON
_M_ARENA_MAX = -8  # from glibc's malloc.h


def serve(data: Sequence[str], port: int | None, host: str, answers: Mapping[str, str]) -> None:
    if port:
        _check_free(host, port)
    _use_one_memory_arena()
    from streamlit import net_util
    from streamlit.web import cli

    # On a public address Streamlit would ask a web service for this machine's own, unbidden.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]

    os.environ[DATA_VARIABLE] = "\n".join(os.path.abspath(name) if os.path.isfile(name) else name for name in data)
    os.environ[ANSWERS_VARIABLE] = json.dumps(dict(answers))
    # Given here as well as in config.toml, since a flag also outranks the user's own Streamlit settings.
    flags = {"server.address": host, "server.showEmailPrompt": "false", "browser.gatherUsageStats": "false"}
    flags |= {"server.port": str(port)} if port else {}
    sys.argv = [
        "streamlit",
        "run",
        str(bundled("app.py")),
        *(f"--{name}={value}" for name, value in flags.items()),
    ]
    cli.main(prog_name="streamlit")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def served_data() -> list[str]:
    return os.environ.get(DATA_VARIABLE, "").splitlines()


def served_answers() -> dict[str, str]:
    return dict(json.loads(os.environ.get(ANSWERS_VARIABLE, "{}")))


def _check_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise InputError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None


def _use_one_memory_arena() -> None:
    """On Linux, every page's thread would otherwise keep freed memory of its own, and the server would keep growing."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
