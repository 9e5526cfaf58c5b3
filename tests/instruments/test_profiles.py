"""Profiles, against replies that real instruments have been reported to give."""

import contextlib
import socket
import threading
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from poverka import PoverkaError
from poverka.cli import main
from poverka.instruments import Binding, InstrumentError, open_instrument
from poverka.instruments.levels import read_level
from poverka.instruments.opening import device_of
from poverka.instruments.profiles import load_profile, shipped_profiles
from poverka.instruments.profiles.replies import ENCODINGS, filled, fitting, number_in, unsealed
from poverka.instruments.source import Source, is_hazardous
from poverka.shipped import METHODOLOGIES
from support import ROOT

PTU = "P=  1003.8 hPa   T= 17.7 'C RH= 40.9 %RH TD=  4.3 'C  trend=***** tend=*\r\n>"


def text_of(name):
    return (METHODOLOGIES / "instruments" / f"{name}.toml").read_text("utf-8")


def test_the_shipped_profiles_are_sound(capsys):
    assert shipped_profiles() == ["druck-pace", "fluke-5522a", "ivtm-7", "keysight-34401a", "vaisala-ptu300"]
    assert main(["check", *map(str, (METHODOLOGIES / "instruments").glob("*.toml"))]) == 0


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[safe]", "[save]", "did you mean 'safe'"),
        ('commands = ["STBY"]', "", "safe.commands"),
        ('reply = "0"', 'reply = ".*"', "tests nothing"),
        ('"OUT {level} V, 0 HZ"', '"OUT {levle} V, 0 HZ"', "levle"),
        ('"OUT {level} V, 0 HZ"', '"OUT 1 V"', "no command has {level}"),
        ('["-1020 V", "1020 V"]', '["-1020 V", "1020 A"]', "source.dc_voltage.range"),
        ('settled = { query = "*OPC?", reply = "1" }', "", "settled output"),
        ("552[02]A", "552[02A(", "identity.reply"),
        ('framing = "8N1"', 'framing = "9N1"', "link.framing"),
    ],
)
def test_check_names_the_key_and_the_fault(tmp_path, capsys, old, new, cause):
    (tmp_path / "p.toml").write_text(text_of("fluke-5522a").replace(old, new, 1), "utf-8")
    assert main(["check", str(tmp_path / "p.toml")]) == 2
    assert cause in "".join(capsys.readouterr())


@pytest.mark.parametrize(
    ("name", "level", "hazardous"),
    [("fluke-5522a", "32.999 V", False), ("fluke-5522a", "-33000 mV", True), ("fluke-5522a", "1 MΩ", False),
     ("druck-pace", "999 kPa", False), ("druck-pace", "10 bar", True)],
)  # fmt: skip
def test_hazardous_levels(name, level, hazardous):
    source = Source(device_of(Binding(name, "COM1", {"unit": "kPa"} if "pace" in name else {})))
    assert is_hazardous(source.request(read_level(level), "", None, None)) is hazardous


@pytest.mark.parametrize(
    ("function", "request_", "reply", "value"),
    [
        ("temperature", "$0001RR000004AD", "!0001RRCED3D1415F", "26.22842"),
        ("humidity", "$0001RR000404B1", "!0001RR309AEB414F", "29.450287"),
    ],
)
def test_the_frames_of_an_ivtm_7(bench, function, request_, reply, value):
    bench.terminator, bench.replies = b"\r", {request_: [reply + "\r", reply.replace("41", "42") + "\r"]}
    with bench.open("ivtm-7", function=function) as meter:
        assert meter.read().value == Decimal(value)
        with pytest.raises(InstrumentError, match="checksum"):
            meter.read()


@pytest.mark.parametrize(
    ("function", "value", "unit"),
    [("pressure", "1003.8", "hPa"), ("temperature", "17.7", "°C"), ("humidity", "40.9", "%")],
)
def test_the_line_of_a_ptu300(tcp, function, value, unit):
    tcp.replies = {"SEND": ["SEND\r\n" + PTU, PTU.replace(value, "*****")], "ERRS": ["PASS\r\nNo errors\r\n>"]}
    with tcp.open("vaisala-ptu300", function=function) as meter:
        reading = meter.read()
        assert (str(reading.value), reading.unit) == (value, unit)
        with pytest.raises(InstrumentError, match="no value"):
            meter.read()


