import pytest

import epimacro


@pytest.fixture
def file(tmp_path):
    def file(content, name="file.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return file


@pytest.fixture
def read(file):
    return lambda content, name="file.csv", **options: epimacro.read_deaths(file(content, name), **options).to_dict()
