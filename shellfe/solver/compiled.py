"""How kernels are compiled by Numba, and where the compiled code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import extending
from platformdirs import user_cache_path

Record = Any
"""One item of a structured array. A kernel reads its fields as attributes."""

Function = TypeVar("Function", bound=Callable[..., Any])

# Products and sums may be fused, but NaN keeps its meaning: a failed trial must show.
_ARITHMETIC: dict[str, Any] = {
    "fastmath": {"contract", "nsz"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
_NO_ALLOCATION: dict[str, Any] = _ARITHMETIC | {"_nrt": False, "no_cpython_wrapper": True}
_SOURCES = (
    "compiled.py",
    "teams.py",
    "lanes/*.py",
    "loops.py",
    "element/*.py",
    "algebra/cholesky/blocks.py",
    "algebra/cholesky/loops.py",
)

# MKL is run on OpenMP too. One pool for both keeps idle threads from spinning on busy cores.
numba.config.THREADING_LAYER_PRIORITY = ["omp", "tbb", "workqueue"]  # type: ignore[attr-defined]


def kernel(function: Function) -> Function:
    """Compile a function that other kernels call. It can allocate nothing."""
    return cast(Function, extending.register_jitable(**_NO_ALLOCATION)(function))


def formula(function: Function) -> Function:
    """Compile a kernel so small that it is always written into its caller."""
    return cast(Function, extending.register_jitable(**_NO_ALLOCATION, forceinline=True)(function))


def intrinsic(function: Callable[..., Any]) -> Callable[..., Any]:
    """Define a kernel by LLVM instructions. `function` maps types to a signature and an emitter."""
    return cast(Callable[..., Any], extending.intrinsic(function))


def loop(function: Callable[..., None]) -> Callable[..., None]:
    """Compile a kernel that Python calls, and keep it on disk."""
    users_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(_cache_folder())  # type: ignore[attr-defined]
    try:
        compiled = numba.njit(function, cache=True, **_ARITHMETIC)
    finally:
        numba.config.CACHE_DIR = users_folder  # type: ignore[attr-defined]

    @wraps(function)
    def run(*arguments: Any) -> None:
        numba.get_num_threads()  # Starts the pool, which Numba 0.61 omits when it loads from disk.
        compiled(*arguments)

    return run


def kernels_are_cached() -> bool:
    """Whether compiled kernels are on disk. If not, the first analysis compiles them."""
    return any(_cache_folder().rglob("*.nbc"))


@cache
def _cache_folder() -> Path:
    """Return a folder named after all the kernels' source and their place.

    Numba itself notices a change only in the file of the cached function, not in its callees.
    """
    here = Path(__file__).parent
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(path for pattern in _SOURCES for path in here.glob(pattern)):
        digest.update(f"{source}{source.stat().st_mtime}".encode())
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("shellfe"))
    folder = root / f"kernels-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return Path(tempfile.mkdtemp(prefix="shellfe-"))
    return folder
