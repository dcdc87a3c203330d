"""An address names the river, as a click on the map does, and a menu with one choice is not drawn."""

from streamlit.testing.v1 import AppTest


def script(names, asked):
    import streamlit as st

    from pages.state import address
    from pages.widgets import river_choice

    address.put("river", asked)
    st.text(river_choice.river(names, 2027))


def chosen(names, asked):
    app = AppTest.from_function(script, args=(names, asked), default_timeout=60).run()
    return app.text[0].value, len(app.selectbox), [each.value for each in app.info]


def test_the_address_names_the_river():
    assert chosen(["Wood", "Togiak"], "Togiak") == ("Togiak", 1, [])
    assert chosen(["Wood"], None) == ("Wood", 0, [])


def test_a_river_with_no_forecast_is_not_silently_swapped():
    river, _, (message,) = chosen(["Wood", "Togiak"], "Snake")
    assert river == "Wood" and "no 2027 forecast for Snake" in message
