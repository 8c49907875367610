"""Long tasks on a bounded pool of worker processes.

The server process that took a job supervises it, and mirrors its state to the database, through which any other
process can follow or stop it. Without the database a job still runs, but only its own process knows of it.
"""

from __future__ import annotations

import json
import queue
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import sqlalchemy as sql

from eld.model.faults import CaseError, as_answer
from eld.service.config import Config
from eld.service.database import Database, StoreError, jobs
from eld.service.links import is_id, new_id
from eld.service.tasks import Answer
from eld.service.worker import Worker

BEAT = 0.4  # seconds between writes of a job's state
SILENCE = 15.0  # after this long without one, its server is taken for dead
KEPT = 600.0  # how long an answer waits to be fetched
GRACE = {"cancel": 6.0, "discard": 0.5, "time": 10.0}
"""By reason, how long a task that was asked to stop may take to hand in its best."""

DIED = "The process that was solving this stopped unexpectedly. Your edits are kept."


@dataclass
class Job:
    task: str
    arguments: dict[str, Any]
    id: str = field(default_factory=new_id)
    progress: dict[str, Any] = field(default_factory=lambda: {"text": "Waiting for a free worker"})
    stop: str = ""
    answer: Answer | None = None
    done: threading.Event = field(default_factory=threading.Event)

    @property
    def state(self) -> Answer:
        return {"job": self.id, "progress": self.progress} if self.answer is None else self.answer

    def finish(self, answer: Answer) -> None:
        self.answer, self.arguments = answer, {}
        self.done.set()


class Jobs:
    def __init__(self, database: Database, config: Config) -> None:
        self.database, self.config = database, config
        self._jobs: dict[str, Job] = {}
        self._admitting = threading.Lock()
        self._slots = threading.Semaphore(config.workers)
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()

    def submit(self, task: str, arguments: dict[str, Any], patience: float = 0.3) -> Answer:
        """The answer, if it comes within `patience` seconds; else the job's ID and progress."""
        job = Job(task, arguments)
        with self._admitting:
            waiting = sum(other.answer is None and other.stop != "discard" for other in self._jobs.values())
            if waiting >= self.config.workers + self.config.queue:
                return as_answer("The server is busy: its queue of long jobs is full. Try again shortly.", retry=True)
            self._jobs[job.id] = job
        with suppress(StoreError), self.database.transaction() as connection:
            connection.execute(jobs.delete().where(jobs.c.beat < time.time() - KEPT))
            connection.execute(jobs.insert().values(id=job.id, beat=time.time(), stop="", state=json.dumps(job.state)))
        for target in (self._run, self._mirror):
            threading.Thread(target=target, args=(job,), daemon=True).start()
        return self.state(job.id, patience)

    def state(self, job_id: str, patience: float = 0.0) -> Answer:
        if job := self._jobs.get(job_id):
            job.done.wait(patience)
            return job.state
        with self.database.transaction() as connection:
            row = connection.execute(sql.select(jobs).where(jobs.c.id == _checked(job_id))).first()
        state: Answer = json.loads(row.state) if row else {}
        if not row or ("job" in state and row.beat < time.time() - SILENCE):
            return as_answer(DIED, retry=True)
        return state

    def stop(self, job_id: str, keep_best: bool) -> None:
        reason = "cancel" if keep_best else "discard"
        if job := self._jobs.get(job_id):
            job.stop = reason
            return
        with suppress(StoreError), self.database.transaction() as connection:
            connection.execute(jobs.update().where(jobs.c.id == _checked(job_id)).values(stop=reason))

    def _mirror(self, job: Job) -> None:
        finished = False
        while not finished:
            finished, mine = job.done.wait(BEAT), jobs.c.id == job.id
            with suppress(StoreError), self.database.transaction() as connection:
                connection.execute(jobs.update().where(mine).values(beat=time.time(), state=json.dumps(job.state)))
                job.stop = connection.scalar(sql.select(jobs.c.stop).where(mine)) or job.stop
        time.sleep(0 if job.stop == "discard" else 120)  # a browser may put a hidden tab to sleep for a minute
        with self._admitting:
            del self._jobs[job.id]

    def _run(self, job: Job) -> None:
        while not self._slots.acquire(timeout=0.05):
            if job.stop:
                return job.finish(self._cut_short(job.stop))
        answer = as_answer(DIED, retry=True)
        try:
            worker = self._take_worker()
            answer = self._supervise(job, worker)
            self._idle.put(worker)
        finally:
            self._slots.release()
            job.finish(answer)

    def _take_worker(self) -> Worker:
        with suppress(queue.Empty):
            while not (worker := self._idle.get_nowait()).is_alive:
                pass
            return worker
        return Worker()

    def _supervise(self, job: Job, worker: Worker) -> Answer:
        job.progress = {"text": "Solving"}
        worker.start(job.task, job.arguments, self.config.max_seconds)
        reason, deadline = "time", time.monotonic() + self.config.max_seconds + GRACE["time"]
        while time.monotonic() < deadline:
            message = worker.receive(0.05)
            if "answer" in message:
                return dict(message["answer"])
            if "died" in message:
                worker.kill()
                return as_answer(DIED, retry=True)
            job.progress = message.get("progress", job.progress)
            if job.stop and job.stop != reason:
                reason, deadline = job.stop, min(deadline, time.monotonic() + GRACE[job.stop])
                worker.interrupt()
        worker.kill()
        return self._cut_short(reason)

    def _cut_short(self, reason: str) -> Answer:
        if reason != "time":
            return as_answer("It was cancelled before anything was found.", retry=True)
        limit = f"{self.config.max_seconds:g} s"
        return as_answer(f"Nothing was found within this server's limit of {limit}. Use fewer periods, or eld solve.")


def _checked(job_id: str) -> str:
    if not is_id(job_id):
        raise CaseError("There is no such job. Make an edit to solve the case again.")
    return job_id
