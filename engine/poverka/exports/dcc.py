"""A Digital Calibration Certificate, by PTB's schema 3.3.0."""

import re

from poverka.errors import PoverkaError
from poverka.exports.dcc_results import Results, conformity, content
from poverka.exports.dsi import real
from poverka.exports.faults import Faults
from poverka.exports.markup import Element, Export, branch, exported, if_any, leaf
from poverka.record import Record
from poverka.record.conformity import conformity_words, decision_rules
from poverka.record.decision import conditional_passes
from poverka.record.model import Statement
from poverka.record.numbers import is_number
from poverka.record.particulars import KINDS, Ambient, Means
from poverka.record.parts import Part
from poverka.record.reading import path_of
from poverka.record.wording import VERDICTS
from poverka.text import Language, Text, joined

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}

_VOCABULARY = "https://digilab.ptb.de/dkd/refType/vocab/"
_AMBIENT_TYPES = {
    "temperature": "basic_temperature",
    "humidity": "basic_humidityRelative",
    "pressure": "basic_pressure",
}
_NO_VERIFICATION = Text(
    "this methodology is not a whole verification, so its kind and its interval are left out",
    "эта методика — не полная поверка, поэтому вид поверки и интервал не записаны",
)


def dcc_xml(record: Record, language: Language) -> Export:
    """The certificate of one record, unsigned. Raises PoverkaError with every detail that is missing or wrong."""
    certificate = _Certificate(record, language)
    root = certificate.element()
    if certificate.faults:
        raise PoverkaError(joined("\n", certificate.faults))
    return exported(root, "dcc", NAMESPACES, certificate.warnings)


