#!/usr/bin/env python3
"""Checks a suffmat certificate: second_checker.py MATRIX CERTIFICATE.

It follows docs/certificates.md section by section, and shares no code with suffmat. MATRIX is plain
text as `suffmat convert` writes it. The exit status is 0 if verified, 1 if rejected, and 2 on an error.

A matrix is a dictionary of rows, each a dictionary of entries, so that indices keep their names.
"""

import hashlib
import math
import re
import sys
from collections import Counter, deque
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path

Vector = dict[int, Fraction]
Matrix = dict[int, Vector]
Indices = list[int]
PROPERTIES = ["sufficient", "column", "row", "p", "p0", "psd"]
EXISTENCE = ["s", "semimonotone", "strictly-semimonotone", "copositive", "strictly-copositive"]
RULES = ["components", "one-way", "dominant", "weights", "hidden", "nonnegative", "lowered", "acyclic", "minors"]
BOUNDS = ["magnitude", "reduced", "bound", "sectors", "cycle", "structure", "diagonal", "chain"]
TOO_LARGE = "the bound that this rule gives is above the upper end"
UNREADABLE = "the line cannot be read"
ZERO, ONE = Fraction(0), Fraction(1)


class Rejected(Exception):
    """A condition of the specification does not hold."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise Rejected(cause)


# Terms


def submatrix(m: Matrix, indices: Iterable[int]) -> Matrix:
    kept = sorted(indices)
    return {i: {j: m[i][j] for j in kept} for i in kept}


def renumbered(m: Matrix) -> Matrix:
    return {i: dict(enumerate(row.values(), 1)) for i, row in enumerate(m.values(), 1)}


def transpose(m: Matrix) -> Matrix:
    return {i: {j: m[j][i] for j in m} for i in m}


def weighted(m: Matrix, weights: Iterable[Fraction]) -> Matrix:
    return {i: {j: d * m[i][j] for j in m} for i, d in zip(m, weights, strict=True)}


def with_diagonal(m: Matrix, entries: Iterable[Fraction]) -> Matrix:
    return {i: {**m[i], i: entry} for i, entry in zip(m, entries, strict=True)}


def products(m: Matrix, x: Vector) -> list[Fraction]:
    return [x[i] * sum((m[i][j] * x[j] for j in m if x[j]), ZERO) for i in m]


def exchange(m: Matrix, r: int, c: int) -> Matrix:
    """Solves row r of y = Mx for the variable of column c, and lets the two trade places."""
    line = {j: (ONE if j == c else -entry) / m[r][c] for j, entry in m[r].items()}
    result = {r: line}
    for i, row in m.items():
        if i != r:
            result[i] = {j: row[c] * line[j] + (0 if j == c else row[j]) for j in row} if row[c] else row
    return result


def pivot(m: Matrix, indices: Iterable[int]) -> tuple[Matrix, Fraction]:
    """The pivot on the indices, and their principal minor. After a minor of 0 the matrix means nothing."""
    waiting, minor, column_of = list(indices), ONE, {}
    for r in list(waiting):
        at = next((at for at, c in enumerate(waiting) if m[r][c]), None)
        if at is None:
            return m, ZERO
        column_of[r] = waiting.pop(at)
        minor *= m[r][column_of[r]] * (-1) ** at
        m = exchange(m, r, column_of[r])
    # Row r now holds x_c, and column c holds y_r. Each goes back to the place of its own index.
    row_of, order = {c: r for r, c in column_of.items()}, sorted(m)
    return {i: {j: m[row_of.get(i, i)][column_of.get(j, j)] for j in order} for i in order}, minor


def complement(m: Matrix, k: int) -> Matrix:
    """The pivot on k, without k."""
    return {i: {j: m[i][j] - m[i][k] * m[k][j] / m[k][k] for j in m if j != k} for i in m if i != k}


def examine_form(m: Matrix) -> tuple[bool, Vector | None]:
    """Whether m is definite, and a vector z with z'Mz < 0 unless it is semidefinite."""
    s = {i: {j: m[i][j] + m[j][i] for j in m} for i in m}
    eliminated = []
    z: Vector = {}
    while s and not z:
        k = next(iter(s))
        other = next((j for j in s if s[k][j]), None)
        if s[k][k] < 0:
            z = {k: ONE}
        elif s[k][k] > 0:
            eliminated.append((k, s[k]))
            s = complement(s, k)
        elif other is None:
            s = submatrix(s, set(s) - {k})
        else:
            z = {k: -(abs(s[other][other]) + 1) / s[k][other], other: ONE}
    if not z:
        return len(eliminated) == len(m), None
    for k, row in reversed(eliminated):
        z[k] = -sum((row[j] * z[j] for j in z), ZERO) / row[k]
    return False, {i: z.get(i, ZERO) for i in m}


def has_positive_minors(m: Matrix) -> bool:
    k = next(iter(m), None)
    if k is None:
        return True
    return m[k][k] > 0 and has_positive_minors(submatrix(m, set(m) - {k})) and has_positive_minors(complement(m, k))


def independent_blocks(m: Matrix) -> list[Indices]:
    blocks, left = [], list(m)
    while left:
        block = [left.pop(0)]
        for i in block:
            block += [j for j in left if m[i][j] or m[j][i]]
            left = [j for j in left if not (m[i][j] or m[j][i])]
        blocks.append(sorted(block))
    return blocks


# The envelope


def number(word: str) -> Fraction:
    parts = re.fullmatch(r"(-?[0-9]+(?:/0*[1-9][0-9]*)?)(?:p([-+]?0*[0-9]{1,5}))?", word)
    if not parts or abs(int(parts[2] or 0)) > 65536:
        raise Rejected(UNREADABLE)
    return Fraction(parts[1]) * Fraction(2) ** int(parts[2] or 0)


