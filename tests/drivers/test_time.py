import logging
import sys
import threading
import time
import types
from concurrent.futures import ThreadPoolExecutor

import _pytest.timing
import pytest

from ledtwin import CAT3649Board, ms, s, us


def idle(**options):
    return CAT3649Board(analog=False, **options)


@pytest.fixture
def load(monkeypatch):
    def load(source):
        module = types.ModuleType("their_driver")
        monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(source, vars(module))
        return module

    return load


@pytest.mark.parametrize(
    "source",
    [
        "import time\ndef nap(): time.sleep(0.25)",
        "from time import sleep\ndef nap(): sleep(0.25)",
        "from time import sleep as delay\ndef nap(): delay(0.25)",
        "def nap():\n from time import sleep\n sleep(0.25)",
        "import time\ndef nap(): time.sleep_ms(249); time.sleep_us(1000)",
    ],
)
def test_a_driver_imported_before(load, source):
    driver, board = load(source), idle()
    before = dict(vars(driver))
    with board.simulated_time():
        driver.nap()
    assert (board.now, vars(driver)) == (250 * ms, before)


def test_a_driver_imported_within_follows_the_next_board_and_then_real_time(load):
    first, second = idle(), idle()
    with first.simulated_time():
        driver = load(
            "from utime import sleep_ms, sleep, ticks_ms\n"
            "class Led:\n delay = sleep\n def nap(self): sleep_ms(1); self.delay(0.001); ticks_ms()"
        )
    with second.simulated_time():
        driver.Led().nap()
    driver.Led().nap()
    assert (first.now, second.now) == (0, 2 * ms + 1 * us)


def test_everything_is_put_back_even_after_an_error():
    before = dict(vars(time))
    with pytest.raises(ValueError, match="non-negative"), idle().simulated_time():
        time.sleep(-1)
    assert vars(time) == before
    assert "utime" not in sys.modules


@pytest.mark.parametrize("span", [0.002, 2])
@pytest.mark.parametrize("name", ["monotonic", "perf_counter", "time"])
def test_a_loop_that_polls_a_clock_ends_within_a_thousandth(name, span):
    board = idle()
    with board.simulated_time():
        clock = getattr(time, name)
        deadline = clock() + span
        while clock() < deadline:
            pass
        assert getattr(time, f"{name}_ns")() / s == pytest.approx(clock(), abs=span / 500)
    assert span * s <= board.now <= span * s * 1.003 + 5 * us


def test_ticks_wrap_as_in_micropython():
    board = idle()
    with board.simulated_time():
        time.sleep_ms(-1)
        time.sleep(1073)
        start = time.ticks_us()
        time.sleep(1)
        end = time.ticks_us()
        assert end < start
        assert (time.ticks_diff(end, start), time.ticks_diff(start, end)) == (1_000_001, -1_000_001)
        assert time.ticks_add(start, 1_000_001) == end
        assert time.ticks_ms() == 1_074_000


def test_pytest_and_the_standard_library_keep_real_time():
    board = idle()
    with board.simulated_time():
        _pytest.timing.sleep(0.001)
        logging.makeLogRecord({})
        threading.Event().wait(0.001)
    assert board.now == 0


def test_a_progress_callback_keeps_real_time():
    readings = []
    board, start = idle(progress=lambda _: readings.append(time.monotonic())), time.monotonic()
    with board.simulated_time():
        time.sleep(1)
    assert board.now == 1 * s
    assert start <= min(readings) <= max(readings) <= time.monotonic()


def test_another_thread_keeps_real_time_or_has_its_own_board():
    ours, theirs, real = idle(), idle(), time.sleep

    def their_test():
        time.sleep(0.001)
        with theirs.simulated_time():
            time.sleep(2)

    with ours.simulated_time(), ThreadPoolExecutor() as pool:
        pool.submit(their_test).result()
        time.sleep(1)
    assert (ours.now, theirs.now, time.sleep) == (1 * s, 2 * s, real)


def test_a_closed_board_has_no_time_to_give():
    board, start = idle(), time.monotonic()
    with board.simulated_time():
        board.close()
        assert time.monotonic() >= start


def test_blocks_nest():
    outer, inner = idle(), idle()
    with outer.simulated_time():
        with inner.simulated_time():
            time.sleep(2)
        time.sleep(1)
    assert (outer.now, inner.now) == (1 * s, 2 * s)
