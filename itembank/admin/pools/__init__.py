"""The pages of a pool: its own, and those of its forms, exports, edits and withdrawals."""
