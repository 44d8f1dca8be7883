"""A visitor without a browser, who opens pages and menus, fetches files and uploads them."""

from typing import Any
from uuid import uuid4

import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import ClientConnection

from .driver import Server

_PATIENCE = 180  # seconds, as Streamlit's own page has for a file


class Visitor:
    def __init__(self, server: Server, socket: ClientConnection) -> None:
        self._url, self._socket = server.url, socket
        self._http = requests.Session()
        self._http.trust_env = False
        self._request, self._session = BackMsg(), ""
        self._shown: list[tuple[str, Any]] = []

    def open(self, address: str) -> None:
        """Go to `page?view`."""
        self._request = BackMsg()
        run = self._request.rerun_script
        run.page_name, _, run.query_string = address.partition("?")
        self._run()

    def shown(self, kind: str, key: str = "") -> list[Any]:
        """The page's elements of a kind, or only the widgets whose key has this in it."""
        return [one for name, one in self._shown if name == kind and (not key or key in one.id)]

    def set(self, widget: Any, **value: Any) -> None:
        self._request.rerun_script.widget_states.widgets.append(WidgetState(id=widget.id, **value))
        self._run()

    def fetch(self, button: Any) -> bytes:
        return self.read(self.build(button))

    def build(self, button: Any) -> str:
        """Press a download button, and return its file's address."""
        request = BackMsg()
        request.backend_operation_request.request_id = uuid4().hex
        request.backend_operation_request.session_id = self._session
        request.backend_operation_request.deferred_file.file_id = button.deferred_file_id
        self._socket.send(request.SerializeToString())
        answer = self._until("backend_operation_response").backend_operation_response
        if answer.error_msg:
            raise RuntimeError(answer.error_msg)
        return str(answer.deferred_file.url)

    def read(self, address: str) -> bytes:
        reply = self._http.get(self._url + address, timeout=_PATIENCE)
        reply.raise_for_status()
        return reply.content

    def upload(self, uploader: Any, content: bytes) -> None:
        file = {"file_id": self.put(content), "name": "mine.csv", "size": len(content)}
        self.set(uploader, file_uploader_state_value={"uploaded_file_info": [file]})

    def put(self, content: bytes) -> str:
        """Send a file to the server, and return its name there."""
        self._http.get(f"{self._url}/_stcore/health", timeout=_PATIENCE)  # which sets the cookie
        name = uuid4().hex
        self._http.put(
            f"{self._url}/_stcore/upload_file/{self._session}/{name}",
            files={"file": ("mine.csv", content)},
            headers={"X-Xsrftoken": self._http.cookies.get("_streamlit_xsrf") or ""},
            timeout=_PATIENCE,
        ).raise_for_status()
        return name

    def _run(self) -> None:
        self._shown = []
        self._socket.send(self._request.SerializeToString())
        self._until("script_finished")
        for fault in self.shown("exception"):
            raise RuntimeError(fault.message)

    def _until(self, wanted: str) -> Any:
        while True:
            message = ForwardMsg.FromString(self._socket.recv(timeout=_PATIENCE, decode=False))
            self._session = message.new_session.initialize.session_id or self._session
            for part in (message.delta.new_element, message.delta.add_block):
                if kind := part.WhichOneof("type"):
                    self._shown.append((kind, getattr(part, kind)))
            early = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
            if message.WhichOneof("type") == wanted and not early:
                return message
