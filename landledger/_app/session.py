"""What the app remembers between two pages: the work that is running, and what the last check found."""

import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from landledger._app.examination import Examination, examine_project, state_of
from landledger._app.settings_file import change_settings
from landledger._language import Language, chosen_language
from landledger.methods.errors import BusyError, LandledgerError
from landledger.warehouse.disk import disk_errors
from landledger.warehouse.store import Store

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Notice:
    """Shown once, on the next page. Its text is in English, like any message on its way."""

    text: str
    is_error: bool = False


@dataclass
class Work:
    then: str
    """The page to show when it has ended."""
    step: str = "Starting"
    is_done: bool = False


@dataclass
class Session:
    project: Path
    asked_language: str | None = None
    """The one picked on the page, which serves until the app is closed."""
    notices: list[Notice] = field(default_factory=list)
    work: Work | None = None
    _examination: Examination | None = None
    _starting: threading.Lock = field(default_factory=threading.Lock)

    @property
    def store(self) -> Store:
        return Store(self.project)

    @property
    def language(self) -> Language:
        return Language(self.asked_language or chosen_language(self.project))

    @property
    def is_project(self) -> bool:
        return any((self.project / part).exists() for part in ("inventory.toml", "inputs", "store"))

    @property
    def is_working(self) -> bool:
        return self.work is not None and not self.work.is_done

    @property
    def is_held_by_another(self) -> bool:
        if self.is_working or not self.is_project:
            return False
        try:
            with self.store.lock():
                return False
        except BusyError:
            return True

    @property
    def examination(self) -> Examination | None:
        """None if there is none of the project as it is now."""
        found = self._examination
        return found if found and found.state == state_of(self.project) else None

    def say(self, text: str) -> None:
        self.notices.append(Notice(text))

    def complain(self, error: LandledgerError) -> None:
        self.notices.append(Notice("\n".join([str(error), *getattr(error, "__notes__", ())]), is_error=True))

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Hold the project while one of its files is changed, so that no run reads half a change."""
        with self.store.lock(), disk_errors("change the project's files"):
            yield

    def speak(self, language: str) -> None:
        """A language moves no figure, so what the last check found still holds."""
        self.asked_language = language
        if self.is_project:
            with self.changing():
                found = self.examination
                change_settings(self.project, {("inventory", "language"): language})
                self._examination = found and replace(found, state=state_of(self.project))

    def check(self, progress: Progress) -> None:
        self._examination = examine_project(self.project, progress)

    def start(self, task: Callable[[Progress], None], then: str) -> None:
        """Run a task beside the pages, so that they can show its progress."""
        with self._starting:
            if self.is_working:
                raise BusyError("The app is still working. Try again when it has finished.")
            self.work = Work(then)
        threading.Thread(target=self._run, args=(task, self.work), daemon=True).start()

    def _run(self, task: Callable[[Progress], None], work: Work) -> None:
        try:
            task(lambda step: setattr(work, "step", step))
        except LandledgerError as error:
            self.complain(error)
        except BaseException:  # polars's own failures are no Exception.
            traceback.print_exc()
            self.notices.append(Notice("This is a fault in landledger. The terminal has the details.", is_error=True))
        finally:
            work.is_done = True
