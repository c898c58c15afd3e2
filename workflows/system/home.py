"""Running without a home folder, as on many compute nodes and in containers.

Snakemake and ezdxf look for settings and keep caches there, and crash if they cannot.
"""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

from platformdirs import user_cache_path, user_config_path


def replace_unusable_home() -> None:
    """For this process and those that it starts."""
    if os.path.expanduser("~") == "~":  # noqa: PTH111 (a user whom the system does not know)
        os.environ["HOME"] = "/nonexistent"
    try:
        (user_config_path() / "any").stat()
    except PermissionError:
        os.environ["XDG_CONFIG_HOME"] = "/nonexistent"
    except OSError:
        pass  # having no settings is usual
    try:
        (cache := user_cache_path()).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache).close()
    except OSError:
        stand_in = tempfile.mkdtemp(prefix="throatline-")
        atexit.register(shutil.rmtree, stand_in, ignore_errors=True)
        os.environ.update(caches_in(Path(stand_in)))


def caches_in(folder: Path) -> dict[str, str]:
    """The environment that moves them, but for our compiled code, which is worth keeping."""
    compiled = os.environ.get("NUMBA_CACHE_DIR") or str(user_cache_path("throatline"))
    return {"XDG_CACHE_HOME": str(folder), "NUMBA_CACHE_DIR": compiled}
