"""Run the command in a process that is forked from one which has imported it already.

Most of a short command's time goes on importing numpy and loading the English model, and the tests
run a thousand commands. Each still gets a process of its own, with real pipes, and starts at the
command's own `main`.
"""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from subprocess import PIPE

TIME_LIMIT = 300  # seconds


def launch(arguments, stdin):
    """As `subprocess.run` with `capture_output`, for the command with these arguments."""
    (their_in, our_in), (our_out, their_out), (our_err, their_err) = (os.pipe() for _ in range(3))
    os.umask(umask := os.umask(0))
    request = json.dumps([arguments, os.getcwd(), dict(os.environ), umask])  # noqa: PTH109
    channel, _ = _server()
    socket.send_fds(channel, [request.encode()], [their_in, their_out, their_err])
    for descriptor in their_in, their_out, their_err:
        os.close(descriptor)
    with ThreadPoolExecutor(2) as pool:
        pool.submit(_write, our_in, stdin)
        errors, output = pool.submit(_read, our_err), _read(our_out)
    return subprocess.CompletedProcess(arguments, int(channel.recv(100)), output, errors.result())


def _write(descriptor, data):
    with os.fdopen(descriptor, "wb") as pipe:
        pipe.write(data)


def _read(descriptor):
    with os.fdopen(descriptor, "rb") as pipe:
        return pipe.read()


@cache
def _server():
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    command = [sys.executable, __file__, str(theirs.fileno())]
    with theirs:
        process = subprocess.Popen(
            command, stdin=PIPE, stdout=PIPE, stderr=PIPE, pass_fds=[theirs.fileno()], cwd="/"
        )
    return ours, process


def _serve(channel):
    """Returns, in a new process, for each request. It ends when the tests close the channel."""
    while True:
        request, descriptors, *_ = socket.recv_fds(channel, 1 << 20, 3)
        if not request:
            sys.exit()
        child = os.fork()
        for number, descriptor in enumerate(descriptors):
            if not child:
                os.dup2(descriptor, number)
            os.close(descriptor)
        if not child:
            channel.close()
            return json.loads(request)
        channel.send(b"%d" % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


def _preload_english():
    """A command still finds and reads the file. Its own copy of the model is then at hand."""
    from hmmtag.storage import locations

    from_bytes, file = locations.from_bytes, (locations.PRETRAINED / "en.hmmtag").read_bytes()
    english = from_bytes(file, "en")
    locations.from_bytes = lambda *given: english if given == (file, "en") else from_bytes(*given)


if __name__ == "__main__":
    import gc

    import hmmtag.__main__
    import hmmtag.cli.tag

    _preload_english()
    gc.freeze()  # so that no child copies these objects by looking at them
    sys.argv[1:], folder, environment, mask = _serve(socket.socket(fileno=int(sys.argv[1])))
    os.chdir(folder)
    os.umask(mask)
    os.environ.clear()
    os.environ.update(environment)
    signal.alarm(TIME_LIMIT)
    hmmtag.__main__.main()
