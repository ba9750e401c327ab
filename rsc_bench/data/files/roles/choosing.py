"""Chooses what a table's samples are: its vectors, pixels, documents or ordinary columns."""

import logging
import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from rsc_bench.data.files import headings
from rsc_bench.data.files.roles import pixels
from rsc_bench.data.files.roles.categories import has_few_values
from rsc_bench.data.files.roles.scales import find_scales, scale_values
from rsc_bench.data.files.roles.side_columns import CATEGORY
from rsc_bench.data.files.roles.sorting import (
    IDENTIFIERS,
    NOT_CHOSEN,
    TEXT,
    SortedColumns,
)
from rsc_bench.data.files.roles.vectors import holds_lists
from rsc_bench.data.files.table import ParsedTable
from rsc_bench.data.kinds import recognise
from rsc_bench.data.read_options import AUTO, NONE, ReadOptions
from rsc_bench.data.schema import Kind
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array

logger = logging.getLogger(__name__)

# Further reasons to leave a column out.
CATEGORIES, MAYBE_CLASSES, MOSTLY_EMPTY = "categories", "perhaps classes", "mostly empty"
NOT_TEXT, NOT_VECTORS, NOT_PIXELS = "not text", "beside the vectors", "not pixels"

# Mean lengths in words: the least of documents, the most of names, and the least of prose.
_PHRASE, _NAME, _PROSE = 2, 3, 5
# Texts of so many words say more than so many columns of whole numbers beside them.
_LONG_PROSE, _MOST_COUNTS = 15, 6
_LONG_VECTOR = 32
_MOST_RATINGS = 11
_SAMPLED_ROWS, _ROWS_FOR_IDS = 500, 100_000
# Scripts without spaces between words: Thai, Lao, Burmese, Khmer; Japanese and Chinese.
_UNSPACED_LETTERS = re.compile("[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]")
_UNSPACED_SYLLABLES = re.compile("[\u3040-\u9fff]")


