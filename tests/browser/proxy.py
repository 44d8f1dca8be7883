"""A small reverse proxy on loopback."""

import select
import socket
import threading
from contextlib import contextmanager, suppress
from socketserver import StreamRequestHandler, ThreadingTCPServer

from benchmarks.driver import Server


@contextmanager
def proxy_to(server, **headers):
    """Pass requests on to a server, with these headers added or replaced."""
    port = int(server.url.rpartition(":")[2])
    own = {name.replace("_", "-").lower(): value for name, value in headers.items()}

    class Relay(StreamRequestHandler):
        rbufsize = 0

        def handle(self):
            lines = []
            while line := self.rfile.readline().decode().strip():
                lines.append(line)
            sent = {n.lower(): v.strip() for n, _, v in (one.partition(":") for one in lines[1:])}
            if "upgrade" not in sent:  # one request a connection, so that each gets the headers
                sent["connection"] = "close"
            head = [*lines[:1], *(f"{name}: {value}" for name, value in (sent | own).items())]
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)) as app:
                app.sendall("\r\n".join([*head, "", ""]).encode())
                other = {app: self.connection, self.connection: app}
                while data := (ready := select.select(other, [], [])[0][0]).recv(65536):
                    other[ready].sendall(data)

    with ThreadingTCPServer(("127.0.0.1", 0), Relay) as proxy:
        proxy.daemon_threads = True
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        yield Server(f"http://127.0.0.1:{proxy.server_address[1]}", server.pid)
        proxy.shutdown()
