"""The Hopf algebra of Loday and Ronco on planar binary trees, as an example of a basis of your own.

A binary tree is the leaf ``.``, or two trees on one node, written ``(left right)``. See Loday and Ronco, *Hopf algebra
of the planar binary trees*, Advances in Mathematics 139 (1998).
"""

from dataclasses import dataclass
from functools import cache

import forests
import hopf
import render


@dataclass(frozen=True)
class BinaryTree(forests.BasisElement):
    children: tuple = ()  # The leaf has none, and any other has the left and the right tree.

    @classmethod
    def unit(cls):
        return cls()

    @property
    def degree(self):
        """The number of inner nodes."""
        return 1 + sum(child.degree for child in self.children) if self.children else 0

    def __str__(self):
        return "({} {})".format(*self.children) if self.children else "."

    @classmethod
    def parse(cls, text):
        unfinished = [[]]  # The children so far of each bracket that is open.
        for sign in text.replace(" ", ""):
            if sign == "(":
                unfinished.append([])
            elif sign == ".":
                unfinished[-1].append(cls())
            elif sign == ")" and len(unfinished) > 1 and len(unfinished[-1]) == 2:
                finished = cls(tuple(unfinished.pop()))
                unfinished[-1].append(finished)
            else:
                raise ValueError(f"unexpected {sign!r}")
        if len(unfinished) > 1 or len(unfinished[0]) != 1:
            raise ValueError("this is not one tree")
        return unfinished[0][0]

    def picture(self):
        return [forests.PlanarTree.from_nested(self.nested())]

    def nested(self):
        return [child.nested() for child in self.children]


LEAF = BinaryTree()


def join(left, right):
    return BinaryTree((left, right))


@cache
def binary_trees(degree):
    if degree == 0:
        return [LEAF]
    sizes = [(size, degree - 1 - size) for size in range(degree)]
    return [join(left, right) for m, n in sizes for left in binary_trees(m) for right in binary_trees(n)]


@cache
def product(x, y):
    """The root of a term is that of x or that of y."""
    if LEAF in (x, y):
        return forests.LinearCombination(y if x == LEAF else x)
    (x_left, x_right), (y_left, y_right) = x.children, y.children
    with_root_of_x = product(x_right, y).apply(lambda right: join(x_left, right))
    with_root_of_y = product(x, y_left).apply(lambda left: join(left, y_right))
    return with_root_of_x + with_root_of_y


@cache
def coproduct(x):
    """Subtrees are cut off and multiplied on the left, and what holds the root stays on the right."""
    if x == LEAF:
        return forests.LinearCombination(LEAF @ LEAF)
    left, right = x.children
    cuts = coproduct(left) @ coproduct(right)
    return x @ LEAF + cuts.apply(lambda legs: product(legs[0], legs[2]) @ join(legs[1], legs[3]))


H = hopf.HopfAlgebra(product, coproduct, binary_trees, name="Loday–Ronco", kind=BinaryTree)

if __name__ == "__main__":
    x, y = H("(. .)"), H("2 ((. .) .) - (. (. .))")
    print("x·y =", x * y)
    print("Δy =", y.coproduct())
    print("S(y) =", y.antipode())
    print("⟨x², y⟩ =", hopf.pairing(x * x, y))
    print("counterexample to the axioms:", hopf.check_axioms(H))
    hopf.save(x * y, "loday-ronco.json")
    print("the saved product loads again:", hopf.load("loday-ronco.json") == x * y)
    render.draw_map("Δ", y, y.coproduct()).save("loday-ronco.png")
    print("wrote loday-ronco.json and loday-ronco.png")
