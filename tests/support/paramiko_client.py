"""A student who uses paramiko: PORT CODE METHOD, where METHOD may be the file of a key.

With the right code it tries all that the server must refuse, and then joins. With a wrong one it
tries the code in $SECOND_GUESS too. It prints what happens.
"""

import logging
import os
import sys
import time

import paramiko

logging.disable()
port, code, method = int(sys.argv[1]), sys.argv[2], sys.argv[3]
own = ("127.0.0.1", port)
transport = paramiko.Transport(own)
transport.start_client()


def log_in(user):
    if method == "none":
        transport.auth_none(user)
    elif method == "password":
        transport.auth_password(user, "anything")
    elif method == "keyboard-interactive":
        transport.auth_interactive(user, lambda *_: [])
    else:
        transport.auth_publickey(user, paramiko.Ed25519Key(filename=method))


def attempt(name, action):
    try:
        action()
        print(name, "granted")
    except (paramiko.SSHException, EOFError, OSError):
        print(name, "refused")


def again():
    """A connection has one channel, and paramiko closes a channel whose request is refused."""
    global transport
    transport.close()
    transport = paramiko.Transport(own)
    transport.start_client()
    log_in(code)
    return transport.open_session()


def read_until(channel, wanted):
    seen = b""
    while wanted not in seen:
        more = channel.recv(4096)
        assert more, seen
        seen += more


began = time.monotonic()
attempt("login", lambda: log_in(code))
if not transport.is_authenticated():
    print("slowed" if time.monotonic() - began >= 1 else "at once")
    attempt("second guess", lambda: log_in(os.environ["SECOND_GUESS"]))
    sys.exit()

attempt("local forwarding", lambda: transport.open_channel("direct-tcpip", own, own))
attempt("remote forwarding", lambda: transport.request_port_forward("127.0.0.1", 0))
attempt("command", lambda: again().exec_command("true"))
attempt("subsystem", lambda: again().invoke_subsystem("sftp"))
attempt("x11", lambda: again().request_x11())
channel = again()
attempt("second channel", transport.open_session)
channel.settimeout(60)
channel.get_pty("xterm")
channel.invoke_shell()
read_until(channel, b"Your name:")
channel.send(sys.argv[3][-20:] + "\r")  # Each student has a name of their own.
read_until(channel, b"symbols")
channel.send("A")
read_until(channel, "λ".encode())
print("joined")
