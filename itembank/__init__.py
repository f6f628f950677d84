"""The item bank: items, stimuli, pools, forms and exposure."""

__version__ = "0.3.0"
