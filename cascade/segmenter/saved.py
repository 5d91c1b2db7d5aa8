"""A model with the user's words, as a spaCy pipeline or a pickle holds it.

The bytes are a line of JSON, with the format version and the words, and then the model's file.
"""

import json
from collections.abc import Sequence

from cascade.errors import file_error
from cascade.segmenter.model import Model, parse_model
from cascade.segmenter.rules import BAN, HINT, ORDER
from cascade.segmenter.userdict import DELETE, Change

FORMAT_VERSION = 1
_REQUESTS = {"add": ORDER, "hint": HINT, "ban": BAN, "delete": DELETE}
_NAMES = {request: name for name, request in _REQUESTS.items()}


def dump(model: Model, changes: Sequence[Change]) -> bytes:
    """The bytes that ``parse`` reads."""
    words = [(_NAMES[request], text) for request, text in changes]
    head = json.dumps({"format": FORMAT_VERSION, "words": words}, ensure_ascii=False)
    return head.encode("utf-8", "surrogatepass") + b"\n" + model.to_bytes()


def parse(data: bytes, name: str) -> tuple[Model, list[tuple[int, list[str]]]]:
    """The model, and each request with its words."""
    head, _, model = data.partition(b"\n")
    try:
        about = json.loads(head)
        is_newer = about["format"] > FORMAT_VERSION
        words = [] if is_newer else about["words"]
        changes = [(_REQUESTS[request], text.split("\n")) for request, text in words]
    except (ValueError, KeyError, TypeError, AttributeError):
        raise file_error(name, None, "it is cut off or damaged", "Save it again.") from None
    if is_newer:
        problem = f"it has format {about['format']}, and this Cascade reads up to {FORMAT_VERSION}"
        raise file_error(name, None, problem, "Upgrade cascade-cws to a newer release.")
    return parse_model(model, name), changes
