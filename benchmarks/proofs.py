"""Proving eq. (62), against `sympy.simplify` on the same expression."""

import statistics
import time

import sympy
from sympy.core.cache import clear_cache

import dec
from dec.vertex import symbolic_cell


def sides_of_62(corners):
    cell = symbolic_cell(corners)
    closed_form = cell.pressures + cell.tensions * cell.perimeters / (2 * cell.areas)
    return cell.effective_pressure[0], closed_form[0]


def seconds(work, corners, repeats):
    times = []
    for _ in range(repeats):
        clear_cache()
        lhs, rhs = sides_of_62(corners)
        start = time.perf_counter()
        assert work(lhs, rhs)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main():
    peer = seconds(lambda lhs, rhs: sympy.simplify(lhs - rhs) == 0, 3, 1)
    print(
        "| proof of (62) | dec | `simplify`, triangle | times faster | target |\n|---|---|---|---|---|"
    )
    for name, corners, target in (("triangle", 3, 200), ("12-gon", 12, 10)):
        ours = seconds(dec.verify, corners, 5)
        print(f"| {name} | {ours * 1e3:.0f} ms | {peer:.1f} s | {peer / ours:.0f} | {target} |")


if __name__ == "__main__":
    main()
