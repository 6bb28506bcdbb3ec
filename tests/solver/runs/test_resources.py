"""The free memory of a container, from made-up control groups."""

import pytest

import mcmst
from mcmst._solver.runs import resources

MIB = 2**20


@pytest.fixture
def container(tmp_path, monkeypatch):
    """Takes the process's line of /proc/self/cgroup, and files with sizes in MiB."""

    def make(line, files):
        (tmp_path / "own").write_text(f"{line}\n")
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            words = [str(int(word) * MIB) if word.isdigit() else word for word in text.split()]
            (tmp_path / name).write_text("".join(word + " \n"[at % 2] for at, word in enumerate(words)))
        resources._free_memory.cache_clear()

    monkeypatch.setattr(resources, "_CGROUPS", tmp_path)
    monkeypatch.setattr(resources, "_OWN_GROUPS", tmp_path / "own")
    yield make
    resources._free_memory.cache_clear()


def group(path, most, high, current, stat="anon 1"):
    files = {"max": most, "high": high, "current": current, "stat": stat}
    return {f"{path}/memory.{name}": str(text) for name, text in files.items()}


@pytest.mark.parametrize(
    ("files", "free"),
    [
        (group("pod/job", 100, "max", 90, "active_file 40 inactive_file 20 slab_reclaimable 5 shmem 9 file 69"), 75),
        (group("pod/job", "max", 60, 10), 50),
        (group("pod/job", 100, 60, 10), 50),
        (group("pod/job", 60, 100, 10), 50),
        (group("pod/job", 100, "max", 10) | group("pod", "max", 80, 50), 30),
    ],
    ids=["caches", "high alone", "high is lower", "max is lower", "a parent is tighter"],
)
def test_version_2(container, files, free):
    container("0::/pod/job", files)
    assert resources.free_memory() == free * MIB


def test_version_1(container):
    files = {"limit_in_bytes": "100", "usage_in_bytes": "90", "stat": "total_active_file 40 total_inactive_file 20"}
    container("4:memory:/job", {f"memory/job/memory.{name}": text for name, text in files.items()})
    assert resources.free_memory() == 70 * MIB


def test_a_container_full_of_file_cache_still_solves(container):
    container("0::/job", group("job", 1000, "max", 1000, "anon 51 active_file 949"))
    assert mcmst.solve(mcmst.generate(16, 3)).exact
    container("0::/job", group("job", 1000, "max", 1000, "anon 1000"))
    assert mcmst.solve(mcmst.generate(16, 3)).status == "memory_limit"
