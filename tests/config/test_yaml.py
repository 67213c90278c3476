import random

import pytest
import yaml

from boiwind.config import yaml_tree
from boiwind.config.load import load_config
from boiwind.errors import ConfigError

CLEAN = """\
# één proef
seed: 3
defaults:
  wind: {fraction: 0.02}
stations:
  hoek: &hoek
    name: Hoek van Holland
    rd: [67930, 445000]
    sources:
      measured_wind:
        files:
          - knmi/*.zip
          - "extra.csv"
    wind:
      clusters_per_hour: estimate
  copy:
    <<: *hoek
    name: Copy
"""


@pytest.fixture(params=["CSafeLoader", "SafeLoader"])
def load(request, tmp_path, monkeypatch):
    monkeypatch.setattr(yaml_tree, "_Parser", getattr(yaml, request.param, yaml.SafeLoader))

    def load(content):
        (tmp_path / "c.yaml").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_config(tmp_path / "c.yaml")

    return load


def test_the_tree_is_the_one_that_pyyaml_builds(tmp_path):
    text = CLEAN + "a: &a {x: 1, y: 2}\nb: &b {x: 3, z: ~}\nc: {y: 5, <<: [*a, *b]}\n"
    (tmp_path / "c.yaml").write_text(text, encoding="utf-8")
    assert yaml_tree.read_yaml(tmp_path / "c.yaml") == yaml.safe_load(text)


SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "cp850": CLEAN.encode("cp850"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace("  ", "\t"),
    "tab on an empty line": CLEAN.replace("stations:", "\t\nstations:"),
    "document marks": f"---\n{CLEAN}---\n",
}


@pytest.mark.parametrize("how", SAVED)
def test_a_config_as_people_save_it_equals_the_clean_one(load, how):
    assert load(SAVED[how]) == load(CLEAN)


def repeated(levels):
    return "a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(levels))


REFUSED = {
    "line 7: .* legacy code page": CLEAN.replace("Hoek van", "Hoëk van").encode("cp1252"),
    "line 8: .* indented with a tab": CLEAN.replace("    rd", "\trd"),
    "line 19: duplicate key 'seed': it is also on line 2": CLEAN + "seed: 4",
    "duplicate key '310'": "stations:\n  310: {}\n  '310': {}",
    "line 13: .* backslash": CLEAN.replace("extra.csv", "C:\\data\\x.csv"),
    "line 12: .* starts with \\*": CLEAN.replace("knmi/", ""),
    "line 1: .* \\$\\{VAR\\} in single quotes": "a: {files: ${DATA}/x}",
    "space after the colon": CLEAN.replace("seed: 3", "seed:3"),
    "second YAML document": f"{CLEAN}---\nseed: 2",
    "tag .* has no meaning": "seed: !!python/name:os.getcwd",
    "key must be": "[a]: 1",
    "<< merges": "<<: 3",
    "no complete &a": "a: &a [*a]",
    "control character": b"PK\x03\x04",
    "at most 2 MB": "#" * 2_000_001,
    "line 1: nested more than 32": "a: " + "[" * 40 + "]" * 40,
    "line 1: .*(nested more than 32|nesting depth)": "a: " + "[" * 100_000,  # some builds of libyaml stop it first
    "line 32: nested more than 32": "a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(40)),
    "line 8: aliases repeat more than": repeated(20),
    "line 2: aliases repeat more than": f"a: &a {'x' * 100_000}\nb: [{'*a, ' * 30}]",
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_ambiguous_or_too_large_is_refused_by_its_cause(load, message):
    with pytest.raises(ConfigError, match=message):
        load(REFUSED[message])


def test_a_file_that_cannot_be_read(tmp_path):
    for path in (tmp_path / "absent.yaml", tmp_path):
        with pytest.raises(ConfigError, match="cannot read the config"):
            load_config(path)


def damaged(rng):
    raw, lines = bytearray(CLEAN.encode()), CLEAN.splitlines()
    match rng.randrange(4):
        case 0:
            return raw[: rng.randrange(len(raw))]
        case 1:
            for _ in range(rng.randint(1, 3)):
                raw[rng.randrange(len(raw))] = rng.choice([rng.randrange(256), *b":-[]{}&*!|>'\"\\\t\n ?%"])
            return raw
        case 2:
            lines.insert(rng.randrange(len(lines)), lines.pop(rng.randrange(len(lines))))
        case _:
            row = rng.randrange(len(lines))
            odd = ["", "[]", "{}", "[[1]]", "[{a: 1}]", "{1: 2}", "-1", "9" * 5000, "1e999", "*hoek", '"\\ud800"']
            lines[row] = f"{lines[row].partition(':')[0]}: {rng.choice(odd)}"
    return "\n".join(lines)


def test_a_damaged_config_loads_or_gets_a_short_message(load):
    rng, messages = random.Random(1), []
    for _ in range(400):
        try:
            messages += load(damaged(rng)).broken.values()
        except ConfigError as error:
            messages += str(error).splitlines()
    assert len(messages) > 200
    assert [text for text in messages if "c.yaml" not in text or "pydantic" in text or len(text) > 900] == []
