"""Which messages are taken when, and the error for each that is not (LSP 3.17, "Lifecycle").

Left to itself, pygls answers neither a request that it cannot deserialise nor one after `shutdown`.
"""

import json
import logging
from collections.abc import Callable
from enum import EnumType
from typing import Any

from cattrs import Converter, transform_error
from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.protocol import JsonRPCNotification, JsonRPCRequestMessage, LanguageServerProtocol

from treegraft_server.wire import EncodedJson, compact, framed

_log = logging.getLogger(__name__)


class Protocol(LanguageServerProtocol):
    """Answers every request, and passes on what is `EncodedJson` as it is."""

    def __init__(self, server: LanguageServer, converter: Converter):
        super().__init__(server, converter)
        self.is_initialized = self.has_exited = False
        self.on_answer: Callable[[], None] = lambda: None
        for kind in vars(lsp).values():
            if isinstance(kind, EnumType):
                converter.register_structure_hook(kind, _member_or_value)

    def receive(self, body: bytes) -> None:
        try:
            message = json.loads(body)
        except (ValueError, RecursionError) as error:
            self._refuse(None, lsp.ErrorCodes.ParseError, f"This is not JSON: {error}")
            return
        fields = message if isinstance(message, dict) else {}
        number, method = fields.get("id"), fields.get("method")
        has_id = isinstance(number, int | str) and not isinstance(number, bool)
        is_call = fields.get("jsonrpc") == self.VERSION and isinstance(method, str)
        if is_call and has_id:
            self._request(message)
        elif is_call and "id" not in fields:
            self._notification(message)
        elif "method" not in fields and fields.keys() & {"result", "error"}:
            self._pass_on(message)
        elif "method" not in fields and has_id and number in self._request_futures:
            self._pass_on(message | {"result": None})  # Some clients leave out a null.
        else:
            why = "This is not a request of JSON-RPC 2.0."
            self._refuse(number if has_id else None, lsp.ErrorCodes.InvalidRequest, why)

    def _request(self, message: dict[str, Any]) -> None:
        number, method, codes = message["id"], message["method"], lsp.ErrorCodes
        if self._shutdown:
            self._refuse(number, codes.InvalidRequest, "The server has been shut down.")
        elif not self.is_initialized and method != lsp.INITIALIZE:
            self._refuse(number, codes.ServerNotInitialized, "Send `initialize` first.")
        elif self.is_initialized and method == lsp.INITIALIZE:
            self._refuse(number, codes.InvalidRequest, "The server is initialized already.")
        elif not self._has_handler(method) or _is_notification(self.get_message_type(method)):
            self._refuse(number, codes.MethodNotFound, f"There is no request {method}.")
        else:
            try:
                params = self._parameters(message)
            except Exception as error:
                self._refuse(number, codes.InvalidParams, _fault_in(method, error))
            else:
                self.handle_message(JsonRPCRequestMessage(number, method, self.VERSION, params))

    def _notification(self, message: dict[str, Any]) -> None:
        method, kind = message["method"], self.get_message_type(message["method"])
        if method == lsp.EXIT:
            self.has_exited = True
        elif self.is_initialized and not self._shutdown and _is_notification(kind):
            try:
                params = self._parameters(message)
            except Exception as error:
                _log.error("%s", _fault_in(method, error))
            else:
                self.handle_message(JsonRPCNotification(method, self.VERSION, params))

    def _has_handler(self, method: str) -> bool:
        return method in self.fm.features or method in self.fm.builtin_features

    def _parameters(self, message: dict[str, Any]) -> Any:
        """`shutdown` and our own requests take none, and whatever is sent is ignored."""
        kind = self.get_message_type(message["method"])
        if kind is None or message["method"] == lsp.SHUTDOWN:
            return None
        return self._converter.structure(message, kind).params

    def _pass_on(self, response: dict[str, Any]) -> None:
        """A response is never answered, however wrong it is."""
        try:
            self.handle_message(self.structure_message({"jsonrpc": self.VERSION} | response))
        except Exception as error:
            _log.error("The response %r could not be read: %r", response.get("id"), error)

    def _refuse(self, number: int | str | None, code: lsp.ErrorCodes, why: str) -> None:
        self._send(f'"id":{compact(number)},"error":{compact({"code": code, "message": why})}')

    def _send_data(self, data: Any) -> None:
        if isinstance(result := getattr(data, "result", None), EncodedJson):
            self._send(f'"id":{compact(data.id)},"result":', *result.pieces)
            self.on_answer()
        elif isinstance(params := getattr(data, "params", None), EncodedJson):
            number = f'"id":{compact(data.id)},' if hasattr(data, "id") else ""
            self._send(f'{number}"method":{compact(data.method)},"params":', *params.pieces)
        else:
            super()._send_data(data)

    def _send(self, *members: str) -> None:
        if self.writer:
            self.writer.write(framed('{"jsonrpc":"2.0",', *members, "}"))


def _is_notification(kind: type | None) -> bool:
    return kind is not None and not hasattr(kind, "id")


def _fault_in(method: str, error: Exception) -> str:
    return f"The parameters of {method} are wrong: {'; '.join(transform_error(error))}"


def _member_or_value(value: object, enumeration: Any) -> object:
    """The protocol asks us not to fail on a value that a later version has added."""
    return next((member for member in enumeration if member.value == value), value)
