"""The worked safety case. Its source root is the folder above this one."""

project = "Vigilance device"
release = "0.1"
copyright = "the sphinx-safety authors. An illustration, not a real safety case"
extensions = ["sphinx_safety", "myst_parser"]

root_doc = "docs/index"
include_patterns = ["docs/*.rst", "hazards/**", "requirements/**", "calculations/**"]
html_theme = "furo"
html_title = "Vigilance device: safety case"

safety_kind = "generic-product"
safety_rule_set = 2
safety_pdf = {
    "number": "ILLUSTRATIVE-SC-001",
    "organisation": "Company A (illustrative)",
    "approvals": [
        {"role": "Prepared", "name": "Engineer B"},
        {"role": "Validated", "name": "Engineer D"},
        {"role": "Assessed", "name": "Engineer F"},
    ],
}