def odd_parts(value: Fraction) -> tuple[int, int, int]:
    up, down = ((part & -part).bit_length() - 1 for part in (value.numerator, value.denominator))
    return value.numerator >> up, value.denominator >> down, up - down


def numbers(words: list[str], most: int) -> list[Fraction]:
    require(len(words) <= most, UNREADABLE)
    return [number(word) for word in words]


def indices(words: list[str]) -> Indices:
    require(all(re.fullmatch("[+]?0*[1-9][0-9]*", word) for word in words), UNREADABLE)
    return [int(word) for word in words]


def groups(words: list[str]) -> list[Indices]:
    return [indices([word for word in group.split(" ") if word]) for group in " ".join(words).split("|")]


class Body:
    """The lines of a body, each as its first word and the others."""

    def __init__(self, lines: list[str], version: int) -> None:
        self.lines = deque(lines)
        self.version = version

    def peek(self) -> str | None:
        return self.lines[0].split(" ")[0] if self.lines else None

    def take(self, if_missing: str = UNREADABLE) -> tuple[str, list[str]]:
        require(self.lines, if_missing)
        word, *rest = self.lines.popleft().split(" ")
        return word, rest


def check(m: Matrix, certificate: bytes) -> str:
    """Returns the claim if the certificate proves it, and raises Rejected if not."""
    require(certificate.startswith(b"suffmat-certificate"), "this is not a suffmat certificate")
    is_first_version = certificate.startswith(b"suffmat-certificate 1\n")
    require(re.match(b"suffmat-certificate [123]\n", certificate), "the format version is unknown")
    content, mark, end = certificate.partition(b"\nend ")
    require(mark and b"\n" in end, "the certificate is cut short")
    checksum, _, after = end.partition(b"\n")
    require(checksum == hashlib.sha256(content + b"\n").hexdigest().encode(), "the checksum is wrong")
    require(not after, "text follows the checksum")
    require(content.isascii(), "the line is not text")
    lines = content.decode().split("\n")
    lines[2:] = [re.sub("[ \t\r\f]+", " ", line).strip(" ") for line in lines[2:]]
    require([line.split(" ")[0] for line in lines[1:3]] == ["matrix", "claim"], "a line of the header")
    if is_first_version:
        text = "".join(" ".join(map(str, row.values())) + "\n" for row in m.values())
        require(not any(line.split(" ")[0] in (*RULES, *BOUNDS, "piece") for line in lines[3:]), UNREADABLE)
        require(not any(line.startswith("signs ") for line in lines), UNREADABLE)
    else:
        text = "".join("{} {} {} {} {}\n".format(i, j, *odd_parts(m[i][j])) for i in m for j in m if m[i][j])
    require(lines[1] == f"matrix {len(m)} {hashlib.sha256(text.encode()).hexdigest()}", "is for another matrix")
    body = Body(lines[3:], int(lines[0][-1]))
    names = [*PROPERTIES, "pd", *EXISTENCE] if body.version >= 3 else PROPERTIES
    match lines[2].split(" ")[1:]:
        case [name, "no"] if name in names:
            check_no(m, name, body)
        case [name, "yes"] if name in names:
            check_holds(m, name, body)
        case ["handicap", lower, upper]:
            check_handicap(m, number(lower), None if upper == "inf" else number(upper), body)
        case ["margin", lower, upper] if not is_first_version:
            check_margin(m, number(lower), number(upper), body)
        case _:
            raise Rejected("the claim cannot be read")
    require(not body.lines, "more lines follow")
    return lines[2].removeprefix("claim ")


# The body for "no"


def check_no(m: Matrix, name: str, body: Body) -> None:
    word, rest = body.take()
    if word == "minor":
        chosen = indices(rest)
        minor = pivot(submatrix(m, chosen), chosen)[1] if len(set(chosen) & set(m)) == len(chosen) else ONE
        refutes = name == "p" and minor <= 0 or name == "p0" and minor < 0
    elif word == "direction":
        refutes = fails_definition(m, name, dict(enumerate(numbers(rest, len(m)), 1)))
    else:
        x = dict(enumerate(numbers(rest, len(m)), 1))
        p = products(transpose(m) if word == "row" else m, x) if len(x) == len(m) else [ZERO]
        is_sided = word in ("column", "row") and name in (word, "sufficient")
        refutes = is_sided and max(p) <= 0 and min(p) < 0
    require(refutes, "the witness does not refute the property")


def fails_definition(m: Matrix, name: str, x: Vector) -> bool:
    if len(x) != len(m) or not any(x.values()) or name in EXISTENCE and min(x.values()) < 0:
        return False
    p = products(m, x)
    worst = max(product for product, entry in zip(p, x.values(), strict=True) if entry)
    return {
        "psd": sum(p) < 0,
        "pd": sum(p) <= 0,
        "copositive": sum(p) < 0,
        "strictly-copositive": sum(p) <= 0,
        "semimonotone": worst < 0,
        "strictly-semimonotone": worst <= 0,
        "s": all(sum(x[i] * m[i][j] for i in m) <= 0 for j in m),
    }.get(name, False)


# The body for "yes"

Node = tuple[frozenset[int], frozenset[int]]


def check_holds(m: Matrix, name: str, body: Body) -> None:
    if name == "row":
        check_yes(transpose(m), "column", body)
    elif name in EXISTENCE:
        check_existence(m, name, body)
    else:
        require(name != "pd" or body.peek() not in RULES, "the rule proves only a wider class")
        check_yes(m, name, body)