class Roles(SortedColumns):
    """The columns by role; what is still in `numbers`, `vectors` and `categories` is used."""

    def __init__(self, table: ParsedTable, options: ReadOptions) -> None:
        super().__init__(table, options)
        self.kind: Kind = "table"
        self.image_shape: tuple[int, ...] | None = None
        self.words = {column: self._mean_words(column) for column in self.left_out[TEXT]}
        self._choose_samples()
        if unusable := [column for column in self.chosen if column in self.left_out[TEXT]]:
            raise InputError(
                f"column {table.title(unusable[0])} has too many different words to be used beside "
                "the others; `ReadOptions.category_column` makes a category of each, and "
                "`ReadOptions.text_column` clusters the words alone"
            )
        if self.kind == "table" and options.categories:
            self._take_scales()
        if options.missing == "fill":
            self._leave_out_mostly_empty()
        if self.kind == "table":
            self._mark_places()
        if self.kind == "embedding" and not self.documents:
            self._take_documents(self._text_beside_vectors(), "the texts of the vectors")
        if options.id_column is None:
            self.id = self._likely_id()
        for reason in (TEXT, NOT_CHOSEN):
            if self.id is not None and self.id in self.left_out[reason]:
                self.left_out[reason].remove(self.id)
                title = table.title(self.id)
                self._note(f"column {title} identifies the rows; see `ReadOptions.id_column`")

    def _choose_samples(self) -> None:
        if self.documents and self.chosen_vector is None:
            self.kind = "text"
            self._leave_out(NOT_TEXT, [*self.numbers, *self.vectors, *self.categories])
        elif self._vectors_stand_alone():
            self._leave_out(NOT_VECTORS, [*self.numbers, *self.categories])
            self._take_vectors()
        elif self._take_pixels():
            self._leave_out(NOT_PIXELS, self.categories)
        elif (kind := self._kind_of_numbers()) != "table":
            self._leave_out(NOT_VECTORS, self._unasked(self.categories))
            self.kind = "embedding" if kind == "embedding" and not self.categories else "table"
        elif (column := self._likely_documents()) is not None:
            self.kind = "text"
            self._take_documents(column, "the documents")
            self._leave_out(NOT_TEXT, [*self.numbers, *self.vectors, *self.categories])
        else:
            self._take_categories()

    def _note(self, message: str) -> None:
        logger.info("%s: %s", self.table.name, message)

    def _leave_out(self, reason: str, columns: Iterable[int]) -> None:
        for column in list(columns):
            self.left_out[reason].append(column)
            self.numbers.pop(column, None)
            self.vectors.pop(column, None)
            if column in self.categories:
                self.categories.remove(column)

    def _unasked(self, columns: Iterable[int]) -> list[int]:
        return [column for column in columns if column not in self.given]

    def _mean_words(self, column: int) -> float:
        cells = self.table.frame[column].dropna().head(200)
        return sum(_length_in_words(str(cell)) for cell in cells) / max(len(cells), 1)

    def _vectors_stand_alone(self) -> bool:
        if self.chosen_vector is not None:
            return True
        others = [*self.numbers, *self.categories]
        if (
            not self.vectors
            or self.options.vector_column == NONE
            or self._unasked(others) != others
        ):
            return False
        if max(vectors.shape[1] for vectors in self.vectors.values()) >= _LONG_VECTOR:
            return not self.numbers or self.options.vector_column == AUTO
        return not self.numbers and not any(map(self._are_coordinates, self.vectors))

    def _are_coordinates(self, column: int) -> bool:
        """Tell whether vectors are so short that their length matters as their direction does."""
        named = headings.is_embedding(self.table.heading(column))
        return self.vectors[column].shape[1] <= 3 and not named

    def _take_vectors(self) -> None:
        long = [column for column, v in self.vectors.items() if v.shape[1] >= _LONG_VECTOR]
        if long and self.options.vector_column == AUTO:
            self._leave_out(NOT_VECTORS, self._unasked(c for c in self.vectors if c not in long))
        column, vectors = next(iter(self.vectors.items()))
        self._note(f"the samples are the vectors in {self.table.titles(list(self.vectors))}")
        named_as_pixels = headings.plain(self.table.heading(column)) in headings.IMAGE_NAMES
        shape = pixels.square_shape(vectors.shape[1])
        if named_as_pixels and shape and len(self.vectors) == 1:
            self._take_images(shape)
        elif headings.is_embedding(self.table.heading(column)) or not _are_counts(vectors):
            self.kind = "embedding"

    def _take_pixels(self) -> bool:
        places = {c: p for c in self.numbers if (p := pixels.pixel_place(self.table.heading(c)))}
        if self.options.image_shape:
            return not self.vectors
        arranged = pixels.arrange_pixels(places, self.numbers)
        if arranged is None:
            return False
        asked = [column for column in self.categories if column in self.given]
        if others := [c for c in (*self.numbers, *self.vectors, *asked) if c not in places]:
            self._note(
                f"its pixels would be read as images without {self.table.titles(others)}; "
                "see `ReadOptions.ignore_column` and `ReadOptions.label_column`"
            )
            return False
        self.numbers = {column: self.numbers[column] for column in arranged[0]}
        self._take_images(arranged[1])
        return True

    def _take_images(self, shape: tuple[int, ...]) -> None:
        self.kind, self.image_shape = "image", shape
        if not self.options.image_shape:
            self._note(
                f"read the pixels as images of {'x'.join(map(str, shape))}; "
                "see `ReadOptions.image_shape`, or `features='table'`"
            )

    def _kind_of_numbers(self) -> Kind:
        if len(self.numbers) < _LONG_VECTOR or self.vectors:
            return "table"
        step = 1 + len(self.table.frame) // _SAMPLED_ROWS
        some_rows = np.column_stack([values[::step] for values in self.numbers.values()])
        return recognise(np.nan_to_num(some_rows, posinf=0, neginf=0))

    def _likely_categories(self) -> list[int]:
        table = self.table
        few = [
            column
            for column in self.left_out[TEXT]
            if has_few_values(table, column) and not headings.is_code(table.heading(column))
        ]
        # Sentences that repeat are documents, unless they are the answers of a questionnaire.
        questionnaire = len(few) >= 3
        named = table.named(headings.TEXT_NAMES)
        return [c for c in few if self.words[c] < _PROSE or (questionnaire and c not in named)]

    def _likely_documents(self) -> int | None:
        """Return the column of documents, if there is little else to cluster."""
        if any(column in self.given for column in self.categories):
            return None
        if (prose := self._prose_amid_counts()) is not None or self.vectors:
            return prose
        for column in self.table.named(headings.TEXT_NAMES):
            if self.words.get(column, 0) >= (_PROSE if self.numbers else _PHRASE):
                return column if len(self.numbers) <= 2 else None
        categories = [] if self.options.categories is False else self._likely_categories()
        rivals = len(categories) + len(self.categories)
        candidates = [c for c in self.words if rivals < 2 or c not in categories]
        if not candidates:
            return None
        column = max(candidates, key=self.words.__getitem__)
        if not self.numbers and rivals < 2:
            return column if self.words[column] >= _PHRASE else None
        if self.words[column] < _PROSE or self._is_mostly_empty(column):
            return None
        only_ratings = all(map(_are_ratings, self.numbers.values()))
        few_others = len(self.numbers) <= 2 and (rivals < 5 or not self.options.categories)
        kept = any(other in self.keep for other in self.numbers)
        return column if only_ratings and few_others and not kept else None

    def _prose_amid_counts(self) -> int | None:
        """Return a column of long texts if beside it are only a few ratings, votes or the like."""
        others = [*self.numbers.values(), *(c for v in self.vectors.values() for c in v.T[:9])]
        if not self.words or len(others) > _MOST_COUNTS or self.keep:
            return None
        column = max(self.words, key=self.words.__getitem__)
        if self.words[column] < _LONG_PROSE or has_few_values(self.table, column):
            return None
        are_whole = all(_are_counts(2 * values) for values in others)  # Stars come in halves.
        return column if are_whole and others and not self._is_mostly_empty(column) else None

    def _text_beside_vectors(self) -> int | None:
        texts = [c for c in self.left_out[TEXT] if c in self.words]
        named = [c for c in self.table.named(headings.TEXT_NAMES) if c in texts]
        categories = self._likely_categories()
        phrases = [c for c in texts if self.words[c] > _NAME and c not in categories]
        return named[0] if named else max(phrases, key=self.words.__getitem__, default=None)

    def _take_documents(self, column: int | None, what: str) -> None:
        if column is not None:
            self.left_out[TEXT].remove(column)
            self.documents = [column]
            argument = (
                "`ReadOptions.text_column`"
                if self.kind == "text"
                else "`ReadOptions.ignore_column`"
            )
            self._note(f"column {self.table.title(column)} holds {what}; see {argument}")

    def _take_categories(self) -> None:
        table, likely = self.table, self._likely_categories()
        self.left_out[TEXT] = [column for column in self.left_out[TEXT] if column not in likely]
        wanted = self.options.categories
        if wanted is False or (wanted is None and (self.numbers or self.vectors)):
            self.left_out[CATEGORIES] = likely
            return
        ends = (table.columns[0], table.columns[-1])
        if not table.headings and self.numbers and self.classes is None and len(likely) == 1:
            # The one column of words at the edge of bare numbers is nearly always the class.
            self.left_out[MAYBE_CLASSES] = [column for column in likely if column in ends]
        self.categories += [c for c in likely if c not in self.left_out[MAYBE_CLASSES]]

    def _take_scales(self) -> None:
        unasked = [column for column in self.categories if self.given.get(column) != CATEGORY]
        for column, steps in find_scales(self.table, unasked).items():
            self.categories.remove(column)
            self.numbers[column] = scale_values(self.table, column, steps)
            self.records[column] = replace(self.record(column), form="scale", steps=steps)

    def _mark_places(self) -> None:
        """Mark the latitudes and longitudes, unless the user wants one as it is."""
        free = [c for c in sorted(self.numbers) if c not in self.keep or c in self.chosen]
        for pair in headings.coordinate_pairs({c: self.table.heading(c) for c in free}):
            latitudes, longitudes = (np.abs(self.numbers[column]) for column in pair)
            if not (latitudes > 90).any() and not (longitudes > 360).any():
                self.records[pair[0]] = replace(self.record(pair[0]), form="latitude")
                self.records[pair[1]] = replace(self.record(pair[1]), form="longitude")

    def _is_mostly_empty(self, column: int) -> bool:
        if column in self.numbers:
            return np.isfinite(self.numbers[column]).mean() < 0.5
        return self.table.label_counts(column).total() < 0.5 * len(self.table.frame)

    def _leave_out_mostly_empty(self) -> None:
        features = [*self.numbers, *self.categories] if self.kind == "table" else []
        mostly_empty = [
            column for column in self._unasked(features) if self._is_mostly_empty(column)
        ]
        # Where most columns are so, as with ratings or answers, that is the table's nature.
        if 2 * len(mostly_empty) <= len(features) + len(self.vectors):
            self._leave_out(MOSTLY_EMPTY, mostly_empty)

    def _likely_id(self) -> int | None:
        """Return the file's own index, or else the first short column with no value twice."""
        table = self.table
        indices = [c for c in table.index_columns if c in self.left_out[IDENTIFIERS]]
        others = sorted(self.left_out[IDENTIFIERS] + self._short_words())
        others.sort(key=lambda column: not table.heading(column))
        named = [column for column in indices if table.heading(column)]
        for column in named + others:
            is_unique = table.frame[column].head(_ROWS_FOR_IDS).is_unique
            if is_unique and self._mean_words(column) < _PROSE:
                return column
        return named[0] if named else None

    def _short_words(self) -> list[int]:
        """Return the columns of words that were left out, and so could name the rows."""
        frame = self.table.frame
        set_aside = [c for c in self.left_out[NOT_CHOSEN] if frame[c].dtype.kind == "O"]
        return self.left_out[TEXT] + [c for c in set_aside if not holds_lists(frame[c])]

    def readable_names(self) -> int | None:
        """Return the column that tells a reader who or what each row is, such as its name."""
        table = self.table
        ignored = [table.find(name, "") for name in self.options.ignore_column]
        worded = [c for c in ignored if table.frame[c].dtype.kind == "O"]
        found = [c for c in (self.id, *self._short_words(), *worded) if c is not None]
        found = [column for column in found if _are_names(table.frame[column])]
        found.sort(key=lambda column: not headings.is_name(table.heading(column)))
        return found[0] if found and found[0] != self.id else None


