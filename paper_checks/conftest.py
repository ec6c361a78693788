def pytest_addoption(pluginmanager):
    pluginmanager.import_plugin("paper_checks.plugin")
