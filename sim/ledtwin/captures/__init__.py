"""Reading what `ledtwin replay` plays: logic captures, simulator dumps and i2c-tools scripts."""

from .capture import Capture
from .formats import read
from .i2c_tools import Message
from .script import Script, Sleep, Transfer

__all__ = ["Capture", "Message", "Script", "Sleep", "Transfer", "read"]
