"""A small generated corpus, with everything that any recipe reads."""

import random
from pathlib import Path


def _table(text):
    return [tuple(item.split("=")) for item in text.split()]


PEOPLE = _table(
    "老师=teacher 学生=student 医生=doctor 工程师=engineer 记者=reporter 农民=farmer 我们=we "
    "他=he 她=she 科学家=scientist 朋友=friend 司机=driver 经理=manager 孩子=child"
)
VERBS = _table(
    "研究=studies 发现=discovers 喜欢=likes 打开=opens 购买=buys 需要=needs 修理=repairs "
    "看=watches 介绍=introduces 设计=designs 检查=checks 卖=sells 讨论=discusses"
)
THINGS = _table(
    "电脑=computer 汽车=car 菜单=menu 咖啡=coffee 问题=problem 音乐=music 地图=map 书=book "
    "自行车=bicycle 照相机=camera 世界=world 手机=phone 茶=tea 报纸=newspaper 计划=plan"
)
PLACES = _table(
    "大学=university 图书馆=library 酒店=hotel 公园=park 医院=hospital 市场=market 家=home"
)
TIMES = _table("今天=today 昨天=yesterday 明天=tomorrow 现在=now 经常=often")
QUALITIES = _table("新=new 旧=old 漂亮=pretty 重要=important 便宜=cheap 大=big")
#: Words that the gold text never has.
NEW_THINGS = _table("望远镜=telescope 冰箱=fridge 钢琴=piano 葡萄=grape 显微镜=microscope")
SYLLABLES = _table("马=ma 丽=li 娜=na 卡=ka 托=to 尼=ni 拉=la 米=mi 萨=sa 罗=ro 达=da 维=vi")


def name(rng):
    chinese, english = zip(*rng.sample(SYLLABLES, 3), strict=True)
    return "".join(chinese), "".join(english).title()


def sentence(rng, things=THINGS):
    """Chinese words, their entity types, and the English."""
    is_named = rng.random() < 0.25
    who = name(rng) if is_named else rng.choice(PEOPLE)
    verb, thing = rng.choice(VERBS), rng.choice(things)
    chinese, english, tail = [(who[0], "PER" if is_named else "")], [who[1], verb[1]], []
    if rng.random() < 0.5:
        time = rng.choice(TIMES)
        chinese.append((time[0], ""))
        tail.append(time[1])
    if rng.random() < 0.6:
        place = rng.choice(PLACES)
        chinese += [("在", ""), (place[0], "LOC")]
        tail[:0] = ["at", place[1]]
    chinese.append((verb[0], ""))
    if rng.random() < 0.2:
        number = str(rng.randrange(2, 99))
        chinese += [(number, ""), ("个", "")]
        english.append(number)
    if rng.random() < 0.5:
        quality = rng.choice(QUALITIES)
        chinese += [(quality[0], ""), ("的", "")]
        english.append(quality[1])
    words, labels = zip(*chinese, (thing[0], ""), ("。", ""), strict=True)
    return list(words), labels, " ".join([*english, thing[1], *tail]) + "."


def gold(count, seed, things=THINGS):
    rng = random.Random(seed)
    return [sentence(rng, things)[0] for _ in range(count)]


def pair_lines(count, seed):
    rng = random.Random(seed)
    drawn = (sentence(rng, THINGS + NEW_THINGS) for _ in range(count))
    return [f"{''.join(words)}\t{english}" for words, _, english in drawn]


def entity_lines(count, seed):
    rng, lines = random.Random(seed), []
    for _ in range(count):
        words, labels, _ = sentence(rng)
        for word, label in zip(words, labels, strict=True):
            for at, sign in enumerate(word):
                lines.append(f"{sign}\t{'BI'[at > 0]}-{label}" if label else f"{sign}\tO")
        lines.append("")
    return lines


def write(path, lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


CONFIG = """\
workdir = "run"
recipe = "{recipe}"

[data]
train = "train.txt"
dev = "dev.txt"
test = "test.txt"
parallel = "parallel"
names = "names.tsv"
dictionary = "dictionary.txt"
raw = "raw.txt"
background = "background.txt"

[corpus]
shard_pairs = 250

[embed]
size = 16

[run]
settle_seconds = 0
"""


def write_corpus(folder, recipe="bilingual"):
    """Write the corpus, and return the path of its configuration."""
    folder, rng, everything = Path(folder), random.Random(0), THINGS + NEW_THINGS
    write(folder / "train.txt", map(" ".join, gold(300, 1)))
    write(folder / "dev.txt", map(" ".join, gold(80, 2, everything)))
    write(folder / "test.txt", map(" ".join, gold(80, 3, everything)))
    write(folder / "raw.txt", map("".join, gold(400, 4, everything)))
    write(folder / "background.txt", map("".join, gold(400, 5, everything)))
    write(folder / "parallel" / "first.tsv", pair_lines(600, 6))
    write(folder / "names.tsv", ("\t".join(name(rng)) for _ in range(200)))
    write(folder / "dictionary.txt", (word for word, _ in PEOPLE + VERBS + everything[::2]))
    return write(folder / "cascade.toml", [CONFIG.format(recipe=recipe)])
