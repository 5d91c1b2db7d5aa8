import hashlib
import random
from pathlib import Path

import numpy as np
import pytest
from safetensors.numpy import load, save

from cascade import CascadeError, EntityTagger, Segmenter
from cascade.segmenter.model import ENTITIES, FORMAT_VERSION, load_model, parse_model

FIXTURES = Path(__file__).parent / "fixtures"
HEAD = 44
TEXT = "马丽娜今天在图书馆研究12个新的问题。"


@pytest.mark.parametrize("kind", ["chain", "evidence", "latent", "lattice"])
def test_models_of_format_1_still_cut(kind):
    words = Segmenter.load(FIXTURES / f"{kind}-1.cascade").cut(TEXT)
    assert " ".join(words) == "马丽娜 今天 在 图书馆 研究 12 个 新 的 问题 。"


def test_an_entity_model_of_format_1_still_tags():
    found = EntityTagger.load(FIXTURES / "entities-1.cascade").entities(TEXT)
    assert [(entity.text, entity.label) for entity in found] == [
        ("马丽娜", "PER"),
        ("图书馆", "LOC"),
    ]


def test_saving_a_loaded_model_changes_no_weight():
    model = load_model(FIXTURES / "evidence-1.cascade")
    again = parse_model(model.to_bytes(), "copy")
    assert np.array_equal(again.weights, model.weights)
    assert np.array_equal(again.evidence.codes, model.evidence.codes)
    assert np.array_equal(again.alphabet, model.alphabet)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: b"", "not a Cascade model"),
        (lambda data: data[:20], "cut off or damaged"),
        (lambda data: data[:-1], "cut off or damaged"),
        (lambda data: data[:999] + bytes([data[999] ^ 1]) + data[1000:], "cut off or damaged"),
        (lambda data: data[:8] + b"\x63\0\0\0" + data[12:], f"format 99.* up to {FORMAT_VERSION}"),
    ],
)
def test_a_bad_file_is_named(tmp_path, damage, message):
    (tmp_path / "bad").write_bytes(damage((FIXTURES / "chain-1.cascade").read_bytes()))
    with pytest.raises(CascadeError, match=f"bad: .*{message}"):
        Segmenter.load(tmp_path / "bad")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(CascadeError, match="absent: cannot be read"):
        Segmenter.load(tmp_path / "absent")


def mutated(body, rng):
    if rng.random() < 0.3:
        at = rng.randrange(1000)
        return body[:at] + rng.randbytes(rng.randrange(3)) + body[at + 1 :]
    arrays = load(body)
    name = rng.choice(sorted(arrays))
    array = arrays[name].copy()
    noise = array.reshape(-1).view(np.uint8)
    for _ in range(rng.choice([1, 50]) if array.size else 0):
        noise[rng.randrange(len(noise))] = rng.randrange(256)
    choices = [array, array, array, np.zeros_like(array), array[:-1], array.view(np.uint8)]
    return save(arrays | {name: np.ascontiguousarray(rng.choice(choices))})


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*.cascade")), ids=lambda path: path.stem)
def test_fuzzed_models_with_a_right_checksum_are_refused_or_work(path):
    data, rng, outcomes = path.read_bytes(), random.Random(1), set()
    for _ in range(120):
        body = mutated(data[HEAD:], rng)
        try:
            model = parse_model(data[:12] + hashlib.sha256(body).digest() + body, "fuzzed")
        except CascadeError:
            outcomes.add("refused")
            continue
        outcomes.add("loaded")
        if model.kind == ENTITIES:
            assert all(TEXT[e.start : e.end] == e.text for e in EntityTagger(model).entities(TEXT))
        else:
            assert "".join(Segmenter(model).cut(TEXT)) == TEXT
    assert outcomes == {"refused", "loaded"}
