"""Copies the licence files of an installed conda package into a folder, and prints a line about the package.

Arguments: the package's record in conda-meta, and the folder.
"""

import json
import shutil
import sys
from pathlib import Path

record = json.loads(Path(sys.argv[1]).read_text())
unpacked = Path(record["extracted_package_dir"]) / "info"
if not unpacked.is_dir():
    sys.exit(f"The licence of {record['name']} has gone with conda's cache. Make the environment again.")
if (unpacked / "licenses").is_dir():
    shutil.copytree(unpacked / "licenses", Path(sys.argv[2]) / record["name"], dirs_exist_ok=True)
print(f"{record['name']} {record['version']}, under {record.get('license')}, conda-forge's build {record['build']}")
