"""Fills a class with students who start with a password: PORT CODE. It prints where each cap falls."""

import logging
import sys

import paramiko

logging.disable()


def log_in():
    transport = paramiko.Transport(("127.0.0.1", int(sys.argv[1])))
    transport.connect(username=sys.argv[2], password="anything")
    return transport


def first_words(channel):
    channel.settimeout(60)
    channel.get_pty("xterm")
    channel.invoke_shell()
    return channel.recv(4096)


idle = [log_in() for _ in range(257)]
idle[0].join(60)
print(sum(transport.is_active() for transport in idle), "idle")

students = [transport.open_session() for transport in idle[1:252]]
words = [first_words(channel) for channel in students]
print(sum(b"Your name:" in said for said in words), "students")
print(words[-1].decode().strip())