def check_yes(m: Matrix, name: str, body: Body) -> None:
    if body.peek() in RULES:
        check_structure(m, name, body)
        return
    if body.peek() == "psd":
        require(body.take()[1] == [], UNREADABLE)
        is_definite, negative = examine_form(m)
        require(negative is None, "the matrix is not positive semidefinite")
        require(is_definite or name not in ("p", "pd"), "the matrix is not positive definite")
        return
    require(name not in ("psd", "pd"), "a tree cannot prove this property")
    while body.peek() in ("pivot", "duplicate", "cut"):
        word, rest = body.take()
        m = reduce(m, word, indices(rest))
    pieces = [renumbered(submatrix(m, block)) for block in independent_blocks(m)]
    unproved = Counter((at, (frozenset[int](), frozenset(piece))) for at, piece in enumerate(pieces, 1))
    while body.lines:
        word, rest = body.take()
        if word == "piece":
            require(len(rest) == 1, UNREADABLE)
            [at] = indices(rest)
            require(at <= len(pieces), "there is no such piece")
            unproved[at, (frozenset[int](), frozenset(pieces[at - 1]))] -= 1
            check_structure(pieces[at - 1], name, body)
            continue
        require(word == "node", "a segment should start here")
        require(len(groups(rest)) == 3 and len(groups(rest)[0]) == 1, UNREADABLE)
        [at], pivoted, free = groups(rest)
        fits = at <= len(pieces) and len({*pivoted, *free} & set(pieces[at - 1])) == len(pivoted + free)
        require(fits and free and free == sorted(free), "there is no such node")
        top = frozenset(pivoted), frozenset(free)
        unproved[at, top] -= 1
        unproved.update((at, node) for node in check_segment(coprime_rows(pieces[at - 1]), top, name, body))
    require(not any(unproved.values()), "some node is not proved exactly once")


def reduce(m: Matrix, word: str, chosen: Indices) -> Matrix:
    require(word == "pivot" or len(chosen) == 2, UNREADABLE)
    require(len(chosen) in (1, 2), "a pivot takes one or two indices")
    require(len(set(chosen) & set(m)) == len(chosen), "the indices must differ and be in range")
    if word == "pivot":
        m, minor = pivot(m, chosen)
        require(minor > 0, "the pivot is not positive")
        return m
    i, j = chosen
    if word == "duplicate":
        columns = transpose(m)
        require(multiple(m[i], m[j]) * multiple(columns[i], columns[j]) > 0, "not multiples of equal sign")
        return {r: {c: ZERO if i in (r, c) else m[r][c] for c in m} for r in m}
    require(m[i][j] * m[j][i] < 0, "the entries do not have opposite signs")
    m = {**m, i: {**m[i], j: ZERO}, j: {**m[j], i: ZERO}}
    require(not any(i in block and j in block for block in independent_blocks(m)), "other entries join the two blocks")
    return m


def multiple(copy: Vector, original: Vector) -> Fraction:
    """The factor by which the copy is a multiple of the original, or 0 if there is none."""
    factor = next((copy[k] / entry for k, entry in original.items() if entry), ZERO)
    return factor if all(copy[k] == factor * entry for k, entry in original.items()) else ZERO


def coprime_rows(m: Matrix) -> Matrix:
    def factor(row: Vector) -> Fraction:
        divisor = math.gcd(*(entry.numerator for entry in row.values()))
        return Fraction(math.lcm(*(entry.denominator for entry in row.values())), divisor or 1)

    return weighted(m, map(factor, m.values()))


def check_segment(piece: Matrix, top: Node, name: str, body: Body) -> list[Node]:
    """Returns the nodes that it defers."""
    # Each node waits with its goal, its parent's matrix and what was pivoted there.
    deferred, waiting = [], [(top, name, piece, frozenset[int]())]
    while waiting:
        (pivoted, free), goal, above, done = waiting.pop()
        word, rest = body.take("the segment ends before its tree does")
        if (word, rest) == ("defer", []):
            require(goal == name and len(free) < len(top[1]), "this node cannot be deferred")
            deferred.append((pivoted, free))
            continue
        b, minor = pivot(submatrix(above, pivoted | free), pivoted - done)
        require(minor > 0, "the pivoted minor is not positive")
        children, block = [], submatrix(b, free)
        if word in ("definite", "semidefinite"):
            require(word == "definite" or not pivoted and goal != "p", "a semidefinite block proves nothing")
            weights = numbers(rest, len(piece))
            require(len(weights) == len(free) and min(weights) > 0, "each free index needs one positive weight")
            is_definite, negative = examine_form(weighted(block, weights))
            require(is_definite or word != "definite", "the weights do not make the block positive definite")
            require(negative is None, "the weights do not make the block semidefinite")
        elif (word, rest) == ("enumerate", []):
            require(has_positive_minors(block), "the signs at this node do not allow the step")
        elif word in ("split", "blocks"):
            children = [(pivoted, part) for part in partition(block, groups(rest), word == "split")]
            goal = "p" if word == "blocks" and goal != "p0" else goal
        else:
            require(word == "branch" and len(rest) == 1, UNREADABLE)
            children = branch(b, pivoted, free, indices(rest)[0], goal)
        waiting += [(child, goal, b, pivoted) for child in reversed(children) if child[1]]
    return deferred


def partition(block: Matrix, parts: list[Indices], is_diagonal: bool) -> list[frozenset[int]]:
    is_proper = len(parts) > 1 and all(part and part == sorted(part) for part in parts)
    require(is_proper and sorted(sum(parts, [])) == list(block), "the parts do not partition the free indices")
    place = {i: at for at, part in enumerate(parts) for i in part}
    between = [(i, j) for i in block for j in block if place[i] > place[j] or is_diagonal and place[i] < place[j]]
    require(not any(block[i][j] for i, j in between), "an entry between the parts is not zero")
    return [frozenset(part) for part in parts]


