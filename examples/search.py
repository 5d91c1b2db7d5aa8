"""Find the text most like a query with scikit-learn: ``python examples/search.py MODEL``."""

import sys

from sklearn.feature_extraction.text import TfidfVectorizer

from cascade import Segmenter

TEXTS = ["老师喜欢咖啡。", "学生在图书馆看书。", "医生今天修理自行车。"]


def main(model: str) -> None:
    """Print the best match. The vectoriser pickles, with the segmenter in it."""
    vectoriser = TfidfVectorizer(tokenizer=Segmenter.load(model).cut, token_pattern=None)
    texts = vectoriser.fit_transform(TEXTS)
    print(TEXTS[(texts @ vectoriser.transform(["他在图书馆"]).T).argmax()])


if __name__ == "__main__":
    main(sys.argv[1])
