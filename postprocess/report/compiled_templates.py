"""Jinja's templates are compiled once, since that takes five times as long as a page does."""

import hashlib
from contextlib import suppress
from pathlib import Path

import jinja2
from jinja2.bccache import Bucket

from gasdynamics.compiled import cache_root


class TemplateCache(jinja2.FileSystemBytecodeCache):
    """Jinja checks a template's own text. `options` is the file that sets up its environment."""

    def __init__(self, options: Path) -> None:
        digest = hashlib.sha256(options.read_bytes() + jinja2.__version__.encode()).hexdigest()
        super().__init__(str(cache_root() / f"templates-{digest[:16]}"))

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, EOFError):  # as a crash may leave it
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            Path(self.directory).mkdir(exist_ok=True)
            super().dump_bytecode(bucket)
