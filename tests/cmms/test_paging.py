from tests.factories import add_exchanger


def test_a_page_of_a_long_list_has_its_own_rows_in_order(north, pages):
    tags = [add_exchanger(north, f"E-{number * 37 % 211:03}").tag for number in range(211)]
    rows = pages().get("/exchangers/?sort=-tag&page=2").context["table"].paginated_rows
    assert [row.record.tag for row in rows] == sorted(tags, reverse=True)[50:100]


def test_a_picker_keeps_its_choice_and_escapes_its_labels(north, south, pages):
    first, second = add_exchanger(north, "E-1"), add_exchanger(north, "<b>2")
    add_exchanger(south, "THEIRS")
    page = pages().post("/report-a-fault/", {"exchanger": second.pk}).text
    assert f'<option value="{second.pk}" selected>&lt;b&gt;2' in page
    assert (f'<option value="{first.pk}">E-1' in page, "THEIRS" in page) == (True, False)
