"""The numerics under the methods. They know nothing of worksheets, items or files."""
