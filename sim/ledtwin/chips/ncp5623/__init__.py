"""The NCP5623 on its board."""
