"""The CAT4026's figures and states that several testbenches need."""

from ledtwin import ms, ns, us

from ..lab import NONE, column

# Table 4, which has only typical times.
T_EN = 800 * ns
T_DIS = 1 * us
T_CC = 50 * ns
T_OFF = 25 * ms
T_FLT_OCA = 1 * us
T_FLT_SCA = 35 * us

NO_FAULT = {"flt_oca_n": 1, "flt_sca_n": 1, "locked_out": NONE}
SHUT_DOWN = dict(enabled=0, base_on=NONE, **NO_FAULT)


def one_volt(board):
    """Table 4, VRSET and VOCA, which have the same limits."""
    return column(board, 1.0, min=0.97, max=1.03)
