import pytest

from whalebench.errors import InputError
from whalebench.results.format import read_manifest


def test_a_folder_may_have_no_manifest(tmp_path):
    assert read_manifest(tmp_path) is None


def test_keys_of_later_releases_are_kept(tmp_path):
    text = '{"format": 1, "versions": {"whalebench": "9"}, "new": 2}'
    (tmp_path / "manifest.json").write_text(text)
    assert read_manifest(tmp_path)["new"] == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 2}', "format 2.*Upgrade"),
        ('{\n"format": ', "is damaged .* run it again"),
        ('{"format": 1, "name": "a web app"}', "not written by whalebench"),
        ("[]", "not written by whalebench"),
    ],
)
def test_a_manifest_that_cannot_be_used_is_refused(tmp_path, text, message):
    (tmp_path / "manifest.json").write_text(text)
    with pytest.raises(InputError, match=f"manifest.json.*{message}"):
        read_manifest(tmp_path)
