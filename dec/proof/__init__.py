"""Proofs and counterexamples, and tools for derivations."""

from dec.proof.derivation import differentiate, lambdify, latex
from dec.proof.numeric import check
from dec.proof.polygon import AnyPolygon
from dec.proof.scopes import verify
from dec.proof.verdict import Verdict
from dec.proof.words import AnyComplex

__all__ = [
    "AnyComplex",
    "AnyPolygon",
    "Verdict",
    "check",
    "differentiate",
    "lambdify",
    "latex",
    "verify",
]
