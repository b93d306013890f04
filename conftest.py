"""Under WHALEBENCH_REQUIRE_ALL, which CI sets, a test that is skipped has failed."""

import os

import pytest


def _fail_if_skipped(report):
    if report.skipped and os.environ.get("WHALEBENCH_REQUIRE_ALL"):
        report.outcome, report.longrepr = "failed", f"may not be skipped: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_if_skipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_if_skipped((yield))
