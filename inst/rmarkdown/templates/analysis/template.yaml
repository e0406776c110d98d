name: Analysis of a subjective test
description: The method, the reliability of the panel, the scores and their differences.
create_dir: false