def _length_in_words(text: str) -> float:
    unspaced = len(_UNSPACED_SYLLABLES.findall(text)) / 2 + len(_UNSPACED_LETTERS.findall(text)) / 4
    return len(text.split()) + unspaced


def _are_names(cells: pd.Series) -> bool:
    """Tell whether cells seldom repeat, and are a few words rather than codes or prose."""
    texts = [cell for cell in cells.head(_SAMPLED_ROWS) if isinstance(cell, str)]
    if len(set(texts)) <= 0.5 * min(len(cells), _SAMPLED_ROWS):
        return False
    joined = "".join(texts)
    is_wordy = sum(map(str.isalpha, joined)) > 2 * sum(map(str.isdigit, joined))
    return is_wordy and _length_in_words(" ".join(texts)) < _LONG_PROSE * len(texts)


def _are_counts(values: Array) -> bool:
    """Tell whether the first values are whole and not negative, as counts and pixels are."""
    some = values[:_SAMPLED_ROWS]
    some = some[np.isfinite(some)]
    return bool(((some >= 0) & (some % 1 == 0)).all())


def _are_ratings(values: Array) -> bool:
    distinct = np.unique(values[np.isfinite(values)])
    few = len(distinct) <= min(_MOST_RATINGS, len(values) / 2)
    return few and not (2 * distinct % 1).any()
