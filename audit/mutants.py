"""A random sample of small faults in the code, made by the mutation tool Cosmic Ray."""

import random
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code

# Its operators that give a plausible slip. Others, such as a shift for a sum or an empty loop, do not compile.
OPERATORS = re.compile(
    r"core/(ReplaceBinaryOperator_(Add_Sub|Sub_Add|Mul_Div|Div_Mul)"
    r"|ReplaceComparisonOperator_(Lt_Gt|Gt_Lt|LtE_Lt|GtE_Gt|Eq_NotEq|NotEq_Eq)"
    r"|ReplaceUnaryOperator_Delete_(USub|Not)|Replace(TrueWithFalse|FalseWithTrue|AndWithOr|OrWithAnd)"
    r"|NumberReplacer)"
)


class Mutant(NamedTuple):
    file: Path
    operator: str
    occurrence: int
    line: int

    @property
    def source(self) -> str:
        return mutate_code(
            self.file.read_text(encoding="utf-8"), plugins.get_operator(self.operator)(), self.occurrence
        )

    @property
    def text(self) -> str:
        return self.source.splitlines()[self.line - 1].partition("  #")[0].strip()


def _in_kernel(node: Any) -> bool:
    function = node.search_ancestor("decorated")
    return (
        function is not None
        and re.search(r"@(kernel|inlined|typed_kernel)", function.children[0].get_code()) is not None
    )


def all_mutants(files: Sequence[Path], kernels_only: bool) -> Iterator[Mutant]:
    for file in files:
        nodes = list(ast_nodes(get_ast(file.read_text(encoding="utf-8"))))
        for name in sorted(filter(OPERATORS.fullmatch, plugins.operator_names())):
            operator = plugins.get_operator(name)()
            places = [(node, start[0]) for node in nodes for start, _ in operator.mutation_positions(node)]
            for occurrence, (node, line) in enumerate(places):
                if not kernels_only or _in_kernel(node):
                    yield Mutant(file, name, occurrence, line)


def sample(patterns: Sequence[str], kernels_only: bool, size: int, seed: int) -> tuple[list[Mutant], int]:
    """Mutants of the files that match, and the number from which they are drawn."""
    files = sorted(file for pattern in patterns for file in Path().glob(pattern))
    found = list(all_mutants(files, kernels_only))
    return random.Random(seed).sample(found, min(size, len(found))), len(found)
