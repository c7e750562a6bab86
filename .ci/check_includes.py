"""Fails if an include points against the order of the layers, or a library or a system shows up where it should not."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# Each layer, and the ones directly below it.
BELOW: dict[str, list[str]] = {
    "app": ["ui"],
    "ui": ["core/study"],
    "core/study": ["core/problems"],
    "core/problems": ["core/ipm", "core/io"],
    "core/ipm": ["core/krylov"],
    "core/krylov": ["core/linalg"],
    "core/linalg": ["core/support"],
    "core/io": ["core/support"],
    "core/support": ["core/system"],
    "core/system": [],
}

# A pattern of headers, and the pattern of the files that may include them.
CONFINED = {
    r"Q(Chart|\w+Series|ValueAxis)": r"ui/plots/(plot_pane|pane_series)\.",
    r"Q[A-Zt]": r"ui/|app/(python/)?window/",
    r"pybind11/": r"app/python/",
    r"Eigen/": r"core/.*\.cpp|core/linalg/eigen\.hpp",
    r"core/linalg/eigen\.hpp": r"core/.*\.cpp",
}

# Outside core/system/, a header in angle brackets must be Qt's, one of C++'s own, or one of these libraries'.
PORTABLE_HEADERS = (r"Q\w+|(?!csignal$)[a-z_]+|(CLI|Eigen|fmt|hwy|nlohmann|pybind11)/.+|pugixml\.hpp|"
                    r"(blosc|bzlib|fftw3|gif_lib|hdf5|iconv|lz4|lzf|matio|muParserDLL|omp|png|tiff|tiffio|"
                    r"zip|zlib|zstd)\.h")
# What a standard header may bring in by the way, or needs no header.
OF_ONE_SYSTEM = re.compile(
    r'"/(proc|sys|dev|tmp|usr|etc|bin)\b|\b(_WIN32|_MSC_VER|__linux__|__APPLE__|__GLIBC__|__SSE__|Q_OS_[A-Z]+|'
    r"PATH_MAX|ESTALE|EDQUOT|SIG[A-Z]{3,4}|(?<!py::)ssize_t|off_t|pid_t|st_[mc]tim|M_PI|"
    r"(memfd_create|gettid|getpid|malloc_trim|setenv|unsetenv|popen|fileno|isatty|mkstemp|realpath|strn?casecmp|"
    r"localtime_r|pthread_\w+|sigaction|usleep|unlink|std::system|std::rename|(fs|filesystem)::rename)(?=\())\b")


def reachable(layer: str) -> set[str]:
    return {layer}.union(*(reachable(lower) for lower in BELOW[layer]))


def is_allowed(file: str, layer: str, quote: str, header: str) -> bool:
    if quote == '"' and not any(header.startswith(f"{lower}/") for lower in reachable(layer)):
        return False
    return all(re.match(files, file) for headers, files in CONFINED.items() if re.match(headers, header))


def faults_of_portability(file: str, text: str) -> list[str]:
    if file.startswith("core/system/"):
        return []
    headers = re.findall(r"^#include <([^>]+)", text, re.MULTILINE)
    found = [f"<{header}>" for header in headers if not re.fullmatch(PORTABLE_HEADERS, header)]
    found += [match[0] for match in OF_ONE_SYSTEM.finditer(re.sub(r"(?m)(^|\s)//.*", "", text))]
    return [f"{file} uses {name}, which belongs in core/system/" for name in found]


def main() -> int:
    faults = []
    for path in sorted(path for top in ("app", "ui", "core") for path in (ROOT / top).rglob("*.[ch]pp")):
        file = path.relative_to(ROOT).as_posix()
        layer = next((name for name in BELOW if file.startswith(f"{name}/")), None)
        if layer is None:
            faults.append(f"{file} lies in no layer")
            continue
        text = path.read_text(encoding="utf-8")
        faults += faults_of_portability(file, text)
        for quote, header in re.findall(r'^#include ([<"])([^>"]+)', text, re.MULTILINE):
            if not is_allowed(file, layer, quote, header):
                faults.append(f"{file} may not include {header}")
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
