"""The CAT4026's figures and states that several testbenches need."""

from ledtwin import ms, ns, us

from ..lab import NONE, apply

# Table 4, which has only typical times.
T_EN = 800 * ns
T_DIS = 1 * us
T_CC = 50 * ns
T_OFF = 25 * ms
T_FLT_OCA = 1 * us
T_FLT_SCA = 35 * us

NO_FAULT = {"flt_oca_n": 1, "flt_sca_n": 1, "locked_out": NONE}
SHUT_DOWN = dict(enabled=0, base_on=NONE, **NO_FAULT)


def switch_on(board):
    board.wait(2 * us)
    return apply(board, 3 * us, pwm=1)


def trip_oca(board, starved):
    """Raise OCA for twice its delay while the channels `starved` are so."""
    tripped = apply(board, 2 * T_FLT_OCA, oca=1, starved=starved)
    apply(board, 2 * us, oca=0, starved=NONE)
    return tripped
