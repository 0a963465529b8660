"""What is wrong with a grammar."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class GrammarCheck:
    """What `Grammar.check` finds. What needs probabilities is None if there are none."""

    #: Whether each symbol's probabilities sum to 1, within 0.01.
    proper: bool | None
    #: The sum for each symbol where they do not.
    sums: dict[str, float]
    consistent: bool | None
    #: The probability that a derivation ends.
    mass: float | None
    #: Used on a right side, and without rules.
    undefined: list[str]
    unreachable: list[str]
    #: With rules, but deriving no sentence.
    unproductive: list[str]
    #: Able to derive nothing.
    nullable: list[str]
    #: Groups of symbols that derive one another with no word added.
    cycles: list[list[str]]
    #: Whether the grammar is in Chomsky normal form.
    cnf: bool

    @property
    def ok(self) -> bool:
        """Cycles and unreachable symbols do no harm, so they do not count against this."""
        faulty = self.proper is False or self.consistent is False
        return not (faulty or self.undefined or self.unproductive)

    def __str__(self) -> str:
        lines = ["probabilities: none"]
        if self.mass is not None:
            sums = ", ".join(f"{symbol} sums to {sum:.6g}" for symbol, sum in self.sums.items())
            mass = f"derivations end with probability {self.mass:.6g}"
            if self.mass > 1:
                mass = f"the trees' probabilities sum to {self.mass:.6g}"
            lines = [
                f"proper: {'yes' if self.proper else 'no; ' + sums}",
                f"consistent: {'yes' if self.consistent else 'no; ' + mass}",
            ]
        for name in ("undefined", "unreachable", "unproductive", "nullable"):
            lines.append(f"{name}: {' '.join(getattr(self, name)) or 'none'}")
        lines.append(f"cycles: {'; '.join(map(' '.join, self.cycles)) or 'none'}")
        lines.append(f"Chomsky normal form: {'yes' if self.cnf else 'no'}")
        return "\n".join(lines)
