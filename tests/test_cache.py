import gc
import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from forecast_core import InputError, Settings, cache, forecast, progress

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
    assert 6e6 < cache.bytes_held() <= 10e6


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


def test_a_protected_result_is_still_found_through_the_stage_before_it():
    class Inputs:
        pass

    inputs = cache.cached(Inputs)
    slow = cache.cached(lambda inputs: np.zeros(MEGABYTE), protected=True)
    waited_for = slow(inputs())
    for name in range(30):
        block(name)
    assert slow(inputs()) is waited_for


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


class Held:
    """Work whose first call lasts until `finish` is set, and then raises `failure` if there is one."""

    def __init__(self, failure=None, slow=False, megabytes=0):
        self.failure, self.slow, self.megabytes = failure, slow, megabytes
        self.calls, self.started, self.finish = 0, threading.Event(), threading.Event()
        self.result = cache.cached(self.work)

    def work(self):
        self.calls += 1
        if self.slow:
            progress.report(0.5, "a slow fit")
        if self.calls == 1:
            self.started.set()
            assert self.finish.wait(30)
            if self.failure:
                raise self.failure
        return np.zeros(self.megabytes * MEGABYTE)

    @cache.cached_attribute
    def attribute(self):
        return self.work()

    def asked_by_five(self, ask):
        """Five threads' futures. The last four ask while the first is computing."""
        with ThreadPoolExecutor(5) as pool:
            futures = [pool.submit(ask)]
            assert self.started.wait(30)
            futures += [pool.submit(ask) for _ in range(4)]
            time.sleep(0.05)
            self.finish.set()
        return futures


@pytest.mark.parametrize("case", ["function", "attribute", "nested", "too large to keep"])
def test_a_result_is_computed_once_while_others_wait(case):
    held = Held(megabytes=11 if case == "too large to keep" else 0)
    outer = cache.cached(lambda thread: held.result())
    ask = {"attribute": lambda: held.attribute, "nested": lambda: outer(threading.get_ident())}.get(case, held.result)
    results = [future.result() for future in held.asked_by_five(ask)]
    assert held.calls == 1 and all(result is results[0] for result in results)


class Rerun(BaseException):
    """Streamlit stops a page with an exception that is no `Exception`."""


@pytest.mark.parametrize("failure", [InputError("bad"), progress.NotPrepared("refused"), Rerun()], ids=repr)
def test_a_failure_stays_with_its_thread_and_a_waiting_one_takes_over(failure):
    held = Held(failure)
    first, *others = held.asked_by_five(held.result)
    assert first.exception() is failure
    assert held.calls == 2 and all(future.result() is held.result() for future in others)


def test_a_visitor_who_refuses_slow_work_does_not_wait_for_anothers_but_one_who_asked_sees_its_progress():
    held, heard = Held(slow=True), threading.Event()
    outer = cache.cached(lambda: held.result())

    def ask_with_a_progress_bar():
        with progress.reporting(lambda done, text: heard.set()):
            return outer()

    with ThreadPoolExecutor(2) as pool:
        computing = pool.submit(held.result)
        assert held.started.wait(30)
        waiting = pool.submit(ask_with_a_progress_bar)
        assert heard.wait(30)
        for ask in (held.result, outer):
            with progress.reporting(progress.refuse), pytest.raises(progress.NotPrepared, match="a slow fit"):
                ask()
        held.finish.set()
    assert held.calls == 1 and waiting.result() is computing.result()


def test_a_result_that_needs_itself_is_an_error_and_no_endless_wait():
    circular = cache.cached(lambda: circular())
    with pytest.raises(RecursionError):
        circular()


@pytest.mark.parametrize("text", ["lots", "0", "nan"])
def test_a_bound_that_is_no_size_is_named(bound, text):
    bound(text)
    with pytest.raises(InputError, match="RUNCAST_CACHE_MB"):
        block("any")