def branch(b: Matrix, pivoted: frozenset[int], free: frozenset[int], i: int, goal: str) -> list[Node]:
    require(i in free, "the index is not free at this node")
    if b[i][i] > 0:
        return [(pivoted | {i}, free - {i}), (pivoted, free - {i})]

    def passes(j: int) -> bool:
        if goal == "p0":
            return j in pivoted or b[i][j] * b[j][i] <= 0
        return b[i][j] * b[j][i] < 0 or b[j][i] == 0 and (b[i][j] == 0 or goal == "column" and j in pivoted)

    require(b[i][i] == 0 and goal != "p" and all(map(passes, b)), "the signs at this node do not allow the step")
    children, left = [], free - {i}
    for j in sorted(left):
        if b[i][j] * b[j][i]:
            left -= {j}
            children.append((pivoted | {i, j}, left))
    if goal == "p0" and (cycle := shortest_cycle(b, i, sorted(left))):
        along = [-b[r][c] for r, c in zip(cycle, cycle[1:] + [i], strict=True)]
        require(math.prod(along) < 0, "the signs at this node do not allow the step")
        children.append((pivoted | set(cycle), left - set(cycle)))
        children += [(pivoted, (left | {i}) - {z}) for z in cycle[1:]]
    return [*children, (pivoted, free - {i})]


def shortest_cycle(b: Matrix, i: int, unreached: Indices) -> Indices:
    """Breadth first, so the paths come by length, and then in lexicographic order."""
    paths = [[i]]
    for path in paths:
        if len(path) > 1 and b[path[-1]][i]:
            return path
        paths += [[*path, j] for j in unreached if b[path[-1]][j]]
        unreached = [j for j in unreached if not b[path[-1]][j]]
    return []


# Proofs by structure

P0, COLUMN, SUFFICIENT, P = range(4)
RULE_ENDS = "the certificate ends before its rule does"


def check_structure(m: Matrix, name: str, body: Body) -> None:
    too_weak = "the rule proves only a wider class"
    require(name != "psd", too_weak)
    if (heading := body.peek()) in ("components", "one-way"):
        require(body.take()[1] == [] and (heading == "components" or body.version >= 3), UNREADABLE)
        proved = P
        for part in strong_components(m):
            if len(part) == 1:
                require(m[part[0]][part[0]] >= 0, "a diagonal entry is negative")
                own = P if m[part[0]][part[0]] else SUFFICIENT
            else:
                own = check_rule(renumbered(submatrix(m, part)), body)
            others = [j for j in m if j not in part]
            if own == SUFFICIENT and any(m[j][i] for i in part for j in others):
                own = P0
            if own == SUFFICIENT and any(m[i][j] for i in part for j in others):
                own = COLUMN if heading == "one-way" else P0
            proved = min(proved, own)
    else:
        proved = check_rule(m, body)
    require(proved >= {"p": P, "p0": P0, "column": COLUMN}.get(name, SUFFICIENT), too_weak)


def strong_components(m: Matrix) -> list[Indices]:
    reach = {i: {i} | {j for j in m if m[i][j]} for i in m}
    for k in m:
        for i in m:
            if k in reach[i]:
                reach[i] |= reach[k]
    parts = [[j for j in m if j in reach[i] and i in reach[j]] for i in m]
    return [part for i, part in zip(m, parts, strict=True) if part[0] == i]


def doubles(words: list[str], most: int) -> list[Fraction]:
    values = numbers(words, most)
    for value in filter(None, values):
        above, below, _ = odd_parts(value)
        require(below == 1 and abs(above) < 2**53 and Fraction(1, 2**1022) <= abs(value) < 2**1024, UNREADABLE)
    return values


def short_fractions(words: list[str], most: int) -> list[Fraction]:
    values = numbers(words, most)
    require(all(max(abs(value.numerator), value.denominator) < 2**2048 for value in values), UNREADABLE)
    return values


def factors(values: list[Fraction], m: Matrix) -> Vector:
    values = values or [ONE] * len(m)
    require(len(values) == len(m) and min(values) > 0, "each index needs one positive number")
    return dict(zip(m, values, strict=True))


def slacks(m: Matrix) -> list[Fraction]:
    return [m[i][i] - sum(abs(m[i][j]) for j in m if j != i) for i in m]


def check_rule(m: Matrix, body: Body) -> int:
    """Returns the class that the rule proves."""
    match body.take(RULE_ENDS):
        case "dominant", ["rows" | "columns" as side, *words]:
            u, b = factors(doubles(words, len(m)), m), m if side == "rows" else transpose(m)
            slack = slacks({i: {j: b[i][j] * u[j] for j in b} for i in b})
            require(min(slack) >= 0, "a row is not dominant")
            require(min(slack) > 0 or len(strong_components(m)) == 1, "and the matrix is reducible")
            return P if max(slack) > 0 else SUFFICIENT
        case "weights", words:
            values = short_fractions(words, len(m)) if body.version >= 3 else doubles(words, len(m))
            is_definite, negative = examine_form(weighted(m, factors(values, m).values()))
            require(negative is None, "the weights do not make the block semidefinite")
            return P if is_definite else SUFFICIENT
        case "hidden", ["rows" | "columns" as side]:
            check_hidden(m if side == "rows" else transpose(m), body)
        case "lowered", [word, "nonnegative", *words] if body.version >= 3:
            [shift], cause = short_fractions([word], 1), "the shift is not positive, or not below one over the trace"
            require(shift > 0, cause)
            raised = with_diagonal(m, [m[i][i] + shift for i in m])
            check_rule(raised, Body([" ".join(["nonnegative", *words])], body.version))
            inverse = pivot(raised, m)[0]
            require(shift * sum(inverse[i][i] for i in m) < 1, cause)
        case "nonnegative", words:
            flipped, *rest = groups(words)
            require(not rest or body.version >= 3 and len(rest) == 1 and rest[0], UNREADABLE)
            order = dict(enumerate(rest[0] if rest else m, 1))
            require(sorted(order.values()) == list(m), "the indices must differ and be in range")
            require(flipped == sorted(set(flipped) & set(m)), "the indices must differ and be in range")
            signed = {i: {j: -m[i][j] if (i in flipped) != (j in flipped) else m[i][j] for j in m} for i in m}
            neville(transpose(neville({i: {j: signed[order[i]][order[j]] for j in m} for i in m})))
        case "acyclic", [] if body.version >= 3:
            check_acyclic(m)
        case "minors", []:
            require(has_positive_minors(m), "a principal minor is not positive")
        case _:
            raise Rejected(UNREADABLE)
    return P


