import gc
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from forecast_core import InputError, Settings, cache, forecast

MEGABYTE = 125_000  # floats


@pytest.fixture(autouse=True)
def bound(monkeypatch):
    def set_megabytes(megabytes):
        monkeypatch.setenv(cache.BOUND_VARIABLE, str(megabytes))
        cache.clear()

    set_megabytes(10)
    yield set_megabytes
    cache.clear()


@cache.cached
def block(name, megabytes=1):
    return np.zeros(megabytes * MEGABYTE)


def test_the_result_used_longest_ago_goes_first():
    first, second = block("first"), block("second")
    for name in range(12):
        block(name)
        assert block("first") is first
    assert block("second") is not second
    assert 8e6 < cache.bytes_held() <= 10e6


def test_a_result_larger_than_the_bound_displaces_nothing():
    small = block("small")
    assert len(block("huge", 11)) == 11 * MEGABYTE
    assert block("small") is small and cache.bytes_held() < 2e6


def test_a_shared_array_is_counted_once_and_outlasts_what_holds_it():
    pair = cache.cached(lambda: (block("shared", 4), block("shared", 4)[10:]))
    held = pair()
    assert cache.bytes_held() == pytest.approx(4e6, rel=0.01)
    for name in range(12):
        block(name)
        assert pair() is held
    assert block("shared", 4) is held[0]


def test_a_protected_result_outlasts_quick_ones():
    slow = cache.cached(lambda: np.zeros(MEGABYTE), protected=True)
    waited_for = slow()
    for name in range(30):
        block(name)
    assert slow() is waited_for


def test_forgetting_one_function_keeps_the_others():
    other = cache.cached(lambda: np.zeros(3))
    kept, dropped = other(), block("dropped")
    cache.forget(block)
    assert other() is kept and block("dropped") is not dropped


def test_memory_stays_near_the_bound_through_many_forecasts(simulated, bound):
    bound(30)
    tracemalloc.start()
    for year in range(2015, 2021):
        assert len(forecast(simulated, Settings(method="best", year=year)).table)
    gc.collect()
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert 10e6 < held < 36e6


def test_threads_agree_while_entries_come_and_go(simulated, bound):
    bound(2)
    years = [2015, 2016, 2017, 2018] * 6
    with ThreadPoolExecutor(6) as pool:
        totals = list(pool.map(lambda year: forecast(simulated, Settings(year=year)).total, years))
    assert totals == totals[:4] * 6 and cache.bytes_held() <= 2e6


def test_one_objects_slow_attribute_does_not_block_anothers():
    started, finish = threading.Event(), threading.Event()

    class Stock:
        def __init__(self, slow):
            self.slow = slow

        @cache.cached_attribute
        def fit(self):
            if self.slow:
                started.set()
                return finish.wait(30)
            return "quick"

    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(lambda: Stock(slow=True).fit)
        started.wait(30)
        assert Stock(slow=False).fit == "quick"
        finish.set()
        assert waiting.result() is True


@pytest.mark.parametrize("text", ["lots", "0", "nan"])
def test_a_bound_that_is_no_size_is_named(bound, text):
    bound(text)
    with pytest.raises(InputError, match="RUNCAST_CACHE_MB"):
        block("any")
