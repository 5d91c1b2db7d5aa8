import pytest

from cascade.corpus.cleaning import judge_pair


@pytest.mark.parametrize(
    ("chinese", "english", "reason"),
    [
        ("今天天气很好。", "It is fine today.", None),
        ("嗨。", "Hi.", None),
        ("“茶”是一种饮料。", "The drink called 茶 is tea.", None),
        ("", "Hello", "empty"),
        ("你好", " \u3000", "empty"),
        ("Hello", "Hello", "wrong language"),
        ("你好", "你好 OK", "wrong language"),
        ("你好", "123", "wrong language"),
        ("今日は天気がいいです。", "It is fine today.", "wrong language"),
        ("你好世界", "Привет, IT мир", "wrong language"),
        ("好", "word " * 12, "lopsided"),
        ("好" * 12, "Good", "lopsided"),
        ("好" * 20, "word " * 20, None),
        ("好" * 21, "word " * 20, "too long"),
        ("好" * 20, "word " * 21, "too long"),
        ("好" * 18 + "Transformer 3,141.59", "word " * 20, None),
    ],
)
def test_reasons(chinese, english, reason):
    assert judge_pair(chinese, english, max_length=20, max_ratio=6) == reason
