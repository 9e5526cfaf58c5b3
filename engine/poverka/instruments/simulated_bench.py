"""A calibrator wired to a multimeter, and a pressure controller, each served on loopback."""

import contextlib
import select
import socket
import threading
from collections.abc import Callable, Iterator
from decimal import Decimal

from poverka.instruments.framing import Framer
from poverka.instruments.simulated_instruments import Calibrator, Controller, Multimeter
from poverka.instruments.simulator import listen

CALIBRATOR, MULTIMETER, CONTROLLER = "fluke-5522a", "keysight-34401a", "druck-pace"
PANEL_UNIT = "kPa"
_TICK = 0.02


class SimulatedBench:
    def __init__(self, error: Decimal = Decimal(0)) -> None:
        """`error` is the multimeter's, as a part of its reading."""
        self.calibrator, self.controller = Calibrator(), Controller()
        self.multimeter = Multimeter(self.calibrator, error)
        self._instruments: dict[str, Callable[[str], str]] = {
            CALIBRATOR: self.calibrator.answer,
            MULTIMETER: self.multimeter.answer,
            CONTROLLER: self.controller.answer,
        }

    def answer(self, name: str, command: str) -> str:
        """Empty for no reply. ConnectionError drops the client."""
        return self._instruments[name](command.strip().upper())

    @contextlib.contextmanager
    def served(self, first_port: int = 0) -> Iterator[dict[str, str]]:
        """By profile, its `socket://` URL. With port 0 the system picks free ones."""
        with contextlib.ExitStack() as stack:
            servers = {
                stack.enter_context(listen(first_port and first_port + number)): name
                for number, name in enumerate(self._instruments)
            }
            stop = threading.Event()
            thread = threading.Thread(target=self._serve, args=(servers, stop), daemon=True)
            thread.start()
            try:
                yield {name: f"socket://127.0.0.1:{server.getsockname()[1]}" for server, name in servers.items()}
            finally:
                stop.set()
                thread.join()

    def _serve(self, servers: dict[socket.socket, str], stop: threading.Event) -> None:
        clients: dict[socket.socket, tuple[str, Framer]] = {}
        while (ready := select.select([*clients, *servers], [], [], _TICK)[0]) or not stop.is_set():
            for each in ready:
                if each in servers:
                    client = each.accept()[0]
                    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    clients[client] = servers[each], Framer(b"\r\n")
                elif not self._talk(each, *clients[each]):
                    del clients[each]
                    each.close()
        for client in clients:
            client.close()

    def _talk(self, client: socket.socket, name: str, framer: Framer) -> bool:
        try:
            received = client.recv(4096)
            for command in framer.feed(received):
                if reply := self.answer(name, command):
                    client.sendall(f"{reply}\r\n".encode("latin-1"))
        except OSError:
            return False
        return bool(received)
