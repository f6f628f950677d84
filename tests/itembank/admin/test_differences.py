from difflib import SequenceMatcher

from itembank.admin.differences import MOST_READINGS, marked


def test_a_small_change_in_a_long_text_is_marked_alone():
    text = "word " * 10_000
    assert marked(f"{text}old {text}", f"{text}new {text}") == (
        f"{text}<del>old</del> {text}",
        f"{text}<ins>new</ins> {text}",
    )


def test_no_word_is_read_more_than_a_fixed_number_of_times(monkeypatch):
    read, find = [], SequenceMatcher.find_longest_match

    def counted(matcher, low, high, *others):
        read.append(high - low)
        return find(matcher, low, high, *others)

    monkeypatch.setattr(SequenceMatcher, "find_longest_match", counted)
    before, after = (separator.join(map(str, range(1000))) for separator in " ,")
    assert marked(before, after)[1].replace("<ins>", "").replace("</ins>", "") == after
    assert 0 < sum(read) <= MOST_READINGS * 2000
