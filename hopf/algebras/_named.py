"""What the named algebras share: each is a definition, on an alphabet of colours and decorations."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

from forests import BasisElement, DomainError, LinearCombination, Tensor
from forests.labels import Alphabet, Label
from forests.sums import Juxtaposition, as_combination
from forests.support import abridged
from forests.trees import label_of, with_bare_stem
from hopf.general import HopfAlgebra, Identity, Span, pickled_with_lambdas


@dataclass(frozen=True)
class Definition:
    """An algebra as its own file states it. The product and the coproduct take basis elements, and are trusted."""

    name: str
    kind: type[BasisElement]
    basis: Callable[[Alphabet, int], Iterable[Any]]
    product: Callable[[Any, Any], Any]
    coproduct: Callable[[Any], LinearCombination[Tensor]]
    degree: Callable[[Any], int] | None = None  # By default, that which the kind declares.
    antipode: Callable[[Any], LinearCombination[Any]] | None = None  # By default, by recursion.
    normal_form: Callable[[Any], Any] | None = None  # In a quotient, the element that stands for all equal ones.
    logarithm: Callable[[Any, Any], Any] | None = None  # Of a character, if there is a faster way than the series.
    labels: Callable[[Any], Iterable[Label]] = lambda trees: (label_of(top) for x in trees for top in x.subtrees)
    typed: Callable[[Definition, Alphabet], Definition] | None = None  # With types on the edges, if it has edges.


def _with_bare_stems(forest: Any) -> Any:
    return forest.of(map(with_bare_stem, forest)) if any(label_of(tree).on_edge for tree in forest) else forest


def dropping_cut_edges(definition: Definition, _: Alphabet) -> Definition:
    """The algebra of typed trees, in which an edge loses its decoration when it is cut (Foissy, arXiv:1811.07572).

    A pruned tree stands on the edge that was cut. So this is the quotient that forgets what is on such stems.
    """
    reduced = definition.normal_form or (lambda forest: forest)
    return replace(definition, normal_form=lambda forest: _with_bare_stems(reduced(forest)), logarithm=None)


class NamedAlgebra(HopfAlgebra):
    def __init__(self, definition: Definition, alphabet: Alphabet) -> None:
        self.untyped, self.alphabet = definition, alphabet
        if alphabet.is_typed:
            if definition.typed is None:
                raise DomainError(f"the algebra {definition.name} has no edges, and so takes no edge_decorations")
            definition = definition.typed(definition, alphabet)
        self._definition = definition
        maps = definition.product, definition.coproduct, partial(definition.basis, alphabet)
        is_free = definition.product is operator.mul and issubclass(definition.kind, Juxtaposition)
        super().__init__(*maps, definition.degree, definition.antipode, definition.name, free=is_free)
        self.span = Span(definition.name, definition.kind, definition.kind.unit(), definition.normal_form)
        nodes, edges, parts = frozenset(alphabet.nodes), frozenset(alphabet.edges), self.identity_of_parts
        maps_identity = (self.name, edges) if alphabet.is_typed else parts.maps
        self.identity_of_parts = Identity(maps_identity, parts.grading, (nodes, edges))

    @property
    def colours(self) -> tuple[str, ...]:
        """Those that were asked for. Verdicts on a character check the trees with these."""
        return () if self.alphabet == Alphabet() else self.alphabet.colours

    def image(self, function: str, value: Any, key: Callable[[Any], Any]) -> LinearCombination[Any]:
        return as_combination(value) if self.span.normal_form is None else self.span.sum(value, key)

    def check_member(self, element: Any) -> None:
        """Without colours or decorations of its own, the algebra takes any."""
        if self.colours and not _is_spelt_in(self, element):
            raise DomainError(f"{abridged(element)} is not in {self!r}, which has no other colours or decorations")

    def logarithm(self, on_tree: Callable[[Any], Any], series: Callable[[Any], Any]) -> Callable[[Any], Any]:
        return self._definition.logarithm(on_tree, series) if self._definition.logarithm else series

    def __reduce__(self) -> tuple[Any, ...]:
        return pickled_with_lambdas(NamedAlgebra, self.untyped, self.alphabet)

    def __repr__(self) -> str:
        return f"<HopfAlgebra {self.name}{f' on {abridged(self.alphabet)}' if self.colours else ''}>"


@lru_cache(maxsize=2**14)
def _is_spelt_in(algebra: NamedAlgebra, element: Any) -> bool:
    return all(map(algebra.alphabet.admits, algebra.untyped.labels(element)))
