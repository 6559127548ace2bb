"""Words whose letters are trees."""

from ._word import Word, words_on

__all__ = ["Word", "words_on"]
