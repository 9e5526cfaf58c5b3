"""The same calculations as a lab would script them, to be timed beside the engine."""

import math

import numpy as np
from GTC import reporting, type_b, ureal


def pycnometer_with_pint(units, data):
    """МП 51-223-2025 for one ПН-100 at 20 °C: the verdict, the volume and its relative error."""

    def quantity(text):
        number, unit = text.split()
        return units.Quantity(float(number), unit)

    def rss(*terms):
        return sum(term**2 for term in terms) ** 0.5

    def mean(values):
        return sum(values) / len(values)

    given = {key: quantity(data[key]) for key in data if key.startswith(("d_", "m_", "t_", "soak", "thermostat"))}
    rows = [{key: quantity(text) for key, text in row.items()} for row in data["fillings"]]
    kelvin, density = 1 * units.delta_degC, units.g / units.cm**3
    valid = given["soak"] >= 4 * units.hour and given["thermostat_time"] >= 30 * units.minute
    t_ref = given["t_ref"].m_as("degC")
    tanaka = 1 - (t_ref - 3.983035) ** 2 * (t_ref + 301.797) / (522528.9 * (t_ref + 69.34881))
    rho_water = round(0.999972 * tanaka, 6) * density
    for row in rows:
        p, t, h = row["pressure"].m_as("hPa"), row["t_air"].m_as("degC"), row["humidity"].m_as("%")
        valid &= abs(row["t_water"] - given["t_ref"]) <= 0.5 * kelvin and abs(row["t_water"] - row["t_air"]) <= kelvin
        valid &= 18 <= t <= 25 and h <= 80 and 96 * units.kPa <= row["pressure"] <= 104 * units.kPa
        row["rho_air"] = (0.34848 * p - 0.009024 * h * math.exp(0.0612 * t)) / (273.15 + t) * units.kg / units.m**3
        row["V"] = ((row["m_full"] - given["m_empty"]) / (rho_water - row["rho_air"])).to("cm**3")
    column = {key: [row[key] for row in rows] for key in rows[0]}
    valid &= max(column["t_air"]) - min(column["t_air"]) <= kelvin
    n, nominal, volume = len(rows), 100 * units.cm**3, mean(column["V"])
    s = rss(*(each - volume for each in column["V"])) / math.sqrt(n * (n - 1))
    p, h = mean(column["pressure"]).m_as("hPa"), mean(column["humidity"]).m_as("%")
    t = mean([each.m_as("degC") for each in column["t_air"]])
    e, absolute = math.exp(0.0612 * t), 273.15 + t
    d_rho_air = (1.1 * density) * rss(
        1.2e-7,
        given["d_pressure"].m_as("hPa") * 0.34848e-3 / absolute,
        given["d_humidity"].m_as("%") * 0.009024e-3 * e / absolute,
        given["d_t_air"].m * (0.34848 * p - 0.009024 * h * e) * 1e-3 / absolute**2,
    )
    water, net = mean(column["m_full"]) - given["m_empty"], rho_water - mean(column["rho_air"])
    by_density = water / net**2
    theta = 1.1 * rss(
        given["d_m_full"] / net, given["d_m_empty"] / net, by_density * 4.3e-6 * density, by_density * d_rho_air
    )
    error = (4.303 * s + theta) / (s + theta / math.sqrt(3)) * rss(s, theta / math.sqrt(3))
    relative = (error / nominal).to("%")
    fit = abs(volume - nominal) <= 2 * units.cm**3 and relative <= 0.2 * units.percent
    return "void" if not valid else "pass" if fit else "fail", volume.m, relative.m


def end_gauge_with_gtc():
    """JCGM 100, H.1, in nm and K: the expanded uncertainty, and a budget with the columns of a record's."""
    sources = l_s, d_1, d_2, d_3, alpha_s, theta, cycle, delta_alpha, delta_theta = (
        ureal(50_000_623, 25, 18, label="l_s"),
        ureal(215, 5.8, 24, label="d"),
        ureal(0, 3.9, 5, label="d"),
        ureal(0, 6.7, 8, label="d"),
        ureal(11.5e-6, type_b.uniform(2e-6), label="alpha_s"),
        ureal(-0.1, 0.2, label="theta"),
        ureal(0, type_b.arcsine(0.5), label="theta"),
        ureal(0, type_b.uniform(1e-6), 50, label="delta_alpha"),
        ureal(0, type_b.uniform(0.05), 2, label="delta_theta"),
    )
    length = l_s + (d_1 + d_2 + d_3) - l_s * (delta_alpha * (theta + cycle) + alpha_s * delta_theta)
    u, table = length.u, []
    for x in sources:
        contribution = abs(reporting.u_component(length, x))
        table.append((x.label, x.x, x.u, x.df, reporting.sensitivity(length, x), contribution, (contribution / u) ** 2))
    return reporting.k_factor(int(length.df), 99) * u, table


def mass_with_numpy(trials):
    """JCGM 101, 9.3: the standard uncertainty and the shortest 95 % interval, in mg."""
    random = np.random.default_rng(1)
    m_r, dm_r = random.normal(100_000, 0.05, trials), random.normal(1.234, 0.02, trials)
    rho_a, rho_w = random.uniform(1.1, 1.3, trials), random.uniform(7000, 9000, trials)
    rho_r = random.uniform(7950, 8050, trials)
    dm = (m_r + dm_r) * (1 + (rho_a - 1.2) * (1 / rho_w - 1 / rho_r)) - 100_000
    dm.sort()
    inside = round(0.95 * trials)
    best = np.argmin(dm[inside:] - dm[:-inside])
    return dm.std(ddof=1), dm[best], dm[best + inside]


def mass_with_suncal():
    """The same, as a function of the number of trials; the model is built once, as a methodology is loaded once."""
    import suncal

    model = suncal.Model("dm = (mr + dmr) * (1 + (ra - 1.2) * (1 / rw - 1 / rr)) - 100000")
    model.var("mr").measure(100_000).typeb(std=0.05)
    model.var("dmr").measure(1.234).typeb(std=0.02)
    for name, value, half_width in (("ra", 1.2, 0.1), ("rw", 8000, 1000), ("rr", 8000, 50)):
        model.var(name).measure(value).typeb(dist="uniform", a=half_width)

    def run(trials):
        result = model.monte_carlo(samples=trials)
        interval = result.expand("dm", shortest=True, conf=0.95)
        return result.uncertainty["dm"], interval.low, interval.high

    return run


ROLES = {"calibrator": "fluke-5522a", "meter": "keysight-34401a"}


def dialogue_with_pyserial(urls, dialogue, times):
    """The moment at which each time through it ended."""
    import socket
    import time

    import serial

    ports, moments = {role: serial.serial_for_url(urls[name], timeout=5) for role, name in ROLES.items()}, []
    for port in ports.values():
        # As the engine does; otherwise each command after one with no reply waits 40 ms for an acknowledgement.
        port._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    for _ in range(times):
        for exchange in dialogue:
            ports[exchange.role].write(exchange.sent.encode() + b"\r\n")
            assert not exchange.received or ports[exchange.role].readline().decode().strip() == exchange.received
        moments.append(time.perf_counter())
    for port in ports.values():
        port.close()
    return moments
