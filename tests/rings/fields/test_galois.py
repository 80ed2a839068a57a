"""FLINT's finite fields, and the sizes at which FLINT is fragile."""

import os
import signal
import subprocess
import sys
import threading
import time

import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from processes import STRICT_MALLOC, python

import rewrite
from rewrite.interruptible import interruptibly
from rewrite.rings.fields.galois import conway_modulus, galois_field


@pytest.mark.parametrize(
    ("program", "printed"),
    [
        ('TModule("z + z*tau + tau^2", q=1019, modulus="z^2+1").frobenius_norm()', "t^2 + 1"),
        ('TModule("theta + tau^2", q=3, modulus="z + 1")', "[[theta + tau^2]]"),
        ('TModule("z + tau", q=4, modulus="z^4 + z + 1").points().free_rank', "0"),
        ('bool(verify(ext("theta + z*tau^2", "C", q=1019, modulus="z^2+1")))', "True"),
    ],
)
def test_no_polynomial_outlives_its_context(program, printed):
    script = f"from rewrite import *\nimport gc\nx = {program}\ngc.collect()\nprint(x)"
    assert python("-c", script, environment=STRICT_MALLOC).strip() == printed


@given(st.sampled_from([(2, 4, 2), (3, 6, 2), (5, 3, 1), (2, 6, 3)]), st.randoms())
def test_the_twist_and_coordinates(sizes, chance):
    p, degree, e = sizes
    field = galois_field(p, conway_modulus(p, degree), e)
    x = field.random_element(chance)
    assert field.twist(x, 1) == x ** (p**e) and field.twist(field.twist(x, -1), 1) == x
    assert field.from_coordinates(field.coordinates(x)) == x
    assert all(field.twist(field.embedded(c), 1) == field.embedded(c) for c in field.coordinates(x))


@settings(max_examples=12)
@given(st.sampled_from([1019, 10007, 2**31 - 1, 2**61 - 1]), st.integers(4, 12), st.data())
def test_large_q_and_ranks(q, rank, data):
    lower = data.draw(st.integers(1, min(rank - 1, 3)))
    a, b = (data.draw(st.sampled_from(["1", "2", "theta", "theta^(5)", "1/theta"])) for _ in "ab")
    phi, psi = f"theta + {a}*tau^{rank}", f"theta + {b}*tau^{lower}"
    result = rewrite.ext(phi, psi, q=q).to_dict()
    assert oracle.faults(phi, psi, result, q=q) == []


@given(st.sampled_from([2, 9, 10007, 2**61 - 1]), st.integers(-70, 200), st.integers(0, 70))
def test_high_twists(q, m, n):
    f = rewrite.TwistedPolynomial("1 + theta*tau + 1/(theta + 1)*tau^2", q=q)
    assert f.twist(m).twist(n) == f.twist(m + n)
    assert f"tau^{n}" * f == f.twist(n) * f"tau^{n}"


def test_the_pair_that_overflowed():
    phi, psi = "theta + theta*tau^4", "theta + tau^3"
    assert oracle.faults(phi, psi, rewrite.ext(phi, psi, q=10007).to_dict(), q=10007) == []


@pytest.mark.parametrize("q", [10007, 1000003, 2**61 - 1])
def test_a_relation_costs_the_logarithm_of_q(q):
    rules = "golden: g^2 -> g + 1"
    assert rewrite.normalize("g^5", q=q, rules=rules) == "5*g + 3"
    twisted = rewrite.normalize("g^(1)", q=q, rules=rules, max_steps=40 * q.bit_length())
    assert twisted == ("g" if q % 5 in (1, 4) else "1 - g")


def test_long_work_can_be_interrupted():
    assert interruptibly(os.getpid, is_long=True) != os.getpid()
    with pytest.raises(ZeroDivisionError):
        interruptibly(lambda: 1 / 0, is_long=True)
    threading.Timer(0.1, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        interruptibly(lambda: sum(iter(time.time, None)), is_long=True)


def test_ctrl_c_during_the_fork_is_not_lost():
    program = (
        "import os, signal, time\n"
        "from rewrite.interruptible import interruptibly\n"
        "os.register_at_fork(after_in_parent=lambda: signal.raise_signal(signal.SIGINT))\n"
        "interruptibly(lambda: time.sleep(20) or 1, is_long=True)\n"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert run.returncode != 0 and run.stderr.endswith("KeyboardInterrupt\n")


def test_a_long_denominator_is_factored_apart():
    inverse = rewrite.normalize("1/(theta^1200 + theta + 1)", q=2)
    assert inverse * "theta^1200 + theta + 1" == 1
