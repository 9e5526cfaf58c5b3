"""The batch file of results of verification for FGIS Arshin, by its import schema of 2022-12-21."""

import base64
import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import PurePath

from poverka.errors import PoverkaError
from poverka.exports.faults import Faults
from poverka.exports.markup import Element, Export, branch, exported, if_any, leaf
from poverka.exports.registers import STANDARDS, TYPES, bare, register_of
from poverka.record import Record
from poverka.text import Text, joined

NAMESPACE = "urn://fgis-arshin.gost.ru/module-verifications/import/2020-06-19"
MOST_BYTES = 5_000_000

_OTHER_METHODS = {"simulation": 1, "self_verification": 2, "calculation": 3, "reference_procedure": 4}


def arshin_xml(records: Mapping[str, Record], protocols: Mapping[str, bytes] | None = None) -> Export:
    """One file for all the records, which messages call by their keys. `protocols` has PDFs to attach, by those keys.

    The portal rejects a whole file for one fault, so this raises PoverkaError with every fault of every record.
    """
    if not records:
        raise PoverkaError(Text("there are no records to export", "нет записей для выгрузки"))
    results: list[Element] = []
    faults: list[Text] = []
    warnings: list[Text] = []
    made: dict[str, _Result] = {}
    for name, record in records.items():
        try:
            result = made[name] = _Result(record, "ru")
            results.append(result.element(name, (protocols or {}).get(name)))
        except PoverkaError as error:
            faults.append(f"{name}: " + error.message)
        else:
            faults += [f"{name}: " + fault for fault in result.faults]
            warnings += [f"{name}: " + warning for warning in result.warnings]
    fit = {name: one.particulars.text("sticker_number") for name, one in made.items() if one.particulars.fit}
    faults += _shared(fit, Text("these have the same sticker number", "один и тот же номер наклейки"))
    if faults:
        raise PoverkaError(joined("\n", faults))
    twice = Text("the same instrument on the same day", "одно и то же средство измерений в один день")
    warnings += _shared({name: one.identity for name, one in made.items()}, twice)
    if unmarked := [name for name, sticker in fit.items() if not sticker]:
        warnings.append(_names(unmarked) + _NO_STICKER)
    export = exported(branch("application", *results), "gost", {"gost": NAMESPACE}, warnings)
    if len(export.content) > MOST_BYTES:
        words = Text(
            "the file would have {size} bytes, and Arshin takes at most 5 MB; export fewer records at a time",
            "в файле получилось бы {size} байт, а «Аршин» принимает не более 5 МБ; выгрузите записи по частям",
        )
        raise PoverkaError(words.format(size=len(export.content)))
    return export


_NO_STICKER = Text(
    "no sticker_number, so none is written. The schema of 2022 requires one, though the portal is reported "
    "to take files without it",
    "не указан sticker_number, и номер наклейки не записан. Схема 2022 года его требует, хотя портал, "
    "по сообщениям пользователей, принимает файлы и без него",
)


def _names(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f", … ({len(names)})" if names[5:] else "") + ": "


def _shared(marks: Mapping[str, str], cause: Text) -> list[Text]:
    holders = defaultdict(list)
    for name, mark in marks.items():
        holders[mark].append(name)
    return [_names(names) + cause for mark, names in holders.items() if mark and names[1:]]


