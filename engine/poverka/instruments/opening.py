"""From a binding to an instrument, by a built-in driver, a profile or a driver from another package."""

import contextlib
from contextlib import AbstractContextManager

from poverka.errors import PoverkaError
from poverka.instruments.binding import Binding
from poverka.instruments.device import Device
from poverka.instruments.drivers import a_and_d, mt_sics, radwag, sbi, text
from poverka.instruments.port import check_name
from poverka.instruments.profiles import is_profile, load_profile, shipped_profiles
from poverka.instruments.reader import Reader
from poverka.instruments.reading import Instrument
from poverka.instruments.settings import COMMON, IN_A_RUN, PROFILE_ONLY, TEXT_ONLY, Settings, configured
from poverka.support.spelling import suggestion
from poverka.text import Text

_BALANCES = {
    "mt-sics": (mt_sics.DRIVER, mt_sics.SETTINGS),
    "and": (a_and_d.DRIVER, a_and_d.SETTINGS),
    "sbi": (sbi.DRIVER, sbi.SETTINGS),
    "radwag": (radwag.DRIVER, radwag.SETTINGS),
}
PROTOCOLS = (*_BALANCES, "text")


def open_instrument(binding: Binding) -> AbstractContextManager[Instrument]:
    """Check the binding now, connect at the first reading, and free the port at the end of `with`."""
    if binding.protocol in _BALANCES:
        driver, defaults = _BALANCES[binding.protocol]
        settings = configured(defaults, binding.settings, COMMON | IN_A_RUN)
    elif binding.protocol == "text":
        settings = configured(Settings(), binding.settings, COMMON | IN_A_RUN | TEXT_ONLY)
        driver = text.driver(settings)
    elif has_profile(binding):
        return contextlib.closing(device_of(binding))
    else:
        return _from_another_package(binding)
    check_name(binding.port)
    return contextlib.closing(Reader(binding.port, driver, settings))


def has_profile(binding: Binding) -> bool:
    return is_profile(binding.protocol)


def device_of(binding: Binding) -> Device:
    """Checks the profile, the settings and the port's name. Nothing is opened yet."""
    profile = load_profile(binding.protocol)
    settings = configured(profile.link.settings, binding.settings, COMMON | IN_A_RUN | PROFILE_ONLY)
    return Device(profile, binding.port, settings)


def _from_another_package(binding: Binding) -> AbstractContextManager[Instrument]:
    from importlib.metadata import entry_points

    name = binding.protocol
    installed = entry_points(group="poverka.drivers")
    if name not in installed.names:
        known = [*PROTOCOLS, *shipped_profiles(), *sorted(installed.names.difference(PROTOCOLS))]
        listed = ", ".join(known)
        hint = suggestion(name, known) or Text(f"the protocols are {listed}", f"есть протоколы {listed}")
        raise PoverkaError(Text(f"unknown protocol '{name}'; ", f"неизвестный протокол «{name}»; ") + hint)
    try:
        opener = installed[name].load()
    except Exception as error:
        raise PoverkaError(
            Text(
                f"the driver '{name}' is installed but does not load: {error}",
                f"драйвер «{name}» установлен, но не загружается: {error}",
            )
        ) from error
    instrument: AbstractContextManager[Instrument] = opener(binding)
    return instrument
