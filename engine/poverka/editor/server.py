"""The language server: an editor's messages, and when to check."""

import asyncio
import gc
import logging
import os
import sys
from collections.abc import Sequence

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from poverka.editor.buffers import Buffers
from poverka.editor.checking import Checked
from poverka.editor.outline import flattened, outline_of
from poverka.editor.positions import Ruler
from poverka.editor.responses import Answers
from poverka.errors import MethodError, PoverkaError
from poverka.support.garbage_collection import collector_paused
from poverka.text import Language, Text
from poverka.version import __version__

_PAUSE = 0.1
"""Seconds without a keystroke, after which the faults are sent."""


def serve(language: Language, *, follow_client: bool) -> int:
    """Until the editor leaves. The protocol asks for exit 1 if it left without a `shutdown`."""
    service = _Service(language, follow_client)
    gc.freeze()  # What is imported stays, so the collector need not scan it after each check.
    # pygls closes the stream that it writes to, and the command has yet to flush its own.
    service.server.start_io(stdout=os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    return 0 if service.shut_down else 1


class _Service:
    def __init__(self, language: Language, follow_client: bool) -> None:
        # Whole texts: pygls would apply a partial change by Python's idea of a line, which a form feed ends too.
        self.server = LanguageServer("poverka", __version__, lsp.TextDocumentSyncKind.Full)
        self.buffers = Buffers()
        self.answers = Answers(self.buffers, Ruler(len), language)
        self.follow_client = follow_client
        self.takes_tree = False
        self.shut_down = False
        self.timer: asyncio.TimerHandle | None = None
        feature = self.server.feature
        # pygls marks each handler with attributes, which a bound method cannot take.
        feature(lsp.INITIALIZE)(lambda params: self.initialize(params))
        feature(lsp.SHUTDOWN)(lambda params: self.shutdown())
        feature(lsp.TEXT_DOCUMENT_DID_OPEN)(lambda params: self.opened(params))
        feature(lsp.TEXT_DOCUMENT_DID_CHANGE)(lambda params: self.changed(params))
        feature(lsp.TEXT_DOCUMENT_DID_CLOSE)(lambda params: self.closed(params))
        feature(lsp.TEXT_DOCUMENT_DID_SAVE)(lambda params: self.publish_soon())
        feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)(lambda params: self.publish_soon())
        feature(lsp.TEXT_DOCUMENT_HOVER)(lambda params: self.hover(params))
        feature(lsp.TEXT_DOCUMENT_DEFINITION)(lambda params: self.definition(params))
        feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(lambda params: self.symbols(params))
        feature(lsp.TEXT_DOCUMENT_FORMATTING)(lambda params: self.formatting(params))
        triggers = lsp.CompletionOptions(trigger_characters=[".", "[", '"'])
        feature(lsp.TEXT_DOCUMENT_COMPLETION, triggers)(lambda params: self.completion(params))

    def initialize(self, params: lsp.InitializeParams) -> None:
        language = self.answers.language
        if self.follow_client and params.locale:
            language = "ru" if params.locale.lower().startswith("ru") else "en"
        able = params.capabilities.text_document or lsp.TextDocumentClientCapabilities()
        item = able.completion.completion_item if able.completion else None
        self.takes_tree = bool(able.document_symbol and able.document_symbol.hierarchical_document_symbol_support)
        self.answers = Answers(
            self.buffers,
            Ruler(self.server.workspace.position_codec.client_num_units),
            language,
            markdown_hover=_takes_markdown(able.hover.content_format if able.hover else None),
            markdown_completion=_takes_markdown(item.documentation_format if item else None),
        )

    def shutdown(self) -> None:
        self.shut_down = True
        if self.timer:
            self.timer.cancel()

    def opened(self, params: lsp.DidOpenTextDocumentParams) -> None:
        self.buffers.put(params.text_document.uri, params.text_document.text, params.text_document.version)
        self.publish_soon(0)

    def changed(self, params: lsp.DidChangeTextDocumentParams) -> None:
        if params.content_changes:
            self.buffers.put(params.text_document.uri, params.content_changes[-1].text, params.text_document.version)
            self.publish_soon()

    def closed(self, params: lsp.DidCloseTextDocumentParams) -> None:
        self.buffers.close(params.text_document.uri)
        self.server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(params.text_document.uri, []))
        self.publish_soon(0)

    def publish_soon(self, pause: float = _PAUSE) -> None:
        if self.timer:
            self.timer.cancel()
        self.timer = asyncio.get_running_loop().call_later(pause, self.publish)

    def publish(self) -> None:
        with collector_paused():
            self._publish_changed()
            # Old checks are freed while the author pauses; left to pile up, they would stall some later answer.
            gc.collect()

    def _publish_changed(self) -> None:
        """For each text that has changed, or whose libraries have."""
        for buffer in self.buffers.open.values():
            try:
                checked = self.buffers.checked(buffer)
                if checked is buffer.published:
                    continue
                faults, buffer.published = self.answers.diagnostics(checked), checked
            except Exception as error:
                # Silence would look like a text without faults.
                logging.getLogger(__name__).exception("checking %s", buffer.uri)
                faults = [self._crash(error)]
            self.server.text_document_publish_diagnostics(
                lsp.PublishDiagnosticsParams(buffer.uri, faults, buffer.version)
            )

    def _crash(self, error: Exception) -> lsp.Diagnostic:
        message = Text(
            "internal error ({error}); the text is not checked", "внутренняя ошибка ({error}); текст не проверен"
        ).format(error=repr(error))
        first_line = lsp.Range(lsp.Position(0, 0), lsp.Position(1, 0))
        return lsp.Diagnostic(
            first_line, message(self.answers.language), lsp.DiagnosticSeverity.Error, source="poverka"
        )

    def _checked(self, document: lsp.TextDocumentIdentifier) -> Checked | None:
        buffer = self.buffers.open.get(document.uri)
        if buffer is None:
            return None
        checked = self.buffers.checked(buffer)
        if checked is not buffer.published:
            self.publish_soon()
        return checked

    def hover(self, params: lsp.HoverParams) -> lsp.Hover | None:
        checked = self._checked(params.text_document)
        return self.answers.hover(checked, params.position) if checked else None

    def definition(self, params: lsp.DefinitionParams) -> list[lsp.Location] | None:
        checked = self._checked(params.text_document)
        return (self.answers.definitions(checked, params.position) or None) if checked else None

    def completion(self, params: lsp.CompletionParams) -> lsp.CompletionList:
        checked = self._checked(params.text_document)
        return lsp.CompletionList(False, self.answers.completions(checked, params.position) if checked else [])

    def symbols(self, params: lsp.DocumentSymbolParams) -> list[lsp.DocumentSymbol] | list[lsp.SymbolInformation]:
        checked = self._checked(params.text_document)
        tree = outline_of(checked.statements if checked else [], self.answers.ruler, self.answers.language)
        return tree if self.takes_tree else list(flattened(tree, params.text_document.uri))

    def formatting(self, params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit] | None:
        buffer = self.buffers.open.get(params.text_document.uri)
        try:
            return self.answers.layout(buffer) if buffer else None
        except MethodError as error:
            first = error.diagnostics[0]
            cause = Text("line ", "строка ") + f"{first.marks[0].line}: " + first.message
        except PoverkaError as error:
            cause = error.message
        message = Text("Not laid out: ", "Текст не оформлен: ") + cause
        self.server.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Warning, message(self.answers.language)))
        return None


def _takes_markdown(formats: Sequence[lsp.MarkupKind] | None) -> bool:
    return lsp.MarkupKind.Markdown in (formats or ())
