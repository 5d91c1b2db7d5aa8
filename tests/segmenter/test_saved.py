import io
import pickle
from pathlib import Path

import pytest

from cascade import CascadeError, Segmenter
from cascade.segmenter.segmenter import restore, save

FIXTURES = Path(__file__).parent / "fixtures"
SAVED = (FIXTURES / "tokenizer-1.saved").read_bytes()
TEXT = "马丽娜今天在图书馆研究新的问题，老师喜欢新的显微镜。"
WORDS = "马丽娜 今天在 图书馆 研 究 新 的 问 题 ， 老师 喜欢 新 的 显微镜 。"


def test_a_saved_tokenizer_of_format_1_keeps_its_words():
    assert " ".join(restore(SAVED, "saved").cut(TEXT)) == WORDS


def test_a_pickle_of_format_1_keeps_its_words():
    head = b"ccascade.segmenter.segmenter\nrestore\n(B" + len(SAVED).to_bytes(4, "little")
    assert " ".join(pickle.loads(head + SAVED + b"Vpickled\nI00\ntR.").cut(TEXT)) == WORDS


def test_loading_a_dictionary_again_adds_only_what_changed():
    segmenter = Segmenter.load(FIXTURES / "chain-1.cascade")
    for entries in ("今天在\n研究 0", "今天在\n研究 0", "今天在\n新的"):
        segmenter.load_userdict(io.StringIO(entries))
    head = save(segmenter).partition(b"\n")[0].decode()
    assert head.endswith('[["add", "今天在"], ["ban", "研究"], ["add", "新的"]]}')


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "cut off or damaged"),
        (SAVED[:30], "cut off or damaged"),
        (SAVED[:-1], "cut off or damaged"),
        (SAVED.replace(b'"add"', b'"sum"', 1), "cut off or damaged"),
        (SAVED.replace(b'"format": 1', b'"format": 9', 1), "format 9.* up to 1"),
    ],
    ids=range(5),
)
def test_bad_bytes_are_named(data, message):
    with pytest.raises(CascadeError, match=f"saved: .*{message}"):
        restore(data, "saved")