def check_hidden(b: Matrix, body: Body) -> tuple[Matrix, Matrix]:
    """Returns X and BX."""
    x = {}
    for i in b:
        word, words = body.take(RULE_ENDS)
        require(word == "x" and len(words) == len(b), UNREADABLE)
        x[i] = dict(enumerate(doubles(words, len(b)), 1))
    y = {i: {j: sum((b[i][k] * x[k][j] for k in b), ZERO) for j in b} for i in b}
    require(min(slacks(x) + slacks(y)) > 0, "X or MX is not strictly dominant")
    return x, y


def check_acyclic(m: Matrix) -> None:
    cause = "the graph is not a tree with positive pivots"
    neighbours = {i: {j for j in m if j != i and (m[i][j] or m[j][i])} for i in m}
    require(all(m[i][j] for i in m for j in neighbours[i]) and len(independent_blocks(m)) == 1, cause)
    pivots = {i: m[i][i] for i in m}
    while pivots:
        leaves = [i for i in pivots if len(neighbours[i]) <= 1]
        require(leaves and pivots[leaves[0]] > 0, cause)
        leaf = leaves[0]
        for i in neighbours[leaf]:
            pivots[i] -= max(m[i][leaf] * m[leaf][i], ZERO) / pivots[leaf]
            neighbours[i].remove(leaf)
        del pivots[leaf]


def neville(m: Matrix) -> Matrix:
    m, cause = dict(m), "the matrix is not nonsingular and totally nonnegative"
    for k in m:
        for i in range(len(m), k, -1):
            if m[i][k]:
                require(m[i][k] > 0 and m[i - 1][k] > 0, cause)
                m[i] = {j: m[i][j] - m[i][k] / m[i - 1][k] * m[i - 1][j] for j in m}
        require(m[k][k] > 0, cause)
    return m


# The body for a margin


def check_margin(m: Matrix, lower: Fraction, upper: Fraction, body: Body) -> None:
    def field(name: str) -> list[str]:
        word, rest = body.take("or the witness, is missing")
        require(word == name and rest, "or the witness, is missing")
        return rest

    def shifted(t: Fraction) -> Matrix:
        return with_diagonal(m, [m[i][i] - t for i in m])

    x = dict(enumerate(numbers(field("witness"), len(m)), 1))
    fits = len(x) == len(m) and any(x.values())
    require(fits and max(products(shifted(upper), x)) <= 0, "the witness does not give the upper end")
    name = " ".join(field("shifted"))
    require(name in ("column", "p0"), UNREADABLE)
    check_yes(shifted(lower), name, body)


# The body for a handicap


def check_handicap(m: Matrix, lower: Fraction, upper: Fraction | None, body: Body) -> None:
    word, rest = body.take("or the witness, is missing")
    require(word == "witness", "or the witness, is missing")
    x = dict(enumerate(numbers(rest, len(m)), 1))
    require(len(x) == len(m), "the witness does not give the lower end")
    p = products(m, x)
    plus, minus = sum(value for value in p if value > 0), -sum(value for value in p if value < 0)
    is_kappa = lower == 0 if minus <= plus else minus == (1 + 4 * lower) * plus
    require(is_kappa, "the witness does not give the lower end")
    if upper is None:
        return
    require(lower <= upper, "the ends are in the wrong order")
    blocks, theta = [renumbered(submatrix(m, block)) for block in independent_blocks(m)], 1 + 4 * upper
    if body.peek() == "magnitude":
        name = " ".join(body.take()[1])
        require(name in ("p", "sufficient"), UNREADABLE)
        require(all(magnitude(block, name) <= theta for block in blocks), TOO_LARGE)
        check_yes(m, name, body)
        return
    for block in blocks:
        check_block(block, theta, body)


def check_block(m: Matrix, theta: Fraction, body: Body) -> None:
    if body.peek() == "diagonal" and body.version >= 3:
        entries = numbers(body.take()[1], len(m))
        fits = len(entries) == len(m) and all(entry <= m[i][i] for i, entry in enumerate(entries, 1))
        require(fits, "each index needs a diagonal entry that is at most its own")
        m = with_diagonal(m, entries)
    if body.peek() == "chain" and body.version >= 3:
        check_chain(m, theta, body)
    elif body.peek() == "reduced":
        check_reduced(m, theta, body)
    else:
        check_bound(m, theta, body)


