"""A visitor with no browser. It speaks Streamlit's WebSocket protocol, so the server does a page's whole work."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect


class Visitor:
    def __init__(self, socket: ClientConnection) -> None:
        self.socket = socket

    def ask(self, query: str = "") -> None:
        """Ask for the Forecast page with this query in its address."""
        message = BackMsg()
        message.rerun_script.query_string = query
        self.socket.send(message.SerializeToString())

    def headline(self) -> str:
        """Wait for the page, check that it has a chart and no fault, and return the HTML that holds its headline."""
        elements = []
        while True:
            message = ForwardMsg.FromString(self.socket.recv(timeout=600, decode=False))
            if message.HasField("delta"):
                elements.append(message.delta.new_element)
            elif message.HasField("script_finished") and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                break
        assert not any(element.HasField("exception") or "a fault" in element.alert.body for element in elements)
        assert any(element.HasField("plotly_chart") for element in elements)
        return next(element.html.body for element in elements if 'class="rc-headline' in element.html.body)


@contextmanager
def visiting(url: str) -> Iterator[Visitor]:
    address = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
    with connect(address, origin=url, proxy=None, max_size=None, max_queue=None, ping_interval=None) as socket:
        yield Visitor(socket)


def processor_seconds(pid: int) -> float:
    """A process's user and system time so far, on Linux."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def resident_gigabytes(pid: int) -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e9


def peak_gigabytes(pid: int) -> float:
    """The most memory that a process has held."""
    return int(Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e9
