"""Delivery tokens and assignments."""
