from pricing.wording.phrases import spans
from semweb.demo.stories import story_day


def test_a_stretch_says_when_its_clock_times_could_be_either_days():
    day = story_day("shortage")
    assert spans(day, [23, 24, 25, 50]) == ["17:00 to 18:30", "06:30 to 07:00 in the overlap"]
    assert spans(day, range(1, 13)) == ["06:00 to 12:00"]
    assert spans(day, range(1, 61)) == ["06:00 to 12:00 the next day"]
