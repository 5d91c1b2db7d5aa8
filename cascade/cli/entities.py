"""``cascade entities``."""

import json

from cascade.cli.streaming import Encoding, Files, ModelPath, transform


def command(model: ModelPath, files: Files = None, encoding: Encoding = None) -> None:
    """Find named entities: one line of JSON out for each line in."""
    from cascade.segmenter.entities import EntityTagger

    tagger = EntityTagger.load(model)

    def record(line: str) -> str:
        entities = [entity._asdict() for entity in tagger.entities(line)]
        return json.dumps({"text": line, "entities": entities}, ensure_ascii=False) + "\n"

    transform(files, encoding, lambda text: "".join(map(record, text.split("\n")[:-1])), 1)
