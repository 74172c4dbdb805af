"""The messages of a screen name flags. In Python, an error has to name the keyword instead."""

import contextlib
import re
from collections.abc import Iterator

from kobench._base.errors import InputError

_KEYWORDS = {"with": "with_gene", "all": "all_mutants"}
_SAME = (
    "start draw config panel order probes seed functionality phenotype readout fix perturb update "
    "time effect"
)
_FLAG = re.compile(rf"(?<![\w'\"-])--({'|'.join([*_KEYWORDS, *_SAME.split()])})(?![\w-])")


class KeywordError(InputError):
    """An error that names keywords. `with_flags` is the same error for the command line."""

    with_flags: InputError


@contextlib.contextmanager
def naming_keywords() -> Iterator[None]:
    """Have an error that is raised inside say `with_gene` in place of `--with`, and so on."""
    try:
        yield
    except InputError as error:
        message = _FLAG.sub(lambda flag: f"`{_KEYWORDS.get(flag[1], flag[1])}`", str(error))
        if type(error) is not InputError or message == str(error):
            raise
        renamed = KeywordError(message)
        renamed.with_flags = error
        raise renamed from None


@contextlib.contextmanager
def naming_flags() -> Iterator[None]:
    """Undo `naming_keywords`."""
    try:
        yield
    except KeywordError as error:
        raise error.with_flags from None
