"""A worker process, and the link between it and its parent.

`ProcessTree` starts a program, which must call `join_parent` with the last of its arguments. From
then on the program and all that it starts end when `kill` is called, and also when the parent ends,
even if the parent is killed outright. Ctrl-C reaches the parent alone.
"""

import sys

if sys.platform == "win32":
    from kobench._base.system.windows import Link, ProcessTree, describe_crash, join_parent
else:
    from kobench._base.system.posix import Link, ProcessTree, describe_crash, join_parent

__all__ = ["Link", "ProcessTree", "describe_crash", "join_parent"]
