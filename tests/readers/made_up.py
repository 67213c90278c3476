"""Made-up weather in the layouts of real files. `python -m tests.readers.made_up` writes data-samples/ anew."""

from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd

from boiwind.config.source import Source
from boiwind.errors import DataError
from boiwind.readers.sources import Request, read_sources

SAMPLES = Path(__file__).resolve().parents[2] / "data-samples"

# Sixteen days with one storm, across the end of summer time.
TIME = pd.date_range("2019-10-14 01:00", periods=384, freq="h", unit="s")
_HOURS = np.arange(384)
_STORM = np.exp(-(((_HOURS - 200) / 14) ** 2))
WIND = np.round(7 + 3 * np.sin(_HOURS / 7) + 19 * _STORM, 1)
DIRECTION = (200 + 10 * (_HOURS // 12)) % 360.0
LEVEL = np.round(1.1 * np.cos(2 * np.pi * (_HOURS - 3) / 12.42) + 1.7 * _STORM, 2)
PEAKS = np.flatnonzero((LEVEL[1:-1] > LEVEL[:-2]) & (LEVEL[1:-1] >= LEVEL[2:])) + 1
LATITUDES, LONGITUDES = np.array([53.0, 52.5, 52.0]), np.array([3.0, 3.5, 4.0, 4.5])


def ingest(name, *files, **settings):
    [(_, outcome)] = read_sources([Request(name, Source(files="*", **settings), tuple(map(Path, files)))])
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def refusal(name, *files, **settings):
    try:
        ingest(name, *files, **settings)
    except DataError as error:
        return str(error)
    raise AssertionError("the files were accepted")


def dropped(ingested):
    return {entry["reason"]: entry["rows"] for entry in ingested.quality["dropped"]}


def save(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def table(path, time, value, **others):
    pd.DataFrame({"time": time, "value": value, **others}).to_csv(path, index=False, lineterminator="\n")
    return path


def _winter(time):
    return time + pd.Timedelta(hours=1)


def _hour_rows():
    """KNMI's date, hour from 1 to 24, direction with north as 360, and tenths of m/s."""
    for time, direction, wind in zip(TIME - pd.Timedelta(hours=1), DIRECTION, WIND, strict=True):
        yield f"{time:%Y%m%d}", time.hour + 1, round(direction) or 360, round(10 * wind)


def knmi_hourly(station=901):
    header = (
        "# MADE-UP NUMBERS in the layout of KNMI's hourly data\n#\n# STN,YYYYMMDD,   HH,   DD,   FH,   FF,    T\n\n"
    )
    return header + "".join(
        f"{station:5},{day},{hour:5},{direction:5},{wind:5},{wind + 10:5},     \n"
        for day, hour, direction, wind in _hour_rows()
    )


def knmi_daily():
    """Each day's highest hour, the first if there are more."""
    hours = pd.DataFrame(_hour_rows(), columns=["day", "hour", "direction", "wind"])
    header = "# MADE-UP NUMBERS in the layout of KNMI's daily data\n#\n# STN,YYYYMMDD,DDVEC,   FG,  FHX, FHXH\n\n"
    return header + "".join(
        f"  901,{day},{rows.direction.iloc[12]:5},{round(rows.wind.mean()):5},{rows.wind.max():5},"
        f"{rows.hour[rows.wind.idxmax()]:5}\n"
        for day, rows in hours.groupby("day")
    )


def knmi_potential():
    header = "POTENTIAL WIND STATION  901\nMADE-UP NUMBERS\nTIME IN GMT\n\n  DATE,TIME, DD,QDD, UP,QUP\n"
    return header + "".join(f"{day},{hour:02},{way:3},  2,{wind:3},  2\n" for day, hour, way, wind in _hour_rows())


def _dia_header(place, datum, lines):
    start = ["[IDT;*DIF*;A;;20200101]", "[W3H]", f"LOC;{place};Made-up {place.title()};P;RD;0;0"]
    return "\n".join([*start, *lines, "[WRD]", ""]).replace("DATUM", datum)


def dia(place="HAVEN", datum="NAP", rows=slice(None), level=LEVEL, quality=0):
    first, last = _winter(TIME[rows][[0, -1]])
    axis = f"TYD;{first:%Y%m%d;%H%M};{last:%Y%m%d;%H%M};60;min"
    header = _dia_header(place, datum, ["PAR;WATHTE;Waterhoogte;J", "EHD;I;cm", "HDH;DATUM;", "TYP;TE", "[RKS]", axis])
    codes = np.broadcast_to(quality, len(level))
    items = [f"{round(100 * value)}/{code}:" for value, code in zip(level[rows], codes[rows], strict=True)]
    return header + "".join("".join(items[start : start + 16]) + "\n" for start in range(0, len(items), 16))


def _extremes():
    """Each high water, and after it a low water and a hump."""
    for row in PEAKS[:-1]:
        yield from ((_winter(TIME[row + k]), kind, round(100 * LEVEL[row + k])) for k, kind in ((0, 1), (5, 3), (6, 4)))
    yield _winter(TIME[PEAKS[-1]]), 1, round(100 * LEVEL[PEAKS[-1]])


def dia_extremes():
    first, last = _winter(TIME[PEAKS[[0, -1]]])
    channels = ["MXP;1;GETETCDE;", "MXH;1;NVT;", "MXP;2;WATHTE;Waterhoogte;J", "MXE;2;I;cm", "MXH;2;DATUM;"]
    lines = ["MUX;GETETM2;", "TYP;TN", "[MUX]", *channels, "[RKS]", f"TYD;{first:%Y%m%d;%H%M};{last:%Y%m%d;%H%M}"]
    rows = "".join(f"{time:%Y%m%d;%H%M};{kind}/0;{level}:\n" for time, kind, level in _extremes())
    return _dia_header("HAVEN", "NAP", lines) + rows


def high_waters(named=False):
    words = {1: "hoogwater", 3: "laagwater 1", 4: "topagger"}
    return "Made-up numbers\nHoog- en laagwaters in cm t.o.v. NAP\n\n" + "".join(
        f"{number:4} {time:%d-%m-%Y %H:%M} {words[kind]} {level}\n"
        if named
        else f"{time:%d-%m-%Y %H:%M} {kind} {level:4}\n"
        for number, (time, kind, level) in enumerate(_extremes(), 1)
    )


def waterinfo_full():
    header = (
        "MEETPUNT_IDENTIFICATIE;GROOTHEID_ CODE;EENHEID_CODE;HOEDANIGHEID_CODE;WAARNEMINGDATUM;"
        "WAARNEMINGTIJD (MET/CET);NUMERIEKEWAARDE;KWALITEITSOORDEEL_CODE;X\r"
    )
    return header + "".join(
        f"Made-up Haven;{code};cm;NAP;{time:%d-%m-%Y;%H:%M:%S};{round(100 * level)};Normale waarde;0,5\r"
        for code, levels in (("WATHTBRKD", LEVEL[:24] / 2), ("WATHTE", LEVEL))
        for time, level in zip(_winter(TIME), levels, strict=False)
    )


def waterinfo_chart():
    clock = TIME.tz_localize("UTC").tz_convert("Europe/Amsterdam")
    return "Datum;Tijd;Parameter;Locatie;Meting;Verwachting;Eenheid;\n" + "".join(
        f"{time.day}-{time.month}-{time:%Y;%H:%M:%S};Waterhoogte t.o.v. NAP;Made-up Haven;{round(100 * level)};;cm;\n"
        for time, level in zip(clock, LEVEL, strict=True)
    )


def noos(what="waterlevel", values=LEVEL, zone="GMT"):
    header = f"# Made-up numbers\n# Location    : made-up haven\n# Unit        : {what}\n# Timezone    : {zone}\n"
    return header + "".join(f"{time:%Y%m%d%H%M}   {value:.4f}\n" for time, value in zip(TIME, values, strict=True))


def write_netcdf(path, coordinates, variables, file_format="NETCDF4", **storage):
    """Coordinates are name: (values, units); variables are name: (dimensions, values, attributes)."""
    with netCDF4.Dataset(path, "w", format=file_format) as dataset:
        dataset.title = "Made-up numbers"
        for name, (values, units) in coordinates.items():
            dataset.createDimension(name, len(values))
            if units is not None:
                dataset.createVariable(name, "f8", (name,)).units = units
                dataset[name][:] = values
        for name, (dimensions, values, attributes) in variables.items():
            packed = "scale_factor" in attributes
            kind = "i2" if packed else "S1" if np.asarray(values).dtype.kind == "S" else "f4"
            variable = dataset.createVariable(name, kind, dimensions, fill_value=-32767 if packed else None, **storage)
            variable.setncatts(attributes)
            variable[...] = np.ma.array(np.nan_to_num(values), mask=np.isnan(values)) if packed else values
    return path


def run_time(start="1981-01-01", steps=860):
    return pd.date_range(start, periods=steps, freq="6h", unit="s")


def hours(time):
    return (time - pd.Timestamp("1900-01-01")) / pd.Timedelta(hours=1), "hours since 1900-01-01 00:00:00.0"


def stress_field(steps, member=0):
    """Size and direction, on (step, latitude, longitude), different in every cell and member."""
    step, row, column = np.ogrid[:steps, :3, :4]
    size = 0.3 + 0.2 * np.sin(step / 9 + member) + 0.1 * row + 0.02 * column
    return size, (7.0 * step + 40 * row + 5 * column + 0.5) % 360


def components(size, direction):
    return -size * np.sin(np.radians(direction)), -size * np.cos(np.radians(direction))


def seas5_run(folder, start="1981-01-01", member=0, file_format="NETCDF4", **attributes):
    time = run_time(start)
    east, north = components(*stress_field(len(time), member))
    axes = {"time": hours(time), "lat": (LATITUDES, "degrees_north"), "lon": (LONGITUDES, "degrees_east")}
    attributes = {"units": "N m**-2"} | attributes
    variables = {"iews": (tuple(axes), east, attributes), "inss": (tuple(axes), north, attributes)}
    return write_netcdf(folder / f"seasonal_system5.{time[0]:%Y%m%d}.{member:02}.nc", axes, variables, file_format)


def tide(hours_in):
    return np.cos(2 * np.pi * (hours_in - 3) / 12.42)


def dcsm_run(path, start="1981-01-01", days=45):
    minutes = np.arange(0, days * 1440, 30)
    level = np.stack([tide(minutes / 60), 2 * tide(minutes / 60), np.full(len(minutes), -999)], axis=1)
    names = np.array([list(name.ljust(16)) for name in ("HAVEN", "Outer Bank", "DRY")], dtype="S1")
    axes = {"time": (60 * minutes, f"seconds since {start} 00:00:00 +00:00"), "stations": (names, None)}
    variables = {
        "station_name": (("stations", "name_len"), names, {}),
        "waterlevel": (("time", "stations"), level, {"units": "m"}),
    }
    return write_netcdf(path, axes | {"name_len": (names[0], None)}, variables, "NETCDF3_CLASSIC")


def r_objects(tides):
    """Two runs from one start, and a third half a year later."""
    steps = np.arange(40) * (44712 if tides else 21600)
    time = np.concatenate([654739200 + steps, 654739200 + steps, 670464000 + steps])
    rows = np.arange(len(time))
    wind = {"mstress": 0.1 + rows / 100, "dstress": rows * 3.0, "mwind": 5 + rows / 10, "dwind": rows * 2.0}
    return {"dt": time.astype(np.int32), **wind} | ({"wl": 1 + rows / 200, "surge": rows / 200} if tides else {})


def write_samples(folder):
    import rdata

    texts = {
        "knmi_hourly.txt": knmi_hourly(),
        "knmi_daily.txt": knmi_daily(),
        "knmi_potential.txt": knmi_potential(),
        "knmi_high_waters.txt": high_waters(),
        "levels.dia": dia(),
        "extremes.dia": dia_extremes(),
        "waterinfo_full.csv": waterinfo_full(),
        "waterinfo_chart.csv": waterinfo_chart(),
        "levels.noos": noos(),
    }
    for name, text in texts.items():
        save(folder / name, text)
    table(folder / "mast.csv", TIME, WIND, direction=DIRECTION)
    seas5_run(folder, file_format="NETCDF3_CLASSIC", scale_factor=1e-4)
    dcsm_run(folder / "dcsm.19810101.00_his.nc")
    rdata.write_rda(folder / "haven_wind.RData", r_objects(tides=False))
    rdata.write_rda(folder / "haven_multi_int.RData", r_objects(tides=True))


if __name__ == "__main__":
    write_samples(SAMPLES)