def check_chain(m: Matrix, theta: Fraction, body: Body) -> None:
    cause = "the factors and shares do not pay for the links"
    values, parts = numbers(body.take()[1], len(m)), strong_components(m)
    share, bound = dict.fromkeys(m, ONE), dict.fromkeys(m, ONE)
    for part in parts:
        if len(part) > 1:
            word, rest = body.take()
            require(word == "share" and len(rest) == 1 and body.peek() == "bound", UNREADABLE)
            own, stated = number(rest[0]), stated_theta(body)
            check_bound(
                renumbered(with_diagonal(submatrix(m, part), [(1 - own) * m[i][i] for i in part])), stated, body
            )
            share.update(dict.fromkeys(part, own))
            bound.update(dict.fromkeys(part, stated))
    require(len(values) == len(parts) and min(*values, *share.values(), *(m[i][i] for i in m)) > 0, cause)
    factor = {i: value for part, value in zip(parts, values, strict=True) for i in part}
    links = [(i, j) for part in parts for i in part for j in m if j not in part and m[i][j]]
    count = Counter(i for link in links for i in link)
    for i, j in links:
        set_aside = [factor[k] * share[k] * m[k][k] / count[k] for k in (i, j)]
        require((factor[i] * bound[i] * m[i][j]) ** 2 <= 4 * set_aside[0] * set_aside[1], cause)
    require(max(factor[i] * bound[i] for i in m) <= theta * min(values), TOO_LARGE)


def formula(m: Matrix, body: Body) -> Fraction:
    """Checks a rule of structure, and returns its bound."""
    require(body.lines, RULE_ENDS)
    word, *rest = body.lines[0].split(" ")
    require(word in RULES, UNREADABLE)
    require(word in ("hidden", "dominant", "nonnegative", "acyclic"), "this rule gives no bound")
    b = transpose(m) if rest[:1] == ["columns"] else m
    if word == "hidden":
        require(body.take()[1] in (["rows"], ["columns"]), UNREADABLE)
        return stack_bound(*check_hidden(b, body))
    check_rule(m, body)
    if word == "dominant":
        return dominance_bound(b, factors(doubles(rest[1:], len(m)), m))
    if word == "nonnegative":
        inverse = pivot(m, m)[0]
        widest = {i: max(m[i][j] ** 2 / m[j][j] for j in m) for i in m}
        return len(m) ** 2 * math.prod((ceiling_power(inverse[i][i] ** 2 * m[i][i] * widest[i]) for i in m), start=ONE)
    weights = {1: ONE}
    while len(weights) < len(m):
        weights |= {
            j: d * abs(m[i][j] / m[j][i]) for i, d in weights.items() for j in m if m[i][j] and j not in weights
        }
    return max(weights.values()) / min(weights.values())


def stack_bound(x: Matrix, y: Matrix) -> Fraction:
    gains, losses = [], []
    for i, first, second in zip(x, slacks(x), slacks(y), strict=True):
        a, b = x[i][i], y[i][i]
        gains.append(first * second)
        losses.append(a * b * ((a - first) / a + (b - second) / b) ** 2 / 4)
    return sum(losses, ZERO) / min(gains)


def dominance_bound(b: Matrix, u: Vector) -> Fraction:
    c = {i: {j: b[i][j] * u[j] for j in b} for i in b}
    if min(slacks(c)) > 0:
        return stack_bound({i: {j: u[i] if i == j else ZERO for j in b} for i in b}, c)
    if len(b) == 1:
        return ONE
    step = ceiling_power(max(c[i][i] / abs(c[i][j]) for i in c for j in c if i != j and c[i][j]))
    units = [c[i][i] * u[i] for i in c]
    return step ** (farthest(c) + farthest(transpose(c))) * max(units) / min(units)


def farthest(m: Matrix) -> int:
    reached, distance = {1}, 0
    while len(reached) < len(m):
        reached |= {j for i in reached for j in m if m[i][j]}
        distance += 1
    return distance


def ceiling_power(value: Fraction) -> Fraction:
    """The least power of two that is at least the value, which is at least 1."""
    return Fraction(2 ** (math.ceil(value) - 1).bit_length())


def magnitude(m: Matrix, name: str) -> Fraction:
    integers = coprime_rows(m)
    square = math.prod(max(ONE, sum((entry * entry for entry in row.values()), ZERO)) for row in integers.values())
    scales = [multiple(integers[i], m[i]) or ONE for i in m]
    return max(scales) / min(scales) * (len(m) ** 2 * square + (0 if name == "p" else square * square))


def stated_theta(body: Body) -> Fraction:
    stated = numbers(body.take()[1], 1)
    require(stated and stated[0] >= 1, UNREADABLE)
    return stated[0]


def check_bound(m: Matrix, theta: Fraction, body: Body) -> None:
    while body.peek() == "bound":
        stated = stated_theta(body)
        require(stated <= theta, TOO_LARGE)
        theta = stated
    if body.peek() == "structure" and body.version >= 3:
        require(body.take()[1] == [], UNREADABLE)
        require(formula(m, body) <= theta, TOO_LARGE)
    elif body.peek() == "sectors":
        require(body.take()[1] == [], UNREADABLE)
        check_sectors(m, theta, body)
    elif body.peek() == "cycle":
        cycle = indices(body.take()[1])
        require(2 <= len(cycle) == len(set(cycle) & set(m)), "the indices must differ and be in range")
        arcs = list(zip(cycle, cycle[1:] + cycle[:1], strict=True))
        require(math.prod(-m[i][j] for i, j in arcs) < 0, "can all be negative, or are not all there")
        for i, j in arcs:
            weights = scaling({**m, i: {**m[i], j: ZERO}}, body)
            require(max(weights) <= theta * min(weights), TOO_LARGE)
    else:
        check_faces(m, theta, body)


