"""The files that a browser may fetch: the page's own, and the report of the last verification."""

from collections.abc import Mapping
from importlib.resources.abc import Traversable
from pathlib import PurePosixPath

from gasdynamics import InputError
from postprocess.report.page import self_contained
from throatline.app.guard import Guarded
from throatline.app.session import Session

# Not by `mimetypes`, which on Windows asks the registry. A browser refuses a mislabelled module.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
# A report's scripts run, but with no origin, so they cannot act as the page or call anyone.
_REPORT_POLICY = (
    "sandbox allow-scripts allow-downloads; default-src 'none'; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; img-src data: blob:; frame-ancestors 'self'"
)


class Missing(Guarded):
    def get(self) -> None:
        self.refuse(404, "There is no such page. The address ends in a slash.")


class Static(Guarded):
    def initialize(  # type: ignore[override]
        self, session: Session, static: Mapping[str, Traversable]
    ) -> None:
        super().initialize(session)
        self.static = static

    def get(self, name: str) -> None:
        name = name or "index.html"
        if name not in self.static:
            self.refuse(404, "There is no such page.")
        self.set_header("Content-Type", f"{_TYPES[PurePosixPath(name).suffix]}; charset=utf-8")
        self.finish(self.static[name].read_bytes())


class Report(Guarded):
    """With what it links to, as a sweep's does to its members' reports and its table."""

    def get(self, name: str) -> None:
        run = self.session.verification
        if not run or run.state not in ("passed", "failed"):
            return self.refuse(404, "No verification has finished.")
        try:
            path = self.session.folder.inside(str(run.results.path / name))
            if not path.resolve().is_relative_to(run.results.path.resolve()):
                return self.refuse(404, "The report has no such file.")
            content = path.read_bytes()
        except (InputError, OSError):
            return self.refuse(404, "The report has no such file.")
        shown = path.suffix == ".html"
        self.set_header("Content-Security-Policy", _REPORT_POLICY)
        self.set_header(
            "Content-Type", "text/html; charset=utf-8" if shown else "application/octet-stream"
        )
        self.finish(self_contained(content.decode()) if shown else content)
