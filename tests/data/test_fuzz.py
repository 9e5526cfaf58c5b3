"""Angles, times, compositions and confirmations: any text gives a result or the product's error."""

import contextlib

from hypothesis import given
from hypothesis import strategies as st

from poverka import PoverkaError, Record
from support import method_of

METHOD = method_of("""
    input angle [°′″] optional
    input time [h:min:s] optional
    input p [hPa] optional, usually 800 hPa to 1100 hPa
    repeat weights optional, by name, set of nominal in decades of [1, 2, 2, 5]
      input nominal [g]
      input name text, optional
    require small: (angle otherwise 0 °) < 400 ° and (time otherwise 0 s) < 100 h and (p otherwise 0 Pa) < 1 MPa
""")
KEY = METHOD.run({"p": 500}).doubts[0].key


def texts(*pieces):
    return st.lists(st.sampled_from(pieces) | st.integers(0, 70).map(str), max_size=9).map("".join)


def record_of(data):
    with contextlib.suppress(PoverkaError):
        record = METHOD.run(data)
        assert Record.from_json(record.to_json()) == record
        return record


@given(
    texts("°", "′", "″", "'", '"', "''", ":", ",", ".", " ", "-", "−", "e9", "ч", "мин", "h", "9" * 30),
    st.sampled_from(["angle", "time"]),
)
def test_an_angle_or_a_time(text, key):
    record_of({key: text})


@given(st.sampled_from(["", "-"]), st.integers(0, 359), st.integers(0, 99), st.integers(0, 99))
def test_sixties_are_read_exactly_or_refused(sign, degrees, minutes, seconds):
    record = record_of({"angle": f"{sign}{degrees}°{minutes:02}′{seconds:02}″"})
    expected = int(f"{sign}{degrees * 3600 + minutes * 60 + seconds}") if max(minutes, seconds) < 60 else None
    assert (record and record.values["angle"].value) == expected


@given(texts(", ", ",", ";", " - ", "…", " step ", "*", " g", " мг", "(", ")", "e30", ".", " до ", "0"))
def test_a_composition(text):
    record_of({"weights": text})


ANY = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(max_size=5) | st.just("reason"),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.text(max_size=9) | st.sampled_from([KEY, KEY.upper(), "d00000000"]), inner, max_size=2)
    ),
    max_leaves=4,
)


@given(ANY)
def test_only_a_doubt_s_key_with_a_reason_in_words_confirms_it(confirmed):
    if (record := record_of({"p": 500, "confirmed": confirmed})) and not record.doubts:
        reason = confirmed.get(KEY) or confirmed[KEY.upper()]
        assert isinstance(reason, str) and reason.strip()