def test_a_meter_over_visa(rig):
    pytest.importorskip("pyvisa_py")
    rig.calibrator.level, rig.calibrator.is_on = Decimal("1.5"), True
    port = "TCPIP::127.0.0.1::{}::SOCKET".format(rig.urls["keysight-34401a"].rpartition(":")[2])
    with open_instrument(Binding("keysight-34401a", port, {"function": "dc_voltage"})) as meter:
        assert meter.read().raw == "+1.50000000E+00"


MODBUS = """name = "Bath"
[link]
modbus = "tcp"
timeout = 2
[output]
on = ["write coil 0 1"]
is_on = { query = "read coil 0", reply = "1" }
delay = 0
[safe]
commands = ["write coil 0 0"]
query = "read coil 0"
reply = "0"
[source.temperature]
unit = "°C"
range = ["0 °C", "100 °C"]
set = ["write holding 0x10 float32 {level}"]
[measure.temperature]
unit = "°C"
scale = 0.1
query = "read input 3 int16"
reply = '(?P<value>.+)'
"""


@contextlib.contextmanager
def modbus_server(memory):
    """Function codes 1, 4, 5 and 16 of the Modbus application protocol, over TCP."""

    def serve():
        with server.accept()[0] as client:
            while frame := client.recv(256):
                code, at, rest = frame[7], int.from_bytes(frame[8:10]), frame[10:]
                if code in (5, 16):
                    memory[at], body = (bytes([rest[0] & 1]) if code == 5 else rest[3:]), frame[7:12]
                else:
                    body = bytes([code, len(memory[at])]) + memory[at]
                client.sendall(frame[:4] + (len(body) + 1).to_bytes(2) + frame[6:7] + body)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield f"socket://127.0.0.1:{server.getsockname()[1]}"


def test_a_source_and_a_meter_over_modbus(tmp_path):
    pytest.importorskip("pymodbus")
    (tmp_path / "bath.toml").write_text(MODBUS, "utf-8")
    memory = {0: b"\0", 3: bytes.fromhex("FF85")}
    with (
        modbus_server(memory) as url,
        contextlib.closing(device_of(Binding(str(tmp_path / "bath.toml"), url))) as device,
    ):
        source = Source(device)
        source.set(request := source.request(read_level("298.15 K"), "", None, None))
        source.switch_on(request)
        source.verify()
        assert (memory[0x10].hex(), memory[0], device.read().value) == ("41c80000", b"\1", Decimal("-12.3"))
        source.make_safe()
        assert memory[0] == b"\0"


PIECES = st.sampled_from(
    ['"', "'", "[", "]", "{", "}", "{level}", "{level:04X}", "{range:z}", "(", ")", "\\", "=", "\n", "0", "-1",
     "1e999", "true", "nan", " V", "(?P<value>", "[link]\n", "modbus = 'tcp'\n", "[]",
     "{}", "Ω", "\0", "*+", "{address:s}"]
)  # fmt: skip


@settings(max_examples=settings().max_examples * 3)
@given(st.sampled_from([*map(text_of, shipped_profiles()), MODBUS]), st.data())
def test_a_damaged_profile_is_read_or_refused(tmp_path_factory, text, drawn):
    for _ in range(drawn.draw(st.integers(1, 3))):
        at = drawn.draw(st.integers(0, len(text)))
        text = text[:at] + drawn.draw(PIECES | st.just("")) + text[at + drawn.draw(st.integers(0, 6)) :]
    path = tmp_path_factory.getbasetemp() / "fuzzed.toml"
    path.write_text(text, "utf-8")
    with contextlib.suppress(PoverkaError):
        profile = load_profile(str(path))
        for function in (*profile.sources.values(), *profile.measures.values()):
            values = {"level": Decimal("1.5"), "range": function.auto_range or Decimal(10), "frequency": Decimal(50)}
            assert all(type(filled(command, values | {"address": 1})) is str for command in function.set)
            if function.read and (match := fitting(function.read.reply, "1", 1)):
                assert "value" in match.groupdict()


@given(st.text("0123456789+-.,EeAF !RT=*%\0é", max_size=24), st.sampled_from(ENCODINGS))
def test_any_reply_is_a_finite_number_or_none(reply, encoding):
    number = number_in(fitting("(?s)(?P<value>.*)", reply, 1), "value", encoding)
    assert number is None or number.is_finite()
    assert unsealed(reply, "sum8") in (None, reply[:-2])


def test_the_profile_in_the_docs_is_sound(tmp_path):
    page = (ROOT / "docs" / "profiles.md").read_text("utf-8")
    (tmp_path / "supply.toml").write_text(page.split("```toml\n")[1].split("```")[0], "utf-8")
    assert list(load_profile(str(tmp_path / "supply.toml")).sources) == ["dc_voltage"]