class _Certificate(Faults):
    states_fitness = False

    def element(self) -> Element:
        self.need("instrument_name", "serial", "owner", "owner_address", "verifier", "reduced_scope")
        self.need("lab_name", "lab_address", "lab_country")
        known = self.particulars
        if known.is_partial:
            self.warnings += [_NO_VERIFICATION] * bool(known.kind or known.text("interval_months"))
            known.kind = None
        elif (known.kind or known.valid_until) and (objection := known.objection()):
            # With these it would be a certificate of verification too.
            raise PoverkaError(Text("no verification can be stated: ", "заявить о поверке нельзя: ") + objection)
        letters = Text("two Latin capital letters, such as RU", "две прописные латинские буквы, например RU")
        country = self.matching("lab_country", "[A-Z]{2}", letters)
        # PTB's rules take only numbers in a release, so `1.2.0rc1` is `v1.2.0`.
        release = "v" + re.split(r"\.?[^0-9.]", known.record.engine)[0]
        software = branch("software", self._words("name", "Poverka"), leaf("release", release))
        laboratory = branch(
            "calibrationLaboratory",
            leaf("calibrationLaboratoryCode", known.text("lab_accreditation")),
            self._contact("contact", "lab_name", "lab_address", country),
        )
        vocabulary = branch(
            "refTypeDefinition", self._words("name", "DKD"), leaf("namespace", "basic"), leaf("link", _VOCABULARY)
        )
        objects = {f"item{n}": part for n, part in enumerate(known.parts, 1) if part.is_object}
        administration = branch(
            "administrativeData",
            branch("dccSoftware", software),
            branch("refTypeDefinitions", vocabulary),
            self._core(country),
            self._items(objects),
            laboratory,
            self._persons(),
            self._contact("customer", "owner", "owner_address"),
            self._statements(),
        )
        measurement = branch(
            "measurementResult",
            self._words("name", known.reading.outline.title),
            branch("usedMethods", self._method()),
            branch("usedSoftware", software),
            self._equipment(),
            self._conditions(),
            branch(
                "results",
                *Results(known.reading, {part.row: key for key, part in objects.items()}).elements(),
                self._conclusion(),
            ),
        )
        results = branch("measurementResults", measurement)
        return branch("digitalCalibrationCertificate", administration, results, schemaVersion="3.3.0")

    def _words(self, tag: str, words: Text | str) -> Element | None:
        return content(tag, words, self.particulars.language)

    def _label(self, key: str) -> Text | str:
        step = self.particulars.reading.by_path.get(key)
        return step.title if step else key

    def _identification(self, issuer: str, key: str, value: str | None = None) -> Element | None:
        value = self.particulars.text(key) if value is None else value
        if not value:
            return None
        name, known_as = self._words("name", self._label(key)), {"refType": "basic_serialNo"} if key == "serial" else {}
        return branch("identification", leaf("issuer", issuer), leaf("value", value), name, **known_as)

    def _contact(self, tag: str, name: str, address: str, country: str = "") -> Element:
        text = self.particulars.text
        location = branch("location", leaf("countryCode", country), self._words("further", text(address)))
        return branch(tag, self._words("name", text(name)), location)

    def _core(self, country: str) -> Element:
        known = self.particulars
        number = known.text("certificate_number") or known.text("protocol_number")
        if not number:
            self.miss("certificate_number")
        return branch(
            "coreData",
            leaf("countryCodeISO3166_1", country),
            leaf("usedLangCodeISO639_1", known.language),
            leaf("mandatoryLangCodeISO639_1", known.language),
            leaf("uniqueIdentifier", number),
            if_any(
                "identifications",
                self._identification("calibrationLaboratory", "protocol_number"),
                self._identification("other", "fund_record"),
            ),
            leaf("receiptDate", known.reading.value("receipt_date")),
            leaf("beginPerformanceDate", known.date),
            leaf("endPerformanceDate", known.date),
            leaf("performanceLocation", "customer" if known.text("site_address") else "laboratory"),
            leaf("issueDate", known.reading.value("issue_date")),
        )

    def _items(self, objects: dict[str, Part]) -> Element:
        """The parts of a set are an item each, and what they share is said of the list."""
        known = self.particulars
        name, about = self._words("name", known.instrument), self._words("description", known.composition)
        maker = if_any("manufacturer", self._words("name", known.text("manufacturer")))
        model = leaf("model", f"{known.text('instrument_type')} {known.modification}")
        grade = leaf("classID", known.reading.value("class"))
        grade = grade and branch("equipmentClass", leaf("reference", known.document), grade)
        numbers = branch(
            "identifications",
            self._identification("manufacturer", "serial"),
            self._identification("manufacturer", "year_made"),
            self._identification("owner", "inventory_number"),
            self._identification("other", "type_number"),
            self._identification("other", "standard_number"),
        )
        if not objects:
            return branch("items", branch("item", name, grade, about, maker, model, numbers))
        items = (self._part(key, part, grade, model) for key, part in objects.items())
        return branch("items", name, grade, about, maker, numbers, *items)

    def _part(self, key: str, part: Part, grade: Element | None, model: Element | None) -> Element:
        reading, path = self.particulars.reading, path_of(part.row) + ".nominal"
        nominal, size = reading.value(path, part.row), None
        if is_number(nominal):
            size = branch(
                "itemQuantity", self._words("name", self._label(path)), real(nominal, reading.record.values[path].unit)
            )
        marking = branch(
            "identification",
            leaf("issuer", "calibrationLaboratory"),
            leaf("value", part.name),
            self._words("name", Text("Designation", "Обозначение")),
        )
        numbers = branch("identifications", self._identification("manufacturer", "serial"), marking)
        name = self._words("name", f"{part.noun} {part.name}")
        return branch("item", name, grade, model, numbers, if_any("itemQuantities", size), id=key)

    def _persons(self) -> Element:
        text, language = self.particulars.text, self.particulars.language
        roles = {
            "verifier": Text("Verifier", "Поверитель")(language),
            "lab_head": text("lab_head_position") or Text("Head of the laboratory", "Руководитель")(language),
        }
        persons = (
            branch("respPerson", branch("person", self._words("name", text(key))), leaf("role", role))
            for key, role in roles.items()
            if text(key)
        )
        return branch("respPersons", *persons)

    def _statements(self) -> Element | None:
        known, reading = self.particulars, self.particulars.reading
        judged = any(check.kind == "require" for check in known.record.checks)
        statement: Statement = "conditional pass" if conditional_passes(known.record) else "pass"
        verdict = branch(
            "statement",
            self._words("name", Text("Conformity", "Соответствие")),
            leaf("convention", ". ".join(decision_rules(reading))),
            leaf("norm", known.document),
            self._words("declaration", self._verdict()),
            conformity(statement if known.fit else "fail"),
            refType="basic_conformity",
        )
        until = leaf("date", known.valid_until)
        if until:
            title = self._words("name", Text("Valid until", "Действительно до"))
            until = branch("statement", title, until, refType="basic_recalibration")
        said: list[tuple[Text | str, Text | str]] = [
            (Text("Kind of verification", "Вид поверки"), KINDS[known.kind] if known.kind else ""),
            (self._label("reduced_scope"), known.reduced_scope),
            *((self._label(key), known.text(key)) for key in ("site_address", "traceability", "remarks")),
            (Text("Warning", "Предупреждение"), known.changed_text() or ""),
            *((Text("Warning", "Предупреждение"), reading.reason(check)) for check in reading.failed("advise")),
        ]
        others = (
            branch("statement", self._words("name", name), self._words("declaration", words))
            for name, words in said
            if words
        )
        return if_any("statements", verdict if judged else None, until, *others)

    def _verdict(self) -> str:
        """Only a verification declares an instrument fit."""
        known = self.particulars
        if all(check.kind != "require" for check in known.record.checks):
            return known.reading.say("No requirement was judged", "Соответствие требованиям не оценивалось")
        met = conformity_words(known.record).format(document=known.document)
        return ". ".join([(VERDICTS[known.record.verdict] if known.kind else met)(known.language), *known.reasons])

    def _conclusion(self) -> Element:
        name = self._words("name", Text("Conclusion", "Заключение"))
        return branch("result", name, branch("data", self._words("text", self._verdict())))

    def _method(self) -> Element:
        known = self.particulars
        methodology = known.record.methodology
        return branch(
            "usedMethod",
            self._words("name", methodology.outline.title),
            self._words("description", "\n".join(map(known.reading.erratum, known.record.errata))),
            leaf("norm", known.document),
            leaf("reference", f"{methodology.id}, SHA-256 {methodology.sha256}"),
        )

    def _equipment(self) -> Element | None:
        text = self.particulars.text
        others = (
            branch("measuringEquipment", self._words("name", self._label(key)), self._words("description", text(key)))
            for key in ("other_standards", "other_instruments", "equipment")
            if text(key)
        )
        return if_any("measuringEquipments", *map(self._means, self.particulars.standards), *others)

    def _means(self, means: Means) -> Element:
        facts = [f"{label}: {value}" for label, value in means.characteristics]
        if means.certificate:
            facts.append(self.particulars.reading.say("Certificate: ", "Свидетельство: ") + means.certificate)
        if means.due:
            facts.append(self.particulars.reading.say("Valid until: ", "Действительно до: ") + str(means.due))
        return branch(
            "measuringEquipment",
            self._words("name", means.name or means.title),
            self._words("description", "; ".join(facts)),
            leaf("model", means.type),
            if_any(
                "identifications",
                self._identification("manufacturer", "serial", means.serial),
                self._identification("other", "type_number", means.type_number),
                self._identification("other", "standard_number", means.standard_number),
            ),
        )

    def _conditions(self) -> Element:
        known = self.particulars
        conditions = [self._ambient(name, ambient) for name, ambient in known.ambient.items()]
        if other := self._words("text", known.text("other_conditions")):
            name = self._words("name", self._label("other_conditions"))
            conditions.append(branch("influenceCondition", name, branch("data", other)))
        if not conditions:
            self.miss("ambient_temperature")
        return branch("influenceConditions", *conditions)

    def _ambient(self, name: str, ambient: Ambient) -> Element:
        ends = (
            (ambient.low, "Min", Text("Least", "Наименьшее значение")),
            (ambient.high, "Max", Text("Greatest", "Наибольшее значение")),
        )
        data = [branch("quantity", self._words("name", title), real(value, ambient.unit)) for value, _, title in ends]
        # The vocabulary has these names for the ends of two conditions only.
        for quantity, (_, end, _) in zip(data, ends, strict=True) if name != "pressure" else ():
            quantity.attributes["refType"] = _AMBIENT_TYPES[name] + end
        if ambient.low == ambient.high:
            data = [branch("quantity", real(ambient.low, ambient.unit))]
        title = self._words("name", ambient.title)
        return branch("influenceCondition", title, branch("data", *data), refType=_AMBIENT_TYPES[name])
