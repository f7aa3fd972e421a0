"""The console without its page."""

import inspect
import itertools
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from types import SimpleNamespace

import pytest

from basin.campaign.locks import Playing, campaign_held
from basin.campaign.log import read_log
from basin.console.asking import Answer, Asking
from basin.console.board import Board
from basin.console.seat import FRESH_S, Seat
from basin.console.station import Station
from basin.control.people import Desk
from basin.control.states import State
from basin.instruments.keysight_33500b import Keysight33500B
from basin.parallel import workers
from survival import InputError
from wavegen import WavemakerError


def until(found):
    give_up_s = time.monotonic() + 60
    while not (value := found()):
        assert time.monotonic() < give_up_s
        time.sleep(0.005)
    return value


@pytest.fixture
def alarms():
    return []


@pytest.fixture
def station(small, alarms):
    with closing(Board(SimpleNamespace(say=lambda _: None, alarm=alarms.append))) as board:
        station = Station(small, board)
        station.hurried = True
        yield station
        station.close(at_once=True)
        until(lambda: not station.job)


@pytest.fixture
def seat(station):
    return Seat(station, in_control=True)


def asked_to_go(station, seat):
    """Every question up to that one."""
    seat.calibrate()
    asked = []
    while True:
        asked.append(until(lambda: (question := station.job.operator.question) not in asked and question))
        if Answer.GO in asked[-1].choices:
            return asked
        seat.answer(asked[-1], Answer.DONE, seen_s=time.monotonic())


def test_a_witness_is_refused_every_action(station):
    witness = Seat(station, in_control=False)
    actions = [getattr(witness, name) for name in vars(Seat) if not name.startswith("_")]
    assert len(actions) > 10
    for action in actions:
        with pytest.raises(InputError, match="read-only"):
            action(**dict.fromkeys(inspect.signature(action).parameters, "x"))
    assert (station.job, station.ended, station.witness) == (None, None, "")


def test_only_a_fresh_answer_to_the_question_that_is_being_asked_starts_the_flap(station, seat, small):
    *_, earlier, go = asked_to_go(station, seat)
    with pytest.raises(InputError, match="one thing at a time"):
        Seat(station, in_control=True).run(most=1)
    for question, answer, age_s in ((earlier, Answer.GO, 0), (go, Answer.DONE, 0), (go, Answer.GO, FRESH_S + 1)):
        with pytest.raises(InputError, match=r"no longer|came late"):
            seat.answer(question, answer, seen_s=time.monotonic() - age_s)
    seat.stop()
    until(lambda: station.ended)

    again = asked_to_go(station, seat)[-1]
    assert again.text == go.text
    with pytest.raises(InputError, match="no longer"):
        seat.answer(go, Answer.GO, seen_s=time.monotonic())
    assert not read_log(small).recordings()


def test_only_the_virtual_tank_can_be_told_to_go_on_without_asking(station, seat):
    assert Answer.GO_ON in asked_to_go(station, seat)[-1].choices
    real = Asking(desk := Desk(), station.board)
    with ThreadPoolExecutor() as aside:
        aside.submit(real.go, "run-001")
        try:
            with pytest.raises(InputError):
                real.answer(until(lambda: real.question), Answer.GO_ON)
        finally:
            desk.stop.set()


def test_the_order_to_press_the_emergency_stop_stands_until_it_is_acknowledged(station, seat, alarms, monkeypatch):
    def fails(_):
        raise WavemakerError("no answer")

    monkeypatch.setattr(Keysight33500B, "stop", fails)
    seat.calibrate()
    assert until(lambda: station.ended).status == 3
    assert until(lambda: alarms) == [station.board.order.text]
    assert alarms[0].startswith("PRESS THE EMERGENCY STOP")
    with pytest.raises(InputError, match="still stands"):
        seat.calibrate()
    seat.acknowledge(station.board.order)
    assert station.board.order is None


def test_a_double_click_on_stop_does_not_give_up_the_last_waves(station, seat, monkeypatch):
    over = []
    station.begin("Runs", lambda campaign, job: until(lambda: over), at_the_tank=True)
    desk = station.job.desk
    desk.show(state=State.RUN_OUT)
    try:
        assert seat.stop() and seat.stop()
        assert (desk.stop.is_set(), desk.at_once.is_set()) == (True, False)
        monkeypatch.setattr("basin.console.station.SECOND_STOP_S", 0)
        seat.stop()
        assert desk.at_once.is_set()
    finally:
        over.append("over")


def test_a_note_is_logged_whatever_is_being_done(station, seat, small):
    seat.note("idle")
    over = []
    station.begin("Report", lambda campaign, job: until(lambda: over))
    seat.note("busy")
    over.append("over")
    until(lambda: station.ended)
    assert [each["text"] for each in read_log(small).events("note")] == ["idle", "busy"]


def test_a_note_waits_for_another_command_and_needs_no_readable_campaign(station, seat, small):
    (small / "campaign.toml").write_text("format = [")
    with campaign_held(small):
        seat.note("kept")
        station.look_out()
        assert station.is_held and not read_log(small).events("note")
    station.look_out()
    (note,) = read_log(small).events("note")
    assert note["text"].startswith("kept (typed at") and not station.is_held


def test_a_flap_that_another_command_leaves_playing_is_stopped_unasked_and_by_stop(station, seat, small, monkeypatch):
    stops = []

    def stop():
        stops.append(len(stops))
        if len(stops) == 1:
            raise WavemakerError("no answer")

    monkeypatch.setattr("basin.control.rig.open_wavemaker", lambda *_: SimpleNamespace(stop=stop))
    with campaign_held(small):
        Playing(small).mark(60)
        station.look_out()
        assert (station.may_play, station.job, seat.stop()) == (True, None, False)
    station.look_out()
    assert until(lambda: station.ended).failed and station.board.order
    seat.acknowledge(station.board.order)
    station.look_out()
    assert (station.may_play, station.job, stops) == (True, None, [0])
    assert seat.stop() and "has been stopped" in until(lambda: station.ended).text
    station.look_out()
    assert (station.may_play, stops) == (False, [0, 1])


def test_the_flap_is_not_started_by_limits_that_have_been_edited_meanwhile(station, seat, small):
    go = asked_to_go(station, seat)[-1]
    with (small / "facility.toml").open("a") as facility:
        facility.write("# edited\n")
    seat.answer(go, Answer.GO, seen_s=time.monotonic())
    assert "facility.toml: edited" in until(lambda: station.ended).text and not read_log(small).recordings()


def test_a_rehearsal_can_be_stopped(station, seat, small, monkeypatch):
    def predict(campaign, pool, display):
        for _ in pool.results((number, int) for number in itertools.count()):
            pass

    monkeypatch.setattr("basin.rehearsal.prediction.predict", predict)
    monkeypatch.setattr("basin.console.seat.workers", partial(workers, jobs=1))
    seat.rehearse()
    assert seat.stop() and until(lambda: station.ended).status == 130


def test_a_file_broken_while_the_console_runs_is_told_and_can_be_mended(station, seat, small):
    whole = (small / "ship.toml").read_bytes()
    (small / "ship.toml").write_text("format = [")
    seat.calibrate()
    assert (until(lambda: station.ended).status, "ship.toml" in station.ended.text) == (2, True)
    (small / "ship.toml").write_bytes(whole)
    seat.plan()
    assert until(lambda: station.ended).status == 0
