"""What the checker found in a certificate."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from janetlie.claims.checker import Basis, Proof
from janetlie.report.common import seconds_json
from janetlie.report.document import Block, Bullets, Heading, Paragraph, counted
from janetlie.results.base import FORMAT, Report


@dataclass(frozen=True, repr=False)
class CertificateCheck(Report):
    """Whether a certificate is `valid`; if not, `reason` names the first step that fails.

    Equations are given as text, straight from the checker, so that what is shown is what was
    checked.
    """

    reason: str | None
    _proof: Proof | None
    _seconds: float = field(compare=False)

    @property
    def valid(self) -> bool:
        return self._proof is not None

    def __bool__(self) -> bool:
        return self.valid

    @property
    def _exit_code(self) -> int:  # type: ignore[override]
        return int(not self.valid)

    def _document(self) -> Iterator[Block]:
        proof = self._proof
        if proof is None:
            yield Heading("The certificate is not valid")
            yield Paragraph(f"{self.reason}.")
            return
        yield Heading(f"System: {counted(len(proof.system.equations), 'equation')}")
        given = f" Given: {', '.join(proof.given)}." if proof.given else ""
        yield Paragraph(f"Unknown: {', '.join(proof.unknowns)}.{given}")
        yield Bullets(proof.system.equations)
        if proof.claim:
            yield Heading(f"Claim: {counted(len(proof.claim.equations), 'equation')}")
            if proof.new:
                yield Paragraph(f"New functions and constants: {', '.join(proof.new)}.")
            yield Bullets(proof.claim.equations)
        else:
            yield Heading(f"Janet basis: {counted(len(proof.system.basis), 'equation')}")
            yield Bullets(proof.system.basis)
        yield Heading("The certificate is valid")
        where = ", ".join(f"{text} != 0" for text in proof.nonzero)
        yield Paragraph(
            f"All {counted(proof.identities, 'identity', 'identities')} hold, and none is missing. "
            + (f"Wherever {where}, this proves:" if where else "This proves:")
        )
        yield Bullets(list(_statements(proof)))
        yield Paragraph("It does not prove that the system above is the one that was meant.")

    def to_json(self) -> dict[str, Any]:
        proof = self._proof
        proved = proof and {
            "unknowns": list(proof.unknowns),
            "given": list(proof.given),
            "new": list(proof.new),
            "assumptions": list(proof.nonzero),
            "identities": proof.identities,
            "system": _basis_json(proof.system),
            "claim": proof.claim and _basis_json(proof.claim),
            "loses": proof.loses,
            "adds": proof.adds,
        }
        return {
            "format": FORMAT,
            "valid": self.valid,
            "reason": self.reason,
            "proves": proved,
            "seconds": seconds_json({"check": self._seconds}),
        }


def _statements(proof: Proof) -> Iterator[str]:
    if not proof.claim:
        yield "The Janet basis is involutive, and has the same solutions as the system."
    yield f"The system has {_extent(proof.system)}."
    if proof.claim:
        yield f"The claim has {_extent(proof.claim)}."
        yield f"The claim excludes {'some' if proof.loses else 'no'} solution of the system."
        yield f"It admits {'something' if proof.adds else 'nothing'} that is no solution."


def _extent(basis: Basis) -> str:
    if basis.dimension is None:
        return "no solution"
    if basis.dimension == "infinite":
        return "a solution space of infinite dimension"
    return f"a solution space of dimension {basis.dimension}"


def _basis_json(basis: Basis) -> dict[str, Any]:
    return {
        "equations": list(basis.equations),
        "basis": list(basis.basis),
        "dimension": basis.dimension,
    }
