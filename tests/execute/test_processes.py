"""However a worker ends, the programs that its plugin started end with it.

Each such process holds a connection to the test, which the system closes when the process ends.
"""

import contextlib
import os
import socket
import subprocess
import sys

import pytest

from kobench._base.system import processes
from support.product import TINY, boards, running, write
from support.systems import CRASH, CRASH_NAME, INTERRUPTIBLE, WINDOWS, not_on_windows, press_ctrl_c

# The work is done in an import, since that does not count against --timeout on a busy machine.
STARTER = """
import os, socket, subprocess, sys

def start(**options):
    program = f"import socket; s = socket.create_connection({ADDRESS}); print(); s.recv(1)"
    child = subprocess.Popen([sys.executable, "-uc", program], stdout=subprocess.PIPE, **options)
    child.stdout.readline()
    return child

ADDRESS = ("127.0.0.1", int(os.environ["PORT"]))
worker = socket.create_connection(ADDRESS)
children = [start(), start(start_new_session=os.environ["DETACH"] == "True")]
"""
PLUGIN = f"""
import ctypes, kobench

def hangs(graph):
    import starter
    sum(range(10**10))  # This holds the GIL, so no thread of the worker could end it.

def crashes(graph):
    import starter
    {CRASH}

def works(graph):
    import starter
    return range(graph.n)

@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor(each.__name__, each) for each in (hangs, crashes, works)]
"""


@contextlib.contextmanager
def run_with_children(predictor, *flags, detach):
    """On leaving, check that the worker and its two children have ended.

    With `detach`, one child leaves the worker's process group.
    """
    write("starter.py", STARTER)
    args = ["run", write("s.toml", TINY), "--plugin", write("mine.py", PLUGIN), "--out=out"]
    args += [f"--predictor={predictor}", "--predictor=out-degree", "--jobs=1", *flags]
    with socket.create_server(("127.0.0.1", 0)) as server, contextlib.ExitStack() as stack:
        server.settimeout(300)
        env = os.environ | {"PORT": str(server.getsockname()[1]), "DETACH": str(detach)}
        with running(*args, env=env, stderr=subprocess.PIPE, **INTERRUPTIBLE) as process:
            connections = [stack.enter_context(server.accept()[0]) for _ in range(3)]
            yield process
            for connection in connections:
                connection.settimeout(20)
                with contextlib.suppress(ConnectionResetError):
                    assert connection.recv(1) == b""
            assert b"Traceback" not in process.stderr.read()


def rows():
    return boards("out/tiny.toml")["node", "structural"]["entries"]


def test_a_hung_plugin_is_killed_with_its_children():
    with run_with_children("hangs", "--timeout=2", detach=True) as process:
        assert process.wait(300) == 1
    assert (rows()["hangs"]["status"], rows()["out-degree"]["status"]) == ("timeout", "ok")


def test_a_crash_costs_one_row_and_leaves_no_child():
    with run_with_children("crashes", detach=False) as process:
        assert process.wait(300) == 1
    assert CRASH_NAME in rows()["crashes"]["message"]
    assert rows()["out-degree"]["status"] == "ok"


def test_a_run_that_ends_well_leaves_no_child():
    with run_with_children("works", detach=False) as process:
        assert process.wait(300) == 0


def test_ctrl_c_does_not_wait_for_a_hung_plugin_and_leaves_no_process():
    with run_with_children("hangs", detach=True) as process:
        press_ctrl_c(process)
        assert process.wait(30) == 130


def test_a_run_that_is_killed_outright_leaves_no_process():
    with run_with_children("hangs", detach=False) as process:
        process.kill()


ECHO = """
import sys
from kobench._base.system.processes import join_parent
link = join_parent(sys.argv[1])
link.send(link.receive(20_480_000)[::-1])
"""


def test_a_large_message_arrives_whole_and_then_the_end_is_noticed():
    message = bytes(range(256)) * 80_000
    tree = processes.ProcessTree([sys.executable, "-c", ECHO], os.environ)
    try:
        assert not tree.link.ready(0.01)
        tree.link.send(message)
        assert tree.link.ready(120)
        assert tree.link.receive(len(message)) == message[::-1]
        with pytest.raises(EOFError):
            tree.link.receive(1)
    finally:
        tree.kill(busy=False)
        tree.link.close()


@not_on_windows("on Windows a worker is reached through a pipe, and not a socket")
@pytest.mark.parametrize(("most", "granted"), [(2**21, [2**20]), (0, [])])
def test_a_large_buffer_may_be_refused_as_on_macos(most, granted):
    sizes = []

    class Stingy(socket.socket):
        def setsockopt(self, level, option, size):
            if size > most:
                raise OSError("No buffer space available")
            sizes.append(size)

    ours, theirs = socket.socketpair()
    with theirs, contextlib.closing(processes.Link(Stingy(fileno=ours.detach()))) as link:
        link.send(b"job")
        assert (theirs.recv(3), sizes) == (b"job", granted)


def test_an_exit_is_no_crash_and_an_unknown_crash_is_still_named():
    assert [processes.describe_crash(code) for code in (0, 3, 255)] == [None] * 3
    code, name = (0xC0000096, "0xC0000096") if WINDOWS else (-40, "signal 40")
    assert name in processes.describe_crash(code)
