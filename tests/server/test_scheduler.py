"""Who stands aside while a message is on its way."""

import io
from threading import Thread

import pytest

from treegraft_server.scheduler import Scheduler, Urgency
from treegraft_server.wire import bodies, framed


@pytest.fixture
def scheduler(monkeypatch):
    monkeypatch.setattr("treegraft_server.scheduler._BRIEF_PAUSE", 3600)
    monkeypatch.setattr("treegraft_server.scheduler._LONGEST_WAIT", 3600)
    scheduler = Scheduler()
    yield scheduler
    monkeypatch.setattr("treegraft_server.scheduler._BRIEF_PAUSE", 0)
    scheduler.pause_briefly()
    scheduler.wake()
    scheduler.close()


def goes_on(scheduler, urgency, within=30):
    job = Thread(target=scheduler.yield_to_urgent, args=[urgency], daemon=True)
    job.start()
    job.join(within)
    return not job.is_alive()


def test_a_message_that_comes_in_holds_up_all_but_typing(scheduler):
    assert goes_on(scheduler, Urgency.CORPUS)
    assert [*bodies(io.BytesIO(framed("{}")), scheduler.pause_briefly)] == [b"{}"]
    assert goes_on(scheduler, Urgency.TYPING)
    assert not goes_on(scheduler, Urgency.SOON, within=0.1)


def test_so_does_an_answer_that_the_user_waits_for(scheduler):
    assert scheduler.submit(Urgency.DISPLAY, lambda: "folds").result() == "folds"
    assert goes_on(scheduler, Urgency.CORPUS)
    assert scheduler.submit(Urgency.TYPING, lambda: "hover").result() == "hover"
    assert not goes_on(scheduler, Urgency.CORPUS, within=0.1)


def test_the_pause_ends_when_the_answer_has_gone_out(scheduler):
    scheduler.pause_briefly()
    scheduler.resume()
    assert goes_on(scheduler, Urgency.CORPUS)


def test_an_editor_that_never_stops_talking_starves_no_job(scheduler, monkeypatch):
    monkeypatch.setattr("treegraft_server.scheduler._LONGEST_WAIT", 0.01)
    scheduler.pause_briefly()
    assert goes_on(scheduler, Urgency.CORPUS)
