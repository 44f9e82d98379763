"""An SFTP server on loopback that serves one folder, and a relay that can break a connection."""

import os
import socket
import threading
from contextlib import suppress
from functools import wraps

import paramiko

PASSWORD = "dummy-password"


class Listener:
    """Hands each connection to `serve`, in a thread of its own."""

    def __init__(self):
        self._socket = socket.create_server(("127.0.0.1", 0))
        self.port, self.connections = self._socket.getsockname()[1], []
        threading.Thread(target=self._accept, daemon=True).start()

    def serve(self, connection):
        """This one never answers."""

    def close(self):
        for each in (self._socket, *self.connections):
            hang_up(each)

    def _accept(self):
        with suppress(OSError):
            while True:
                self.connections.append(connection := self._socket.accept()[0])
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=self.serve, args=(connection,), daemon=True).start()


def hang_up(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()


class Relay(Listener):
    """Passes bytes to and from a port, but hangs up on the next `drops` that hold `mark`."""

    def __init__(self, port, mark, drops):
        self._port, self._mark, self.drops = port, mark, drops
        super().__init__()

    def serve(self, connection):
        server = socket.create_connection(("127.0.0.1", self._port))
        threading.Thread(target=self._pass, args=(server, connection), daemon=True).start()
        self._pass(connection, server)

    def _pass(self, source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                if self.drops and self._mark in data:
                    self.drops -= 1
                    break
                sink.sendall(data)
        hang_up(source)
        hang_up(sink)


class SftpServer(Listener, paramiko.ServerInterface):
    def __init__(self, root):
        self.root, self.steps, self.logins = root, [], 0
        self.host_key, self.user_key = paramiko.ECDSAKey.generate(), paramiko.ECDSAKey.generate()
        self.drops = {}  # how many times to hang up in the middle of a file with this ending
        self.denied = set()  # of "read" and "write"
        self.has_posix_rename = True
        self.stalls_at, self._closed = None, threading.Event()
        super().__init__()

    def known_hosts(self, key=None):
        key = key or self.host_key
        return f"[127.0.0.1]:{self.port} {key.get_name()} {key.get_base64()}\n"

    def serve(self, connection):
        transport = paramiko.Transport(connection)
        transport.add_server_key(self.host_key)
        transport.set_subsystem_handler("sftp", paramiko.SFTPServer, _Files)
        transport.start_server(threading.Event(), self)

    def close(self):
        self._closed.set()
        super().close()

    def reach(self, stage):
        if stage == self.stalls_at:
            self._closed.wait()

    def get_allowed_auths(self, username):
        return "password,publickey"

    def check_auth_password(self, username, password):
        return self._verdict(username == "fund" and password == PASSWORD)

    def check_auth_publickey(self, username, key):
        return self._verdict(username == "fund" and key == self.user_key)

    def check_channel_request(self, kind, chanid):
        return paramiko.OPEN_SUCCEEDED

    def check_channel_subsystem_request(self, channel, name):
        self.reach("subsystem")
        return super().check_channel_subsystem_request(channel, name)

    def _verdict(self, right):
        self.logins += 1
        self.reach("login")
        return paramiko.AUTH_SUCCESSFUL if right else paramiko.AUTH_FAILED


def _answered(step):
    @wraps(step)
    def answer(*arguments):
        try:
            return step(*arguments) or paramiko.SFTP_OK
        except OSError as error:
            return paramiko.SFTPServer.convert_errno(error.errno)

    return answer


class _Files(paramiko.SFTPServerInterface):
    def __init__(self, server):
        self._server = server

    def _real(self, path):
        return self._server.root / (path[1:] if path.startswith("/") else f"home/{path}")

    @_answered
    def open(self, path, flags, attributes):
        server, real, writing = self._server, self._real(path), flags & os.O_WRONLY
        server.reach("open")
        if ("write" if writing else "read") in server.denied:
            return paramiko.SFTP_PERMISSION_DENIED
        handle = _File(flags)
        handle.server, handle.name = server, real.name
        handle.readfile = handle.writefile = real.open("wb" if writing else "rb")
        if writing:
            server.steps.append(("write", real.name))
        return handle

    @_answered
    def stat(self, path):
        return paramiko.SFTPAttributes.from_stat(self._real(path).stat())

    @_answered
    def mkdir(self, path, attributes):
        self._real(path).mkdir()

    @_answered
    def remove(self, path):
        self._real(path).unlink()

    def rename(self, old, new):
        return paramiko.SFTP_FAILURE if self._real(new).exists() else self._move(old, new)

    def posix_rename(self, old, new):
        return (
            self._move(old, new) if self._server.has_posix_rename else paramiko.SFTP_OP_UNSUPPORTED
        )

    @_answered
    def _move(self, old, new):
        self._real(old).replace(self._real(new))
        self._server.steps.append(("rename", self._real(new).name))


class _File(paramiko.SFTPHandle):
    def write(self, offset, data):
        for ending, count in self.server.drops.items():
            if count and ending in self.name:
                self.server.drops[ending] -= 1
                super().write(offset, data[: len(data) // 2])
                hang_up(self.server.connections[-1])
                return paramiko.SFTP_CONNECTION_LOST
        return super().write(offset, data)
