"""How long a phone waits for a page on a boat's link: 1 Mbit a second, with 600 ms of delay.

    python -m benchmarks.slow_link URL...

A URL is that of a dashboard or a bulletin. Chromium reaches it through a relay that holds back every byte, so TLS and
the WebSocket are slowed too, which the browser's own throttling does not do.
"""

import asyncio
import sys
import threading
from urllib.parse import urlsplit

from playwright.sync_api import Page, sync_playwright

from tests.browser import driver

BYTES_A_SECOND, ROUND_TRIP_SECONDS = 1e6 / 8, 0.6
PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True}
SIGHTS = {"first number": ".rc-headline", "first chart": ".js-plotly-plot .main-svg, figure svg, figure img"}
WHEN_DRAWN = "selector => document.querySelector(selector)?.checkVisibility() && performance.now()"


class Direction:
    """One direction of the link, which all connections share."""

    def __init__(self) -> None:
        self.free_at, self.bytes = 0.0, 0

    async def carry(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        loop = asyncio.get_running_loop()
        try:
            while chunk := await reader.read(4096):
                self.bytes += len(chunk)
                self.free_at = sent = max(self.free_at, loop.time()) + len(chunk) / BYTES_A_SECOND
                loop.call_at(
                    sent + ROUND_TRIP_SECONDS / 2, lambda chunk=chunk: writer.is_closing() or writer.write(chunk)
                )
                await asyncio.sleep(sent - loop.time() - 0.02)  # a little ahead, so that the link is never idle
        except ConnectionError:
            pass
        loop.call_at(max(self.free_at, loop.time()) + ROUND_TRIP_SECONDS, writer.close)


def relay(host: str, port: int) -> tuple[int, Direction]:
    """Start a slow relay to this address. Gives its port on loopback, and its direction towards the browser."""
    loop, down, up = asyncio.new_event_loop(), Direction(), Direction()

    async def connect(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        await asyncio.sleep(ROUND_TRIP_SECONDS)  # TCP's handshake
        far_reader, far_writer = await asyncio.open_connection(host, port)
        await asyncio.gather(up.carry(reader, far_writer), down.carry(far_reader, writer))

    server = loop.run_until_complete(asyncio.start_server(connect, "127.0.0.1", 0))
    threading.Thread(target=loop.run_forever, daemon=True).start()
    return server.sockets[0].getsockname()[1], down


def visit(page: Page, url: str, link: Direction) -> str:
    page.goto("about:blank")
    before, waits = link.bytes, []
    page.goto(url, wait_until="commit")
    for sight, selector in SIGHTS.items():
        milliseconds = page.wait_for_function(WHEN_DRAWN, arg=selector, timeout=300_000).json_value()
        waits.append(f"{sight} {milliseconds / 1000:.1f} s")
    return f"{', '.join(waits)}, {(link.bytes - before) / 1e3:,.0f} kB"


def main() -> None:
    for url in sys.argv[1:] or sys.exit(__doc__):
        parts = urlsplit(url)
        port, link = relay(parts.hostname, parts.port or (443 if parts.scheme == "https" else 80))
        with sync_playwright() as playwright:
            rules = f"MAP {parts.hostname} 127.0.0.1:{port}, MAP * ~NOTFOUND"
            browser = driver.launch(playwright, f"--host-resolver-rules={rules}")
            page = browser.new_context(**PHONE).new_page()
            for which in ("first", "second"):
                print(f"{url}, {which} visit: {visit(page, url, link)}", flush=True)
            browser.close()


if __name__ == "__main__":
    main()
