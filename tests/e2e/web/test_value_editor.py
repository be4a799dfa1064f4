"""The editor on an element's page."""

import pytest
from playwright.sync_api import expect

from tests.harness.networks import dataset, parameter, railway_line, section, track
from tests.harness.submitting import new_name, publish, speed_change, update

SPEED = "1.1.1.1.2.5"


class Editor:
    def __init__(self, page, register, sign_in):
        self.page, self.dialog = page, page.get_by_role("dialog")
        self.name, self.ends = new_name(), (new_name(), new_name())
        profile = [parameter("ILL_GradProfile", each) for each in ("+1.0", "+2.0", "+1.0")]
        file = dataset(*railway_line(*self.ends)[:2], section(*self.ends, track("1", *profile)))
        publish(register.admin, self.name, file)
        sign_in("infrastructure_manager", datasets=[self.name])
        self.tracks = page.get_by_role("table", name="Tracks")

    def visit(self, query=""):
        self.page.goto("/section?line=1&start={}&end={}&hide=missing".format(*self.ends) + query)

    def press(self, *names):
        for name in names:
            self.page.get_by_role("button", name=name, exact=True).press("Enter")


@pytest.fixture
def editor(page, register, sign_in):
    return Editor(page, register, sign_in)


def test_a_link_opens_the_editor_and_a_future_edit_leaves_today_alone(editor):
    editor.visit(f"&on=2090-03-01&part=track:1&edit={SPEED}")
    editor.dialog.get_by_label("New value").fill("60")
    editor.press("Preview", "Publish", "Done")
    expect(editor.tracks).to_contain_text("60 km/h")
    editor.visit()
    expect(editor.tracks).to_contain_text("100 km/h")
    expect(editor.tracks.get_by_role("link", name="60 km/h from 1 Mar 2090")).to_be_visible()


@pytest.mark.long
def test_one_of_two_equal_entries_is_edited_and_others_are_added_and_removed(editor, assert_accessible):
    editor.visit()
    editor.press("Edit Gradient profile of Track 1, entry 3")
    editor.dialog.get_by_label("New value").fill("+5.0")
    editor.press("Preview")
    expect(editor.dialog.locator("del, ins")).to_have_text(["+1.0 ‰", "+5.0 ‰"])
    expect(editor.dialog).to_contain_text("→ +1.0 ‰; +2.0 ‰; +5.0 ‰")
    editor.press("Publish", "Done", "Add to Gradient profile of Track 1")
    editor.dialog.get_by_label("New value").fill("+7.0")
    editor.dialog.get_by_label("Place in the list").select_option("2")
    editor.press("Preview")
    expect(editor.dialog).to_contain_text("→ +1.0 ‰; +7.0 ‰; +2.0 ‰; +5.0 ‰")
    editor.press("Close", "Add a value to Track 1")
    editor.dialog.get_by_label("What to add").select_option("contact_line_system")
    editor.dialog.get_by_label("Name of the Set").fill("dc")
    editor.dialog.get_by_role("combobox", name="Type of contact line system").select_option("10")
    editor.dialog.get_by_role("combobox", name="Energy supply system (").select_option("DC30")
    assert_accessible(editor.page)
    editor.press("Preview", "Publish", "Done")
    expect(editor.tracks).to_contain_text("DC 3kV")
    editor.press("Edit Type of contact line system of Track 1")
    editor.dialog.get_by_label("Remove the whole Set dc").check()
    editor.press("Preview", "Publish", "Done")
    expect(editor.tracks).not_to_contain_text("DC 3kV")
    assert_accessible(editor.page)


@pytest.mark.long
def test_only_what_was_previewed_is_published_or_proposed(editor, register):
    editor.visit(f"&part=section_track:1&edit={SPEED}")
    editor.press("Preview")
    expect(editor.dialog).to_contain_text("there is nothing to publish")
    expect(editor.dialog.get_by_role("button")).to_have_text(["", "Back"])
    editor.press("Back")
    editor.dialog.get_by_label("New value").fill("60")
    editor.press("Preview")
    expect(editor.dialog).to_contain_text("100 km/h → 60 km/h")
    update(register.admin, editor.name, speed_change(*editor.ends, 80))
    editor.press("Publish")
    expect(editor.dialog).to_contain_text("the same values were changed meanwhile")
    editor.press("Back", "Preview")
    expect(editor.dialog).to_contain_text("80 km/h → 60 km/h")
    editor.press("Propose")
    expect(editor.dialog).to_contain_text("Nothing is published until another user approves it")
    expect(editor.dialog.get_by_role("link", name="Open the proposal")).to_be_visible()
    assert register.anonymous.get(f"/datasets/{editor.name}").json()["version"] == 2
