"""What a file says that each edge does: a sign, a weight, or a kind of relation."""

import contextlib
import functools
import math
import re
import sys
from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.readers.arrows import sign_of

Bools = NDArray[np.bool_]
T = TypeVar("T", bound=np.generic)

# Cytoscape's codes, Pathway Commons' relations old and new, and plain words.
_UNDIRECTED = re.compile(
    r"pp|gl|--|undirected|ppi|protein.protein(.interaction)?|physical.(interaction|association)"
    r"|co.?expression|interacts.with|in.complex.with|neighbou?r.of|reacts.with"
    r"|in.same.component|co.control",
    re.IGNORECASE,
)
_DIRECTED = re.compile(
    r"pd|directed|controls-[\w-]+-of|catalysis-precedes|consumption-controlled-by"
    r"|chemical-affects|used-to-produce",
    re.IGNORECASE,
)
_DENIAL = re.compile(
    r"refuted|rejected|retracted|disproved|decoy|false.positive|true.negative|missing.interaction"
    r"|(no|not|non)[ _-]?(interact|bind|bound|regulat|functional|significant|target|edge)"
    r"[\w ]{0,12}",
    re.IGNORECASE,
)
_HINT_OF_SIGN = re.compile(r"activat|inhibit|repress|stimulat|increase|decrease", re.IGNORECASE)
_DIGITS = re.compile(r"\W*+\d[\deE\W]*+")
_PLAIN_NUMBERS = re.compile(r"(?:[-.0-9 ]++|[eE]\+?)*+")
DASHES = {"-", "−", "–"}
_YES, _NO = {"1", "true", "t", "yes", "y"}, {"0", "false", "f", "no", "n"}