class _Result(Faults):
    @property
    def identity(self) -> str:
        keys = ("type_number", "standard_number", "serial", "inventory_number", "date")
        return repr([self.particulars.modification, *map(self.particulars.text, keys)])

    def element(self, name: str, protocol: bytes | None) -> Element:
        known = self.particulars
        self.need("lab_cipher", "owner", "verification_kind", "interval_months", "reduced_scope")
        is_standard = any(map(known.text, ("standard_number", "standard_basis", "standard_scheme", "standard_rank")))
        if not protocol and (is_standard or known.reduced):
            self.warnings.append(_NO_PROTOCOL)
        letters = Text("one to three Russian capital letters", "от одной до трёх прописных русских букв")
        changed = known.changed_text()
        remarks = [changed("ru") if changed else "", known.text("remarks")]
        return branch(
            "result",
            branch("miInfo", self._instrument()),
            leaf("signCipher", self.matching("lab_cipher", "[А-Я]{1,3}", letters)),
            self._detail("miOwner", "owner", 512),
            leaf("vrfDate", known.date),
            leaf("validDate", known.valid_until),
            leaf("type", 1 if known.kind == "primary" else 2),
            leaf("calibration", bool(known.flag("calibration_used"))),
            self._marks() if known.fit else branch("inapplicable", self._abridged("reasons", known.reasons, 1024)),
            self._abridged("docTitle", [known.document], 128),
            self._detail("metrologist", "verifier", 128),
            self._means(),
            self._conditions(),
            self._own_or_derived("structure", "composition", known.composition),
            if_any("brief_procedure", self._own_or_derived("characteristics", "reduced_scope", known.reduced_scope)),
            self._detail("additional_info", "remarks", 1024, ". ".join(filter(None, remarks))),
            _attached(name, protocol) if protocol else None,
        )

    def _detail(self, tag: str, key: str, most: int, text: str | None = None) -> Element | None:
        """A user's text is never cut."""
        text = self.particulars.text(key) if text is None else text
        if len(text) > most:
            words = Text(
                "it has {length} characters, and Arshin takes at most {most}",
                "знаков: {length}, а «Аршин» принимает не более {most}",
            )
            self.refuse(key, words.format(length=len(text), most=most))
        return leaf(tag, text)

    def _own_or_derived(self, tag: str, key: str, text: str) -> Element | None:
        return self._detail(tag, key, 1024) if self.particulars.text(key) else self._abridged(tag, [text], 1024)

    def _number(self, key: str, written: str, *forms: str) -> str:
        """A number in a register, which the portal must find there."""
        number = bare(written)
        if number and not any(re.fullmatch(form, number) for form in forms):
            words = Text(
                "'{number}' has no known form of a register number; check it",
                "«{number}» не похоже на регистрационный номер; проверьте его",
            )
            self.warnings.append(f"{key}: " + words.format(number=written))
        elif number != written:
            words = Text("'{written}' is written as '{number}'", "«{written}» записано как «{number}»")
            self.warnings.append(f"{key}: " + words.format(written=written, number=number))
        return number

    def _abridged(self, tag: str, parts: list[str], most: int) -> Element | None:
        """Words that the user cannot shorten: as many whole parts as fit, and the number of the rest."""
        text = ". ".join(parts)
        if len(text) > most:
            self.warnings.append(Text(f"{tag} is cut to {most} characters", f"{tag}: сокращено до {most} знаков"))
            for kept in range(min(len(parts), most) - 1, 0, -1):
                text = ". ".join([*parts[:kept], f"И ещё несоответствий: {len(parts) - kept} (см. протокол)"])
                if len(text) <= most:
                    break
        return leaf(tag, text if len(text) <= most else text[: most - 1] + "…")

    def _instrument(self) -> Element:
        known = self.particulars
        if known.text("standard_number"):
            own = self._number("standard_number", known.text("standard_number"), *STANDARDS.values())
            return branch("etaMI", self._detail("regNumber", "standard_number", 32, own))
        self.need("modification", "serial", "type_number")
        modification = self._detail("modification", "modification", 128, known.modification)
        serial = self._detail("manufactureNum", "serial", 128)
        year = leaf("manufactureYear", known.text("year_made"))
        kind = self._detail(
            "mitypeNumber", "type_number", 32, self._number("type_number", known.text("type_number"), TYPES)
        )
        if any(map(known.text, ("standard_basis", "standard_scheme", "standard_rank"))):
            self.need("standard_basis", "year_made", "owned_by_lab")
            for key, element in (("type_number", kind), ("serial", serial)):
                if element is None:
                    self.miss(key)
            owned = leaf("isOwner", known.flag("owned_by_lab"))
            return branch("etaMI", branch("primaryRec", kind, modification, serial, year, owned, self._scheme()))
        if kind is None and (basis := known.reading.value("type_basis")):
            self.need("instrument_name")
            title = f"{known.instrument} {known.text('instrument_type')}".strip()
            tag = "crtmitypeTitle" if basis == "attested" else "milmitypeTitle"
            kind = self._detail(tag, "instrument_name", 512, title)
        number = serial or self._detail("inventoryNum", "inventory_number", 128)
        return branch("singleMI", kind, number, year, modification)

    def _scheme(self) -> Element:
        basis = self.particulars.reading.value("standard_basis")
        title = self._detail("title", "standard_scheme", 128)
        if basis not in ("state", "local"):
            return branch("mp", title)
        self.need("standard_scheme", "traceable_to", "standard_rank")
        number = self._number("traceable_to", self.particulars.text("traceable_to"), STANDARDS["npe"])
        primary, rank = self._detail("npeNumber", "traceable_to", 32, number), self._detail("rank", "standard_rank", 32)
        return branch("gps" if basis == "state" else "lps", title, primary, rank)

    def _marks(self) -> Element:
        self.need("mark_in_passport", "mark_on_instrument")
        return branch(
            "applicable",
            leaf("stickerNum", self.matching("sticker_number", "[0-9]{11}", Text("11 digits", "11 цифр"))),
            leaf("signPass", self.particulars.flag("mark_in_passport")),
            leaf("signMi", self.particulars.flag("mark_on_instrument")),
        )

    def _conditions(self) -> Element:
        self.need("ambient_temperature", "ambient_pressure", "ambient_humidity")
        ambient = self.particulars.ambient
        tags = {"temperature": "temperature", "pressure": "pressure", "humidity": "hymidity"}
        return branch(
            "conditions",
            *(self._abridged(tag, [ambient[name].words], 128) for name, tag in tags.items() if name in ambient),
            self._detail("other", "other_conditions", 128),
        )

    def _means(self) -> Element:
        known = self.particulars
        standards = dict.fromkeys(_listed(known.text("other_standards")), "other_standards")
        instruments: dict[tuple[str, str], tuple[str, str]] = {}
        materials = []
        for means in known.means:
            keys = f"{means.address}.type_number", f"{means.address}.serial"
            type_number = "" if means.standard_number else self._number(keys[0], means.type_number, TYPES)
            if means.standard_number:
                standards[means.standard_number] = f"{means.address}.standard_number"
            elif type_number.upper().startswith("ГСО"):
                if not re.fullmatch("[0-9]{4}", means.year_made):
                    self.miss(f"{means.address}.year_made")
                kind = self._detail("typeNum", keys[0], 128, type_number)
                batch = self._detail("manufactureNum", keys[1], 128, means.serial)
                materials.append(branch("se", kind, leaf("manufactureYear", means.year_made), batch))
            elif type_number:
                if not means.serial:
                    self.miss(keys[1])
                instruments[type_number, means.serial] = keys
            else:
                self.warnings.append(f"{means.address}: " + _UNREGISTERED)
        for item in _listed(known.text("other_instruments")):
            type_number, _, serial = (part.strip() for part in item.partition(":"))
            if not (type_number and serial):
                cause = Text("'{item}' must be TYPE NUMBER: SERIAL", "«{item}» — нужно НОМЕР ТИПА: ЗАВОДСКОЙ НОМЕР")
                self.refuse("other_instruments", cause.format(item=item))
            instruments[self._number("other_instruments", type_number, TYPES), serial] = ("other_instruments",) * 2
        registers = defaultdict(list)
        numbers = {self._number(key, written, *STANDARDS.values()): key for written, key in standards.items()}
        for number, key in numbers.items():
            registers[register_of(number)].append(self._detail("number", key, 32, number))
        used = [
            branch("mi", self._detail("typeNum", at[0], 32, number), self._detail("manufactureNum", at[1], 128, serial))
            for (number, serial), at in instruments.items()
        ]
        found = branch(
            "means",
            *(if_any(tag, *registers[tag]) for tag in STANDARDS),
            if_any("ses", *materials),
            if_any("mis", *used),
            leaf("oMethod", _OTHER_METHODS.get(str(known.reading.value("other_method")))),
        )
        if not found.children:
            self.refuse("means", _NO_MEANS)
        return found


_NO_PROTOCOL = Text(
    "the verification of a standard, or one of reduced scope, is sent with its protocol; add --attach-protocols",
    "сведения о поверке эталона и о поверке в сокращённом объёме передают с протоколом; добавьте --attach-protocols",
)
_UNREGISTERED = Text(
    "it has no standard_number or type_number, so it is left out",
    "нет ни standard_number, ни type_number, поэтому в выгрузку не включено",
)
_NO_MEANS = Text(
    "Arshin needs a means of verification with a register number: describe one with its standard_number or "
    "type_number, or give the detail other_standards or other_instruments",
    "нужно хотя бы одно средство поверки с регистрационным номером: укажите в его описании standard_number или "
    "type_number либо задайте реквизит other_standards или other_instruments",
)


def _listed(text: str) -> list[str]:
    return [item.strip() for item in re.split("[;\n]", text) if item.strip()]


def _attached(name: str, pdf: bytes) -> Element:
    attributes = {
        "gost:mimetype": "application/pdf",
        "gost:filename": re.sub(r"[^\w.-]+", "-", PurePath(name).name.replace(".json", ""))[:124] + ".pdf",
    }
    return branch("protocol", leaf("content", base64.b64encode(pdf).decode()), **attributes)
