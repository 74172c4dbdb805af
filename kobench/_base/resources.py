"""How work is run, as opposed to what is run."""

from dataclasses import dataclass

from kobench._base.errors import InputError
from kobench._base.keywords import naming_keywords
from kobench._base.system import machine

DEFAULT_TIMEOUT = 600.0
CHECK_TIMEOUT = 60.0


@dataclass(frozen=True)
class Resources:
    """How work is run. None of this changes a result.

    Attributes:
        jobs: How many worker processes; by default one for each core.
        timeout: The seconds that a plugin may spend on one chunk of graphs.
        cache: Reuse finished work, and keep it for later.
        scheduler: The address of a Dask scheduler to send the work to.
    """

    jobs: int | None = None
    timeout: float = DEFAULT_TIMEOUT
    cache: bool = True
    scheduler: str | None = None

    @naming_keywords
    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"--jobs must be at least 1, not {self.jobs}")
        if not self.timeout > 0:
            raise InputError(f"--timeout must be above 0 seconds, not {self.timeout}")

    @property
    def cores(self) -> int:
        """`jobs`, or the number of cores that this process may use."""
        return self.jobs or machine.cores()