def number(text: str) -> float:
    """NaN if it is none."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return _unusual_number(text)
    return math.nan if text[-1].isalpha() or "_" in text else value  # INF is a gene.


@functools.lru_cache(maxsize=4096)
def _unusual_number(text: str) -> float:
    """With a typographer's minus, or an accountant's."""
    if not _DIGITS.fullmatch(text) or (sign := kobench.parse_sign(text)) is None:
        return math.nan
    try:
        return sign * float(re.sub("[−–]", "-", text).strip("()+- ").replace(",", "."))
    except ValueError:
        return math.nan


def is_number(text: str) -> bool:
    return not math.isnan(number(text))


def is_undirected(text: str) -> bool:
    return _UNDIRECTED.fullmatch(text) is not None


def denies(text: str) -> bool:
    """Whether `text` says that the two genes of a row do not interact."""
    return _DENIAL.fullmatch(text) is not None


def is_effect(text: str) -> bool:
    """Whether `text` could stand for a sign, an unknown one too, or for a kind of edge."""
    return sign_of(text) is not None or is_undirected(text) or bool(_DIRECTED.fullmatch(text))


class Column:
    """One cell for each edge, from a column or an attribute: a number, or else a word.

    It is filled first and asked afterwards, since each answer is worked out only once.

    Attributes:
        heading: Empty if the file has none.
        label: What messages call it.
        parts: The columns of the file that it was made from, if it is not one itself.
    """

    def __init__(self, texts: Sequence[str] = (), heading: str = "", label: str = "") -> None:
        self.heading, self.label = heading, label
        self.parts: list[Column] = []
        self._numbers = array("d")
        self._words_in_order: list[str] = []
        self._has_plus = False
        self.extend(texts)

    def extend(self, texts: Sequence[str]) -> None:
        if _PLAIN_NUMBERS.fullmatch(" ".join(texts)):
            with contextlib.suppress(ValueError):  # The common case, without a call for each cell.
                self._numbers.fromlist([*map(float, texts)])
                return
        for text, value in zip(texts, map(number, texts), strict=True):
            self._numbers.append(value)
            if math.isnan(value):
                self._words_in_order.append(sys.intern(text))
            elif text[0] == "+":
                self._has_plus = True

    @property
    def size(self) -> int:
        return len(self._numbers)

    def texts(self) -> list[str]:
        words = iter(self._words_in_order)
        return [next(words) if math.isnan(each) else str(each) for each in self._numbers]

    def take(self, rows: Sequence[int]) -> "Column":
        texts = self.texts()
        taken = Column([texts[row] for row in rows], self.heading, self.label)
        taken._has_plus = self._has_plus
        return taken

    @property
    def numbers(self) -> NDArray[np.float64]:
        """NaN for a word."""
        return np.asarray(self._numbers)

    @functools.cached_property
    def words(self) -> Counter[str]:
        """The texts that are not numbers, with how often each comes."""
        return Counter(self._words_in_order)

    @functools.cached_property
    def signs(self) -> NDArray[np.int8]:
        of_numbers = np.sign(np.nan_to_num(self.numbers)).astype(np.int8)
        return of_numbers + self._by_word(lambda word: self.sign_words.get(word, 0), np.int8)

    @functools.cached_property
    def sign_words(self) -> dict[str, int]:
        """Among numbers or words, and with no plus about, a dash stands for an empty cell."""
        signs = {word: sign for word in self.words if (sign := sign_of(word))}
        others = (word for word in self.words if word not in DASHES)
        spoken = self.words.total() < self.size or any(
            w in signs or not is_effect(w) for w in others
        )
        if spoken and "+" not in signs:
            return {word: signs[word] for word in signs.keys() - DASHES}
        return signs

    @functools.cached_property
    def is_signed(self) -> bool:
        """Weights that are all positive say nothing about signs."""
        return bool(self.sign_words or self._has_plus or (self.numbers < 0).any())

    @property
    def is_unit(self) -> bool:
        """Whether no number in it is other than 1, -1 or 0."""
        return bool(np.isin(np.nan_to_num(self.numbers), (-1, 0, 1)).all())

    @property
    def is_numeric(self) -> bool:
        filled = self.size - self.words[""]
        return self.size - self.words.total() >= 0.6 * filled > 0

    @property
    def undirected(self) -> Bools:
        return self._by_word(is_undirected, np.bool_)

    @property
    def marked_u(self) -> Bools | None:
        """The rows with U, if it holds only U for undirected and D for directed."""
        letters = {word.upper() for word in self.words} - {""}
        if self.words.total() < self.size or not letters or letters - {"U", "D"}:
            return None
        return self._by_word(lambda word: word.upper() == "U", np.bool_)

    @property
    def is_flag(self) -> bool:
        return 0 < int((self.yes | self.no).sum()) == self.size - self.words[""]

    @property
    def yes(self) -> Bools:
        return self._answers(1, _YES)

    @property
    def no(self) -> Bools:
        return self._answers(0, _NO)

    def equals(self, wanted: Sequence[str]) -> Bools:
        """The rows that hold one of these words, in any case, or one of these numbers."""
        words = {each.lower() for each in wanted}
        found = self._by_word(lambda word: word.lower() in words, np.bool_)
        return found | np.isin(self.numbers, [number(each) for each in wanted if each])

    @property
    def hints_at_signs(self) -> list[str]:
        """Its words such as `Process(activation)`, if it has few words and so is no free text."""
        return list(filter(_HINT_OF_SIGN.search, self.words)) if len(self.words) <= 50 else []

    @property
    def holds_effects(self) -> bool:
        """Whether most of its cells that say anything are signs, weights or relations."""
        silent = sum(n for word, n in self.words.items() if sign_of(word) == 0)
        strange = sum(n for word, n in self.words.items() if not is_effect(word))
        return 0 < self.size - silent >= 2.5 * strange

    def _answers(self, digit: int, words: set[str]) -> Bools:
        spelled = self._by_word(lambda word: word.lower() in words, np.bool_)
        spelled[self.numbers == digit] = True
        return spelled

    def _by_word(self, meaning: Callable[[str], object], dtype: type[T]) -> NDArray[T]:
        meanings = {word: meaning(word) for word in self.words}
        values = np.zeros(self.size, dtype)
        values[np.isnan(self.numbers)] = [meanings[word] for word in self._words_in_order]
        return values
