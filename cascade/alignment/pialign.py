"""Pialign's derivation trees (Neubig et al. 2011)."""

from typing import NamedTuple

# Tokens and brackets. Pialign itself gives up on sentences of a tenth of this size.
MAX_TREE_ITEMS = 10_000
_CLOSERS = {"[": "]", "<": ">", "{": "}"}


class Tree(NamedTuple):
    """A tree's tokens in sentence order, and its links as (left, right) positions."""

    left: list[str]
    right: list[str]
    links: list[tuple[int, int]]


def parse_tree(line: str, *, phrases: bool) -> Tree:
    """Read a tree, linking all tokens within each leaf or, with `phrases`, each `{ }` phrase."""
    tokens = [token for token in line.replace("\t", " ").split(" ") if token]
    if len(tokens) > MAX_TREE_ITEMS:
        raise ValueError(f"the tree has more than the limit of {MAX_TREE_ITEMS:,} items")
    # The open brackets, each with the subtrees finished inside it.
    stack: list[tuple[str, list[Tree]]] = [("", [])]
    position = 0
    while position < len(tokens):
        token = tokens[position]
        if token == "(((":
            leaf, position = _leaf(tokens, position)
            stack[-1][1].append(leaf)
        elif token in _CLOSERS:
            stack.append((token, []))
        elif token == _CLOSERS.get(stack[-1][0]):
            bracket, children = stack.pop()
            stack[-1][1].append(_join(bracket, children, phrases))
        else:
            raise ValueError(f"{token[:20]!r} is out of place in a Pialign tree")
        position += 1
    if len(stack) > 1 or len(stack[0][1]) > 1:
        raise ValueError("the brackets of the Pialign tree do not pair up")
    return stack[0][1][0] if tokens else Tree([], [], [])


def _leaf(tokens: list[str], start: int) -> tuple[Tree, int]:
    """The leaf that opens at `start`, and where it closes."""
    try:
        middle = tokens.index("|||", start)
        end = tokens.index(")))", middle)
    except ValueError:
        raise ValueError("a leaf of the Pialign tree is not closed") from None
    return _phrase(tokens[start + 1 : middle], tokens[middle + 1 : end]), end


def _phrase(left: list[str], right: list[str]) -> Tree:
    return Tree(left, right, [(i, j) for i in range(len(left)) for j in range(len(right))])


def _join(bracket: str, children: list[Tree], phrases: bool) -> Tree:
    if len(children) != (1 if bracket == "{" else 2):
        raise ValueError(f"a {bracket!r} node of the Pialign tree has {len(children)} children")
    if bracket == "{":
        return _phrase(children[0].left, children[0].right) if phrases else children[0]
    first, second = children
    if bracket == "[":
        right, first_shift, second_shift = first.right + second.right, 0, len(first.right)
    else:
        right, first_shift, second_shift = second.right + first.right, len(second.right), 0
    links = [(i, j + first_shift) for i, j in first.links]
    links += [(i + len(first.left), j + second_shift) for i, j in second.links]
    return Tree(first.left + second.left, right, links)
