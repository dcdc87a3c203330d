import re

from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from forecast_core import Settings, forecast
from forecast_core.formatting import fish
from tests.browser.driver import ROOT, go_to, press, running, settle

PAGES = sorted(path.stem for path in (ROOT / "pages").glob("[a-z]*.py"))


def expect_page(page, name):
    expect(page).to_have_url(re.compile(rf"/{name}\?"))
    expect(page.locator(".rc-headline").first).to_be_visible()
    settle(page)
    expect(page.get_by_role("combobox", name="Data set" if name != "briefing" else "Method")).to_be_attached()
    # The Reports page shows the reports' real figures, whichever data set is open.
    banners = int(name != "reports")
    expect(page.get_by_text("Simulated data: these rivers")).to_have_count(banners)
    expect(page.get_by_role("button", name="Download the real Bristol Bay data")).to_have_count(banners)
    expect(page.get_by_text("Page not found")).to_have_count(0)


def test_a_link_to_a_page_opens_as_the_first_request_to_a_new_server(page, home):
    with running(home) as server:
        page.goto(f"{server.url}/rivers")
        expect_page(page, "rivers")


def test_every_page_opens_at_its_address(page, url):
    page.goto(f"{url}/forecast")
    expect_page(page, "forecast")
    for name in sorted(set(PAGES) - {"forecast"}, reverse=True):
        go_to(page, {"state_space": "State-space"}.get(name, name.replace("_", " ").capitalize()))
        expect_page(page, name)


def test_toggles_change_the_total_on_the_real_data_and_survive_a_change_of_page(page, real_url, bay):
    def expect_total(**settings):
        expect(page.locator(".rc-headline")).to_contain_text(
            fish(forecast(bay, Settings(method="ensemble", **settings)).total)
        )

    page.goto(real_url)
    expect_total()
    press(page, "Window", "Recent")
    expect_total(window="recent")
    press(page, "Correction", "Linear")
    expect_total(window="recent", correction="linear")
    for title, words in (
        ("Rivers", "Egegik"),
        ("Hindcasts", "missed by"),
        ("Productivity", "per spawner"),
    ):
        go_to(page, title)
        expect(page.locator(".rc-headline")).to_contain_text(words)
        settle(page)
        expect(page.locator(".js-plotly-plot").first).to_contain_text("Recent window, Linear correction")
    go_to(page, "Forecast")
    expect_total(window="recent", correction="linear")
    expect(page).to_have_url(re.compile("correction=linear"))
    page.reload()
    expect_total(window="recent", correction="linear")


def test_a_garbled_link_opens_with_defaults_and_a_note(page, url, simulated):
    page.goto(f"{url}/?window=widest&year=2099&method=magic&data=gone&correction=none")
    expect(page.locator(".rc-headline")).to_contain_text(fish(forecast(simulated, Settings(correction="none")).total))
    expect(page.get_by_text("cannot be used here")).to_be_visible()


def test_a_failed_download_says_so(page, url):
    page.goto(url)
    page.get_by_role("button", name="Download the real Bristol Bay data").click()
    expect(page.get_by_text("Nothing was changed")).to_be_visible()
    expect(page.locator(".rc-headline")).to_contain_text("run is forecast")


def test_the_controls_show_a_choice_that_was_made_elsewhere(page, url):
    def shows(method, window):
        expect(page.locator(".js-plotly-plot").first).to_contain_text(f"{method} method, {window} window")
        settle(page)
        expect(page.get_by_role("combobox", name="Method")).to_have_value(method)
        expect(page.get_by_role("radiogroup", name="Window").get_by_role("radio", checked=True)).to_have_text(window)

    page.goto(url)
    shows("Ensemble", "All")
    press(page, "Window", "Recent")
    shows("Ensemble", "Recent")
    for title in ("Briefing", "Forecast"):  # the same controls, in another place
        go_to(page, title)
        expect(page.get_by_role("button", name="Next")).to_have_count(int(title == "Briefing"))
        shows("Ensemble", "Recent")
    page.get_by_role("button", name="Use ADF&G 1991").click()
    shows("ADF&G 1991", "Mixed")
    press(page, "Window", "Recent")
    shows("ADF&G 1991", "Recent")


def test_a_chart_is_lettered_like_the_page_in_either_theme(page, url):
    seen = set()
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        page.goto(url)
        settle(page)
        seen.add(ink := page.locator(".rc-headline").evaluate("text => getComputedStyle(text).color"))
        for text in (".gtitle", ".ytick text", ".legendtext"):
            expect(page.locator(f".js-plotly-plot {text}").first).to_have_css("fill", ink)
        expect(page.locator(".js-plotly-plot .main-svg").first).to_have_css("background-color", "rgba(0, 0, 0, 0)")
    assert len(seen) == 2


def test_a_number_dims_while_a_slow_answer_is_awaited(page, url):
    held, sockets = [], []

    def relay(message):
        if slow and (held or ForwardMsg.FromString(message).HasField("delta")):
            held.append(message)
        else:
            sockets[-1].send(message)

    def connect(socket):
        sockets.append(socket)
        socket.connect_to_server().on_message(relay)

    slow = False
    page.route_web_socket(re.compile("stream"), connect)
    page.goto(url)
    settle(page)
    headline = page.get_by_test_id("stElementContainer").filter(has=page.locator(".rc-headline"))
    expect(headline).to_have_css("opacity", "1")
    slow = True
    press(page, "Window", "Recent")
    expect(headline).to_have_css("opacity", "0.33")
    while held:
        sockets[-1].send(held[0])
        del held[0]
    slow = False
    expect(page.locator(".js-plotly-plot").first).to_contain_text("Recent window")
    expect(headline).to_have_css("opacity", "1")


def test_the_phone_menu_is_one_list_to_a_screen_reader(page, url):
    page.goto(url)
    settle(page)
    press(page, "Window", "Recent")
    expect(page.locator(".js-plotly-plot").first).to_contain_text("Recent window")
    page.set_viewport_size({"width": 390, "height": 844})
    items = page.get_by_test_id("stSidebarNavItems").get_by_role("listitem", include_hidden=True)
    expect(items.filter(has_text="Models")).to_have_text([re.compile("^For analysts")])