def scaling(m: Matrix, body: Body) -> list[Fraction]:
    word, rest = body.take()
    require(word == "scaling", UNREADABLE)
    weights = numbers(rest, len(m))
    fits = len(weights) == len(m) and min(weights) > 0
    require(fits and examine_form(weighted(m, weights))[1] is None, "the weights do not close the face")
    return weights


def check_reduced(m: Matrix, theta: Fraction, body: Body) -> None:
    require(body.take()[1] == [], UNREADABLE)
    # For each node of the tree, the most that a neighbour can weigh beside it. A piece has a negative number.
    most: dict[int, Vector] = {i: {} for i in m}
    while body.peek() in ("pivot", "duplicate", "cut"):
        word, rest = body.take()
        before, m = m, reduce(m, word, indices(rest))
        if word != "pivot":
            (i, j), columns = indices(rest), transpose(before)
            is_cut = word == "cut"
            ratio = -before[j][i] / before[i][j] if is_cut else multiple(columns[i], columns[j])
            ratio /= 1 if is_cut else multiple(before[i], before[j])
            most[j][i], most[i][j] = ratio, 1 / ratio
    for at, block in enumerate(independent_blocks(m), 1):
        piece = renumbered(submatrix(m, block))
        if body.peek() == "bound":
            stated = stated_theta(body)
            check_bound(piece, stated, body)
            least, largest = [ONE] * len(block), [stated] * len(block)
        else:
            least = largest = scaling(piece, body)
        most[-at] = dict(zip(block, largest, strict=True))
        for i, weight in zip(block, least, strict=True):
            most[i][-at] = 1 / weight
    for start in m:
        waiting = [(start, start, ONE)]
        while waiting:
            previous, node, product = waiting.pop()
            require(node < 0 or product <= theta, TOO_LARGE)
            waiting += [(node, far, product * factor) for far, factor in most[node].items() if far != previous]


def check_sectors(m: Matrix, theta: Fraction, body: Body) -> None:
    # A sector is its least ratio, its largest or None, and its sign or 0.
    waiting: list[dict[int, tuple[Fraction, Fraction | None, int]]] = [{i: (ZERO, None, 0) for i in m}]
    while waiting:
        sectors = waiting.pop()
        word, rest = body.take()
        if (word, len(rest)) in (("cut", 2), ("sign", 1)):
            [i], ratios = indices(rest[:1]), doubles(rest[1:], 1)
            require(i in m, "the sector cannot be divided in this way")
            low, high, sign = sectors[i]
            fits = low < ratios[0] and (high is None or ratios[0] < high) if ratios else sign == 0
            require(fits, "the sector cannot be divided in this way")
            halves = [(low, ratios[0], sign), (ratios[0], high, sign)] if ratios else [(low, high, 1), (low, high, -1)]
            waiting += [{**sectors, i: half} for half in reversed(halves)]
            continue
        second_word, second = body.take()
        require((word, second_word) == ("weights", "bonuses"), UNREADABLE)
        weights, bonuses = doubles(rest, len(m)), doubles(second, len(m))
        out_of_range = "the weights and bonuses do not keep within 1 and the upper end"
        require(len(weights) == len(bonuses) == len(m), out_of_range)
        form = weighted(m, weights)
        for k, d, bonus in zip(m, weights, bonuses, strict=True):
            low, high, sign = sectors[k]
            require(bonus >= 0 and (sign > 0 or d - bonus >= 1) and (sign < 0 or d + bonus <= theta), out_of_range)
            form[k][k] += bonus * (low if high is None else low * high / (low + high))
            if high is not None:
                form = {i: {j: form[i][j] + bonus / (low + high) * m[k][i] * m[k][j] for j in m} for i in m}
        require(examine_form(form)[1] is None, "the weights and bonuses do not make the form semidefinite")


def check_faces(root: Matrix, theta: Fraction, body: Body) -> None:
    waiting = [(root, frozenset(root))]
    while waiting:
        b, open_indices = waiting.pop()
        word, rest = body.take()
        if word == "scaling":
            weights = numbers(rest, len(b))
            fits = len(weights) == len(b) and min(weights) > 0 and max(weights) <= theta * min(weights)
            require(fits and examine_form(weighted(b, weights))[1] is None, "the weights do not close the face")
        elif word == "signs":
            choices = [None if choice == "." else indices([choice])[0] for choice in rest]
            require(not open_indices, "an index is still open")
            if choices:
                check_patterns(renumbered(b), theta, choices)
            else:
                check_signs(b, theta, [])
        else:
            require(word == "branch" and len(rest) == 1, UNREADABLE)
            [i] = indices(rest)
            require(i in open_indices, "the index is not open")
            others = set(b) - {i}
            children = [submatrix(b, others)]
            if linked := [j for j in b if b[i][j] or b[j][i]]:
                pivoted, minor = pivot(b, [i] if b[i][i] else [i, linked[0]])
                require(minor > 0, "the matrix is not sufficient")
                children += [submatrix(pivoted, others), b]
            waiting += [(child, open_indices - {i}) for child in reversed(children) if child]


def check_patterns(b: Matrix, theta: Fraction, choices: list[int | None]) -> None:
    waiting: list[dict[int, int]] = [{}]
    uncovered = "the list of signs does not cover every pattern exactly once"
    for i in choices:
        require(waiting, uncovered)
        signs = waiting.pop()
        if i is not None:
            require(i in b and i not in signs, uncovered)
            waiting += [{**signs, i: -1}, {**signs, i: 1}]
            continue
        pattern = [signs[j] for j in sorted(signs)]
        z = examine_form(weighted(submatrix(b, signs), [theta if sign > 0 else ONE for sign in pattern]))[1]
        if len(signs) < len(b):
            require(z, "a pattern of signs is semidefinite where the list ends it")
        elif z:
            require([(p > 0) - (p < 0) for p in products(b, z)] != pattern, "a vector exceeds the upper end")
    require(not waiting, uncovered)


