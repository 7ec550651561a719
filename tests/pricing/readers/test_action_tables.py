"""One stack in the forms that people keep it in."""

import pytest

from pricing.readers.imbalance.files import read_stacks

FLAGS = "so_flag,non_marginal_flag"
CLEAN = f"""unit,start_time,price,quantity_mwh,{FLAGS}
A,2021-07-13T22:30:00,50,2,1,1
B,2021-07-13T22:30:00,20,-1,1,1
"""


def actions(folder, text, **choices):
    (folder / "stack.csv").write_text(text, encoding="utf-8")
    frame = read_stacks(folder / "stack.csv", choices=choices).actions
    return frame[["unit", "start_time", "price", "quantity_mwh"]].to_numpy().tolist()


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("start_time,price,Quantity (MW)", "2021-07-13 22:30,50,24", ",20,-12"),
        ("Start Time (CET),Price (c/kWh),Volume", "2021-07-14 00:30,5,2", ",2,-1"),
        ("Local time,price,quantity_kwh", "2021-07-13 23:30,50,2000", ",20,-1000"),
        ("End Time,price,quantity", "2021-07-13 22:35,50,24 MW", "2021-07-13 22:35,20,-1"),
        ("Date,Time,price,quantity", "13/07/2021,22:30,50,2", "13/07/2021,22:30,20,-1"),
        ("Trade Date,Time,price,quantity", "14/07/2021,22:30,50,2", ",22:30,20,-1"),
    ],
)
def test_other_forms_give_the_same_actions(tmp_path, header, first, second):
    text = f"unit,{header},{FLAGS}\nA,{first},1,1\nB,{second},1,1\n"
    assert actions(tmp_path, text) == actions(tmp_path, CLEAN)


def test_a_choice_holds_for_a_plain_file_too(tmp_path):
    local = CLEAN.replace("T22", "T23")
    chosen = actions(tmp_path, local, **{"zone of start_time": "Europe/Dublin"})
    assert chosen == actions(tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN.replace("price", "Price (£/MWh)"), "in GBP"),
        (CLEAN.replace("start_time", "Local time").replace("07-13T22", "10-31T01"), "occurs twice"),
        (f"unit,start_time,price,quantity,{FLAGS},Side\nA,2021-07-13,5,2,1,1,Bid\n", "minus sign"),
    ],
)
def test_what_is_in_doubt_is_refused(tmp_path, text, words):
    with pytest.raises(ValueError, match=words):
        actions(tmp_path, text)


def test_a_title_gives_the_zone_as_it_does_for_prices(tmp_path):
    local = "All times are Irish time\n" + CLEAN.replace("T22", "T23")
    assert actions(tmp_path, local) == actions(tmp_path, CLEAN)
