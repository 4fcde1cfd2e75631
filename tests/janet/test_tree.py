"""Rankings, Janet trees and cones, against their definitions."""

import itertools
from math import comb

from hypothesis import given
from hypothesis import strategies as st

from janetlie.janet import Cone, FreeData, Ranking
from janetlie.janet.ranking import divides
from janetlie.janet.tree import JanetTree

orders = st.tuples(*[st.integers(0, 3)] * 3)
derivatives = st.tuples(st.integers(0, 2), orders)
variable_orders = st.permutations(range(3))
rankings = st.builds(
    Ranking, st.sampled_from([[[0, 1, 2]], [[2], [0, 1]]]), variable_orders, st.booleans()
)
leader_sets = st.sets(orders, max_size=5).map(
    lambda found: sorted(a for a in found if not any(divides(b, a) for b in found - {a}))
)
BOX = list(itertools.product(range(5), repeat=3))


@given(rankings, derivatives, derivatives, st.integers(0, 2))
def test_a_ranking_is_compatible_with_differentiation(ranking, first, second, variable):
    a, b, step = ranking.term(*first), ranking.term(*second), ranking.steps[variable]
    raised = tuple(n + (k == variable) for k, n in enumerate(first[1]))
    assert ranking.unpack(a + step) == (first[0], raised)
    assert ranking.unknown(a) == first[0]
    assert a + step > a
    assert (a == b) == (first == second)


@given(rankings, orders, orders)
def test_packed_divisibility(ranking, low, high):
    leader, term, is_divisor = ranking.term(1, low), ranking.term(1, high), divides(low, high)
    assert ranking.divides(leader, term) == is_divisor
    assert ranking.divisors(term, [leader]) == [leader] * is_divisor
    assert ranking.derivatives(leader, [term]) == [term] * is_divisor
    assert ranking.first_divisor(term, [leader]) == (leader if is_divisor else None)
    assert bool((leader ^ term) & ranking.bits_of([0, 2])) == (low[::2] != high[::2])
    common = ranking.common_derivative(leader, term)
    assert ranking.unpack(common) == (1, tuple(map(max, low, high)))


def test_the_kinds_of_ranking():
    f_yy, g_x = (0, (0, 2)), (1, (1, 0))
    orderly, lexicographic = Ranking([[1, 0]], [0, 1]), Ranking([[0, 1]], [0, 1], True)
    eliminating = Ranking([[1], [0]], [0, 1])
    assert orderly.term(*f_yy) > orderly.term(*g_x)
    assert lexicographic.term(*f_yy) < lexicographic.term(*g_x)
    assert eliminating.term(*f_yy) < eliminating.term(1)


def in_cone(point, vertex, variables):
    gaps = [high - low for high, low in zip(point, vertex, strict=True)]
    return all(gap == 0 or (gap > 0 and k in variables) for k, gap in enumerate(gaps))


@given(leader_sets, variable_orders)
def test_leaves_and_complement_tile_all_derivatives(leaders, variables):
    tree = JanetTree(leaders, variables, 3)
    for point in BOX:
        leaves = [leaf for leaf in tree.leaves if in_cone(point, leaf.orders, leaf.multiplicative)]
        cones = [cone for cone in tree.complement if in_cone(point, *cone)]
        is_principal = any(divides(leader, point) for leader in leaders)
        assert (len(leaves), len(cones)) == (is_principal, not is_principal)


@given(leader_sets, variable_orders)
def test_one_leader_takes_precedence_on_the_whole_of_a_janet_cone(leaders, variables):
    ranking = Ranking([[0]], variables)
    ordered = sorted(leaders, key=lambda leader: ranking.precedence(ranking.term(0, leader)))
    for leaf in JanetTree(leaders, variables, 3).leaves:
        cone = [leaf.orders, *(point for point in BOX if in_cone(point, *leaf))]
        assert len({next(a for a in ordered if divides(a, point)) for point in cone}) == 1


@given(leader_sets)
def test_counts_and_cartan_characters(leaders):
    cones = tuple(Cone(0, *cone) for cone in JanetTree(leaders, range(3), 3).complement)
    data = FreeData(cones, 3)
    parametric = [p for p in BOX if sum(p) < 5 and not any(divides(a, p) for a in leaders)]
    assert sorted(orders for _, orders in data.members(4)) == parametric
    assert [data.count(q) for q in range(5)] == [[*map(sum, parametric)].count(q) for q in range(5)]
    characters = data.cartan_characters(10)
    for r in range(6):
        assert data.count(10 + r) == sum(a * comb(r + k, r) for k, a in enumerate(characters))