def check_signs(b: Matrix, theta: Fraction, signs: list[int]) -> None:
    """Goes through the patterns that start with these signs."""
    leading = submatrix(b, list(b)[: len(signs)])
    z = examine_form(weighted(leading, [theta if sign > 0 else ONE for sign in signs]))[1]
    if z is None and len(signs) < len(b):
        check_signs(b, theta, [*signs, 1])
        check_signs(b, theta, [*signs, -1])
    elif z is not None and len(signs) == len(b):
        require([(p > 0) - (p < 0) for p in products(b, z)] != signs, "a vector exceeds the upper end")


# S, and the semimonotone and copositive classes

NARROWER = {
    "s": ["pd", "p", "strictly-copositive", "strictly-semimonotone"],
    "semimonotone": [*PROPERTIES, "pd", "copositive", "strictly-copositive", "strictly-semimonotone"],
    "strictly-semimonotone": ["pd", "p", "strictly-copositive"],
    "copositive": ["pd", "psd", "strictly-copositive"],
    "strictly-copositive": ["pd"],
}
SUPPORTS_END = "the certificate ends before the tree of supports does"


def check_existence(m: Matrix, name: str, body: Body) -> None:
    word, rest = body.take(SUPPORTS_END)
    if word == "implied" and len(rest) == 1 and rest[0] in (*PROPERTIES, "pd", *EXISTENCE):
        require(rest[0] in NARROWER[name], "that property does not imply the claimed one")
        check_holds(m, rest[0], body)
    elif name == "s":
        require(word == "positive", UNREADABLE)
        x = numbers(rest, len(m))
        is_fit = len(x) == len(m) and min(x) >= 0
        require(is_fit and all(sum(m[i][j] * x[j - 1] for j in m) > 0 for i in m), "or its image is not positive")
    else:
        require((word, rest) == ("parts", []), UNREADABLE)
        is_strict = name.startswith("strictly")
        a = plus_transpose(m) if name.endswith("copositive") and m != transpose(m) else m
        require(all(a[i][i] > 0 if is_strict else a[i][i] >= 0 for i in a), "a diagonal entry is too small")
        for part in strong_components(without_positive_entries(a)):
            if len(part) > 1:
                check_part(renumbered(submatrix(a, part)), is_strict, body)


def plus_transpose(m: Matrix) -> Matrix:
    return {i: {j: m[i][j] + m[j][i] for j in m} for i in m}


def without_positive_entries(m: Matrix) -> Matrix:
    return {i: {j: m[i][j] if i == j else min(m[i][j], ZERO) for j in m} for i in m}


def check_part(b: Matrix, is_strict: bool, body: Body) -> None:
    if body.peek() not in ("form", "negative-form", "factor"):
        check_supports(b, is_strict, body)
        return
    word, rest = body.take()
    require(not rest, UNREADABLE)
    if word == "factor":
        v = {}
        for i in b:
            word, rest = body.take(SUPPORTS_END)
            require(word == "x" and len(rest) == len(b), UNREADABLE)
            v[i] = doubles(rest, len(b))
        for i, j in ((i, j) for i in b for j in b if j <= i):
            left = b[i][j] + b[j][i] - sum(x * y for x, y in zip(v[i], v[j], strict=True))
            require(left > 0 if is_strict and i == j else left >= 0, "the factor's product is not below")
    else:
        is_definite, negative = examine_form(b if word == "form" else without_positive_entries(plus_transpose(b)))
        require(negative is None, "the matrix is not positive semidefinite")
        require(is_definite or not is_strict, "the matrix is not positive definite")


def check_supports(b: Matrix, is_strict: bool, body: Body) -> None:
    waiting = [(frozenset[int](), frozenset(b))]
    while waiting:
        required, allowed = waiting.pop()
        word, rest = body.take(SUPPORTS_END)
        if word == "branch" and len(rest) == 1:
            [i] = indices(rest)
            require(i in allowed - required, "the index is not open")
            waiting += [(required, allowed - {i})] if len(allowed) > 1 else []
            waiting.append((required | {i}, allowed))
            continue
        require(word == "close", UNREADABLE)
        y = numbers(rest, len(b))
        closes = len(y) == len(required) and any(y) and min(y) >= 0
        sums = {j: sum(w * b[i][j] for w, i in zip(y, sorted(required), strict=False)) for j in allowed}
        closes = closes and min(sums.values()) >= 0 and (not is_strict or any(sums[j] for j in required))
        require(closes, "the multipliers do not close the node")


# The program


def read_matrix(text: str) -> Matrix:
    rows = [line.split() for line in text.splitlines()]
    if not rows or any(len(row) != len(rows) for row in rows):
        raise ValueError("the matrix is not square plain text; write it with `suffmat convert`")
    return {i: dict(enumerate(map(Fraction, row), 1)) for i, row in enumerate(rows, 1)}


def main(arguments: list[str]) -> int:
    # Exact numbers may have any length.
    getattr(sys, "set_int_max_str_digits", int)(0)
    if len(arguments) != 2:
        print(__doc__, file=sys.stderr)
        return 2
    try:
        print("verified:", check(read_matrix(Path(arguments[0]).read_text()), Path(arguments[1]).read_bytes()))
        return 0
    except Rejected as cause:
        print("rejected:", cause)
        return 1
    except (OSError, ValueError, ZeroDivisionError) as error:
        print(f"error: {arguments[0]} with {arguments[1]}: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
